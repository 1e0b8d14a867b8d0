/**
 * @module Runs one function as Lambda would: in instances that start on demand and take one event at a time.
 *
 * Only on routes that run none of the app's code does an instance take several, since nothing there can tell. That
 * saves most of the switches between processes.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { findDirectCall } from '../database/front';
import { batched, type InstanceMessage, type InstanceSetup, type Outcome, type PoolMessage } from './messages';
import { readNodeOptions } from './node-options';
import { passesLevel, showSourcePaths } from './output';
import type { Sandbox } from './sandbox';
import type { StoreCall } from '../database/channel';

/** Further events wait for an instance to be free. */
const MAX_INSTANCES = 4;
/** Instances beyond the cores add no speed, and each must warm up anew. Two still let requests race. */
const PROMPT_INSTANCES = Math.max(2, Math.min(MAX_INSTANCES, availableParallelism()));
/** Another starts all the same once every instance has held its event for this long, as when a handler waits. */
const STALL_MS = 250;
const MAX_SHARED_JOBS = 32;
/** A path with a trailing slash may be passed on to the handler of another route. */
const ROUTE_KEY = /^\{"version":"2\.0","routeKey":"([^"]*)","rawPath":"[^"]*[^"/\\]"/;
/** Lambda allows 10 seconds, but has no other tests running beside it. */
const START_TIMEOUT_MS = 30_000;

export interface PoolSetup extends Omit<InstanceSetup, 'preloads'> {
  readonly name: string;
  /** The pool removes it when it stops. */
  readonly sandbox: Sandbox;
  readonly environment: Readonly<Record<string, string>>;
}

export interface Pool {
  /** Never rejects. */
  invoke(event: string): Promise<Outcome>;
  stop(): Promise<void>;
}

interface Job {
  readonly id: number;
  readonly event: string;
  readonly routeKey?: string;
  readonly finish: (outcome: Outcome) => void;
  timer?: NodeJS.Timeout;
}

interface Instance {
  readonly child: ChildProcess;
  readonly send: (message: PoolMessage) => void;
  readonly ended: Promise<void>;
  readonly jobs: Map<number, Job>;
  state: 'starting' | 'ready' | 'ending';
  timer?: NodeJS.Timeout;
}

/** How to end each pool that is still running. An instance in an endless loop would not notice that we are gone. */
const running = new Set<() => void>();
const endAll = (): void => running.forEach((end) => end());

export function createPool({ name, sandbox, environment, ...setup }: PoolSetup, log: (line: string) => void): Pool {
  const { NODE_OPTIONS, ...env } = environment;
  const { flags, preloads } = readNodeOptions(NODE_OPTIONS);
  const instances = new Set<Instance>();
  let waiting: Job[] = [];
  let jobCount = 0;
  let sharedRoutes: readonly (string | undefined)[] = [];
  const callDatabase = findDirectCall(env.AWS_ENDPOINT_URL_DYNAMODB);
  let stopped = false;
  let stall: NodeJS.Timeout | undefined;

  function write(text: string): void {
    const lines = showSourcePaths(text, sandbox).replace(/\n$/, '').split('\n');
    for (const line of lines) if (passesLevel(line, environment.AWS_LAMBDA_LOG_LEVEL)) log(line);
  }

  function isShared(job: Job | undefined): boolean {
    return job !== undefined && sharedRoutes.includes(job.routeKey);
  }

  function findRoom(job: Job): Instance | undefined {
    const ready = [...instances].filter(({ state }) => state === 'ready');
    const sharing = isShared(job) ? ready.find(({ jobs }) => isShared(jobs.values().next().value)) : undefined;
    // One instance at most is shared, which leaves the others to handlers.
    if (sharing) return sharing.jobs.size < MAX_SHARED_JOBS ? sharing : undefined;
    return ready.find(({ jobs }) => jobs.size === 0);
  }

  function dispatch(): void {
    waiting = waiting.filter((job) => {
      const instance = findRoom(job);
      if (instance) run(instance, job);
      return !instance;
    });
    const isStarting = [...instances].some(({ state }) => state === 'starting');
    // One at a time: an instance often comes free sooner than another could start.
    const isSharing = [...instances].some(
      ({ state, jobs }) => state === 'ready' && isShared(jobs.values().next().value),
    );
    const isNeeded = waiting.some((job) => !(isSharing && isShared(job)));
    if (stopped || !isNeeded || isStarting || instances.size >= MAX_INSTANCES) return;
    if (instances.size < PROMPT_INSTANCES) start();
    else stall ??= setTimeout(start, STALL_MS);
  }

  function endStall(): void {
    clearTimeout(stall);
    stall = undefined;
  }

  function run(instance: Instance, job: Job): void {
    endStall();
    instance.jobs.set(job.id, job);
    const error = `Task timed out after ${(setup.timeoutMs / 1000).toFixed(2)} seconds`;
    job.timer = setTimeout(() => fail(instance, error), setup.timeoutMs);
    instance.send({ job: job.id, event: job.event });
  }

  function fail(instance: Instance, error: string): void {
    if (instance.state === 'ending') return;
    // An instance that cannot start fails an event, so that a broken function is not restarted for ever.
    const jobs = instance.state === 'starting' ? waiting.splice(0, 1) : [...instance.jobs.values()];
    instance.state = 'ending';
    clearTimeout(instance.timer);
    if (!stopped) write(`${name}: ${error}`);
    for (const { timer, finish } of jobs) {
      clearTimeout(timer);
      finish({ error });
    }
    instance.child.kill('SIGKILL');
  }

  function receive(instance: Instance, message: InstanceMessage): void {
    if (message.kind === 'call') return void answer(instance, message);
    if (message.kind === 'output') return write(message.text);
    if (message.kind === 'crashed') return fail(instance, message.error);
    if (instance.state === 'ending') return;
    if (message.kind === 'shared') {
      // A wrapper around our handler is the app's code too.
      if (env._HANDLER === 'index.handler' && preloads.length === 0) sharedRoutes = message.routeKeys;
    } else if (message.kind === 'ready') {
      clearTimeout(instance.timer);
      instance.state = 'ready';
    } else {
      const job = instance.jobs.get(message.job);
      instance.jobs.delete(message.job);
      clearTimeout(job?.timer);
      // What was written straight to a file descriptor, as pino does, is read in this same turn of the event loop.
      if (job) setImmediate(job.finish, message.outcome);
    }
    dispatch();
  }

  async function answer({ send }: Instance, { id, target, body }: StoreCall): Promise<void> {
    const reply = await callDatabase?.(env.AWS_ACCESS_KEY_ID ?? '', target, body);
    if (reply) send({ id, ...reply });
  }

  function start(): void {
    endStall();
    const child = fork(sandbox.bootstrap, {
      cwd: sandbox.taskRoot,
      env,
      execArgv: flags,
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    const outputs = [child.stdout, child.stderr].filter((stream) => stream !== null);
    for (const input of outputs) createInterface({ input }).on('line', write);
    const ended = waitForEnd(child).then((reason) => {
      // A process that the function started may still hold them open.
      for (const stream of outputs) stream.destroy();
      fail(instance, reason);
      instances.delete(instance);
      dispatch();
    });
    const send = batched<PoolMessage>((messages) => child.connected && child.send(messages));
    const instance: Instance = { child, send, ended, jobs: new Map(), state: 'starting' };
    instances.add(instance);
    instance.timer = setTimeout(() => fail(instance, 'The function did not finish loading'), START_TIMEOUT_MS);
    child.on('message', (messages: InstanceMessage[]) => messages.forEach((one) => receive(instance, one)));
    if (child.connected)
      child.send({ ...setup, preloads, hasStoreChannel: Boolean(callDatabase) } satisfies InstanceSetup);
  }

  function kill(): void {
    for (const { child } of instances) child.kill('SIGKILL');
  }

  function end(): void {
    kill();
    sandbox.remove();
  }

  if (running.size === 0) process.once('exit', endAll);
  running.add(end);
  return {
    invoke: (event) =>
      new Promise((finish) => {
        if (stopped) return finish({ error: 'Stopped' });
        waiting.push({ id: ++jobCount, event, routeKey: ROUTE_KEY.exec(event)?.[1], finish });
        dispatch();
      }),
    async stop() {
      stopped = true;
      endStall();
      for (const { finish } of waiting.splice(0)) finish({ error: 'Stopped' });
      kill();
      await Promise.all([...instances].map(({ ended }) => ended));
      sandbox.remove();
      running.delete(end);
      if (running.size === 0) process.off('exit', endAll);
    },
  };
}

/** Resolves to the reason, once the last words of the process have had their turn to be read. */
function waitForEnd(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.on('exit', (code, signal) => {
      setImmediate(resolve, `Runtime exited with ${signal ? `signal ${signal}` : `code ${code}`}`);
    });
    child.on('error', (error) => {
      // Any other error is of a message to a process that is ending, and its exit says more.
      if (child.pid === undefined) resolve(`The function could not start: ${error.message}`);
    });
  });
}
