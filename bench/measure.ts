/** @module Takes turns between contestants, so that a change in the computer's load hits all alike. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const ROOT = join(__dirname, '..');
export const PETSTORE = join(ROOT, 'examples/petstore');

export type Sample = Record<string, number>;

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** The median of each figure of each contestant. */
export async function interleave<Name extends string, S extends Sample>(
  rounds: number,
  contestants: Record<Name, () => Promise<S>>,
): Promise<Record<Name, S>> {
  const entries = (Object.entries(contestants) as [Name, () => Promise<S>][]).map(([name, run]) => ({
    name,
    run,
    samples: [] as S[],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { run, samples } of round % 2 === 0 ? entries : entries.toReversed()) samples.push(await run());
  }
  const medians = (samples: S[]): Sample =>
    Object.fromEntries(
      Object.keys(samples[0]!).map((figure) => [figure, median(samples.map((sample) => sample[figure]!))]),
    );
  return Object.fromEntries(entries.map(({ name, samples }) => [name, medians(samples)])) as Record<Name, S>;
}

/** Runs a script in a new process. Its last line of output is JSON, to which the wall time is added. */
export async function runNode<S extends Sample>(
  args: string[],
  env: Record<string, string> = {},
): Promise<S & { seconds: number }> {
  const started = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    cwd: ROOT,
    // Only what is named: a setting such as NODE_EXTRA_CA_CERTS would slow every contestant's start.
    env: {
      PATH: process.env.PATH,
      HOME: process.env.HOME,
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
      ...env,
    },
    maxBuffer: 2 ** 26,
  });
  return { ...(JSON.parse(stdout.trim().split('\n').at(-1)!) as S), seconds: (performance.now() - started) / 1000 };
}

const rounded = (value: number): string => String(Number(value.toPrecision(3)));

export function printTable(title: string, columns: string[], rows: (string | number)[][]): void {
  const lines = [
    columns,
    columns.map(() => '---'),
    ...rows.map((row) => row.map((cell) => (typeof cell === 'number' ? rounded(cell) : cell))),
  ];
  console.log(`\n${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`);
}

export function printTarget(name: string, value: number, bound: 'at most' | 'at least', target: number): void {
  const met = bound === 'at most' ? value <= target : value >= target;
  console.log(`${met ? 'met   ' : 'MISSED'} ${name}: ${rounded(value)} (${bound} ${target})`);
}
