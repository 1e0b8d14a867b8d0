/** @module Puts together what `startHandlers` gives. */
import { compile, readInputs } from '../constructs/compile';
import type { OperationPlan, Plan } from '../model/plan';
import type { Middleware } from '../runtime/middleware';
import type { OpenStore } from '../runtime/operation';
import type { Store } from '../store/types';
import { didYouMean } from '../spec/suggest';
import { recordChanges } from './changes';
import { completeParams, loadChangeService, loadService, type EntryHost } from './entries';
import { createLoader, type Exports } from './modules';
import { callOperation, readBody, type Outcome } from './operation';
import { toUser, type Input } from './request';
import { startTable, TABLE_NAME } from './table';
import type { HandlerOptions, TestUser } from './types';

/** Stands for the module of handlers that the test has imported itself. */
const GIVEN = 'given';

export async function start({ handlers, ...props }: HandlerOptions<object>): Promise<object> {
  const folder = typeof handlers === 'string' ? handlers : undefined;
  const given = (typeof handlers === 'object' ? handlers : {}) as Exports;
  const { plan, handlers: found, entityModules = new Map() } = compile(readInputs({ ...props, handlers: folder }));
  for (const name of Object.keys(given)) findOperation(plan, name);

  const middlewareFile = found?.middleware?.file;
  const files = [
    ...(found?.modules.values() ?? []),
    ...Array.from(entityModules.values(), ({ file }) => file),
    ...plan.data.migrations.values(),
    ...(middlewareFile === undefined ? [] : [middlewareFile]),
  ];
  const load = createLoader([...new Set(files)], props.bundling);
  const host: EntryHost = { env: { TABLE_NAME }, load: (file) => (file === GIVEN ? given : load(file)) };
  const middleware = middlewareFile === undefined ? undefined : (load(middlewareFile).middleware as Middleware);
  const changes = plan.data.entities.length > 0 ? loadChangeService(plan, host) : undefined;

  // Last, so that nothing above can fail with the database left open.
  const table = changes && (await startTable(plan.data.slots));
  const attach =
    (openStore: OpenStore): OpenStore =>
    (...args) =>
      table?.attach(openStore(...args)) ?? openStore(...args);
  const open = (user?: TestUser): Store => {
    if (changes === undefined) throw new Error('The spec has no entity, so there is no store.');
    return attach(changes.openStore)(user && toUser(user));
  };
  const isWatched = plan.data.entities.some(({ onChange }) => onChange !== undefined);

  async function run(name: string, input: Input = {}): Promise<Outcome> {
    const listed = findOperation(plan, name);
    const planned = Object.hasOwn(given, name) ? { ...listed, handler: GIVEN } : listed;
    const service = loadService(plan, planned, host);
    const target = { planned, service: { ...service, openStore: attach(service.openStore) }, middleware };
    return callOperation(target, { ...input, params: completeParams(plan, planned, input.params) });
  }

  return {
    call: async (name: string, input?: Input) => readBody(await run(name, input)),
    respond: async (name: string, input?: Input) => (await run(name, input)).response,
    store: changes && open().unrestricted(),
    storeFor: open,
    settled: table && isWatched ? recordChanges(table.database, changes.hooks, open().unrestricted()) : async () => {},
    stop: async () => table?.database.stop(),
  };
}

function findOperation({ operations }: Plan, name: string): OperationPlan {
  const planned = operations.find(({ operation }) => operation.name === name);
  if (planned !== undefined) return planned;
  const names = operations.map(({ operation }) => operation.name);
  throw new Error(`The spec has no operation named "${name}".${didYouMean(name, names)}`);
}
