/** The dump was written by the first release. Never regenerate it: a later format gets a fixture of its own. */
import { BatchWriteItemCommand } from '@aws-sdk/client-dynamodb';
import { migrate } from '../../lib/store/migrate';
import { all, ids, refused, useBench } from './bench';

const { model, items } = require('./fixtures/format-1.json');
const bench = useBench();
const MAX = 9223372036854775807n;

test('a table in format 1 is read, queried, written and needs no migration', async () => {
  const { store, tableName, dump, expectNoOrphans } = await bench.table(model);
  const requests = items.map((Item: object) => ({ PutRequest: { Item } }));
  await bench.direct.send(new BatchWriteItemCommand({ RequestItems: { [tableName]: requests } }));
  expect(await migrate(model, { tableName, client: bench.direct })).toMatchObject({ checked: 8, changed: 0 });

  const poetry = { id: 1, name: 'poetry #1 😀' };
  const book = await store.Book.get(MAX);
  expect(book).toEqual({
    id: MAX,
    authorId: 'a b',
    genres: [poetry, { id: 2, name: '' }],
    inPrint: true,
    price: -1.25,
    pk: 'mine',
    extra: JSON.parse('{"__proto__":1,"":[null,{}],"~":1e100}'),
    updated: 639333216001230000n,
  });
  expect(ids(await all(store.Book.list()))).toEqual([-5, 1, MAX]);
  expect(ids(await all(store.Book.find({ genres: 1 })))).toEqual([1, MAX]);
  expect(ids(await all(store.Book.find({ inPrint: true })))).toEqual([1, MAX, -5]);
  expect(await store.Genre.getBy('name', poetry.name)).toEqual(poetry);
  expect(await store.Author.get('é'.repeat(200))).toEqual({ id: 'é'.repeat(200) });
  expect(await store.unrestricted().Note.count({ by: 'ann' })).toBe(1);

  await expect(store.Genre.create({ name: '' })).rejects.toMatchObject(refused('alreadyExists'));
  expect((await store.Genre.create({ name: 'new' })).id).toBe(3);
  await store.Book.patch(MAX, { genres: [] }, { ifRevision: store.Book.revisionOf(book) });
  await store.Author.delete('a b');
  expect((await dump()).filter((item) => item.type.S === 'Book' && item.data)).toHaveLength(2);
  await expectNoOrphans();
});
