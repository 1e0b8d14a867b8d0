/** @module What the store's tests stand on: a database for the file, a table for each store, and small models. */
import { CreateTableCommand, DynamoDBClient, ScanCommand } from '@aws-sdk/client-dynamodb';
import { startDatabase, type Database } from '../../lib/local/database';
import { openStore } from '../../lib/store';
import type { DataModel, DeleteRule, EntityModel, RelationModel } from '../../lib/store/model';
import type { Caller } from '../../lib/store/types';
import { startProxy, type Proxy } from './proxy';

export function entity(name: string, rest: Partial<EntityModel> = {}): EntityModel {
  return {
    name,
    key: name,
    id: { field: 'id', type: 'integer', assign: 'counter' },
    relations: [],
    collections: [],
    unique: [],
    stamps: [],
    defaults: {},
    shards: 1,
    ...rest,
    indexes: [{ fields: [], slot: 1 }, ...(rest.indexes ?? [])],
  };
}

export function ref(field: string, target: string, onDelete: DeleteRule, rest: object = {}): RelationModel {
  return { field, target, onDelete, shows: 'id', many: false, ...rest };
}

export const library: DataModel = {
  entities: [
    entity('Author', { unique: ['email'] }),
    entity('Genre', { unique: ['name'], createdOnMention: { nameField: 'name' } }),
    entity('Book', {
      relations: [
        ref('authorId', 'Author', 'cascade'),
        ref('genres', 'Genre', 'unlink', { shows: 'item', many: true }),
      ],
      indexes: [
        { fields: ['status'], slot: 2 },
        { fields: ['genres'], slot: 3 },
        { fields: ['authorId'], sort: 'year', slot: 4 },
      ],
      unique: ['isbn'],
      enums: { status: ['in', 'out', 'lost'] },
    }),
    entity('Review', { relations: [ref('bookId', 'Book', 'cascade')] }),
    entity('Loan', { relations: [ref('bookId', 'Book', 'restrict')] }),
    entity('Sale', { relations: [ref('bookId', 'Book', 'keep')] }),
  ],
};

export interface TestTable {
  readonly tableName: string;
  readonly store: any;
  /** The same store, through the proxy. */
  readonly proxied: any;
  open(options?: { model?: DataModel; caller?: Caller; proxied?: boolean }): any;
  dump(): Promise<any[]>;
  /** Fails unless the links and unique items in the table are exactly those that its rows hold. */
  expectNoOrphans(): Promise<void>;
}

export interface Bench {
  proxy: Proxy;
  direct: DynamoDBClient;
  proxied: DynamoDBClient;
  table(model: DataModel): Promise<TestTable>;
}

export function useBench(): Bench {
  let database: Database;
  let tables = 0;
  const bench = {
    async table(model: DataModel): Promise<TestTable> {
      const tableName = `table${++tables}`;
      await createTable(bench.direct, tableName);
      const open: TestTable['open'] = (options = {}) =>
        openStore(options.model ?? model, {
          tableName,
          client: options.proxied ? bench.proxied : bench.direct,
          caller: options.caller,
        });
      const dump = (): Promise<any[]> => dumpTable(bench.direct, tableName);
      const expectNoOrphans = async (): Promise<void> => checkHolds(await dump());
      return { tableName, open, store: open(), proxied: open({ proxied: true }), dump, expectNoOrphans };
    },
  } as Bench;
  beforeAll(async () => {
    database = await startDatabase();
    bench.proxy = await startProxy(database.endpoint);
    bench.direct = new DynamoDBClient({ endpoint: database.endpoint });
    bench.proxied = new DynamoDBClient({ endpoint: bench.proxy.endpoint });
  });
  beforeEach(() => {
    bench.proxy.fault = undefined;
    bench.proxy.calls.length = 0;
  });
  afterAll(async () => {
    bench.proxied.destroy();
    bench.direct.destroy();
    await bench.proxy.stop();
    await database.stop();
  });
  return bench;
}

async function createTable(client: DynamoDBClient, TableName: string): Promise<void> {
  const indexes = ['gsi1', 'gsi2', 'gsi3', 'gsi4', 'gsi5'];
  const keys = (prefix: string): any[] => [
    { AttributeName: `${prefix}pk`, KeyType: 'HASH' },
    { AttributeName: `${prefix}sk`, KeyType: 'RANGE' },
  ];
  await client.send(
    new CreateTableCommand({
      TableName,
      BillingMode: 'PAY_PER_REQUEST',
      KeySchema: keys(''),
      AttributeDefinitions: ['', ...indexes]
        .flatMap(keys)
        .map(({ AttributeName }) => ({ AttributeName, AttributeType: 'S' })),
      GlobalSecondaryIndexes: indexes.map((IndexName) => ({
        IndexName,
        KeySchema: keys(IndexName),
        Projection: { ProjectionType: 'ALL' },
      })),
    }),
  );
}

const address = (item: any): string => `${item.pk.S} ${item.sk.S}`;

async function dumpTable(client: DynamoDBClient, TableName: string): Promise<any[]> {
  const items: any[] = [];
  let ExclusiveStartKey: any;
  do {
    const page = await client.send(new ScanCommand({ TableName, ExclusiveStartKey }));
    items.push(...page.Items!);
    ExclusiveStartKey = page.LastEvaluatedKey;
  } while (ExclusiveStartKey);
  return items.sort((a, b) => (address(a) < address(b) ? -1 : 1));
}

function checkHolds(items: any[]): void {
  const held = items.flatMap((item) => Object.keys(item.holds?.M ?? {}));
  const present = items.filter((item) => /^(link#|unique$)/.test(item.sk.S)).map(address);
  expect(present.sort()).toEqual(held.sort());
}

export async function all(listing: AsyncIterable<any>): Promise<any[]> {
  const items: any[] = [];
  for await (const item of listing) items.push(item);
  return items;
}

export const ids = (items: any[]): any[] => items.map((item) => item.id);
export const range = (count: number, from = 1): number[] => Array.from({ length: count }, (_, at) => from + at);
export const refused = (code: string, rest: object = {}): object => ({ name: 'StoreError', code, ...rest });

/** The error code of each call, or `ok`. */
export async function outcomes(calls: Promise<unknown>[]): Promise<string[]> {
  const settled = await Promise.allSettled(calls);
  return settled.map((result) =>
    result.status === 'fulfilled' ? 'ok' : (result.reason.code ?? String(result.reason)),
  );
}
