import { all, entity, library, range, ref, refused, useBench } from './bench';

const bench = useBench();
const notes = { entities: [entity('Note', { defaults: { done: false } })] };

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
