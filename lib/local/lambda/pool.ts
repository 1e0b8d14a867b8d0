/** @module Runs one function as Lambda would: in instances that start on demand and take one event at a time. */
import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { findDirectCall } from '../database/front';
import type { InstanceMessage, InstanceSetup, Outcome } from './messages';
import { readNodeOptions } from './node-options';
import { passesLevel, showSourcePaths } from './output';
import type { Sandbox } from './sandbox';
import type { StoreAnswer, StoreCall } from '../database/channel';

/** Further events wait for an instance to be free. */
const MAX_INSTANCES = 4;
/** Instances beyond the cores add no speed, and each must warm up anew. Two still let requests race. */
const PROMPT_INSTANCES = Math.max(2, Math.min(MAX_INSTANCES, availableParallelism()));
/** Another starts all the same once every instance has held its event for this long, as when a handler waits. */
const STALL_MS = 250;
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
  readonly event: string;
  readonly finish: (outcome: Outcome) => void;
}

interface Instance {
  readonly child: ChildProcess;
  readonly ended: Promise<void>;
  state: 'starting' | 'idle' | 'busy' | 'ending';
  job?: Job;
  timer?: NodeJS.Timeout;
}

/** How to end each pool that is still running. An instance in an endless loop would not notice that we are gone. */
const running = new Set<() => void>();
const endAll = (): void => running.forEach((end) => end());

export function createPool({ name, sandbox, environment, ...setup }: PoolSetup, log: (line: string) => void): Pool {
  const { NODE_OPTIONS, ...env } = environment;
  const { flags, preloads } = readNodeOptions(NODE_OPTIONS);
  const instances = new Set<Instance>();
  const waiting: Job[] = [];
  const callDatabase = findDirectCall(env.AWS_ENDPOINT_URL_DYNAMODB);
  let stopped = false;
  let stall: NodeJS.Timeout | undefined;

  function write(text: string): void {
    const lines = showSourcePaths(text, sandbox).replace(/\n$/, '').split('\n');
    for (const line of lines) if (passesLevel(line, environment.AWS_LAMBDA_LOG_LEVEL)) log(line);
  }

  function dispatch(): void {
    for (const instance of instances) {
      const job = instance.state === 'idle' ? waiting.shift() : undefined;
      if (job) run(instance, job);
    }
    const isStarting = [...instances].some(({ state }) => state === 'starting');
    // One at a time: an instance often comes free sooner than another could start.
    if (stopped || waiting.length === 0 || isStarting || instances.size >= MAX_INSTANCES) return;
    if (instances.size < PROMPT_INSTANCES) start();
    else stall ??= setTimeout(start, STALL_MS);
  }

  function endStall(): void {
    clearTimeout(stall);
    stall = undefined;
  }

  function run(instance: Instance, job: Job): void {
    endStall();
    Object.assign(instance, { state: 'busy', job });
    limit(instance, setup.timeoutMs, `Task timed out after ${(setup.timeoutMs / 1000).toFixed(2)} seconds`);
    instance.child.send(job.event);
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
    if (!stopped) write(`${name}: ${error}`);
    job?.finish({ error });
    instance.child.kill('SIGKILL');
  }

  function receive(instance: Instance, message: InstanceMessage): void {
    if (message.kind === 'call') return void answer(instance, message);
    if (message.kind === 'output') return write(message.text);
    if (message.kind === 'crashed') return fail(instance, message.error);
    if (instance.state === 'ending') return;
    clearTimeout(instance.timer);
    // What was written straight to a file descriptor, as pino does, is read in this same turn of the event loop.
    if (message.kind === 'done' && instance.job) setImmediate(instance.job.finish, message.outcome);
    Object.assign(instance, { state: 'idle', job: undefined });
    dispatch();
  }

  async function answer({ child }: Instance, { id, target, body }: StoreCall): Promise<void> {
    const reply = await callDatabase?.(env.AWS_ACCESS_KEY_ID ?? '', target, body);
    if (reply && child.connected) child.send({ id, ...reply } satisfies StoreAnswer);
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
    const instance: Instance = { child, ended, state: 'starting' };
    instances.add(instance);
    limit(instance, START_TIMEOUT_MS, 'The function did not finish loading');
    child.on('message', (message: InstanceMessage) => receive(instance, message));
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
        waiting.push({ event, finish });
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
