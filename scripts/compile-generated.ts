/** @module Generates for every spec in the folders given, and compiles the output under `strict`. A line for each. */
import { join, relative } from 'node:path';
import { generate } from '../lib/codegen/generate';
import { planApi } from '../lib/model';
import { readSpec } from '../lib/spec/read';
import { findSpecs } from './find-specs';
import { typeCheck } from './type-check';

const paths = {
  'cdk-openapi-stack/runtime': [join(__dirname, '../lib/runtime/index.ts')],
  'cdk-openapi-stack/store': [join(__dirname, '../lib/store/index.ts')],
};

function check(spec: string): { faults: string[]; figures: string } {
  try {
    const start = performance.now();
    const files = generate(planApi(readSpec(spec)));
    const elapsed = Math.round(performance.now() - start);
    const lines = [...files.values()].join('').split('\n').length;
    return { faults: typeCheck(files, { paths }), figures: `${lines} lines, generated in ${elapsed} ms` };
  } catch (error) {
    return { faults: [String(error)], figures: 'not generated' };
  }
}

const folders = process.argv.slice(2);
const specs = folders.flatMap((folder) => findSpecs(folder).map((spec) => ({ spec, name: relative(folder, spec) })));
if (specs.length === 0) {
  console.error('No specs found. Usage: tsx scripts/compile-generated.ts <folder of specs>...');
  process.exitCode = 2;
}
for (const { spec, name } of specs) {
  const { faults, figures } = check(spec);
  console.log(`${faults.length === 0 ? 'ok  ' : 'FAIL'}  ${name.padEnd(40)} ${figures}`);
  for (const fault of faults.slice(0, 5)) console.log(`      ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}
