/**
 * @module Runs all functions in one process with the inspector open.
 *
 * A debugger attaches to one process. With a process for each instance it would have to find each of them, and again
 * after each reload.
 */
import { isDeepStrictEqual } from 'node:util';
import { readNodeOptions } from '../lambda/node-options';
import { passesLevel, showSourcePaths } from '../lambda/output';
import type { Pool, PoolSetup } from '../lambda/pool';
import type { NetworkRules } from '../network/guard';
import { startHost, type HostProcess } from './process';
import { linkSources, shortenOurPaths } from './source-maps';

/** Stands for no timeout, and still fits a timer. */
export const DEBUG_TIMEOUT_MS = 24 * 3600 * 1000;

type Log = (line: string) => void;

export interface Inspector {
  /**
   * Resolves to the WebSocket URL, or to nothing if the port is taken. A process that has other rules is replaced,
   * which detaches the debugger.
   */
  open(network: NetworkRules): Promise<string | undefined>;
  /**
   * Loads the function at once, so that a debugger can set its breakpoints before the first event.
   * @param sourceRoot The folder that the paths in its source map start from.
   */
  createPool(setup: PoolSetup, log: Log, sourceRoot: string): Pool;
  stop(): Promise<void>;
}

/** @param logStray Takes output that belongs to no function. */
export function createInspector(port: number, logStray: Log): Inspector {
  const writers = new Map<number | undefined, Log>();
  let rules: NetworkRules | undefined;
  let host: HostProcess | undefined;
  let lastId = 0;
  let stopped = false;

  function ensureHost(): HostProcess | undefined {
    if (stopped || rules === undefined) return undefined;
    if (!host || host.hasEnded()) host = startHost(port, rules, (text, fn) => (writers.get(fn) ?? logStray)(text));
    return host;
  }

  function createPool({ name, sandbox, environment, ...given }: PoolSetup, log: Log, sourceRoot: string): Pool {
    const fn = ++lastId;
    const { NODE_OPTIONS, ...variables } = environment;
    const setup = { ...given, timeoutMs: DEBUG_TIMEOUT_MS, preloads: readNodeOptions(NODE_OPTIONS).preloads };
    let loadedIn: HostProcess | undefined;
    const load = (): HostProcess | undefined => {
      const current = ensureHost();
      if (current !== loadedIn) current?.send({ kind: 'load', fn, setup, environment: variables });
      return (loadedIn = current);
    };
    writers.set(fn, (text) => {
      const shown = showSourcePaths(text, { ...sandbox, bootstrap: loadedIn?.script ?? '' });
      const lines = shortenOurPaths(shown).replace(/\n$/, '').split('\n');
      for (const line of lines) if (passesLevel(line, environment.AWS_LAMBDA_LOG_LEVEL)) log(line);
    });
    linkSources(sandbox.taskRoot, sourceRoot);
    load();
    return {
      invoke: async (event) => (writers.has(fn) && load()?.invoke(fn, event)) || { error: `${name} has stopped` },
      async stop() {
        writers.delete(fn);
        loadedIn?.send({ kind: 'unload', fn });
        sandbox.remove();
      },
    };
  }

  return {
    async open(network) {
      if (!isDeepStrictEqual(network, rules)) await host?.stop();
      rules = network;
      return ensureHost()?.url;
    },
    createPool,
    async stop() {
      stopped = true;
      await host?.stop();
    },
  };
}
