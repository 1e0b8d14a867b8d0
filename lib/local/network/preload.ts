/**
 * @module Loaded first in a function's process, and in each thread and Node.js process that it starts.
 * The rules are written into the script, so they hold whatever environment a child is given.
 */
import { ChildProcess } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import threads, { type WorkerOptions } from 'node:worker_threads';
import { guardNetwork, wrap, type NetworkRules } from './guard';

declare const NETWORK_RULES: NetworkRules;

function guardProcesses(): void {
  const flag = `--require ${JSON.stringify(__filename)}`;
  const withGuard = (pairs: readonly string[]): string[] => {
    const isOptions = (pair: string): boolean => pair.startsWith('NODE_OPTIONS=');
    const own = pairs.find(isOptions)?.slice('NODE_OPTIONS='.length) ?? '';
    return [...pairs.filter((pair) => !isOptions(pair)), `NODE_OPTIONS=${flag} ${own}`];
  };
  wrap(ChildProcess.prototype, 'spawn', (spawn) => {
    return function (options) {
      const { envPairs = [] } = options as { envPairs?: string[] };
      return spawn.call(this, { ...(options as object), envPairs: withGuard(envPairs) });
    };
  });
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would be a copy of the module
  const module = require('node:child_process') as object;
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    wrap(module, name, (run) => (command, ...rest) => {
      const list = rest.filter(Array.isArray);
      const options = rest.find((each) => each && !Array.isArray(each)) as { env?: NodeJS.ProcessEnv } | undefined;
      const env = options?.env ?? process.env;
      return run(command, ...list, { ...options, env: { ...env, NODE_OPTIONS: `${flag} ${env.NODE_OPTIONS ?? ''}` } });
    });
  }
}

function guardThreads(): void {
  threads.Worker = class Worker extends threads.Worker {
    constructor(file: string | URL, options?: WorkerOptions) {
      super(file, { ...options, execArgv: ['--require', __filename, ...(options?.execArgv ?? [])] });
    }
  };
}

// The output of a child process may be data, but its standard error seldom is.
guardNetwork(NETWORK_RULES, (message) => process.stderr.write(`${message}\n`));
guardProcesses();
guardThreads();
syncBuiltinESMExports();
