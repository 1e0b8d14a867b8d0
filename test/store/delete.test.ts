import type { DeleteRule } from '../../lib/store/model';
import { all, entity, ids, library, range, ref, refused, useBench } from './bench';
import { failure, times, WRITES } from './proxy';

const bench = useBench();

const shelves = (onDelete: DeleteRule) => ({
  entities: [entity('Shelf'), entity('Book', { relations: [ref('shelfId', 'Shelf', onDelete)] })],
});
const tree = (onDelete: DeleteRule) => ({
  entities: [entity('Node', { relations: [ref('up', 'Node', onDelete)] })],
});

/** Lets fences look old enough to be taken down, without the wait. */
function skipAhead(ms: number): void {
  const now = Date.now;
  jest.spyOn(Date, 'now').mockImplementation(() => now() + ms);
}
afterEach(() => jest.restoreAllMocks());

test('a cascade that fits is one transaction through every level, and an id used again starts clean', async () => {
  const { store, proxied, expectNoOrphans } = await bench.table(library);
  await store.Author.create({ email: 'a' });
  await store.Book.create({ authorId: 1, isbn: 'x', genres: [{ name: 'g' }] });
  await store.Review.create({ bookId: 1 });
  await store.Sale.create({ bookId: 1 });
  expect(await proxied.Author.delete(1)).toEqual({ id: 1, email: 'a' });
  expect(bench.proxy.calls.filter(({ operation }) => WRITES.test(operation))).toHaveLength(1);
  await store.Author.create({ id: 1, email: 'a' });
  expect([await store.Book.get(1), await store.Review.get(1)]).toEqual([undefined, undefined]);
  expect(await store.Book.count({ authorId: 1 })).toBe(0);
  expect(await store.Sale.patch(1, { bookId: 1, price: 2 })).toEqual({ id: 1, bookId: 1, price: 2 });
  await expect(store.Sale.create({ bookId: 1 })).rejects.toMatchObject(refused('missingReference'));
  await expectNoOrphans();
});

test('a restriction at any depth leaves the table untouched, while no index shows anything', async () => {
  const { proxied: store, dump } = await bench.table(library);
  await store.Author.create({});
  await store.Book.create({ authorId: 1 });
  await store.Loan.create({ bookId: 1 });
  const before = await dump();
  bench.proxy.fault = ({ input }, forward) => (input.IndexName ? { status: 200, body: { Items: [] } } : forward());
  await expect(store.Author.delete(1)).rejects.toMatchObject(refused('stillReferenced'));
  expect(await dump()).toEqual(before);
  await store.Loan.delete(1);
  await store.Author.delete(1);
  expect(await store.Book.get(1)).toBeUndefined();
});

test('unlink takes the reference out, and keep shows the id that is left', async () => {
  const { store, expectNoOrphans } = await bench.table({
    entities: [
      entity('Author'),
      entity('Book', {
        relations: [
          ref('editorId', 'Author', 'unlink'),
          ref('authors', 'Author', 'unlink', { many: true, shows: 'item' }),
          ref('first', 'Author', 'keep', { shows: 'item' }),
        ],
      }),
    ],
  });
  await Promise.all([1, 2].map((id) => store.Author.create({ id, name: 'n' })));
  const book = await store.Book.create({ editorId: 1, authors: [{ id: 1 }, { id: 2 }, { id: 1 }], first: { id: 1 } });
  await store.Author.delete(1);
  const after = await store.Book.get(1);
  expect(after).toEqual({ id: 1, authors: [{ id: 2, name: 'n' }], first: { id: 1 } });
  expect(store.Book.revisionOf(after)).not.toBe(store.Book.revisionOf(book));
  expect(await store.Book.replace(1, after)).toEqual(after);
  await expectNoOrphans();
});

test('a large cascade that dies leaves no orphan, and is finished by repeating it', async () => {
  const { store, proxied, dump, expectNoOrphans } = await bench.table(library);
  await store.Author.create({});
  for (const bookId of [1, 2, 3]) {
    await store.transaction(async (tx: any) => {
      await tx.Book.create({ id: bookId, authorId: 1 });
      for (const id of range(38, bookId * 100)) await tx.Review.create({ id, bookId });
    });
  }
  await expect(store.transaction((tx: any) => tx.Author.delete(1))).rejects.toMatchObject(refused('tooLarge'));

  let stages = 0;
  bench.proxy.fault = ({ operation }, forward) =>
    WRITES.test(operation) && ++stages > 1 ? failure('AccessDeniedException') : forward();
  await expect(proxied.Author.delete(1)).rejects.toThrow('AccessDenied');
  const books = ids(await all(store.Book.list()));
  expect(books).toEqual([2, 3]);
  expect(new Set((await all(store.Review.list())).map(({ bookId }) => bookId))).toEqual(new Set(books));
  await expectNoOrphans();

  await store.Author.delete(1);
  expect((await dump()).map((item) => item.sk.S)).toEqual(['counter']);
});

test('a stage deletes nothing from under a child that has just moved', async () => {
  const { store, proxied } = await bench.table(library);
  await Promise.all([1, 2].map((id) => store.Author.create({ id })));
  await store.Book.create({ authorId: 1 });
  for (const from of [1, 31]) {
    await store.transaction((tx: any) => Promise.all(range(30, from).map((id) => tx.Review.create({ id, bookId: 1 }))));
  }
  bench.proxy.fault = times(1, WRITES, async (_, forward) => {
    await store.Book.patch(1, { authorId: 2 });
    return forward();
  });
  await proxied.Author.delete(1);
  expect(await store.Review.count()).toBe(60);
});

describe.each([
  ['cascade', []],
  ['unlink', [{ id: 1 }]],
  ['restrict', [{ id: 1, shelfId: 1 }]],
] as const)('under %s', (rule, left) => {
  test('a child that gets in just before the delete commits is not missed', async () => {
    const { store, proxied, expectNoOrphans } = await bench.table(shelves(rule));
    await store.Shelf.create({});
    bench.proxy.fault = times(1, WRITES, async (_, forward) => {
      skipAhead(2000);
      await store.Book.create({ shelfId: 1 });
      return forward();
    });
    const outcome = await proxied.Shelf.delete(1).catch((error: any) => error.code);
    expect(outcome).toEqual(rule === 'restrict' ? 'stillReferenced' : { id: 1 });
    expect(await all(store.Book.list())).toEqual(left);
    await expectNoOrphans();
  });

  test('a child whose parent goes just before it commits is refused', async () => {
    const { store, proxied } = await bench.table(shelves(rule));
    await store.Shelf.create({});
    bench.proxy.fault = times(1, WRITES, async (_, forward) => {
      await store.Shelf.delete(1);
      return forward();
    });
    await expect(proxied.Book.create({ shelfId: 1 })).rejects.toMatchObject(refused('missingReference'));
    expect(await store.Book.count()).toBe(0);
  });
});

test('a child that moved in after the transaction read it is not missed', async () => {
  const { store, open } = await bench.table(shelves('cascade'));
  await store.Shelf.create({});
  await store.Book.create({});
  let runs = 0;
  await store.transaction(async (tx: any) => {
    // A refused call reads the book without making the commit depend on it.
    await tx.Book.create({ id: 1 }).catch(() => undefined);
    if (runs++ === 0) await open().Book.patch(1, { shelfId: 1 });
    await tx.Shelf.delete(1);
  });
  expect(await store.Book.get(1)).toBeUndefined();
});

test('a changed rule applies to older items at once', async () => {
  const { store, open } = await bench.table(shelves('keep'));
  await store.Shelf.create({});
  await store.Book.create({ shelfId: 1 });
  await expect(open({ model: shelves('restrict') }).Shelf.delete(1)).rejects.toMatchObject(refused('stillReferenced'));
  await open({ model: shelves('cascade') }).Shelf.delete(1);
  expect(await store.Book.count()).toBe(0);
});

test('rings and self-references can be deleted', async () => {
  const ring = await bench.table(tree('cascade'));
  await ring.store.transaction(async (tx: any) => {
    for (const id of range(4)) await tx.Node.create({ id, up: Math.max(1, id - 1) });
    await tx.Node.patch(1, { up: 4 });
  });
  await ring.store.Node.delete(2);
  expect(await ring.dump()).toEqual([]);

  const own = await bench.table(tree('restrict'));
  await own.store.Node.create({ id: 1, up: 1 });
  await own.store.Node.delete(1);
  expect(await own.dump()).toEqual([]);
});

test('an item that is going anyway restricts nothing', async () => {
  const { store, dump } = await bench.table({
    entities: [
      entity('Author'),
      entity('Series', { relations: [ref('authorId', 'Author', 'cascade')] }),
      entity('Book', { relations: [ref('authorId', 'Author', 'cascade'), ref('seriesId', 'Series', 'restrict')] }),
    ],
  });
  await store.Author.create({ id: 1 });
  await store.Series.create({ id: 1, authorId: 1 });
  await store.Book.create({ id: 1, authorId: 1, seriesId: 1 });
  await store.Book.create({ id: 2, seriesId: 1 });
  await expect(store.Author.delete(1)).rejects.toMatchObject(refused('stillReferenced'));
  await store.Book.delete(2);
  await store.Author.delete(1);
  expect(await dump()).toEqual([]);
});
