/**
 * @module Counts the operations of well-known specs that work with no annotation and no handler, by a round trip over
 * HTTP, and fails under each spec's floor. Any other spec may be named by its file, and has no floor.
 * Usage: `npx tsx scripts/floors.ts <folder of the well-known specs, or a file>...`
 */
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import isolateFromAws from '../test/support/environment';
import { describeResult, runRoundTrip } from './floors/run';

const FLOORS = {
  'lazystack-petstore.yaml': 11,
  'azure-todo.yaml': 10,
  'spring-petclinic.yaml': 28,
  'swagger-petstore.yaml': 9,
  'museum.yaml': 4,
  'petstore-expanded.yaml': 3,
};

async function holds(spec: string, floor: number): Promise<boolean> {
  const { plan, results } = await runRoundTrip(spec);
  const failed = results.filter(({ fault }) => fault !== undefined);
  const passed = results.length - failed.length;
  const isMet = passed >= floor && failed.length === 0;
  const count = `${passed} of ${plan.operations.length} work built in (floor ${floor})`;
  console.log(`${isMet ? 'ok  ' : 'FAIL'} ${basename(spec)}: ${count}`);
  for (const result of failed) console.log(`     ${describeResult(result)}`);
  return isMet;
}

async function main(places: readonly string[]): Promise<number> {
  if (places.length === 0) {
    console.error('Usage: npx tsx scripts/floors.ts <folder of the well-known specs, or a file>...');
    return 2;
  }
  isolateFromAws();
  let isMet = true;
  for (const place of places) {
    const floors = statSync(place).isDirectory() ? FLOORS : { '': 0 };
    for (const [name, floor] of Object.entries(floors)) isMet = (await holds(join(place, name), floor)) && isMet;
  }
  return isMet ? 0 : 1;
}

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
