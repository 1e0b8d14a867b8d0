/** @module Makes the items that a call needs: through the API where a built-in creates them, or else in the table. */
import { ok } from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import type { Shape } from '../../lib/model/data/shapes/shape';
import type { Bounds, Criterion, Locator, ParentParameter, WriteConfig } from '../../lib/runtime/built-ins/types';
import type { RelationModel } from '../../lib/store/model';
import { followPath, holds, readValues, resolveSource } from './compare';
import { chooseContent, expectStatus, type Item, type Request, type User } from './http';
import type { Row } from './table';
import { asCaller, findEntity, listBuiltIns, nameUser, type BuiltIn, type Trial } from './trial';

/** Who makes an item, and the entities that are being made around it, to which it cannot refer. */
export interface Maker {
  readonly user: User;
  readonly trail?: readonly string[];
}

export interface Write extends Request {
  readonly params: Item;
  /** The plain fields that it should store. */
  readonly sent: Item;
}

const FAR_FUTURE = '2090-01-01T00:00:00.000Z';

export async function makeRow(trial: Trial, entity: string, maker: Maker): Promise<Row> {
  const account = findEntity(trial, entity).firstUse && (await trial.table.get(entity, maker.user.accountId ?? ''));
  if (account) return account;
  const creators = listBuiltIns(trial.plan, ['create', 'upsert']).filter(({ action }) => action.entity === entity);
  const creator = creators.find(({ action }) => action.kind === 'create') ?? creators[0];
  if (creator === undefined || maker.trail?.includes(entity)) return seedRow(trial, entity, maker);
  const write = await prepareCreate(trial, creator, maker);
  const before = await trial.table.list(entity);
  const answer = await trial.send(creator, asCaller(creator, maker.user), write);
  expectStatus(answer, [200, 201, 202, 204], `Creating a ${entity} for it`);
  return findNewRow(trial, entity, before);
}

export async function findNewRow({ table }: Trial, entity: string, before: readonly Row[]): Promise<Row> {
  const rows = (await table.list(entity)).filter((row) => !before.some(({ id }) => id === row.id));
  ok(rows.length === 1 && rows[0], `A create stored ${rows.length} new items of ${entity}.`);
  return rows[0];
}

export async function prepareCreate(trial: Trial, creator: BuiltIn<'create' | 'upsert'>, maker: Maker): Promise<Write> {
  const { config, entity = '' } = creator.action;
  const inner = { ...maker, trail: [...(maker.trail ?? []), entity] };
  const { params, fields } = await makeParents(trial, creator, config.parents, inner);
  const { parameter, field } = config.item;
  if (parameter !== undefined) fields[field] = params[parameter] = sampleParameter(trial, creator, parameter);
  return prepareWrite(trial, creator, inner, params, fields);
}

/** A body with fresh values for all that it may set. `fixed` has the fields that must keep their values. */
export async function prepareWrite(
  trial: Trial,
  builtIn: BuiltIn<'create' | 'upsert' | 'replace' | 'patch'>,
  maker: Maker,
  params: Item,
  fixed: Item,
): Promise<Write> {
  const { input, set = [] }: WriteConfig = builtIn.action.config;
  const { model } = findEntity(trial, builtIn.action.entity);
  const sent: Item = {};
  for (const { field, parameter, source } of set) {
    const relation = model.relations.find((each) => each.field === field);
    if (source && source.from !== 'now' && source.from !== 'uuid') {
      sent[field] = resolveSource(source, maker.user);
    } else if (parameter) {
      const target = relation && (await makeRow(trial, relation.target, maker));
      sent[field] = params[parameter.key] = target?.id ?? sampleParameter(trial, builtIn, parameter.key);
    }
  }
  const content = chooseContent(builtIn.operation);
  if (content === undefined) return { params, sent };

  const outer = trial.shapeOf(content.schema);
  const { properties } = outer.properties.get(input.wrapper ?? '')?.shape ?? outer;
  const body = trial.sample(outer) as Item;
  const item = (input.wrapper === undefined ? body : body[input.wrapper]) as Item;
  const managed = [model.owner?.field, ...model.stamps.map(({ field }) => field), ...set.map(({ field }) => field)];
  if (model.id.assign !== 'never') managed.push(model.id.field);

  for (const { name, shape, required } of properties.values()) {
    const relation = model.relations.find(({ field }) => field === name);
    const bounds = input.bounds.find(({ field }) => field === name);
    if (input.derived.includes(name) && shape.type === 'array') {
      item[name] = [];
    } else if (relation && !shape.schema.readOnly) {
      const [id] = [fixed[name] ?? []].flat();
      const isCycle = id === undefined && !required && maker.trail?.includes(relation.target);
      if (isCycle) delete item[name];
      else item[name] = await refer(trial, relation, shape, maker, id);
    } else if (fixed[name] != null && (name in item || name === builtIn.action.config.item.field)) {
      item[name] = shape.type === 'string' ? String(fixed[name]) : fixed[name];
    } else if (input.derived.includes(name) || (managed.includes(name) && !required)) {
      delete item[name];
    } else if (name in item && !managed.includes(name)) {
      if (bounds) item[name] = trial.sample(narrow(shape, bounds));
      if (name === model.expires?.field) item[name] = makeFarFuture(shape, model.expires.unit);
      if (input.view.fields.some((field) => field.name === name)) sent[name] = item[name];
    }
  }
  return { params, body, sent };
}

/** The value of a reference in a body: an id, or the item in the body's own shape. */
async function refer(trial: Trial, relation: RelationModel, shape: Shape, maker: Maker, id: unknown): Promise<unknown> {
  const known = id === undefined ? undefined : await trial.table.get(relation.target, id);
  const target = known ?? (await makeRow(trial, relation.target, maker));
  const { element } = shape;
  let value = element.type === 'string' ? String(target.id) : target.id;
  if (element.type === 'object') {
    const isReference = (name: string): boolean => target.model.relations.some(({ field }) => field === name);
    const stored = Object.entries(target.fields).filter(([name]) => element.properties.has(name) && !isReference(name));
    value = { ...(trial.sample(element, Infinity) as Item), ...Object.fromEntries(stored) };
  }
  return shape.type === 'array' ? [value] : value;
}

async function seedRow(trial: Trial, entity: string, { user, trail = [] }: Maker): Promise<Row> {
  const { model, fields: planned } = findEntity(trial, entity);
  const filled = [...model.stamps, ...model.collections, ...(model.virtual ?? [])].map(({ field }) => field);
  const inner = { user, trail: [...trail, entity] };
  const fields: Item = {};
  for (const { name, schema, required } of planned) {
    const relation = model.relations.find(({ field }) => field === name);
    const shape = trial.shapeOf(schema);
    if (filled.includes(name) || (name === model.id.field && model.id.assign !== 'never')) continue;
    if (name === model.expires?.field) fields[name] = makeFarFuture(shape, model.expires.unit);
    else if (relation === undefined) fields[name] = trial.sample(shape, 0, 'stored');
    else if (!inner.trail.includes(relation.target) && (required || trail.length < 2)) {
      const { id } = await makeRow(trial, relation.target, inner);
      fields[name] = relation.many ? [id] : id;
    }
  }
  if (!trail.includes(entity)) trial.seeded.add(entity);
  return trial.table.seed(entity, fields, user);
}

/** New parents for a path, as its parameters and as the fields that they give an item below. */
export async function makeParents(
  trial: Trial,
  builtIn: BuiltIn,
  parents: readonly ParentParameter[],
  maker: Maker,
): Promise<{ params: Item; fields: Item }> {
  const last = parents.at(-1);
  if (last === undefined) return { params: {}, fields: {} };
  const above = parents.slice(0, -1);
  if (last.parent === undefined) {
    const { params, fields } = await makeParents(trial, builtIn, above, maker);
    const { owner } = findEntity(trial, builtIn.action.entity).model;
    const isUser = owner?.field === last.field || last.membership !== undefined;
    const value = isUser ? nameUser(maker.user, owner?.byAccount) : sampleParameter(trial, builtIn, last.parameter);
    return { params: { ...params, [last.parameter]: value }, fields: { ...fields, [last.field]: value } };
  }
  const { row, params } = await place(trial, builtIn, await makeRow(trial, last.parent.entity, maker), above, maker);
  const repeated = above.flatMap(({ repeatedIn, parameter }) => (repeatedIn ? [[repeatedIn, params[parameter]]] : []));
  const key = await readKey(trial, row, last.parent);
  return {
    params: { ...params, [last.parameter]: key },
    fields: { ...Object.fromEntries(repeated), [last.field]: row.id },
  };
}

/** The parameters of the path that a row lies under. A row that lies under none is moved there. */
export async function place(
  trial: Trial,
  builtIn: BuiltIn,
  row: Row,
  parents: readonly ParentParameter[],
  maker: Maker,
): Promise<{ row: Row; params: Item }> {
  const last = parents.at(-1);
  if (last === undefined) return { row, params: {} };
  const [held] = last.membership ? [] : await readValues(trial, row, last.field);
  if (held === undefined) {
    const { params, fields } = await makeParents(trial, builtIn, parents, maker);
    const parent =
      last.membership === 'members' && (await trial.table.get(last.parent?.entity ?? '', fields[last.field]));
    if (parent) await trial.table.link(parent, last.field, row.id);
    return { row: parent ? row : await give(trial, row, last.field, fields[last.field], maker), params };
  }
  const parent = last.parent && (await trial.table.get(last.parent.entity, held));
  const { params } = await place(trial, builtIn, parent ?? row, parents.slice(0, -1), maker);
  const key = parent && last.parent ? await readKey(trial, parent, last.parent) : held;
  return { row, params: { ...params, [last.parameter]: key } };
}

/** The value by which a path names a row. */
export async function readKey(trial: Trial, row: Row, { field }: Locator): Promise<unknown> {
  if (row.fields[field] != null) return row.fields[field];
  const { schema = {} } = findEntity(trial, row.model.name).fields.find(({ name }) => name === field) ?? {};
  return (await trial.table.patch(row, { [field]: trial.sample(trial.shapeOf(schema)) })).fields[field];
}

/** Changes a row in the table until it meets the conditions of an operation's settings. */
export async function meet(trial: Trial, row: Row, criteria: readonly Criterion[], maker: Maker): Promise<Row> {
  for (const { field, operator, values } of criteria) {
    const wanted = values.map((source) => resolveSource(source, maker.user));
    if (holds(await readValues(trial, row, field), operator, wanted)) continue;
    const value = listCandidates(trial, row, field, wanted).find((one) => holds([one ?? []].flat(), operator, wanted));
    row = await give(trial, row, field, value, maker);
  }
  return row;
}

/** Values for a field, among which some meet a condition on `wanted` and some fail it. */
export function listCandidates(trial: Trial, row: Row, field: string, wanted: readonly unknown[]): unknown[] {
  const planned = findEntity(trial, row.model.name).fields.find(({ name }) => name === field);
  const shape = trial.shapeOf(planned?.schema ?? {}).element;
  const [first] = wanted;
  if (shape.schema.enum) return [...wanted, ...shape.schema.enum];
  if (shape.type === 'boolean') return [true, false];
  if (typeof first === 'number') return [...wanted, first + 1, first - 1];
  const times = ['2001-01-01T00:00:00.000Z', FAR_FUTURE].map((time) => time.slice(0, String(first).length));
  return shape.schema.format?.startsWith('date')
    ? [...times, ...wanted]
    : [...wanted, planned ? trial.sample(shape) : randomUUID()];
}

/** Makes a row hold a value under a field, a membership, or a path through a reference. */
export async function give(trial: Trial, row: Row, path: string, value: unknown, maker: Maker): Promise<Row> {
  const { table, shapeOf } = trial;
  if (row.model.memberships?.some(({ name }) => name === path)) return table.link(row, path, value);
  const through = row.model.relations.find(({ field }) => path.startsWith(`${field}.`));
  if (through !== undefined) {
    const target = (await followPath(trial, row, path))[0] ?? (await makeRow(trial, through.target, maker));
    await give(trial, target, path.slice(through.field.length + 1), value, maker);
    return give(trial, row, through.field, target.id, maker);
  }
  const planned = findEntity(trial, row.model.name).fields.find(({ name }) => name === path);
  const isList = shapeOf(planned?.schema ?? {}).type === 'array' && value !== null;
  return table.patch(row, { [path]: isList ? [value] : value });
}

export function sampleBody(trial: Trial, { operation }: BuiltIn): unknown {
  const content = chooseContent(operation);
  return content && trial.sample(trial.shapeOf(content.schema));
}

export function sampleParameter(trial: Trial, { operation }: BuiltIn, key: string): unknown {
  return trial.sample(trial.shapeOf(operation.parameters.find((parameter) => parameter.key === key)?.schema ?? {}));
}

/** A request's value must also fit the responses that will show it. */
function narrow(shape: Shape, { field: _field, pattern, values, ...limits }: Bounds): Shape {
  const { schema } = shape;
  return {
    ...shape,
    schema: { ...schema, ...limits, enum: values ?? schema.enum, pattern: pattern?.source ?? schema.pattern },
  };
}

function makeFarFuture({ type, schema }: Shape, unit: string | undefined): unknown {
  if (type === 'string') return FAR_FUTURE.slice(0, schema.format === 'date' ? 10 : undefined);
  return Date.parse(FAR_FUTURE) / (unit === 'milliseconds' ? 1 : 1000);
}
