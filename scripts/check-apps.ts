/**
 * @module Measures how much of real apps works with no hand edit: it runs `suggest` on each spec, and drives every
 * served operation as two users. It fails if a served operation does not work, or if their share is under the floor.
 * Usage: `npx tsx scripts/check-apps.ts <spec or folder>... [--floor 65] [--labels labels.tsv] [--no-suggest] [--list]`
 */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { parseArgs } from 'node:util';
import { readInputs } from '../lib/constructs/compile';
import { suggest } from '../lib/suggest';
import isolateFromAws from '../test/support/environment';
import { findSpecs } from './find-specs';
import { describeResult, runRoundTrip } from './floors/run';

const BUSINESS_LOGIC = /^business logic/;

const { values: flags, positionals: places } = parseArgs({
  allowPositionals: true,
  options: {
    floor: { type: 'string', default: '0' },
    labels: { type: 'string' },
    'no-suggest': { type: 'boolean' },
    list: { type: 'boolean' },
  },
});

/** Rows of spec, method, path and kind, with tabs between. */
function readLabels(): Map<string, string> {
  const file = flags.labels ?? places.map((place) => join(place, 'labels.tsv')).find(existsSync);
  const rows = file === undefined ? [] : readFileSync(file, 'utf8').trim().split(/\r?\n/);
  return new Map(rows.map((row) => [row.split('\t').slice(0, 3).join(' '), row.split('\t')[3] ?? '']));
}

async function measure(spec: string): ReturnType<typeof runRoundTrip> {
  return runRoundTrip(spec, flags['no-suggest'] ? undefined : suggest(readInputs({ spec })).text);
}

async function main(): Promise<number> {
  const specs = places.flatMap((place) => (statSync(place).isDirectory() ? findSpecs(place) : place));
  if (specs.length === 0 || Number.isNaN(Number(flags.floor))) {
    console.error('Usage: npx tsx scripts/check-apps.ts <spec or folder>... [--floor 65] [--labels labels.tsv]');
    return 2;
  }
  isolateFromAws();
  const labels = readLabels();
  const sum = { operations: 0, whole: 0, seeded: 0, partial: 0, failed: 0, logic: 0, broken: 0 };
  for (const spec of specs) {
    const { name } = parse(spec);
    const outcome = await measure(spec).catch((error: Error) => console.log(`FAIL ${name}: ${error.stack}`));
    if (outcome === undefined) {
      sum.broken++;
      continue;
    }
    const { plan, results } = outcome;
    const failed = results.filter(({ fault }) => fault !== undefined);
    const whole = results.filter(({ fault, isPartial }) => fault === undefined && !isPartial);
    const logic = results.filter(({ planned: { operation } }) =>
      BUSINESS_LOGIC.test(labels.get(`${name} ${operation.method} ${operation.path}`) ?? ''),
    );
    const verdict = failed.length + logic.length === 0 ? 'ok  ' : 'FAIL';
    console.log(`${verdict} ${name}: ${whole.length} of ${plan.operations.length} work whole`);
    for (const result of flags.list ? results : failed) console.log(`     ${describeResult(result)}`);
    for (const { planned } of logic) {
      console.log(`     ${planned.operation.method} ${planned.operation.path} is labelled business logic.`);
    }
    sum.operations += plan.operations.length;
    sum.whole += whole.length;
    sum.seeded += whole.filter(({ seeded }) => seeded.length > 0).length;
    sum.partial += results.length - whole.length - failed.length;
    sum.failed += failed.length;
    sum.logic += logic.length;
  }
  const share = (100 * sum.whole) / sum.operations;
  console.log(`\n${sum.whole} of ${sum.operations} work whole: ${share.toFixed(1)}% (floor ${flags.floor}%)`);
  console.log(`${sum.seeded} of those needed an item put in the table, since no built-in creates it`);
  console.log(`${sum.partial} more work but for an unsupported parameter, and ${sum.failed} failed`);
  console.log(labels.size > 0 ? `${sum.logic} served are labelled business logic` : 'No labels were given');
  if (sum.broken > 0) console.log(`${sum.broken} specs could not be served at all, and are not counted`);
  return share >= Number(flags.floor) && sum.failed + sum.logic + sum.broken === 0 ? 0 : 1;
}

void main().then((code) => (process.exitCode = code));
