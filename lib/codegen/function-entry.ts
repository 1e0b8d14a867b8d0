/** @module The entry points of a function's bundle: its routes, validators and handlers, as JavaScript. */
import { usesStore } from '../model/data/types';
import { type FunctionPlan, type OperationPlan, operationsOf, type Plan } from '../model/plan';
import { findSlashTargets } from '../model/routes/trailing-slash';
import { callerAccountSource } from './accounts';
import { openStoreSource } from './built-in';
import { literal } from './literal';
import { operationSource } from './operation';
import { compilerFor } from './operation/compiler';
import { conformanceSource } from './operation/conformance';
import { arraySource, objectSource, type ModuleSource } from './validators/module-source';
import { warmUpSource } from './warm-up';

export interface EntryOptions {
  /** Which entities the store knows: none at all, those of the function's built-ins, or every one. */
  readonly store: 'none' | 'built-ins' | 'all';
  /** Validate responses even without the environment variable that local runs set. */
  readonly validateResponses?: boolean;
  /** The path of the module that exports `middleware`. */
  readonly middleware?: string;
}

/** The source of `index.js`, which exports `handler`. */
export function functionEntry(plan: Plan, fn: FunctionPlan, options: EntryOptions): string {
  const { store, validateResponses, middleware } = options;
  const compiler = compilerFor(plan.api);
  const { source } = compiler;
  const routes = fn.routes.map((route) => {
    const operations = route.operations
      .map((planned) => (store === 'none' ? dropStoreAction(planned) : planned))
      .map((planned) => {
        const operation = wrapSource(operationSource(planned, route, plan, compiler), planned, middleware, source);
        return callerAccountSource(operation, planned, plan, source);
      });
    // V8 only skims a function until it is called. An arrow function it would parse in full.
    return [route.key, `function () { return ${arraySource(operations)}; }`] as const;
  });
  const preflights = fn.routes.filter((route) => route.answersPreflights).map(({ key }) => key);
  const table = source.constant(objectSource(routes));
  const openStore =
    store === 'none' ? undefined : source.constant(storeSource(plan, store === 'all' ? undefined : fn, source));
  const service = objectSource({
    routes: table,
    isPreflight: preflights.length > 0 ? source.call('preflight', 'matchPreflights', literal(preflights)) : undefined,
    matchSlash: slashSource(plan, fn, source),
    openStore: openStore ?? source.use('call', 'noStore'),
    validateResponses: validateResponses ? 'true' : undefined,
  });
  const warmUp = openStore ? `\n${warmUpSource(fn, table, openStore, source)}` : '';
  return source.finish(`export const handler = ${source.call('serve', 'serve', service)};${warmUp}`);
}

/** The source of `responses.js`, which `index.js` loads only if responses are to be validated. */
export function responseValidators(plan: Plan, fn: FunctionPlan): string {
  const compiler = compilerFor(plan.api);
  const { source } = compiler;
  const operations = operationsOf(fn).map(({ operation, handler }) => {
    const responses = conformanceSource(operation, compiler);
    return [operation.name, `() => (${objectSource({ hasHandler: `${handler !== undefined}`, responses })})`] as const;
  });
  const check = source.call('response/conformance', 'conformance', objectSource(operations));
  return source.finish(`export const describeBreaches = ${check};`);
}

/** An expression of type `ServedOperation`: the one given, inside the middleware if there is one. */
function wrapSource(
  operation: string,
  { tag }: OperationPlan,
  middleware: string | undefined,
  source: ModuleSource,
): string {
  if (middleware === undefined) return operation;
  return source.call(
    'middleware',
    'withMiddleware',
    source.imports.from(middleware, 'middleware'),
    literal(tag),
    operation,
  );
}

/** A built-in that needs the store is of no use without it, and would bring its code along. */
function dropStoreAction(planned: OperationPlan): OperationPlan {
  const { action, ...rest } = planned.inference;
  return action !== undefined && usesStore(action) ? { ...planned, inference: rest } : planned;
}

/** An expression of type `MatchSlash`, or nothing if no path with a trailing slash can arrive at the function. */
function slashSource(plan: Plan, fn: FunctionPlan, source: ModuleSource): string | undefined {
  const targets = fn.routes
    .map((route) => [route.key, findSlashTargets(route, plan.routes)] as const)
    .filter(([, found]) => found.length > 0);
  if (targets.length === 0) return undefined;
  return source.call('trailing-slash', 'matchTrailingSlash', literal(Object.fromEntries(targets)));
}

/** An expression of type `OpenStore`, for the entities of one function's built-ins or else for all. */
function storeSource(plan: Plan, only: FunctionPlan | undefined, source: ModuleSource): string {
  const names = only && [...new Set(operationsOf(only).flatMap(({ inference }) => inference.action?.entity ?? []))];
  return openStoreSource(plan, names, source);
}
