import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { readSpec } from '../../lib/spec/read';
import { errorsOf, ref, withSchemas, write, yaml } from './support';

const HEAD = 'openapi: 3.0.3\n';
const times = <T>(length: number, make: (n: number) => T): T[] => Array.from({ length }, (_, n) => make(n));
const doubling = (next: (alias: string) => string) =>
  `${HEAD}x-0: &a0 { a: 1 }\n${times(60, (n) => `x-${n + 1}: &a${n + 1} ${next(`*a${n}`)}\n`).join('')}`;

test('each limit refuses within 512 MB of heap', () => {
  const shared = { get: { parameters: times(3000, (n) => ({ name: `p${n}`, in: 'query' })) } };
  const paths = Object.fromEntries(times(3000, (n) => [`/p${n}`, { $ref: '#/x-shared' }]));
  const cases: [string, RegExp][] = [
    [doubling((alias) => `{ a: ${alias}, b: ${alias} }`), /aliases expanded.* 1,000,000 values/],
    [doubling((alias) => `{ <<: [${alias}, ${alias}] }`), /aliases expanded.* 1,000,000 values/],
    [`${HEAD}x-a: &a ${'a'.repeat(100_000)}\nx-b: [${times(10_000, () => '*a')}]`, /1,000,000 values/],
    [JSON.stringify({ openapi: '3.0.3', 'x-shared': shared, paths }), /\$refs expanded.* 1,000,000 values/],
    [`${HEAD}x-a: [${'{},'.repeat(2_000_000)}]`, /1,000,000 YAML tokens/],
    [`${HEAD}x-a: ${'['.repeat(100_000)}`, /128 levels/],
    [`${HEAD}x-a:\n${'- '.repeat(100_000)}`, /128 levels/],
    [`{"a": ${'['.repeat(1_000_000)}`, /128 levels/],
    [' '.repeat(33 * 2 ** 20), /over 32 MiB/],
  ];
  const [{ text }] = buildSync({
    logLevel: 'error',
    stdin: {
      contents: `for (const file of process.argv.slice(2)) {
        try { require('./read').readSpec(file); console.log('accepted'); } catch (error) { console.log(error.message); }
      }`,
      resolveDir: join(__dirname, '../../lib/spec'),
    },
    bundle: true,
    platform: 'node',
    write: false,
  }).outputFiles;
  const command = ['--max-old-space-size=512', write({ 'read.js': text }), ...cases.map(([spec]) => yaml(spec))];
  const lines = execFileSync(process.execPath, command, { encoding: 'utf8' }).trim().split('\n');
  expect(lines).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
});

test('a long chain of schemas is fine through properties, and refused through bare $refs', () => {
  const chain = (link: (next: object) => object) =>
    withSchemas(Object.fromEntries([...times(5000, (n) => [`S${n}`, link(ref(`S${n + 1}`))]), ['S5000', {}]]));
  expect(readSpec(chain((next) => ({ properties: { next } }))).schemas.size).toBe(5001);
  expect(errorsOf(chain((next) => next))[0].message).toMatch(/more than 128 \$refs/);
});

test('too many schemas are refused', () => {
  expect(errorsOf(withSchemas({ All: { anyOf: times(150_001, () => true) } }))[0].message).toMatch(/150,000 schemas/);
});

test('reading stops after a thousand errors', () => {
  const errors = errorsOf(withSchemas(Object.fromEntries(times(6000, (n) => [`S${n}`, ref(`T${n}`)]))));
  expect(errors).toHaveLength(51);
  expect(errors[50].message).toMatch(/stopped after 1000 errors/);
});
