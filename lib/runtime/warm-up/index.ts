/**
 * @module Moves the work of a first call into Lambda's init phase, which has a whole core whatever the memory size.
 *
 * Most of that work is V8 compiling each function on its first use. So built-ins are run once against a client of
 * their own that answers from memory. No request is sent, none of the app's code runs, and a failure is of no account.
 */
import { findLocalRun, warmClient } from '../../store/client';
import { getContext } from '../../store/internals';
import { storeIn } from '../../store/open';
import { getItems } from '../../store/table';
import type { Transport } from '../../store/transport';
import type { Store } from '../../store/types';
import { runBuiltIn } from '../call';
import type { HttpEvent } from '../event';
import type { ServedOperation } from '../exchange';
import type { LambdaContext } from '../lambda-context';
import { findMatch } from '../match';
import type { OpenStore } from '../operation';
import { serve } from '../serve';
import type { BuiltIn } from '../stages';
import { answerFor, sampleId } from './answers';
import { connectAhead } from './connection';
import { inMemory } from './http';

/** A call of one built-in, without the handler, guard or middleware that its operation may have. */
export interface DryRun {
  readonly route: () => readonly ServedOperation[];
  readonly builtIn: () => BuiltIn;
  readonly pathParameters: Readonly<Record<string, string>>;
  readonly params: Readonly<Record<string, string>>;
  readonly body?: string;
}

/**
 * Never rejects. It waits for nothing but the connection, which only Lambda's own runtime opens.
 * @param ownRoutes Those that run none of the app's code. A local run sends them several events at once.
 */
export async function warmUp(
  openStore: OpenStore,
  dryRuns: readonly DryRun[],
  ownRoutes: readonly string[],
): Promise<void> {
  findLocalRun()?.shareRoutes(ownRoutes);
  if (process.env.AWS_LAMBDA_FUNCTION_NAME !== undefined) await rehearse(openStore, dryRuns).catch(() => {});
}

async function rehearse(openStore: OpenStore, dryRuns: readonly DryRun[]): Promise<void> {
  const { model, tableName } = getContext(openStore(undefined));
  // Conversions and virtual fields may be the app's code, and an item of another version would be warned of.
  const entities = model.entities.map(({ upgrade, virtual, version, converted, ...entity }) => entity);
  const memory = inMemory(answerFor(entities));
  let wasCalled = false;
  let waitForConnection: (() => Promise<void>) | undefined;
  const handle: Transport['handle'] = (request) => {
    wasCalled = true;
    // Only now has the SDK worked out the endpoint.
    if (process.env.AWS_LAMBDA_RUNTIME_API) waitForConnection ??= connectAhead(request);
    return memory.handle(request);
  };
  await warmClient({ handle }, async (client) => {
    const caller = { sub: '1', accountId: sampleId(entities.find(({ account }) => account)), groups: [] };
    const context = { model: { entities }, tableName, client, caller, unrestricted: true };
    const store = storeIn(context) as Store;
    await Promise.allSettled(dryRuns.map((dryRun) => run(dryRun, store)));
    // There may be no built-in, or each may have refused its sample.
    if (!wasCalled) await getItems(context, ['none none']);
  });
  await waitForConnection?.();
}

function run({ route, builtIn, pathParameters, params, body }: DryRun, store: Store): Promise<unknown> {
  const headers = { 'content-type': 'application/json' };
  const event = {
    routeKey: '',
    rawPath: '/',
    rawQueryString: '',
    headers,
    pathParameters,
    body,
  } as unknown as HttpEvent;
  const { operation, path } = findMatch(route(), event) ?? {};
  if (!operation || !path) return Promise.resolve();
  try {
    operation.params?.(event, path);
    operation.body?.(event);
  } catch {
    // A validator is compiled whether or not the sample passes it.
  }
  const { name, success, responses, revalidate } = operation;
  const call = runBuiltIn(builtIn());
  const plain: ServedOperation = {
    ...{ name, success, responses, revalidate },
    params: () => params,
    body: () => body && JSON.parse(body),
    // `serve` would log a failure.
    run: (...args) => call(...args).catch(() => ({ statusCode: 204 })),
  };
  const handler = serve({ routes: { '': () => [plain] }, openStore: () => store, validateResponses: false });
  return handler(event, { getRemainingTimeInMillis: () => 60_000 } as LambdaContext);
}
