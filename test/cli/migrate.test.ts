import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Invocation } from '../../lib/cli/command';
import { command } from '../../lib/cli/migrate';
import { loadProject } from '../../lib/cli/project';
import { modelFor } from '../../lib/codegen/built-in';
import { layoutText } from '../../lib/model/layout';
import { all, ids, useBench } from '../store/bench';

const bench = useBench();
const folder = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-test-'));
const spec = join(folder, 'openapi.json');
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

function writeSpec(settings: object): void {
  const properties = { id: { type: 'integer' }, isbn: { type: 'string' }, shelf: { type: 'string' } };
  const schemas = { Book: { type: 'object', 'x-entity': { id: 'id', ...settings }, properties } };
  const paths = { '/ping': { get: { responses: { 204: { description: 'Up' } } } } };
  writeFileSync(
    spec,
    JSON.stringify({ openapi: '3.0.3', info: { title: 'T', version: '1' }, paths, components: { schemas } }),
  );
}

function invocation(flags: Record<string, string> = {}): Invocation {
  const given: Record<string, string> = { 'dynamodb-endpoint': bench.proxy.endpoint, ...flags };
  return { positionals: [spec], option: (name) => given[name], has: (name) => name in given };
}

async function run(flags: Record<string, string>): Promise<{ code: number; output: string }> {
  const lines: string[] = [];
  jest.spyOn(console, 'log').mockImplementation((line) => lines.push(line));
  jest.spyOn(console, 'error').mockImplementation(() => undefined);
  return { code: await command.run(invocation(flags)), output: lines.join('\n') };
}

test('fills a new index, and marks the layout only after a complete, real run', async () => {
  writeSpec({});
  const first = await loadProject(invocation());
  writeFileSync(first.layoutFile!, layoutText(first.plan.data));
  const { store, open, tableName: table } = await bench.table(modelFor(first.plan));
  for (const isbn of ['a', 'b', 'b']) await store.Book.create({ isbn, shelf: 'top' });
  const pinned = readFileSync(first.layoutFile!, 'utf8');

  writeSpec({ indexes: [{ fields: ['shelf'] }], unique: ['isbn'] });
  expect(await run({ table })).toEqual({
    code: 1,
    output: expect.stringMatching(/problem: Book [23] has the same isbn/),
  });
  await store.Book.patch(3, { isbn: 'c' });
  const rehearsal = await run({ table, 'dry-run': '', json: '' });
  expect(JSON.parse(rehearsal.output)).toMatchObject({ table, dryRun: true, checked: 3, problems: [] });
  expect(await run({ table, 'keep-layout': '' })).toEqual({ code: 0, output: expect.not.stringContaining('Marked') });
  expect(readFileSync(first.layoutFile!, 'utf8')).toBe(pinned);

  expect(await run({ table })).toEqual({ code: 0, output: expect.stringMatching(/3 items checked.*\nMarked /) });
  expect(console.error).toHaveBeenCalledWith(expect.stringContaining('only a local one is'));
  const model = modelFor((await loadProject(invocation())).plan);
  expect(model.entities[0]!.indexes).toContainEqual({ fields: ['shelf'], slot: 2, filling: undefined });
  expect(ids(await all(open({ model }).Book.find({ shelf: 'top' })))).toEqual([1, 2, 3]);
});

test.each([
  [{}, /Name the table/],
  [{ table: 'absent' }, /There is no table absent/],
  [{ table: 'absent', 'dynamodb-endpoint': '127.0.0.1:1' }, /takes a URL/],
])('says what is wrong with %j', async (flags, message) => {
  writeSpec({});
  await expect(run(flags)).rejects.toThrow(message);
});
