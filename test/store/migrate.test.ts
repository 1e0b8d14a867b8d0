import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { migrate } from '../../lib/store/migrate';
import type { DataModel, EntityModel } from '../../lib/store/model';
import { all, entity, ids, range, ref, refused, useBench, type TestTable } from './bench';
import { failure, times, WRITES } from './proxy';

const bench = useBench();

const withBook = (book: Partial<EntityModel>): DataModel => ({ entities: [entity('Author'), entity('Book', book)] });
const before = withBook({ unique: ['code'], indexes: [{ fields: ['code'], slot: 2 }] });
const after = (filling?: boolean): DataModel =>
  withBook({
    unique: ['isbn'],
    relations: [
      ref('authorId', 'Author', 'restrict', { filling }),
      ref('editors', 'Author', 'unlink', { many: true, filling }),
    ],
    indexes: [
      { fields: ['status'], slot: 3, filling },
      { fields: ['editors'], slot: 4, filling },
    ],
  });

async function stocked(): Promise<TestTable> {
  const table = await bench.table(before);
  await table.store.Author.create({ id: 1 });
  for (const id of range(3)) {
    await table.store.Book.create({ id, code: id, isbn: `i${id}`, status: 'in', authorId: 1, editors: [1] });
  }
  return table;
}

const run = ({ tableName }: TestTable, options: object = {}, model = after(true)): ReturnType<typeof migrate> =>
  migrate(model, { tableName, client: bench.proxied, ...options });

test('until it has run, queries stay complete and delete rules exact', async () => {
  const store = (await stocked()).open({ model: after(true) });
  await store.Book.create({ id: 4, status: 'in' });
  expect(ids(await all(store.Book.find({ status: 'in' })))).toEqual([1, 2, 3, 4]);
  expect(await store.Book.count({ editors: 1 })).toBe(3);
  await expect(store.Author.delete(1)).rejects.toMatchObject(refused('stillReferenced'));
});

test('fills what is missing and drops what is not wanted, without touching data or revisions', async () => {
  const table = await stocked();
  const stored = await table.dump();
  const book = await table.store.Book.get(1);
  expect(await run(table, { dryRun: true })).toMatchObject({ checked: 4, changed: 3 });
  expect(await table.dump()).toEqual(stored);

  expect(await run(table)).toEqual({ resumed: false, checked: 4, changed: 3, problems: [], warnings: [] });
  expect((await run(table)).changed).toBe(0);
  const store = table.open({ model: after() });
  expect(ids(await all(store.Book.find({ status: 'in' })))).toEqual([1, 2, 3]);
  expect(ids(await all(store.Book.find({ editors: 1 })))).toEqual([1, 2, 3]);
  expect(await store.Book.getBy('isbn', 'i1')).toEqual(book);
  await expect(store.Author.delete(1)).rejects.toMatchObject(refused('stillReferenced'));
  await store.Book.patch(1, {}, { ifRevision: store.Book.revisionOf(book) });
  expect((await table.dump()).filter((item) => item.gsi2pk || item.pk.S.includes('code'))).toEqual([]);
  await table.expectNoOrphans();
});

test('loses no write that comes between its read and its own', async () => {
  const table = await stocked();
  const live = table.open({ model: after(true) });
  let writing: Promise<unknown> | undefined;
  bench.proxy.fault = times(3, WRITES, async (_, forward) => {
    await (writing ??= Promise.all([live.Book.patch(1, { status: 'out' }), live.Book.delete(2)]));
    return forward();
  });
  await run(table);
  const store = table.open({ model: after() });
  expect(await all(store.Book.find({ editors: 1 }))).toMatchObject([{ id: 1, status: 'out' }, { id: 3 }]);
  await table.expectNoOrphans();
});

test('makes a writer that read before it start over', async () => {
  const table = await stocked();
  bench.proxy.fault = times(1, WRITES, async (_, forward) => {
    await run(table, { client: bench.direct });
    return forward();
  });
  await table.open({ model: after(true), proxied: true }).Book.patch(1, { status: 'out' });
  await table.expectNoOrphans();
});

test('reports duplicates and dangling references, and blocks no update of them', async () => {
  const table = await stocked();
  await table.store.Book.patch(3, { isbn: 'i1', authorId: 9 });
  for (const dryRun of [true, false]) {
    expect(await run(table, { dryRun })).toMatchObject({
      problems: [expect.stringMatching(/^Book [13] has the same isbn as Book [13]\.$/)],
      warnings: ['The authorId of Book 3 refers to Author 9, which does not exist.'],
    });
  }
  const store = table.open({ model: after(true) });
  for (const id of [1, 3]) await store.Book.patch(id, { status: 'out' });
  await store.Book.patch(3, { isbn: 'i3' });
  expect((await run(table)).problems).toEqual([]);
  expect((await store.Book.getBy('isbn', 'i1')).id).toBe(1);
  await table.expectNoOrphans();
});

test('carries on where it was stopped, and passes over foreign items', async () => {
  const table = await stocked();
  const foreign = { pk: { S: 'x' }, sk: { S: 'item' }, type: { S: 'Other' } };
  await bench.direct.send(new PutItemCommand({ TableName: table.tableName, Item: foreign }));
  let pages = 0;
  bench.proxy.fault = ({ operation, input }, forward) => {
    if (operation !== 'Scan') return forward();
    return ++pages === 3 ? failure('AccessDeniedException') : forward({ ...input, Limit: 2 });
  };
  const counts: number[] = [];
  const onProgress = ({ checked }: any): unknown => counts.push(checked);
  await expect(run(table, { onProgress })).rejects.toThrow('AccessDenied');
  expect(counts.at(-1)).toBeGreaterThan(0);
  expect((await run(table, { dryRun: true }, before)).resumed).toBe(false);
  expect((await run(table, { dryRun: true, restart: true })).checked).toBe(4);
  expect(await run(table)).toMatchObject({ resumed: true, checked: 4 - counts.at(-1)! });
  expect(await run(table)).toMatchObject({ resumed: false, checked: 4, changed: 0 });
  expect(await table.dump()).toContainEqual(foreign);
});

test('adds more links to an item than one transaction takes', async () => {
  const table = await bench.table(before);
  await table.store.Book.create({ id: 1, editors: range(50) });
  expect((await run(table)).warnings).toHaveLength(50);
  expect(await table.open({ model: after() }).Book.count({ editors: 50 })).toBe(1);
  expect(bench.proxy.calls.filter(({ operation }) => operation === 'TransactWriteItems')).toHaveLength(2);
});
