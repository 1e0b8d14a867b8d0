/**
 * @module Does for a function's code what Lambda's Node.js runtime does. It runs in the function's process.
 * @see https://docs.aws.amazon.com/lambda/latest/dg/nodejs-context.html
 */
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { newTraceRoot, randomText } from '../random';
import type { InstanceSetup, Outcome, Preload } from './messages';

type Callback = (error: unknown, result: unknown) => void;
type Handler = (event: unknown, context: object, callback?: Callback) => unknown;
type Environment = Readonly<NodeJS.ProcessEnv>;

/** Takes an event as JSON, and never rejects. */
export type Invoke = (event: string) => Promise<Outcome>;

/** Loads the function that the environment names. */
export async function loadFunction(setup: InstanceSetup): Promise<Invoke> {
  // A copy, since the function's code may change its environment.
  const environment = { ...process.env };
  const taskRoot = environment.LAMBDA_TASK_ROOT ?? '';
  for (const module of setup.preloads) await preload(module, taskRoot);
  const handler = await loadHandler(taskRoot, environment);
  return (event) => invoke(handler, event, setup, environment);
}

/**
 * Gives the only way left to reach the parent. Lambda has no such channel, and a package that finds one takes itself
 * for a cluster's worker.
 */
export function takeChannel<Message>(): (message: Message, sent?: () => void) => void {
  const post = process.send?.bind(process);
  delete process.send;
  return (message, sent = () => {}) => post?.(message, sent);
}

/** Output shares the channel of results, so that a request's log lines are there before its response is. */
export function captureOutput(write: (text: string) => void): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      write(Buffer.from(chunk).toString());
      rest.find((parameter) => typeof parameter === 'function')?.();
      return true;
    };
  }
}

function load(specifier: string, taskRoot: string): unknown {
  return createRequire(join(taskRoot, 'index.js'))(specifier);
}

/** One that comes from a layer of another account is not on this computer. */
async function preload({ by, specifier }: Preload, taskRoot: string): Promise<void> {
  if (specifier.startsWith('/')) return console.warn(`NODE_OPTIONS loads ${specifier}, which local runs leave out.`);
  const url = specifier.startsWith('.') ? pathToFileURL(join(taskRoot, specifier)).href : specifier;
  try {
    await (by === 'require' ? load(specifier, taskRoot) : import(url));
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.endsWith('MODULE_NOT_FOUND')) throw error;
    console.warn(`NODE_OPTIONS loads ${specifier}, which local runs leave out: ${(error as Error).message}`);
  }
}

function isEsm(file: string, taskRoot: string): boolean {
  if (!file.endsWith('.js')) return file.endsWith('.mjs');
  for (let folder = dirname(file); folder.startsWith(taskRoot); folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8')).type === 'module';
  }
  return false;
}

async function loadHandler(taskRoot: string, environment: Environment): Promise<Handler> {
  const handlerName = environment._HANDLER ?? '';
  const dot = handlerName.lastIndexOf('.');
  const name = handlerName.slice(0, dot);
  const file = ['js', 'mjs', 'cjs'].map((extension) => join(taskRoot, `${name}.${extension}`)).find(existsSync);
  if (!file) throw new Error(`Runtime.ImportModuleError: Cannot find module '${name}'`);
  const exported = isEsm(file, taskRoot) ? await import(pathToFileURL(file).href) : load(file, taskRoot);
  const handler = (exported as Record<string, unknown>)[handlerName.slice(dot + 1)];
  if (typeof handler !== 'function') throw new Error(`Runtime.HandlerNotFound: ${handlerName} is not a function`);

  const runtime = environment.AWS_EXECUTION_ENV?.replace('AWS_Lambda_', '') ?? '';
  if (handler.length > 2 && parseInt(runtime.replace('nodejs', '')) >= 24) {
    throw new Error(`Runtime.CallbackHandlerDeprecated: ${runtime} has no callback handlers`);
  }
  return handler as Handler;
}

async function invoke(
  handler: Handler,
  event: string,
  setup: InstanceSetup,
  environment: Environment,
): Promise<Outcome> {
  const deadline = Date.now() + setup.timeoutMs;
  process.env._X_AMZN_TRACE_ID = `${newTraceRoot()};Parent=${randomText(8, 'hex')};Sampled=${Number(setup.isTraced)}`;
  const context = {
    awsRequestId: randomUUID(),
    functionName: environment.AWS_LAMBDA_FUNCTION_NAME,
    functionVersion: environment.AWS_LAMBDA_FUNCTION_VERSION,
    invokedFunctionArn: setup.arn,
    memoryLimitInMB: environment.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    logGroupName: environment.AWS_LAMBDA_LOG_GROUP_NAME,
    logStreamName: environment.AWS_LAMBDA_LOG_STREAM_NAME,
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
