/** @module Routing and validation alone: a POST of a pet that is answered with the pet. */
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import standalone from 'ajv/dist/standalone';
import { buildReleased } from '../scripts/release/versions';
import { eventFor, ourStack, peerBundle, PET, petStoreSpec, probe, type Probed } from './functions';
import { interleave, printTable, printTarget } from './measure';

export async function layer(scratch: string): Promise<void> {
  const spec = petStoreSpec();
  const ajv = new Ajv({ strict: false, validateFormats: false, code: { source: true } });
  const schema = {
    components: spec.components,
    type: 'object',
    properties: { body: { $ref: '#/components/schemas/Pet' } },
  };

  const withoutTable = petStoreSpec();
  for (const name of ['Pet', 'Order', 'Tag', 'Category']) withoutTable.components.schemas[name]!['x-entity'] = false;
  const handlers = join(scratch, 'echo');
  mkdirSync(handlers);
  writeFileSync(join(handlers, 'petSecure.js'), 'export const addPet = ({ body }) => body;');

  const bundles = {
    bare: peerBundle(scratch, 'bare'),
    '0.1.0': ourStack(scratch, { spec: withoutTable, handlers }, buildReleased()).bundleOf('petSecure'),
    ours: ourStack(scratch, { spec: withoutTable, handlers }).bundleOf('petSecure'),
    middy: peerBundle(scratch, 'middy', { 'precompiled-schema': standalone(ajv, ajv.compile(schema)) }),
    hono: peerBundle(scratch, 'hono'),
    'openapi-backend': peerBundle(scratch, 'openapi-backend', {
      'petstore-spec': `module.exports = ${JSON.stringify(spec)};`,
    }),
  };
  type Name = keyof typeof bundles;
  const names = Object.keys(bundles) as Name[];
  const event = eventFor('POST /pet', '/pet', { body: JSON.stringify(PET) });
  const contest = (rounds: number, calls: number): Promise<Record<Name, Probed>> => {
    const refuses = (name: Name): string | undefined =>
      name === 'bare' ? undefined : JSON.stringify({ ...PET, name: [] });
    const runs = names.map((name) => [
      name,
      () => probe({ bundle: bundles[name], event, calls, refuses: refuses(name) }),
    ]);
    return interleave(rounds, Object.fromEntries(runs) as Record<Name, () => Promise<Probed>>);
  };
  const first = await contest(31, 0);
  // With a tenth of the calls, V8 would still be optimizing while they are timed.
  const later = await contest(3, 200_000);

  printTable(
    'A validated POST with no database',
    ['', 'Bundle, kB', 'Cold, ms', 'Warm, µs'],
    names.map((name) => [name, statSync(bundles[name]).size / 1000, first[name].cold, later[name].warm]),
  );
  printTarget('cold, to the bare handler', first.ours.cold / first.bare.cold, 'at most', 3);
  printTarget('warm, to middy', later.ours.warm / later.middy.warm, 'at most', 1);
  printTarget('warm, times faster than Hono', later.hono.warm / later.ours.warm, 'at least', 10);
  printTarget(
    'warm, times faster than openapi-backend',
    later['openapi-backend'].warm / later.ours.warm,
    'at least',
    10,
  );
}
