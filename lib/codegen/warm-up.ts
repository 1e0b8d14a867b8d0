/** @module The statement with which a function warms itself at init. */
import { usesStore } from '../model/data/types';
import { operationsOf, type FunctionPlan } from '../model/plan';
import { builtInSource } from './built-in';
import { literal } from './literal';
import { arraySource, objectSource, type ModuleSource } from './validators/module-source';

/** Starts the statement, and names the promise of the warm-up's end. */
export const WARMED_UP = '$warmedUp';

/** One built-in of each group is run: the first kind that the function has. Together they cover most of the store. */
const GROUPS = [
  ['read', 'list', 'count'],
  ['create', 'patch', 'replace', 'upsert', 'delete'],
];

/** `routes` and `openStore` name the function's constants. */
export function warmUpSource(fn: FunctionPlan, routes: string, openStore: string, source: ModuleSource): string {
  const builtIns = fn.routes.flatMap(({ key, operations }) =>
    operations
      .filter(({ inference }) => inference.action && usesStore(inference.action))
      .map((planned) => ({ key, planned })),
  );
  const dryRuns = GROUPS.flatMap((kinds) => {
    const [chosen] = kinds.flatMap((kind) => builtIns.filter(({ planned }) => planned.inference.action?.kind === kind));
    if (!chosen) return [];
    const { operation, variables } = chosen.planned;
    const ones = (names: readonly string[]): string => literal(Object.fromEntries(names.map((name) => [name, '1'])));
    return objectSource({
      route: `${routes}[${literal(chosen.key)}]`,
      builtIn: `() => ${builtInSource(chosen.planned, source.imports)}`,
      pathParameters: ones(variables.map(({ name }) => name)),
      params: ones(operation.parameters.filter((parameter) => parameter.in === 'path').map(({ key }) => key)),
      body: kinds === GROUPS[0] ? undefined : literal('{}'),
    });
  });
  const own = literal(listOwnRoutes(fn, source));
  return `const ${WARMED_UP} = ${source.call('warm-up/index', 'warmUp', openStore, arraySource(dryRuns), own)};`;
}

/** The routes on which none of the app's code runs. Middleware, entity modules and conversions could run on any. */
function listOwnRoutes(fn: FunctionPlan, { imports }: ModuleSource): string[] {
  const isHandler = ([file, name]: [string, string]): boolean =>
    operationsOf(fn).some(({ handler, operation }) => handler === file && operation.name === name);
  if (!imports.listForeign().every(isHandler)) return [];
  return fn.routes.filter(({ operations }) => operations.every(({ handler }) => !handler)).map(({ key }) => key);
}
