/**
 * @module Counts the operations of well-known specs that work with no annotation and no handler, by a round trip over
 * HTTP, and fails under each spec's floor. Any other spec may be named by its file, and has no floor.
 * Usage: `npx tsx scripts/floors.ts <folder of the well-known specs, or a file>...`
 */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { OpenApiStack } from 'cdk-openapi-stack';
import { startLocal } from 'cdk-openapi-stack/testing';
import { compile } from '../lib/constructs/compile';
import { roundTrip } from './floors/round-trip';

const FLOORS = {
  'lazystack-petstore.yaml': 11,
  'azure-todo.yaml': 10,
  'spring-petclinic.yaml': 28,
  'swagger-petstore.yaml': 9,
  'museum.yaml': 4,
  'petstore-expanded.yaml': 3,
};

async function holds(spec: string, floor: number): Promise<boolean> {
  const name = basename(spec);
  const outdir = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-'));
  const { plan } = compile({ spec });
  const api = await startLocal({ stack: new OpenApiStack(new App({ outdir }), 'Spec', { spec }) });
  try {
    const { passed, failed, untried } = await roundTrip(plan, api);
    const isMet = passed.length >= floor && failed.size === 0;
    console.log(
      `${isMet ? 'ok  ' : 'FAIL'} ${name}: ${passed.length} of ${plan.operations.length} work built in (floor ${floor})`,
    );
    if (untried.length > 0) console.log(`     ${untried.length} more were not tried: no built-in creates their items.`);
    for (const [operation, cause] of failed) console.log(`     ${operation}: ${cause}`);
    return isMet;
  } finally {
    await api.stop();
    rmSync(outdir, { recursive: true, force: true });
  }
}

async function main(places: readonly string[]): Promise<number> {
  if (places.length === 0) {
    console.error('Usage: npx tsx scripts/floors.ts <folder of the well-known specs, or a file>...');
    return 2;
  }
  process.env.CDK_VALIDATION = 'false';
  let isMet = true;
  for (const place of places) {
    const floors = statSync(place).isDirectory() ? FLOORS : { '': 0 };
    for (const [name, floor] of Object.entries(floors)) isMet = (await holds(join(place, name), floor)) && isMet;
  }
  return isMet ? 0 : 1;
}

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
