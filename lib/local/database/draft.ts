/** @module Runs a write without applying it, so that items and their index entries can then be stored in one step. */
import { describeTable, perform, prefixes, type Storage, type Write } from './dynalite';
import { checkItem } from './limits';
import { DynamoError, type Item, type Message, type TableDefinition } from './protocol';

export interface Change {
  readonly table: TableDefinition;
  /** Tells the item from all others, in any table. */
  readonly key: string;
  readonly before?: Item;
  readonly after?: Item;
}

export interface Draft {
  /** One for each item that was reached, even if its condition then failed. */
  readonly changes: readonly Change[];
  readonly writes: readonly Write[];
  /** The response, or why the request is refused. */
  readonly outcome: Message | DynamoError;
}

export async function draft(storage: Storage, operation: string, checked: Message): Promise<Draft> {
  const writes: Write[] = [];
  const reached = new Map<string, { tableName: string; before?: Item }>();
  const recorder = (prefix: string): Omit<ReturnType<Storage['getItemDb']>, 'get'> => ({
    put(key, value, done) {
      writes.push({ type: 'put', key: prefix + key, value });
      done();
    },
    del(key, done) {
      writes.push({ type: 'del', key: prefix + key });
      done();
    },
    // Requests run one at a time anyway.
    lock: (_, holder) => holder((done) => done),
  });
  const recording: Storage = {
    ...storage,
    getIndexDb: (kind, table, index) => ({
      ...storage.getIndexDb(kind, table, index),
      ...recorder(prefixes.index(kind, table, index)),
    }),
    getItemDb: (tableName) => ({
      ...storage.getItemDb(tableName),
      ...recorder(prefixes.items(tableName)),
      get: (key, done) =>
        storage.getItemDb(tableName).get(key, (error, before) => {
          reached.set(prefixes.items(tableName) + key, { tableName, before });
          done(error, before);
        }),
    }),
  };

  let outcome = await perform(recording, operation, checked).catch(refusal);
  const changes: Change[] = [];
  for (const [key, { tableName, before }] of reached) {
    const write = writes.find((candidate) => candidate.key === key);
    const after = write?.type === 'put' ? (write.value as Item) : undefined;
    changes.push({ table: await describeTable(storage, tableName), key, before, after });
  }
  try {
    for (const { after, table } of changes) if (after) checkItem(after, table);
  } catch (error) {
    outcome = refusal(error);
  }
  return { changes, writes, outcome };
}

/** What a failed condition shows of the item, if the request asked for it. */
export function shownOnFailure(input: Message, { changes, outcome }: Draft): { Item?: Item } {
  const failed = outcome instanceof DynamoError && outcome.type === 'ConditionalCheckFailedException';
  return failed && input.ReturnValuesOnConditionCheckFailure === 'ALL_OLD' ? { Item: changes[0]?.before } : {};
}

function refusal(error: unknown): DynamoError {
  if (error instanceof DynamoError) return error;
  throw error;
}
