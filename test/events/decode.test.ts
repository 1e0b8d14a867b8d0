/** The decoder and the stream's handler, on the records of real writes. */
import { CreateTableCommand, DynamoDBClient, PutItemCommand, UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import { decodeRecord, openStore } from 'cdk-openapi-stack/store';
import { startDatabase, type Database } from '../../lib/local/database';
import { standardTable } from '../../lib/local/database/tables';
import { toRecord } from '../../lib/local/streams/records';
import { serveChanges } from '../../lib/runtime/changes';
import { withHistory } from '../../lib/store/history';
import { migrate } from '../../lib/store/migrate';
import type { DataModel } from '../../lib/store/model';
import { entity, library } from '../store/bench';

let database: Database;
let client: DynamoDBClient;
let tables = 0;
beforeAll(async () => {
  database = await startDatabase();
  client = new DynamoDBClient({ endpoint: database.endpoint });
});
afterAll(() => (client.destroy(), database.stop()));

async function open(model: DataModel, viewType = 'NEW_AND_OLD_IMAGES') {
  const tableName = `table${++tables}`;
  await client.send(
    new CreateTableCommand({ ...(standardTable(tableName, 5) as any), BillingMode: 'PAY_PER_REQUEST' }),
  );
  const table = { name: tableName, streamArn: '', region: '', keyNames: ['pk', 'sk'], viewType };
  const records: any[] = [];
  database.watch!(tableName, (changes) => records.push(...changes.flatMap((one) => toRecord(table, one, false) ?? [])));
  const take = (as = model) => records.splice(0).flatMap((record) => decodeRecord(as, record));
  return { tableName, records, take, store: openStore(model, { tableName, client }) as any };
}

test('links, unique values, counters and fences are no changes; an unlink and a mention are', async () => {
  const { store, records, take } = await open(library);
  await store.Author.create({ email: 'a@example.com' });
  await store.Book.create({ authorId: 1, isbn: '1', genres: [{ name: 'Drama' }] });
  await store.Genre.delete(1);
  expect(records.length).toBeGreaterThan(12);
  const changes = take();
  expect(changes.map(({ kind, entity }) => `${kind} ${entity}`).sort()).toEqual([
    ...['create Author', 'create Book', 'create Genre'],
    ...['delete Genre', 'update Book'],
  ]);
  expect(changes.find(({ kind }) => kind === 'update')).toMatchObject({
    before: { genres: [1] },
    after: { genres: [] },
  });
});

test('values arrive as the store reads them', async () => {
  const { store, take } = await open({ entities: [entity('Thing')] });
  const fields = {
    id: 1,
    big: 2n ** 70n,
    bytes: [{ raw: Uint8Array.of(0, 255) }],
    '': null,
    constructor: 'x',
    no: false,
  };
  await store.Thing.create(fields);
  expect(take()[0].after).toEqual(fields);
});

test("a rewrite by migrate is no change, to the old spec's function or to the new one's", async () => {
  const old = { entities: [entity('Book')] };
  const next = { entities: [entity('Book', { version: 2, history: { names: { headline: ['title'] } } })] };
  const { store, records, tableName, take } = await open(old);
  await store.Book.create({ title: 'Emma' });
  expect(take(next)[0].after).toEqual({ id: 1, headline: 'Emma' });
  expect(await migrate(withHistory(next), { tableName, client })).toMatchObject({ changed: 1 });
  expect(records.map(({ eventName }) => eventName)).toContain('MODIFY');
  expect(records.flatMap((record) => decodeRecord(old, record))).toEqual([]);
  expect(take(next)).toEqual([]);
});

test("an edit past the store is a change, and an item of the app's own is none", async () => {
  const { store, tableName: TableName, take } = await open({ entities: [entity('Book')] });
  await store.Book.create({ title: 'Emma' });
  take();
  await client.send(
    new PutItemCommand({ TableName, Item: { pk: { S: 'x' }, sk: { S: 'item' }, type: { S: 'Book' } } }),
  );
  await client.send(
    new UpdateItemCommand({
      ...{ TableName, Key: { pk: { S: 'Book#1' }, sk: { S: 'item' } }, UpdateExpression: 'SET #data.title = :title' },
      ...{ ExpressionAttributeNames: { '#data': 'data' }, ExpressionAttributeValues: { ':title': { S: 'Ada' } } },
    }),
  );
  expect(take()).toMatchObject([{ kind: 'update', after: { title: 'Ada' } }]);
});

test('a stream without both images, or a whole event, is refused', async () => {
  const { store, take } = await open({ entities: [entity('Book')] }, 'NEW_IMAGE');
  await store.Book.create({});
  await store.Book.patch(1, { title: 'Emma' });
  expect(take).toThrow('NEW_AND_OLD_IMAGES');
  expect(() => decodeRecord(library, { Records: [] } as object)).toThrow('Pass each');
});

describe('a batch', () => {
  let records: any[];
  let deliver: (batch: any[], hook: (change: any) => unknown, milliseconds?: number) => Promise<unknown>;
  beforeAll(async () => {
    const table = await open({ entities: [entity('Book')] });
    for (const id of [1, 2, 3]) await table.store.Book.create({ id });
    records = table.records.filter(({ dynamodb }) => dynamodb.Keys.sk.S === 'item');
    deliver = (Records, Book, milliseconds = 60_000) =>
      serveChanges({ hooks: { Book }, openStore: () => table.store })({ Records }, {
        getRemainingTimeInMillis: () => milliseconds,
      } as any);
  });
  beforeEach(() => jest.spyOn(process.stdout, 'write').mockReturnValue(true));
  afterEach(() => jest.restoreAllMocks());
  const failed = (at: number) => ({ batchItemFailures: [{ itemIdentifier: records[at].dynamodb.SequenceNumber }] });

  test('stops at its first failure and names it; if that is its first record, it is split', async () => {
    const hook = jest.fn(({ id }) => (id === 2 ? Promise.reject(undefined) : undefined));
    expect(await deliver(records, hook)).toEqual(failed(1));
    expect(hook).toHaveBeenCalledTimes(2);
    await expect(deliver(records.slice(1), hook)).rejects.toThrow('split');
    expect(await deliver(records.slice(1, 2), hook)).toEqual(failed(1));
  });

  test('keeps its progress when time runs out, and starts nothing more', async () => {
    const hook = jest.fn(({ id, signal }) => id === 2 && new Promise((end) => signal.addEventListener('abort', end)));
    expect(await deliver(records, hook, 100)).toEqual(failed(1));
    await new Promise(setImmediate);
    expect(hook).toHaveBeenCalledTimes(2);
  });
});
