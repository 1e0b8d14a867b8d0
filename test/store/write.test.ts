import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { internalsOf } from '../../lib/store/internals';
import { all, entity, ids, library, range, ref, refused, useBench } from './bench';

const bench = useBench();
const MAX = 9223372036854775807n;
const notes = { entities: [entity('Note', { defaults: { done: false } })] };

describe('ids', () => {
  test('count from 1, keep a given one, and refuse it a second time', async () => {
    const { store } = await bench.table(notes);
    expect(await store.Note.create({})).toEqual({ id: 1, done: false });
    expect((await store.Note.create({ id: 2, text: 'mine' })).id).toBe(2);
    await expect(store.Note.create({ id: 2 })).rejects.toMatchObject(refused('alreadyExists', { field: 'id' }));
    await store.Note.create({ id: MAX });
    expect((await store.Note.create({})).id).toBe(3);
    await store.Note.delete(3);
    expect((await store.Note.create({})).id).toBe(4);
    expect(await store.Note.getMany([MAX, 3, 2n])).toEqual([
      { id: MAX, done: false },
      { id: 2, done: false, text: 'mine' },
    ]);
  });

  test('get past a long run of chosen ones in a few calls', async () => {
    const { proxied: store, tableName } = await bench.table(notes);
    await store.Note.create({ id: 1 });
    // Stands in for 100,000 stored notes.
    const taken = (key: any): boolean => Number(key.pk.S.split('#')[1]) <= 100_000;
    bench.proxy.fault = ({ operation, input }, forward) =>
      operation === 'BatchGetItem'
        ? { status: 200, body: { Responses: { [tableName]: input.RequestItems[tableName].Keys.filter(taken) } } }
        : forward();
    bench.proxy.calls.length = 0;
    expect((await store.Note.create({})).id).toBe(100_001);
    expect(bench.proxy.calls.length).toBeLessThan(15);
  });

  test('fill the gap after a real run, with or without shards', async () => {
    for (const shards of [1, 8]) {
      const { store } = await bench.table({ entities: [entity('Note', { shards })] });
      await store.transaction((tx: any) => Promise.all(range(9).map((id) => tx.Note.create({ id }))));
      expect([(await store.Note.create({})).id, (await store.Note.create({})).id]).toEqual([10, 11]);
    }
  });

  test('are UUIDs in the order of creation, or must be brought', async () => {
    const { store } = await bench.table({
      entities: [
        entity('Note', { id: { field: 'id', type: 'string', assign: 'uuid' } }),
        entity('Page', { id: { field: 'slug', type: 'string', assign: 'never' } }),
      ],
    });
    const made = await store.transaction((tx: any) => Promise.all(range(20).map(() => tx.Note.create({}))));
    for (const { id } of made) expect(id).toMatch(/^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(ids(await all(store.Note.list()))).toEqual(ids(made));
    await expect(store.Page.create({})).rejects.toMatchObject(refused('invalidValue', { field: 'slug' }));
  });

  test.each(['1', 1.5, 2 ** 53, undefined, {}])('refuse %p for an integer', async (id) => {
    const { store } = await bench.table(notes);
    await expect(store.Note.get(id)).rejects.toMatchObject(refused('invalidValue'));
  });
});

describe('values', () => {
  test('round-trip exactly, whatever their names', async () => {
    const { store } = await bench.table(notes);
    const awkward = JSON.parse('{"__proto__":{"a":1},"constructor":"c","":"","~x":1,"__type":"t","toString":null}');
    const item = { ...awkward, id: MAX, done: true, pk: 'p', sk: 's', data: awkward, list: [[], {}, null, awkward] };
    Object.assign(item, { min: -MAX - 1n, real: [0.1, 1e-130, 1e100, -1.5e-7], text: '#😀\0' });
    await store.Note.create(item);
    const stored = await store.Note.get(MAX);
    expect(new Map(Object.entries(stored))).toEqual(new Map(Object.entries(item)));
    const patched = await store.Note.patch(MAX, JSON.parse('{"__proto__":{"b":2},"constructor":null}'));
    expect(Object.getOwnPropertyDescriptor(patched, '__proto__')?.value).toEqual({ a: 1, b: 2 });
    expect(Object.hasOwn(patched, 'constructor')).toBe(false);
    expect(({} as any).b).toBeUndefined();
  });

  test('stay apart as keys', async () => {
    const { store } = await bench.table({
      entities: [entity('Page', { id: { field: 'id', type: 'string', assign: 'never' }, unique: ['id2'] })],
    });
    const long = '😀'.repeat(3000);
    const keys = ['', ' ', '#', '$23', 'a', 'a b', 'a#b', 'id2#a', '😀', `${long}1`, `${long}2`];
    for (const id of keys) await store.Page.create({ id, id2: id });
    expect(ids(await store.Page.getMany(keys))).toEqual(keys);
    for (const id of keys) expect((await store.Page.getBy('id2', id)).id).toBe(id);
    expect(ids(await all(store.Page.list())).slice(0, 9)).toEqual(keys.slice(0, 9));
  });

  const nested = (depth: number): unknown => (depth === 0 ? 1 : [nested(depth - 1)]);
  test.each([
    ['a tiny number', { a: [1e-200] }, 'invalidValue', /a\.0 .*range/],
    ['a huge number', { a: 1e126 }, 'invalidValue', /range/],
    ['39 digits', { a: 10n ** 38n + 1n }, 'invalidValue', /38 digits/],
    ['NaN', { a: NaN }, 'invalidValue', /range/],
    ['a Date', { a: new Date() }, 'invalidValue', /Date/],
    ['a hole', { a: [undefined] }, 'invalidValue', /a\.0/],
    ['half a character', { a: '\ud800' }, 'invalidValue', /surrogate/],
    ['deep nesting', { a: nested(31) }, 'tooLarge', /32 levels/],
    ['a large item', { a: 'é'.repeat(205_000) }, 'tooLarge', /400 KB/],
  ])('refuse %s', async (_, input, code, message) => {
    const { store } = await bench.table(notes);
    await expect(store.Note.create(input)).rejects.toMatchObject(
      refused(code, { message: expect.stringMatching(message) }),
    );
    expect(await store.Note.count()).toBe(0);
  });

  test('may come close to the limits', async () => {
    const { store } = await bench.table(notes);
    const item = await store.Note.create({ a: nested(30), b: 'x'.repeat(409_000) });
    expect(await store.Note.get(item.id)).toEqual(item);
  });

  test('of a later format are not misread', async () => {
    const { store, tableName, dump } = await bench.table(notes);
    await store.Note.create({ id: 1 });
    await bench.direct.send(
      new PutItemCommand({ TableName: tableName, Item: { ...(await dump())[0], v: { N: '2' } } }),
    );
    await expect(store.Note.patch(1, {})).rejects.toThrow('format 2');
  });
});

describe('updates', () => {
  test('replace drops and defaults; patch merges, and skips what is undefined', async () => {
    const { store } = await bench.table(notes);
    await store.Note.create({ done: true, a: { b: 1, c: 2 }, list: [1, 2], gone: 1 });
    expect(
      await store.Note.patch(1, { a: { b: null, d: { e: null } }, list: [3], gone: null, done: undefined }),
    ).toEqual({
      id: 1,
      done: true,
      a: { c: 2, d: {} },
      list: [3],
    });
    expect(await store.Note.replace(1, { text: '' })).toEqual({ id: 1, done: false, text: '' });
    await expect(store.Note.patch(1, { id: 2 })).rejects.toMatchObject(refused('invalidValue', { field: 'id' }));
    await expect(store.Note.replace(2, {})).rejects.toMatchObject(refused('notFound'));
  });

  test('for built-ins, replace can keep what a schema cannot carry', async () => {
    const { store } = await bench.table(notes);
    await store.Note.create({ done: true, a: 1, b: 2 });
    const keep = (field: string): boolean => field !== 'b';
    expect(await internalsOf(store, 'Note').replace(1, { a: 3 }, { keep })).toEqual({ id: 1, done: true, a: 3 });
  });

  test('honour revisions, which an id used again does not bring back', async () => {
    const { store } = await bench.table(notes);
    const ifRevision = store.Note.revisionOf(await store.Note.create({ id: 1 }));
    expect(store.Note.revisionOf((await store.Note.list()).items[0])).toBe(ifRevision);
    await store.Note.delete(1, { ifRevision });
    await store.Note.create({ id: 1 });
    await expect(store.Note.patch(1, {}, { ifRevision })).rejects.toMatchObject(refused('staleRevision'));
    await expect(store.Note.delete(1, { ifRevision })).rejects.toMatchObject(refused('staleRevision'));
    await expect(internalsOf(store, 'Note').delete(1, { when: ({ done }) => done === true })).rejects.toMatchObject(
      refused('notFound'),
    );
  });

  test('keep stamps rising, and refuse a stale one', async () => {
    const formats = ['ticks', 'date-time', 'epoch-millis', 'epoch-seconds', 'date'] as const;
    const stamps = formats.map((format) => ({ field: format, on: 'update', format }) as const);
    const { store } = await bench.table({
      entities: [entity('Note', { stamps: [...stamps, { field: 'made', on: 'create', format: 'ticks' }] })],
    });
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.UTC(2026, 11, 20, 0, 0, 0, 123));
    const first = await store.Note.create({ made: 5, ticks: 5 });
    const second = await store.Note.replace(1, { ...first, made: 5, ticks: Number(first.ticks) }).finally(() =>
      clock.mockRestore(),
    );
    expect(first).toEqual({
      id: 1,
      made: 639333216001230000n,
      ticks: 639333216001230000n,
      'date-time': '2026-12-20T00:00:00.123Z',
      'epoch-millis': 1797724800123,
      'epoch-seconds': 1797724800,
      date: '2026-12-20',
    });
    expect(second).toMatchObject({ made: first.made, ticks: 639333216001240000n, 'epoch-millis': 1797724800124 });
    for (const field of ['ticks', 'date-time', 'epoch-millis']) {
      await expect(store.Note.patch(1, { [field]: first[field] })).rejects.toMatchObject(
        refused('staleStamp', { field }),
      );
    }
    const third = await store.Note.patch(1, { 'date-time': '2026-12-20T01:00:00.124+01:00', ticks: 0 });
    expect(third.ticks > second.ticks).toBe(true);
  });

  test('move a unique value, and free it', async () => {
    const { store, expectNoOrphans } = await bench.table(library);
    await store.Author.create({ email: 'a' });
    await store.Author.create({ email: 'b' });
    await expect(store.Author.patch(2, { email: 'a' })).rejects.toMatchObject(
      refused('alreadyExists', { field: 'email' }),
    );
    await store.Author.patch(1, { email: 'c' });
    await store.Author.patch(2, { email: 'a' });
    expect((await store.Author.getBy('email', 'a')).id).toBe(2);
    expect(await store.Author.getBy('email', 'b')).toBeUndefined();
    await expect(store.Author.getBy('name', 'b')).rejects.toMatchObject(refused('invalidValue'));
    await expectNoOrphans();
  });
});

describe('references', () => {
  test('create what they mention once, and never alter it', async () => {
    const { store, expectNoOrphans } = await bench.table(library);
    const genres = [{ id: 0, name: 'a' }, { id: 0, name: 'b' }, { name: 'a' }, { id: 9, name: 'c' }, { id: 9 }];
    const [a, b, c] = [1, 2, 9].map((id, at) => ({ id, name: 'abc'[at] }));
    expect((await store.Book.create({ genres })).genres).toEqual([a, b, a, c, c]);
    const others = [
      { id: 2, name: 'renamed' },
      { id: 77, name: 'a', extra: 1 },
    ];
    expect((await store.Book.create({ genres: others })).genres).toEqual([b, a]);
    expect(await all(store.Genre.list())).toEqual([a, b, c]);
    await store.Genre.patch(2, { name: 'z' });
    expect((await store.Book.get(2)).genres).toEqual([{ id: 2, name: 'z' }, a]);
    await expectNoOrphans();
  });

  test('tell an empty array from none', async () => {
    const { store } = await bench.table(library);
    for (const input of [{ genres: [] }, {}, { genres: null }]) await store.Book.create(input);
    expect(await all(store.Book.list())).toEqual([{ id: 1, genres: [] }, { id: 2 }, { id: 3, genres: null }]);
  });

  test.each([
    [{ authorId: 5, genres: [{ name: 'new' }] }, 'missingReference', /Author 5/],
    [{ genres: [{ name: 'new' }, { id: 5 }] }, 'missingReference', /Genre 5/],
    [{ genres: [{}] }, 'invalidValue', /id or name/],
    [{ genres: { name: 'a' } }, 'invalidValue', /array/],
    [{ genres: range(34).map((id) => ({ id, name: `g${id}` })) }, 'tooLarge', /transaction is 100/],
    [{ genres: range(500).map((n) => ({ name: `g${n}` })) }, 'tooLarge', /transaction is 100/],
  ])('that cannot be met write nothing (%#)', async (input, code, message) => {
    const { store, dump } = await bench.table(library);
    await expect(store.Book.create(input)).rejects.toMatchObject(
      refused(code, { message: expect.stringMatching(message) }),
    );
    expect((await dump()).filter((item) => item.sk.S !== 'counter')).toEqual([]);
  });

  test('cannot grow an item beyond what one transaction can delete', async () => {
    const { store } = await bench.table(library);
    await store.Book.create({});
    const grow = (count: number): unknown =>
      store.Book.patch(1, { genres: range(count).map((id) => ({ id, name: `g${id}` })) });
    for (const count of [33, 66, 99]) await grow(count);
    await expect(store.Book.patch(1, { isbn: 'x' })).rejects.toMatchObject(refused('tooLarge'));
    expect((await store.Book.delete(1)).genres).toHaveLength(99);
  });

  test('embed only what exists, where mention creates nothing', async () => {
    const { store } = await bench.table({
      entities: [
        entity('Author', { unique: ['email'], collections: [{ field: 'books', source: 'Book', via: 'author' }] }),
        entity('Book', { relations: [ref('author', 'Author', 'restrict', { shows: 'item' })] }),
      ],
    });
    expect(await store.Author.create({ email: 'a', books: [{ id: 7 }] })).toEqual({ id: 1, email: 'a', books: [] });
    const author = { id: 1, email: 'a' };
    expect(await store.Book.create({ author: { email: 'a' } })).toEqual({
      id: 1,
      author: { ...author, books: [{ id: 1 }] },
    });
    expect(await store.Author.get(1)).toEqual({ ...author, books: [{ id: 1, author }] });
    for (const unknown of [{ email: 'b' }, { id: 2, email: 'a' }]) {
      await expect(store.Book.create({ author: unknown })).rejects.toMatchObject(refused('missingReference'));
    }
  });

  test('may point at the item itself, or go round', async () => {
    const { store } = await bench.table({
      entities: [entity('Node', { relations: [ref('next', 'Node', 'unlink', { shows: 'item' })] })],
    });
    expect(await store.Node.create({ id: 1, next: { id: 1 } })).toEqual({ id: 1, next: { id: 1 } });
    for (const id of range(9, 2)) await store.Node.create({ id, next: { id: id - 1 } });
    expect(await store.Node.get(10)).toEqual({ id: 10, next: { id: 9, next: { id: 8, next: { id: 7 } } } });
    expect(await store.Node.patch(1, { next: { id: 2 } })).toEqual({ id: 1, next: { id: 2, next: { id: 1 } } });
  });
});

describe('transactions', () => {
  test('apply all or nothing, and see their own writes', async () => {
    const { store, dump } = await bench.table(library);
    await store.Book.create({ status: 'in' });
    const lend = (fail: boolean): Promise<unknown> =>
      store.transaction(async (tx: any) => {
        await Promise.all([tx.Loan.create({ id: 1, bookId: 1 }), tx.Book.patch(1, { status: 'out' })]);
        if (fail) await tx.Book.delete(1);
        return (await tx.Book.get(1)).status;
      });
    const before = await dump();
    await expect(lend(true)).rejects.toMatchObject(refused('stillReferenced'));
    expect(await dump()).toEqual(before);
    expect(await lend(false)).toBe('out');
    expect(await store.Loan.get(1)).toEqual({ id: 1, bookId: 1 });
  });

  test('take back a call that failed, and swap unique values', async () => {
    const { store, expectNoOrphans } = await bench.table(library);
    await store.Book.create({ isbn: 'a' });
    await store.Book.create({ isbn: 'b' });
    const late = await store.transaction(async (tx: any) => {
      await tx.Book.create({ isbn: 'a', genres: [{ name: 'never' }] }).catch(() => undefined);
      await tx.Book.patch(1, { isbn: null });
      await tx.Book.patch(2, { isbn: 'a' });
      await tx.Book.patch(1, { isbn: 'b' });
      return tx;
    });
    expect((await store.Book.getBy('isbn', 'a')).id).toBe(2);
    expect(await store.Genre.count()).toBe(0);
    await expect(late.Book.delete(1)).rejects.toThrow('has ended');
    await expectNoOrphans();
  });

  test.each([true, false])('run again when a read goes stale (writing: %p)', async (writing) => {
    const { store } = await bench.table(notes);
    await store.Note.create({ n: 1 });
    let runs = 0;
    const seen = await store.transaction(async (tx: any) => {
      const { n } = await tx.Note.get(1);
      if (runs++ === 0) await store.Note.patch(1, { n: 2 });
      await (writing ? tx.Note.create({ n }) : tx.Note.get(2));
      return n;
    });
    expect([seen, runs]).toEqual([2, 2]);
    expect(await store.Note.get(2)).toEqual(writing ? { id: 2, n: 2, done: false } : undefined);
  });

  test('name the limit of 4 MB', async () => {
    const { store } = await bench.table(notes);
    const text = 'x'.repeat(400_000);
    await expect(
      store.transaction((tx: any) => Promise.all(range(11).map(() => tx.Note.create({ text })))),
    ).rejects.toMatchObject(refused('tooLarge', { message: expect.stringContaining('4 MB') }));
  });
});
