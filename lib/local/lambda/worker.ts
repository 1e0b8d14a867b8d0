/** @module The start of a worker thread: does for a function's code what Lambda's Node.js runtime does. */
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import { serveIssuerKeys } from './issuer-keys';
import type { Outcome, WorkerMessage, WorkerSetup } from './messages';

type Handler = (event: unknown, context: object, callback?: (error: unknown, result: unknown) => void) => unknown;
type Exports = Readonly<Record<string, unknown>>;

const setup = workerData as WorkerSetup;
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

/** Output shares the channel of results, so that a request's log lines are there before its response is. */
function captureOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      send({ kind: 'output', text: Buffer.from(chunk).toString() });
      rest.find((parameter) => typeof parameter === 'function')?.();
      return true;
    };
  }
}

type Compilable = Module & { _compile(source: string, file: string): void };

/** Node.js would obey the "type" of the project around the asset. In Lambda there is no such project. */
function isEsm(file: string, directory: string): boolean {
  if (!file.endsWith('.js')) return file.endsWith('.mjs');
  for (let folder = dirname(file); folder.startsWith(directory); folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8')).type === 'module';
  }
  return false;
}

async function loadAsset(name: string, directory: string): Promise<Exports> {
  const file = ['js', 'mjs', 'cjs'].map((extension) => join(directory, `${name}.${extension}`)).find(existsSync);
  if (!file) throw new Error(`Runtime.ImportModuleError: Cannot find module '${name}'`);
  const load = createRequire(file);
  const usual = load.extensions['.js'];
  load.extensions['.js'] = (module, path) =>
    path.startsWith(directory + sep) && !isEsm(path, directory)
      ? (module as Compilable)._compile(readFileSync(path, 'utf8'), path)
      : usual(module, path);
  return isEsm(file, directory) ? import(pathToFileURL(file).href) : load(file);
}

function loadInline(name: string, source: string): Exports {
  const file = resolve(`${name}.js`);
  const module = new Module(file) as Compilable;
  Object.assign(module, { filename: file, paths: createRequire(file).resolve.paths('any') });
  module._compile(source, file);
  return module.exports as Exports;
}

async function loadHandler(): Promise<Handler> {
  const dot = setup.handler.lastIndexOf('.');
  const { code } = setup;
  const name = setup.handler.slice(0, dot);
  const exported = 'inline' in code ? loadInline(name, code.inline) : await loadAsset(name, code.directory);
  const handler = exported[setup.handler.slice(dot + 1)];
  if (typeof handler !== 'function') throw new Error(`Runtime.HandlerNotFound: ${setup.handler} is not a function`);
  if (handler.length > 2 && parseInt(setup.runtime.replace('nodejs', '')) >= 24) {
    throw new Error(`Runtime.CallbackHandlerDeprecated: ${setup.runtime} has no callback handlers`);
  }
  return handler as Handler;
}

async function invoke(handler: Handler, event: string): Promise<Outcome> {
  const deadline = Date.now() + setup.timeoutMs;
  const context = {
    awsRequestId: randomUUID(),
    functionName: setup.name,
    functionVersion: '$LATEST',
    invokedFunctionArn: setup.arn,
    memoryLimitInMB: setup.environment.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    logGroupName: `/aws/lambda/${setup.name}`,
    logStreamName: 'local',
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  try {
    const result = await new Promise((resolve, reject) => {
      if (handler.length <= 2) return resolve(handler(JSON.parse(event), context));
      const returned = handler(JSON.parse(event), context, (error, value) => (error ? reject(error) : resolve(value)));
      if (returned instanceof Promise) returned.then(resolve, reject);
    });
    return { payload: JSON.stringify(result) ?? 'null' };
  } catch (error) {
    console.error(error);
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

// Set here, because Node.js refuses to start a worker with some values of NODE_OPTIONS that Lambda accepts.
Object.assign(process.env, setup.environment);
process.setSourceMapsEnabled(true);
captureOutput();
serveIssuerKeys(setup.keys);
// A failure to load ends the worker, and its pool reports why.
void loadHandler().then((handler) => {
  parentPort!.on('message', async (event: string) => send({ kind: 'done', outcome: await invoke(handler, event) }));
  send({ kind: 'ready' });
});
