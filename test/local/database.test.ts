import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startDatabase, type Database } from '../../lib/local/database';

const TableName = 'books';
const key = (pk: string) => ({ pk: { S: pk } });
const index = (IndexName: string, AttributeName: string) => ({
  IndexName,
  KeySchema: [{ AttributeName, KeyType: 'HASH' }],
  Projection: { ProjectionType: 'ALL' },
});
const definition = {
  TableName,
  BillingMode: 'PAY_PER_REQUEST',
  KeySchema: [{ AttributeName: 'pk', KeyType: 'HASH' }],
  AttributeDefinitions: ['pk', 'shelf'].map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
  GlobalSecondaryIndexes: [index('byShelf', 'shelf')],
};

let database: Database;

async function call(operation: string, input: object, { endpoint } = database): Promise<any> {
  const response = await fetch(endpoint, {
    method: 'POST',
    headers: { 'x-amz-target': `DynamoDB_20120810.${operation}` },
    body: JSON.stringify(input),
  });
  const body: any = await response.json();
  return response.ok ? body : { ...body, error: body.__type.split('#')[1] };
}
const put = (pk: string, fields = {}, more = {}) => ({ TableName, Item: { ...key(pk), ...fields }, ...more });
const add = (pk: string, amount: number) => ({
  Update: {
    TableName,
    Key: key(pk),
    UpdateExpression: 'ADD copies :n',
    ExpressionAttributeValues: { ':n': { N: `${amount}` } },
  },
});
const transact = (TransactItems: object[], more = {}) => call('TransactWriteItems', { TransactItems, ...more });
const get = async (pk: string, target = database) => (await call('GetItem', { TableName, Key: key(pk) }, target)).Item;
const query = async (IndexName: string, name: string, value: string, target = database) =>
  (
    await call(
      'Query',
      {
        TableName,
        IndexName,
        KeyConditionExpression: `${name} = :v`,
        ExpressionAttributeValues: { ':v': { S: value } },
      },
      target,
    )
  ).Items;

beforeAll(async () => {
  database = await startDatabase();
  await call('CreateTable', definition);
});
afterAll(() => database.stop());

describe('a write transaction', () => {
  it('applies every kind of action, indexes included, and leaves a checked item alone', async () => {
    await transact([{ Put: put('old', { shelf: { S: 'a' } }) }, { Put: put('checked') }]);
    await transact([
      { Put: put('new', { shelf: { S: 'a' } }) },
      { Delete: { TableName, Key: key('old') } },
      { ConditionCheck: { TableName, Key: key('checked'), ConditionExpression: 'attribute_exists(pk)' } },
      add('count', 2),
    ]);
    expect(await query('byShelf', 'shelf', 'a')).toEqual([{ ...key('new'), shelf: { S: 'a' } }]);
    expect(await get('old')).toBeUndefined();
    expect(await get('checked')).toEqual(key('checked'));
    expect((await get('count')).copies).toEqual({ N: '2' });
  });

  it('writes nothing when an action fails, and gives a reason for each action', async () => {
    await call('PutItem', put('taken', { title: { S: 'Emma' } }));
    await call('PutItem', put('text', { copies: { S: 'many' } }));
    const guard = { ConditionExpression: 'attribute_not_exists(pk)', ReturnValuesOnConditionCheckFailure: 'ALL_OLD' };
    const result = await transact([
      { Put: put('never', { shelf: { S: 'b' } }) },
      { Put: put('taken', {}, guard) },
      add('text', 1),
    ]);
    expect(result.error).toBe('TransactionCanceledException');
    expect(result.CancellationReasons).toEqual([
      { Code: 'None' },
      { Code: 'ConditionalCheckFailed', Message: expect.any(String), Item: { ...key('taken'), title: { S: 'Emma' } } },
      { Code: 'ValidationError', Message: expect.stringContaining('incorrect data type') },
    ]);
    expect(await get('never')).toBeUndefined();
    expect(await query('byShelf', 'shelf', 'b')).toEqual([]);
    expect((await call('PutItem', put('taken', {}, guard))).Item.title).toEqual({ S: 'Emma' });
  });

  it('is applied once for one client token', async () => {
    await transact([add('once', 1)], { ClientRequestToken: 't' });
    expect(await transact([add('once', 1)], { ClientRequestToken: 't' })).toEqual({});
    expect((await transact([add('once', 5)], { ClientRequestToken: 't' })).error).toBe(
      'IdempotentParameterMismatchException',
    );
    expect((await get('once')).copies).toEqual({ N: '1' });
  });

  it('is never seen half done', async () => {
    await transact([add('left', 0), add('right', 0)]);
    const sum = (items: any[]) => items.reduce((total, item) => total + Number(item.copies.N), 0);
    const Keys = [key('left'), key('right')];
    const sums = await Promise.all(
      Array.from({ length: 25 }, async () => {
        const [, got, batch] = await Promise.all([
          transact([add('left', 1), add('right', -1)]),
          call('TransactGetItems', { TransactItems: Keys.map((Key) => ({ Get: { TableName, Key } })) }),
          call('BatchGetItem', { RequestItems: { [TableName]: { Keys } } }),
        ]);
        return [sum(got.Responses.map(({ Item }: any) => Item)), sum(batch.Responses[TableName])];
      }),
    );
    expect(new Set(sums.flat())).toEqual(new Set([0]));
    expect((await get('left')).copies).toEqual({ N: '25' });
  });

  const puts = (count: number, text = '') =>
    Array.from({ length: count }, (_, n) => ({ Put: put(`limit${n}`, { text: { S: text } }) }));
  it.each([
    ['no action', [], /greater than or equal to 1/],
    ['101 actions', puts(101), /less than or equal to 100/],
    ['more than 4 MB', puts(11, 'x'.repeat(400_000)), /4 MB/],
    ['two actions on one item', [...puts(1), add('limit0', 1)], /multiple operations on one item/],
    ['a check with no condition', [{ ConditionCheck: { TableName, Key: key('limit0') } }], /must not be null/],
  ])('refuses %s', async (_, actions, message) => {
    expect(await transact(actions)).toMatchObject({
      error: 'ValidationException',
      message: expect.stringMatching(message),
    });
    expect(await get('limit0')).toBeUndefined();
  });
});

it.each([
  ['an item over 400 KB of UTF-8', { text: { S: '€'.repeat(140_000) } }],
  ['an empty index key', { shelf: { S: '' } }],
  ['an index key over 2,048 bytes', { shelf: { S: '€'.repeat(700) } }],
  ['33 levels of nesting', { deep: Array.from({ length: 32 }).reduce((inner) => ({ L: [inner] }), { S: 'x' }) }],
])('refuses %s', async (_, fields) => {
  expect((await call('PutItem', put('refused', fields))).error).toBe('ValidationException');
  expect(await get('refused')).toBeUndefined();
});

it('counts capacity for the table and each index', async () => {
  const asked = { ReturnConsumedCapacity: 'INDEXES' };
  const costs = (table: number, byShelf: number) => ({
    TableName,
    CapacityUnits: table + byShelf,
    Table: { CapacityUnits: table },
    GlobalSecondaryIndexes: { byShelf: { CapacityUnits: byShelf } },
  });
  expect((await call('PutItem', put('cost', { shelf: { S: 'c' } }, asked))).ConsumedCapacity).toEqual(costs(1, 1));
  const moved = await transact([{ Put: put('cost', { shelf: { S: 'd' }, text: { S: 'x'.repeat(1500) } }) }], asked);
  expect(moved.ConsumedCapacity).toEqual([costs(4, 3)]);
});

it('fills an index that is added to a table', async () => {
  await call('PutItem', put('indexed', { author: { S: 'Austen' } }));
  await call('UpdateTable', {
    TableName,
    AttributeDefinitions: [{ AttributeName: 'author', AttributeType: 'S' }],
    GlobalSecondaryIndexUpdates: [{ Create: index('byAuthor', 'author') }],
  });
  expect(await query('byAuthor', 'author', 'Austen')).toEqual([{ ...key('indexed'), author: { S: 'Austen' } }]);
});

it('keeps its data in a folder', async () => {
  const path = mkdtempSync(join(tmpdir(), 'database-'));
  const first = await startDatabase({ path });
  await call('CreateTable', definition, first);
  await call('TransactWriteItems', { TransactItems: [{ Put: put('kept', { shelf: { S: 'e' } }) }] }, first);
  await first.stop();
  const second = await startDatabase({ path });
  try {
    expect(await query('byShelf', 'shelf', 'e', second)).toEqual([await get('kept', second)]);
  } finally {
    await second.stop();
    rmSync(path, { recursive: true });
  }
});

it('refuses calls from web pages', async () => {
  const headers = { origin: 'https://example.com', 'x-amz-target': 'DynamoDB_20120810.ListTables' };
  const response = await fetch(database.endpoint, { method: 'POST', headers, body: '{}' });
  expect(await response.text()).toContain('AccessDeniedException');
});

test('a watcher hears of each commit to its table, and of no check or refused write', async () => {
  const heard: unknown[] = [];
  const stop = database.watch!(TableName, (changes) => heard.push(changes));
  await call('PutItem', put('watched'));
  await call('PutItem', put('watched', {}, { ConditionExpression: 'attribute_not_exists(pk)' }));
  const ConditionCheck = { TableName, Key: key('watched'), ConditionExpression: 'attribute_exists(pk)' };
  await call('TransactWriteItems', { TransactItems: [{ ConditionCheck }, add('watched too', 1)] });
  await call('DeleteItem', { TableName, Key: key('watched') });
  stop();
  await call('PutItem', put('watched'));
  expect(heard).toEqual([
    [{ after: key('watched') }],
    [{ after: { ...key('watched too'), copies: { N: '1' } } }],
    [{ before: key('watched') }],
  ]);
});
