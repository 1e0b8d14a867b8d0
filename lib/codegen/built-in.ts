/** @module The source of an operation's built-in, and the part of the data model that a function needs. */
import type { OperationPlan, Plan } from '../model/plan';
import type { DataModel } from '../store/model';
import type { Imports } from './imports';
import { literal } from './literal';
import { objectSource, type ModuleSource } from './validators/module-source';

/** An expression of type `BuiltIn`, for an operation whose inference has an action. */
export function builtInSource({ inference }: OperationPlan, imports: Imports): string {
  const { kind, config, unsupported } = inference.action ?? {};
  const module = kind?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  let builtIn = `${imports.library(`runtime/built-ins/${module}`, 'build')}(${literal(config)})`;
  if (inference.mayLag) builtIn = `${imports.library('runtime/only-reading', 'onlyReading')}(${builtIn})`;
  if (!unsupported) return builtIn;
  return `${imports.library('runtime/built-ins/unsupported', 'refuseUnsupported')}(${literal(unsupported)}, ${builtIn})`;
}

/** An expression of type `OpenStore`, for the named entities or else for all. */
export function openStoreSource(plan: Plan, entityNames: Iterable<string> | undefined, source: ModuleSource): string {
  const { imports } = source;
  const data = modelFor(plan, entityNames);
  const conversions = data.entities
    .flatMap(({ history }) => history?.conversions ?? [])
    .flatMap(({ name }) => {
      const file = plan.data.migrations.get(name);
      return file === undefined ? [] : [`${literal(name)}: ${imports.from(file, 'convert')}`];
    });
  const model = data.entities.some(({ history }) => history)
    ? `${imports.library('store/history', 'withHistory')}(${literal(data)}, {${conversions.join(', ')}})`
    : literal(data);
  const open = imports.library('store/open', 'openPlainStore');
  const options = '{ tableName: process.env.TABLE_NAME, caller, signal }';
  return `(caller, signal) => ${open}(${source.constant(model)}, ${options}, ${featuresSource(plan, data, source)})`;
}

/** An expression of type `Features`, with only those that the entities use. */
function featuresSource(plan: Plan, { entities }: DataModel, source: ModuleSource): string {
  const { imports } = source;
  const modules = plan.data.entities.flatMap(({ name, model, module }) => {
    if (module === undefined || !entities.includes(model)) return [];
    const beforeWrite = model.beforeWrite && imports.from(module, 'beforeWrite');
    const computed = model.virtual?.some(({ kind }) => kind === 'computed')
      ? imports.from(module, 'computed')
      : undefined;
    return [[name, objectSource({ beforeWrite, computed })] as const];
  });
  const hasMemberships = entities.some(({ memberships }) => memberships);
  const features = objectSource({
    memberships: hasMemberships ? imports.library('store/memberships/index', 'memberships') : undefined,
    modules:
      modules.length > 0 ? `${imports.library('store/modules', 'useModules')}(${objectSource(modules)})` : undefined,
  });
  return source.constant(features);
}

/** All entities, or the named ones with all that they are related to, since reads join and deletes spread. */
export function modelFor(plan: Plan, entityNames?: Iterable<string>): DataModel {
  const entities = plan.data.entities.map(({ model }) => model);
  if (entityNames === undefined) return { entities };

  const neighbours = new Map(entities.map(({ name }) => [name, new Set<string>()]));
  const connect = (a = '', b = ''): void => {
    if (!neighbours.has(a) || !neighbours.has(b)) return;
    neighbours.get(a)?.add(b);
    neighbours.get(b)?.add(a);
  };
  for (const { name, relations, memberships = [] } of entities) {
    for (const { target } of [...relations, ...memberships]) connect(name, target);
  }
  // A module is given the whole store.
  for (const { name, module } of plan.data.entities) {
    for (const other of module === undefined ? [] : entities) neighbours.get(name)?.add(other.name);
  }
  for (const { action } of plan.data.inferences.values()) {
    for (const { parent } of action?.config.parents ?? []) connect(action?.entity, parent?.entity);
  }
  // Any operation may look up its caller's account.
  const reached = new Set([...entityNames, ...entities.flatMap(({ name, account }) => (account ? name : []))]);
  for (const name of reached) for (const other of neighbours.get(name) ?? []) reached.add(other);
  return { entities: entities.filter(({ name }) => reached.has(name)) };
}
