/** @module The process that a debugger attaches to. It runs every function, each with its own environment. */
import { AsyncLocalStorage } from 'node:async_hooks';
import inspector from 'node:inspector';
import { serveIssuerKeys } from '../lambda/issuer-keys';
import type { InstanceSetup } from '../lambda/messages';
import { captureOutput, loadFunction, takeChannel, type Invoke } from '../lambda/runtime';
import type { FromHost, ToHost } from './messages';

/** On whose behalf code runs. */
interface Scope {
  readonly fn: number;
  readonly environment: NodeJS.ProcessEnv;
  readonly call?: number;
}

interface Loaded extends Scope {
  readonly invoke: Promise<Invoke>;
}

const send = takeChannel<FromHost>();
const scopes = new AsyncLocalStorage<Scope>();
const functions = new Map<number, Loaded>();
const keysServed = new Set<string>();
const { env: ownEnvironment } = process;

function enter<T>(scope: Scope, work: () => T): T {
  process.chdir(scope.environment.LAMBDA_TASK_ROOT ?? __dirname);
  return scopes.run(scope, work);
}

function load(scope: Scope, setup: InstanceSetup): void {
  const keys = JSON.stringify(setup.keys);
  if (!keysServed.has(keys)) serveIssuerKeys(setup.keys);
  keysServed.add(keys);
  const invoke = (async () => enter(scope, () => loadFunction(setup)))();
  // Reported to each call.
  invoke.catch(() => undefined);
  functions.set(scope.fn, { ...scope, invoke });
}

async function run(loaded: Loaded, call: number, event: string): Promise<void> {
  const scope = { ...loaded, call };
  try {
    const invoke = await loaded.invoke;
    send({ kind: 'done', call, outcome: await enter(scope, () => invoke(event)) });
  } catch (error) {
    crash(error, scope);
  }
}

/** Lambda would end the instance. Here only the call fails, and the debugger stays attached. */
function crash(cause: unknown, scope = scopes.getStore()): void {
  const error = (cause as Error | undefined)?.stack ?? String(cause);
  send({ kind: 'output', fn: scope?.fn, text: error });
  if (scope?.call !== undefined) send({ kind: 'done', call: scope.call, outcome: { error } });
}

function unload(fn: number): void {
  const taskRoot = functions.get(fn)?.environment.LAMBDA_TASK_ROOT;
  functions.delete(fn);
  process.chdir(__dirname);
  for (const file of Object.keys(require.cache)) if (taskRoot && file.startsWith(taskRoot)) delete require.cache[file];
}

function receive(message: ToHost): void {
  if (message.kind === 'load') return load({ fn: message.fn, environment: message.environment }, message.setup);
  if (message.kind === 'unload') return unload(message.fn);
  const loaded = functions.get(message.fn);
  if (loaded) void run(loaded, message.call, message.event);
}

process.setSourceMapsEnabled(true);
captureOutput((text) => send({ kind: 'output', fn: scopes.getStore()?.fn, text }));
Object.defineProperty(process, 'env', { get: () => scopes.getStore()?.environment ?? ownEnvironment });
process.exit = (code) => {
  throw new Error(`Runtime exited with code ${code ?? 0}`);
};
process.on('uncaughtException', (error) => crash(error));
process.on('SIGINT', () => {});
// An ordinary exit would wait for the debugger to leave.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', receive);

try {
  // Whoever reaches this port can run any code, so it stays on loopback whatever address the API has.
  inspector.open(Number(process.argv[2]), '127.0.0.1');
} finally {
  send({ kind: 'listening', url: inspector.url() });
}
