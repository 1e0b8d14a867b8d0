/** @module Reads of raw items, complete however DynamoDB splits them up. */
import {
  BatchGetItemCommand,
  GetItemCommand,
  QueryCommand,
  type DynamoDBClient,
  type QueryCommandInput,
  type QueryCommandOutput,
} from '@aws-sdk/client-dynamodb';
import { defaultClient } from './client';
import { backOff, rethrow, unavailable } from './failures';
import { keyPart, toAddress, toKey, type Address } from './keys';
import type { StoreContext, Table } from './context';
import { MAX_SOCKETS } from './transport';
import type { Attributes } from './values';

const MAX_BATCH_KEYS = 100;
const MAX_FRUITLESS_BATCHES = 6;

let openQueries = 0;
const waiting: (() => void)[] = [];

/** For one call. The signal is not passed to the SDK, which would then build its middleware anew each time. */
export function getClient(table: Table): DynamoDBClient {
  table.signal?.throwIfAborted();
  return table.client ?? defaultClient();
}

/** Reads in one round trip. Items that do not exist are left out. */
export async function getItems(
  table: Table & Partial<StoreContext>,
  addresses: readonly Address[],
): Promise<Map<Address, Attributes>> {
  const keys = [...new Set(addresses)].map(toKey);
  const ConsistentRead = !mayLag(table, addresses);
  const batches: Promise<Attributes[]>[] = [];
  while (keys.length > 0) batches.push(getBatch(table, keys.splice(0, MAX_BATCH_KEYS), ConsistentRead));
  return new Map((await Promise.all(batches)).flat().map((item) => [toAddress(item), item]));
}

/** One call is consistent or not as a whole, so each of its entities must allow it. */
function mayLag({ model, onlyReads }: Partial<StoreContext>, addresses: readonly Address[]): boolean {
  if (!model || !onlyReads) return false;
  const prefixes = model.entities.flatMap(({ key, eventualReads }) => (eventualReads ? `${keyPart(key)}#` : []));
  return addresses.every((address) => prefixes.some((prefix) => address.startsWith(prefix)));
}

async function getBatch(table: Table, keys: Attributes[], ConsistentRead: boolean): Promise<Attributes[]> {
  const { tableName } = table;
  if (keys.length === 1) {
    const command = new GetItemCommand({ TableName: tableName, Key: keys[0], ConsistentRead });
    const { Item } = await getClient(table).send(command).catch(rethrow);
    return Item ? [Item] : [];
  }
  const items: Attributes[] = [];
  for (let fruitless = 0; ;) {
    const command = new BatchGetItemCommand({ RequestItems: { [tableName]: { Keys: keys, ConsistentRead } } });
    const { Responses = {}, UnprocessedKeys = {} } = await getClient(table).send(command).catch(rethrow);
    // By value, since a table asked for by its ARN need not be answered under it.
    items.push(...Object.values(Responses).flat());
    const left = Object.values(UnprocessedKeys).flatMap(({ Keys = [] }) => Keys);
    if (left.length === 0) return items;
    if (left.length === keys.length && ++fruitless === MAX_FRUITLESS_BATCHES) throw unavailable();
    keys = left;
    await backOff(fruitless);
  }
}

/** Every page of a query, empty ones too. A reader that wants more than its first `Limit` gets larger pages. */
export async function* queryPages(
  table: Table,
  query: Omit<QueryCommandInput, 'TableName'>,
): AsyncGenerator<QueryCommandOutput, void> {
  let { Limit, ExclusiveStartKey } = query;
  do {
    const command = new QueryCommand({ ...query, TableName: table.tableName, Limit, ExclusiveStartKey });
    const page = await inTurn(() => getClient(table).send(command).catch(rethrow));
    ExclusiveStartKey = page.LastEvaluatedKey;
    Limit &&= Math.min(Limit * 4, 1000);
    yield page;
  } while (ExclusiveStartKey);
}

/** A page of collections can start thousands of queries. Waiting for a socket would count against their timeouts. */
async function inTurn<T>(send: () => Promise<T>): Promise<T> {
  if (++openQueries > MAX_SOCKETS) await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await send();
  } finally {
    openQueries--;
    waiting.shift()?.();
  }
}
