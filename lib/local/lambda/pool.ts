/** @module Runs one function as Lambda would: in instances that start on demand and take one event at a time. */
import { existsSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import type { Outcome, WorkerMessage, WorkerSetup } from './messages';

/** Further events wait for an instance to be free. */
const MAX_INSTANCES = 4;
/** Lambda allows 10 seconds, but has no other tests running beside it. */
const START_TIMEOUT_MS = 30_000;

export interface Pool {
  /** Never rejects. */
  invoke(event: string): Promise<Outcome>;
  stop(): Promise<void>;
}

interface Job {
  readonly event: string;
  readonly finish: (outcome: Outcome) => void;
}

interface Instance {
  readonly worker: Worker;
  state: 'starting' | 'idle' | 'busy' | 'ending';
  job?: Job;
  timer?: NodeJS.Timeout;
}

let bootstrap: string | undefined;

/** Built from source, which the package ships, because a worker cannot load TypeScript when the tests run from lib/. */
function workerSource(): string {
  const entryPoints = [join(__dirname, '../../../lib/local/lambda/worker.ts')];
  const options = { entryPoints, bundle: true, write: false, platform: 'node', tsconfigRaw: {} } as const;
  return (bootstrap ??= buildSync(options).outputFiles[0]!.text);
}

/** The path in a stack frame, also where the frame lies within JSON. */
const FRAME_PATH = /(?<= \(|at |async )(?:\/|[A-Z]:\\)[^\n":]*(?=:\d+:\d+)/g;

/** A source map names files relative to the project, but Node.js resolves them against the asset's folder. */
function withSourcePaths(text: string, directory: string): string {
  if (!text.includes('    at ')) return text;
  return text.replace(FRAME_PATH, (path) => (existsSync(path) ? path : relative(directory, path).replaceAll(sep, '/')));
}

export function createPool(setup: WorkerSetup, log: (line: string) => void): Pool {
  const instances = new Set<Instance>();
  const waiting: Job[] = [];
  let stopped = false;

  function write(text: string): void {
    const shown = 'directory' in setup.code ? withSourcePaths(text, setup.code.directory) : text;
    for (const line of shown.replace(/\n$/, '').split('\n')) log(line);
  }

  function dispatch(): void {
    for (const instance of instances) {
      if (instance.state === 'idle' && waiting.length > 0) run(instance, waiting.shift()!);
    }
    const starting = [...instances].filter(({ state }) => state === 'starting').length;
    // One at a time: an instance often comes free sooner than another could start.
    if (!stopped && waiting.length > 0 && starting === 0 && instances.size < MAX_INSTANCES) start();
  }

  function run(instance: Instance, job: Job): void {
    Object.assign(instance, { state: 'busy', job });
    limit(instance, setup.timeoutMs, `Task timed out after ${(setup.timeoutMs / 1000).toFixed(2)} seconds`);
    instance.worker.postMessage(job.event);
  }

  function limit(instance: Instance, milliseconds: number, error: string): void {
    instance.timer = setTimeout(() => fail(instance, error), milliseconds);
  }

  function fail(instance: Instance, error: string): void {
    if (instance.state === 'ending') return;
    // An instance that cannot start fails an event, so that a broken function is not restarted for ever.
    const job = instance.state === 'starting' ? waiting.shift() : instance.job;
    instance.state = 'ending';
    clearTimeout(instance.timer);
    if (!stopped) write(`${setup.name}: ${error}`);
    job?.finish({ error });
    void instance.worker.terminate();
  }

  function start(): void {
    const worker = new Worker(workerSource(), { eval: true, workerData: setup, env: {}, execArgv: [] });
    const instance: Instance = { worker, state: 'starting' };
    instances.add(instance);
    limit(instance, START_TIMEOUT_MS, 'The function did not finish loading');
    worker.on('message', (message: WorkerMessage) => {
      if (message.kind === 'output') return write(message.text);
      if (instance.state === 'ending') return;
      clearTimeout(instance.timer);
      if (message.kind === 'done') instance.job?.finish(message.outcome);
      Object.assign(instance, { state: 'idle', job: undefined });
      dispatch();
    });
    worker.on('error', (error: Error | undefined) => fail(instance, error?.stack ?? String(error)));
    worker.on('exit', (code) => {
      fail(instance, `Runtime exited with code ${code}`);
      instances.delete(instance);
      dispatch();
    });
  }

  return {
    invoke: (event) =>
      new Promise((finish) => {
        if (stopped) return finish({ error: 'Stopped' });
        waiting.push({ event, finish });
        dispatch();
      }),
    async stop() {
      stopped = true;
      for (const { finish } of waiting.splice(0)) finish({ error: 'Stopped' });
      await Promise.all([...instances].map(({ worker }) => worker.terminate()));
    },
  };
}
