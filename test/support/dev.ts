import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

export const TSX = pathToFileURL(require.resolve('tsx')).href;
/** The arguments with which Node.js runs `dev` from source. */
export const DEV = ['--import', TSX, join(__dirname, '../../lib/cli/main.ts'), 'dev'];

export function follow(child: ChildProcessWithoutNullStreams) {
  let output = '';
  let ended = false;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const exit = once(child, 'close').then(([code]) => ((ended = true), code));
  return {
    exit,
    stop: () => (child.kill('SIGINT'), exit),
    /** Waits for output that matches, and consumes it. */
    async next(pattern: RegExp): Promise<RegExpExecArray> {
      for (const deadline = Date.now() + 50_000; ; await sleep(10)) {
        const match = pattern.exec(output);
        if (match) return ((output = output.slice(match.index + match[0].length)), match);
        if (ended || Date.now() > deadline) throw new Error(`No ${pattern} in:\n${output}`);
      }
    },
  };
}
