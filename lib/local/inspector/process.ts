/** @module Starts and ends the process that a debugger attaches to. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Outcome } from '../lambda/messages';
import { readNodeOptions } from '../lambda/node-options';
import { writeBootstrap } from '../lambda/scripts';
import type { NetworkRules } from '../network/guard';
import type { FromHost, ToHost } from './messages';

/** What Node.js itself says of the inspector. */
const CHATTER = /^(Debugger (listening|attached|ending)|For help, see|Starting inspector on)/;

export interface HostProcess {
  readonly script: string;
  /** The inspector's WebSocket URL, or nothing if the port could not be had. */
  readonly url: Promise<string | undefined>;
  readonly hasEnded: () => boolean;
  send(message: ToHost): void;
  invoke(fn: number, event: string): Promise<Outcome>;
  /** Ends it at once, paused or not. */
  stop(): Promise<void>;
}

export function startHost(
  port: number,
  network: NetworkRules,
  write: (text: string, fn?: number) => void,
): HostProcess {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-')));
  const script = join(folder, 'bootstrap.cjs');
  writeBootstrap(script, 'inspector/host.ts', network);
  const child = fork(script, [String(port)], {
    cwd: folder,
    env: { TZ: ':UTC', LANG: 'en_US.UTF-8' },
    execArgv: readNodeOptions().flags,
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const outputs = [child.stdout, child.stderr].filter((stream) => stream !== null);
  for (const input of outputs) createInterface({ input }).on('line', (line) => CHATTER.test(line) || write(line));

  const calls = new Map<number, (outcome: Outcome) => void>();
  let lastCall = 0;
  let hasEnded = false;
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(child, 'exit')
    .catch(() => undefined)
    .then(() => {
      hasEnded = true;
      process.off('exit', kill);
      for (const stream of outputs) stream.destroy();
      for (const finish of calls.values()) finish({ error: 'The debugged process has ended' });
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    });
  const url = new Promise<string | undefined>((resolve) => {
    void ended.then(() => resolve(undefined));
    child.on('message', (message: FromHost) => {
      if (message.kind === 'listening') return resolve(message.url);
      if (message.kind === 'output') return write(message.text, message.fn);
      calls.get(message.call)?.(message.outcome);
      calls.delete(message.call);
    });
  });
  // A message to a process that is ending fails, and its exit deals with that.
  const send = (message: ToHost): unknown => child.send(message, () => {});

  return {
    script,
    url,
    hasEnded: () => hasEnded,
    send,
    invoke: (fn, event) =>
      new Promise((finish) => {
        calls.set(++lastCall, finish);
        send({ kind: 'invoke', fn, call: lastCall, event });
      }),
    stop: () => (kill(), ended),
  };
}
