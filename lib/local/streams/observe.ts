/** @module Learns what writes change in an engine that does not tell, by reading their items before and after. */
import { isMessage, type Database, type Item, type Message, type TableDefinition } from '../database/protocol';
import type { ItemChange } from './records';

type Listener = (changes: readonly ItemChange[]) => void;

/** Returns a function that ends the watch. */
export type Watch = (tableName: string, listener: Listener) => () => void;

export interface Observed extends Database {
  readonly watch: Watch;
}

interface Written {
  readonly tableName: string;
  /** The item, or its key. */
  readonly item: Item;
}

/** It sees only the writes that go through the result. Those to a watched table run one at a time. */
export function observe(database: Database): Observed {
  const listeners = new Map<string, Listener>();
  const keyNames = new Map<string, readonly string[]>();
  let queue: Promise<unknown> = Promise.resolve();

  async function read({ tableName: TableName, item }: Written): Promise<Item | undefined> {
    if (!keyNames.has(TableName)) {
      const { KeySchema } = (await database.call('DescribeTable', { TableName })).Table as TableDefinition;
      keyNames.set(
        TableName,
        KeySchema.map(({ AttributeName }) => AttributeName),
      );
    }
    const Key = Object.fromEntries(keyNames.get(TableName)?.map((name) => [name, item[name]]) ?? []);
    return (await database.call('GetItem', { TableName, Key, ConsistentRead: true })).Item as Item | undefined;
  }

  async function write(operation: string, input: Message, written: readonly Written[]): Promise<Message> {
    const before = await Promise.all(written.map(read));
    try {
      return await database.call(operation, input);
    } finally {
      // A write whose answer was lost may have been applied.
      const after = await Promise.all(written.map(read));
      written.forEach(({ tableName }, at) => listeners.get(tableName)?.([{ before: before[at], after: after[at] }]));
    }
  }

  return {
    endpoint: database.endpoint,
    stop: database.stop,
    call(operation, input) {
      const written = listWritten(operation, input).filter(({ tableName }) => listeners.has(tableName));
      if (written.length === 0) return database.call(operation, input);
      const result = queue.then(() => write(operation, input, written));
      queue = result.catch(() => undefined);
      return result;
    },
    watch(tableName, listener) {
      listeners.set(tableName, listener);
      return () => listeners.delete(tableName);
    },
  };
}

function listWritten(operation: string, input: Message): Written[] {
  const readActions = (entries: unknown): Message[] =>
    [entries].flat().flatMap((entry) => Object.values(isMessage(entry) ? entry : {}).filter(isMessage));
  const toWritten = ({ TableName, Item, Key }: Message): Written[] => {
    const item = Item ?? Key;
    return isMessage(item) ? [{ tableName: String(TableName).replace(/^arn:.*:table\//, ''), item: item as Item }] : [];
  };
  if (['PutItem', 'UpdateItem', 'DeleteItem'].includes(operation)) return toWritten(input);
  if (operation === 'TransactWriteItems') return readActions(input.TransactItems).flatMap(toWritten);
  if (operation !== 'BatchWriteItem' || !isMessage(input.RequestItems)) return [];
  return Object.entries(input.RequestItems).flatMap(([TableName, requests]) =>
    readActions(requests).flatMap((request) => toWritten({ ...request, TableName })),
  );
}
