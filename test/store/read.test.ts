import fc from 'fast-check';
import { readCursor, writeCursor } from '../../lib/store/query/cursor';
import { openInternals } from '../../lib/store/internals';
import { keyPart } from '../../lib/store/keys';
import type { DataModel } from '../../lib/store/model';
import { marshal, unmarshal } from '../../lib/store/values';
import { all, entity, ids, library, range, ref, refused, useBench, type TestTable } from './bench';
import { times, WRITES } from './proxy';
import { equals } from '../../lib/store/query/types';

const bench = useBench();
const seeded = { seed: 20261220, numRuns: 150 };

async function pages(query: (cursor?: string) => PromiseLike<any>): Promise<any[][]> {
  const found: any[][] = [];
  let cursor: string | undefined;
  do {
    const page = await query(cursor);
    found.push(ids(page.items));
    cursor = page.cursor;
  } while (cursor);
  return found;
}

describe('encodings', () => {
  const order = (a: unknown, b: unknown): number =>
    Buffer.from(`${keyPart(a)}#`).compare(Buffer.from(`${keyPart(b)}#`));

  test('keys sort as numbers do', () => {
    const number = fc.oneof(
      fc.integer({ min: -200, max: 200 }),
      fc.bigInt(),
      fc.float({ noNaN: true, min: -999, max: 999 }),
    );
    fc.assert(
      fc.property(number, number, (a, b) => order(a, b) === (a < b ? -1 : a > b ? 1 : 0)),
      seeded,
    );
  });

  test('keys sort as strings do, and never collide with other types', () => {
    const text = fc.string({ unit: fc.constantFrom(...'\0 !"#$%2a\uffff😀'), maxLength: 3 });
    fc.assert(
      fc.property(text, text, (a, b) => order(a, b) === Buffer.from(a).compare(Buffer.from(b))),
      seeded,
    );
    expect(new Set([1, '1', keyPart(1), true, 'true', '', null].map(keyPart)).size).toBe(7);
  });

  test('values survive marshalling', () => {
    const leaf = fc.oneof(fc.string(), fc.maxSafeInteger(), fc.bigInt(2n ** 53n, 2n ** 64n), fc.boolean());
    const key = fc.oneof(fc.string(), fc.constantFrom('__proto__', '~', 'valueOf'));
    const value = fc.dictionary(key, fc.oneof(leaf, fc.array(leaf), fc.dictionary(key, leaf)));
    const text = (data: unknown): string =>
      JSON.stringify(data, (_, member) => (typeof member === 'bigint' ? [`${member}n`] : member));
    fc.assert(
      fc.property(value, (data) => text(unmarshal(marshal(data))) === text(data)),
      seeded,
    );
  });

  test('cursors round-trip, and any damage shows', () => {
    const position = fc.string({ unit: 'grapheme', minLength: 1 });
    fc.assert(
      fc.property(position, fc.nat(), fc.string({ maxLength: 2 }), (place, at, noise) => {
        const cursor = writeCursor('query', place);
        expect(cursor).toMatch(/^[\w-]+$/);
        expect(readCursor('query', cursor)).toBe(place);
        const damaged = cursor.slice(0, at % cursor.length) + noise + cursor.slice((at % cursor.length) + 1);
        if (damaged !== cursor) expect(() => readCursor('query', damaged)).toThrow('damaged');
      }),
      seeded,
    );
    for (const place of ['', 'x'.repeat(1025)]) expect(() => readCursor(1, writeCursor(1, place))).toThrow('damaged');
  });
});

describe('queries', () => {
  const sharded = (shards: number): DataModel => ({ entities: library.entities.map((each) => ({ ...each, shards })) });
  const order = [-10, -2, 0, 2, 9, 10, 100, 9223372036854775807n];
  let table: TestTable;
  let Book: any;

  beforeAll(async () => {
    table = await bench.table(sharded(3));
    Book = table.store.Book;
    await table.store.Author.create({ id: 1 });
    for (const [at, id] of order.entries()) {
      // Half were written before shards were raised.
      await table.open({ model: sharded(at % 2 ? 3 : 1) }).Book.create({
        id,
        authorId: 1,
        year: [1999, 5, -3.5, undefined][at % 4],
        status: at < 5 ? 'in' : 'out',
        genres: [[1], [1, 2], [2], [3]][at % 4]!.map((genre) => ({ id: genre, name: `g${genre}` })),
      });
    }
  });

  test('work on a copy of the store, and on a store with an entity replaced', async () => {
    const store: any = table.open({ model: sharded(3) });
    const copy = { ...store };
    expect(Object.keys(copy)).toEqual([...library.entities.map(({ name }) => name), 'transaction', 'unrestricted']);
    expect(copy.Book).toBe(store.Book);
    store.Book = 'other';
    expect([store.Book, ids(await all(copy.Book.list()))]).toEqual(['other', order]);
  });

  test('page through all shards in the order of ids, either way', async () => {
    const partitions = (await table.dump()).filter((item) => item.gsi2pk).map((item) => item.gsi1pk.S);
    expect(new Set(partitions).size).toBeGreaterThan(1);
    expect(await pages((cursor) => Book.list({ limit: 4, cursor }))).toEqual([order.slice(0, 4), order.slice(4)]);
    expect((await pages((cursor) => Book.list({ limit: 3, cursor, descending: true }))).flat()).toEqual(
      order.toReversed(),
    );
    expect(ids(await all(Book.list({ limit: 3 })))).toEqual(order);
  });

  test('give an item that matches several values once', async () => {
    expect(await pages((cursor) => Book.find({ genres: [2, 1, 2] }, { limit: 2, cursor }))).toEqual([
      [-10, -2],
      [0, 9],
      [10, 100],
    ]);
    expect([await Book.count({ genres: [1, 2] }), await Book.count({ genres: 1 })]).toEqual([6, 4]);
    expect(await Book.find({ status: [] })).toEqual({ items: [] });
  });

  test('take more partitions than there are sockets, up to a limit', async () => {
    expect(await Book.count({ genres: range(20, 3) })).toBe(2);
    await expect(Book.count({ genres: range(400) })).rejects.toMatchObject(refused('tooLarge'));
  });

  test('follow a sort field, with items that lack it first', async () => {
    const found = await pages((cursor) => Book.find({ authorId: 1 }, { limit: 3, cursor }));
    expect(found.flat()).toEqual([2, order[7], 0, 100, -2, 10, -10, 9]);
  });

  test('count every value of an enum', async () => {
    expect(await Book.countBy('status')).toEqual({ in: 5, out: 3, lost: 0 });
  });

  test('read nothing until awaited, and never write or scan', async () => {
    const listing = table.proxied.Book.find({ genres: 1 });
    await new Promise(setImmediate);
    expect(bench.proxy.calls).toEqual([]);
    await listing;
    await table.proxied.transaction((tx: any) => Promise.all([tx.Book.get(2), tx.Book.get(9)]));
    expect(new Set(bench.proxy.calls.map(({ operation }) => operation))).toEqual(
      new Set(['Query', 'BatchGetItem', 'GetItem']),
    );
  });

  test('refuse a cursor of another query, direction, entity or caller', async () => {
    const { cursor } = await Book.find({ status: ['in', 'out'] }, { limit: 1 });
    expect((await Book.find({ status: ['out', 'in'] }, { cursor })).items).toHaveLength(7);
    const stranger = table.open({ caller: { sub: 'x', groups: [] } });
    for (const foreign of [
      Book.find({ status: 'in' }, { cursor }),
      Book.find({ status: ['in', 'out'] }, { cursor, descending: true }),
      table.store.Genre.list({ cursor }),
      stranger.Book.find({ status: ['in', 'out'] }, { cursor }),
      Book.list({ cursor: '' }),
    ]) {
      await expect(Promise.resolve(foreign)).rejects.toMatchObject(refused('invalidCursor'));
    }
  });

  test('refuse what has no answer', async () => {
    for (const query of [
      Book.find({ title: { near: 'x' } }),
      Book.find({ status: undefined }),
      Book.find({ authorId: '1' }),
      Book.list({ limit: 0 }),
    ]) {
      await expect(Promise.resolve(query)).rejects.toMatchObject(refused('invalidValue'));
    }
    await expect(Book.countBy('constructor')).rejects.toMatchObject(refused('invalidValue'));
  });

  test('continue after any entry, for built-ins', async () => {
    const books = openInternals(table.store, 'Book');
    const entries = await all(books.read({ conditions: [], page: { size: 2 } }));
    expect(entries[1].fields.genres).toEqual([1, 2]);
    const page = { cursor: entries[5].cursor() };
    const rest = await all(books.read({ conditions: [], page }));
    expect(await books.join(rest, [{ field: 'genres' }])).toEqual(await Book.getMany(order.slice(6)));
    const filtered = { conditions: [equals('title', 'x')], builtIn: true, page };
    await expect(all(books.read(filtered))).rejects.toThrow('another query');
    expect(await openInternals(table.store, 'Genre').idsBy('name', ['g3', 'none', 'g1'])).toEqual([3, 1]);
  });
});

describe('private rows', () => {
  const model: DataModel = {
    entities: [
      entity('Club', { collections: [{ field: 'notes', source: 'Note', via: 'clubId' }] }),
      entity('Note', {
        owner: { field: 'by', groups: ['admin'] },
        unique: ['slug'],
        relations: [ref('clubId', 'Club', 'cascade')],
        indexes: [
          { fields: ['by'], slot: 2 },
          { fields: ['by', 'kind'], slot: 3 },
        ],
        enums: { kind: ['a', 'b'] },
      }),
      entity('Pin', { relations: [ref('note', 'Note', 'unlink', { shows: 'item' })] }),
    ],
  };
  let table: TestTable;
  let [ann, bob, admin]: any[] = [];

  beforeAll(async () => {
    table = await bench.table(model);
    const as = (sub: string, ...groups: string[]): unknown => table.open({ caller: { sub, groups }, proxied: true });
    [ann, bob, admin] = [as('ann'), as('bob', 'administrators'), as('cy', 'admin')];
    await ann.Club.create({});
    for (const id of range(2)) await ann.Note.create({ id, clubId: 1, kind: 'a', slug: `s${id}`, by: 'bob' });
    await bob.Note.create({ id: 3, clubId: 1, kind: 'a' });
    await ann.Pin.create({ note: { id: 1 } });
  });

  test('belong to their creator for good', async () => {
    await ann.Note.patch(1, { by: 'bob' });
    await ann.Note.patch(1, { by: null });
    await admin.Note.replace(2, { clubId: 1, kind: 'a', by: 'cy' });
    expect((await ann.Note.getMany([1, 2])).map(({ by }: any) => by)).toEqual(['ann', 'ann']);
  });

  test("show nothing of another's", async () => {
    expect([await bob.Note.get(1), await bob.Note.getBy('slug', 's1')]).toEqual([undefined, undefined]);
    expect(await bob.transaction((tx: any) => tx.Note.get(1))).toBeUndefined();
    expect(ids(await bob.Note.getMany([1, 2, 3]))).toEqual([3]);
    expect(ids(await all(bob.Note.list()))).toEqual([3]);
    expect(ids(await all(bob.Note.find({ kind: 'a' })))).toEqual([3]);
    expect(await all(bob.Note.find({ by: 'ann' }))).toEqual([]);
    expect([await bob.Note.count(), await bob.Note.countBy('kind')]).toEqual([1, { a: 1, b: 0 }]);
    expect(ids((await bob.Club.get(1)).notes)).toEqual([3]);
    expect([await bob.Pin.get(1), await table.store.Pin.get(1)]).toEqual([{ id: 1 }, { id: 1 }]);
    expect(await openInternals(bob, 'Note').idsBy('slug', ['s1'])).toEqual([]);
    const partitions = bench.proxy.calls.filter(({ input }) => input.IndexName).map(({ input }) => input);
    expect(partitions).not.toEqual([]);
    for (const { ExpressionAttributeValues } of partitions)
      expect(ExpressionAttributeValues[':pk'].S).toMatch('#by#bob');
    const { cursor } = await ann.Note.list({ limit: 1 });
    await expect(all(bob.Note.list({ cursor }))).rejects.toMatchObject(refused('invalidCursor'));
  });

  test('cannot be written or referred to by another', async () => {
    for (const write of [() => bob.Note.patch(1, {}), () => bob.Note.replace(1, {}), () => bob.Note.delete(1)]) {
      await expect(write()).rejects.toMatchObject(refused('notFound'));
    }
    for (const note of [{ id: 1 }, { slug: 's1' }]) {
      await expect(bob.Pin.create({ note })).rejects.toMatchObject(refused('missingReference'));
    }
  });

  test("cannot gain a reference that was meant for the id's earlier owner", async () => {
    await bob.Note.create({ id: 9 });
    bench.proxy.fault = times(1, WRITES, async (_, forward) => {
      await bob.Note.delete(9);
      await ann.Note.create({ id: 9 });
      return forward();
    });
    await expect(bob.Pin.create({ note: { id: 9 } })).rejects.toMatchObject(refused('missingReference'));
  });

  test('need a caller, a named group or an unrestricted store', async () => {
    const { Note } = table.store;
    for (const call of [() => Note.get(1), () => all(Note.list()), () => Note.create({}), () => Note.count()]) {
      await expect(call()).rejects.toMatchObject(refused('noCaller'));
    }
    const everything = table.store.unrestricted();
    for (const store of [admin, everything]) expect(ids(await all(store.Note.find({ kind: 'a' })))).toEqual([1, 2, 3]);
    await expect(everything.Note.create({})).rejects.toMatchObject(refused('invalidValue', { field: 'by' }));
    await everything.Note.create({ id: 4, by: 'bob' });
    await openInternals(admin, 'Note')
      .writes(async () => undefined)
      .create({ id: 5 }, { owner: 'bob' });
    await admin.Note.create({ id: 6, by: 'bob' }, { owner: 'bob' });
    expect(ids(await bob.Note.getMany([4, 5, 6]))).toEqual([4, 5]);
  });
});
