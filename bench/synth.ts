/** @module Synth in a fresh process, with CDK's template validation off. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { petStoreSpec, type Spec } from './functions';
import { interleave, PETSTORE, printTable, printTarget, runNode } from './measure';

export const PETSTORE_APP = [join(PETSTORE, 'openapi.yaml'), join(PETSTORE, 'handlers')];

export function synthOnce(
  scratch: string,
  app: string,
  args: string[] = [],
  context = {},
): Promise<{ seconds: number; megabytes: number }> {
  return runNode<{ megabytes: number }>([join(__dirname, 'apps', `${app}.cjs`), ...args], {
    CDK_OUTDIR: mkdtempSync(join(scratch, 'out-')),
    CDK_VALIDATION: 'false',
    CDK_CONTEXT_JSON: JSON.stringify(context),
  });
}

/** The PetStore so many times over, each with its own paths, tags and entities. */
function multiplied(scratch: string, copies: number): string {
  const whole = { ...petStoreSpec(), tags: [], paths: {}, components: {} as Record<string, object> };
  for (let copy = 0; copy < copies; copy++) {
    const word = `Shop${String.fromCharCode(97 + copy)}`;
    const text = JSON.stringify(petStoreSpec())
      .replace(/(Pet|Order|Tag|Category)(?=s?"[:,}]|Status|ById|WithForm|sBy|Categories|Tags)/g, `${word}$1`)
      .replace(
        /(?<=["/{])(pet|order)(?=[/"]|Id|Secure)/g,
        (noun) => word.toLowerCase() + noun[0]!.toUpperCase() + noun.slice(1),
      )
      .replace('getInventory', `get${word}Inventory`);
    const { paths, components } = JSON.parse(text) as Spec;
    Object.assign(whole.paths, paths);
    for (const [kind, members] of Object.entries(components))
      whole.components[kind] = { ...whole.components[kind], ...members };
  }
  const file = join(scratch, `times-${copies}.json`);
  writeFileSync(file, JSON.stringify(whole));
  return file;
}

export async function synth(scratch: string, specs: readonly string[]): Promise<void> {
  const ours =
    (args: string[], context = {}) =>
    () =>
      synthOnce(scratch, 'ours', args, context);
  const small = await interleave(7, {
    'PetStore, four NodejsFunctions': () => synthOnce(scratch, 'hand-written'),
    PetStore: ours(PETSTORE_APP),
    'PetStore, bundling skipped': ours(PETSTORE_APP, { 'aws:cdk:bundling-stacks': [] }),
  });
  const large = await interleave(3, {
    'PetStore, no handlers': ours([multiplied(scratch, 1)]),
    'Ten PetStores': ours([multiplied(scratch, 10)]),
    ...Object.fromEntries(specs.map((spec) => [basename(spec), ours([spec])])),
  });
  printTable(
    'Synth',
    ['', 'Seconds', 'Peak memory of Node.js, MB'],
    Object.entries({ ...small, ...large }).map(([name, { seconds, megabytes }]) => [name, seconds, megabytes]),
  );
  const [one, ten] = [large['PetStore, no handlers'], large['Ten PetStores']];
  printTarget(
    'synth, to NodejsFunction',
    small.PetStore.seconds / small['PetStore, four NodejsFunctions'].seconds,
    'at most',
    0.5,
  );
  printTarget('time for ten times the spec', ten.seconds / one.seconds, 'at most', 10);
  printTarget('memory for ten times the spec', ten.megabytes / one.megabytes, 'at most', 10);
}
