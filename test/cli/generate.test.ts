import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { command } from '../../lib/cli/generate';
import { inPath, json, object, ref, specOf, text } from '../codegen/generated';

const book = { 200: json(ref('Book')) };
const WITH_TABLE = specOf(
  {
    '/books': { post: { operationId: 'addBook', requestBody: json(ref('Book')), responses: book } },
    '/books/{id}': { get: { operationId: 'getBook', parameters: [inPath('id')], responses: book } },
  },
  { Book: object({ id: text, title: text }) },
);
const WITHOUT_TABLE = specOf({ '/ping': { get: { operationId: 'ping', responses: { 200: json(text) } } } });

let root: string;
let out: string;
let printed: string[];
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-test-'));
  out = join(root, 'generated');
  printed = [];
  jest.spyOn(process, 'cwd').mockReturnValue(root);
  for (const method of ['log', 'error'] as const)
    jest.spyOn(console, method).mockImplementation((line) => printed.push(line));
});
afterEach(() => {
  jest.restoreAllMocks();
  rmSync(root, { recursive: true });
});

function run(spec: object, flags: Record<string, string> = {}): Promise<number> {
  writeFileSync(join(root, 'openapi.json'), JSON.stringify(spec));
  return command.run({
    positionals: [join(root, 'openapi.json')],
    option: (name) => flags[name],
    has: (name) => name in flags,
  });
}
const CHECK = { check: '' };

test('--check writes nothing, and fails until the files are fresh', async () => {
  expect(await run(WITH_TABLE, CHECK)).toBe(1);
  expect(existsSync(out)).toBe(false);
  expect(await run(WITH_TABLE)).toBe(0);
  expect(await run(WITH_TABLE, CHECK)).toBe(0);

  writeFileSync(join(out, 'schemas.ts'), '// edited\n', { flag: 'a' });
  expect(await run(WITH_TABLE, CHECK)).toBe(1);
  expect(printed.at(-1)).toContain(`Out of date: ${join('generated', 'schemas.ts')}.`);
});

test('files that are right are not touched, whatever their line endings', async () => {
  await run(WITH_TABLE);
  const index = join(out, 'index.ts');
  writeFileSync(index, readFileSync(index, 'utf8').replaceAll('\n', '\r\n'));
  for (const name of readdirSync(out)) utimesSync(join(out, name), 0, 0);
  await run(WITH_TABLE);
  expect(readdirSync(out).map((name) => statSync(join(out, name)).mtimeMs)).toEqual([0, 0, 0, 0, 0, 0]);
});

test('its own stale file goes, and all else stays', async () => {
  await run(WITH_TABLE);
  writeFileSync(join(out, 'mine.ts'), '');
  writeFileSync(join(out, 'backup.ts'), readFileSync(join(out, 'store.ts')));
  await run(WITHOUT_TABLE);
  expect(readdirSync(out).sort()).toEqual([
    'backup.ts',
    'index.ts',
    'inputs.ts',
    'mine.ts',
    'operations.ts',
    'schemas.ts',
    'server.ts',
  ]);

  writeFileSync(join(out, 'store.ts'), 'export const mine = 1;');
  expect(await run(WITHOUT_TABLE)).toBe(0);
  expect(readFileSync(join(out, 'store.ts'), 'utf8')).toBe('export const mine = 1;');
});

test("somebody else's file stops it before anything is written", async () => {
  mkdirSync(join(root, 'src'));
  writeFileSync(join(root, 'src/server.ts'), 'listen();');
  await expect(run(WITH_TABLE, { out: 'src' })).rejects.toThrow(/not overwritten: .*server\.ts/);
  expect(readdirSync(join(root, 'src'))).toEqual(['server.ts']);
  await expect(run(WITH_TABLE, { out: 'src/server.ts' })).rejects.toThrow(/Cannot use .* as a folder/);
});

test('a handler that no longer fits the spec does not stand in the way', async () => {
  mkdirSync(join(root, 'handlers'));
  writeFileSync(join(root, 'handlers/default.ts'), 'export const renamedSince = () => {};');
  expect(await run(WITHOUT_TABLE)).toBe(0);
  expect(readFileSync(join(out, 'server.ts'), 'utf8')).toContain('ping: Handler<');
});
