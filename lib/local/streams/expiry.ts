/** @module DynamoDB's TTL for a table that has a stream. It deletes within a second, where AWS takes up to days. */
import { setTimeout as sleep } from 'node:timers/promises';
import { DynamoError, type Database, type Item } from '../database/protocol';
import { pickKey, type ItemChange, type StreamedTable } from './records';

export interface Expiry {
  /** Takes note of a commit. Returns whether it is one of its own deletes. */
  note(change: ItemChange): boolean;
  /** Deletes the items whose time has come. */
  sweep(): Promise<void>;
  /** Also waits for the items that expire within this second, since TTL knows no shorter time. */
  sweepSecond(): Promise<void>;
}

export function trackExpiry(database: Database, getTable: () => StreamedTable): Expiry {
  /** In seconds, by the JSON of the item's key. */
  const times = new Map<string, number>();
  let scannedFor: string | undefined;
  let deleting: string | undefined;
  let sweeps = Promise.resolve();

  function note({ before, after }: ItemChange): boolean {
    const table = getTable();
    if (table.ttlAttribute === undefined) return false;
    const key = JSON.stringify(pickKey(table, after ?? before));
    const time = after?.[table.ttlAttribute]?.N;
    if (time === undefined) times.delete(key);
    else times.set(key, Number(time));
    return after === undefined && key === deleting;
  }

  /** Finds the items that an earlier run has left. */
  async function scan(TableName: string, attribute: string): Promise<void> {
    const filter = { FilterExpression: 'attribute_exists(#ttl)', ExpressionAttributeNames: { '#ttl': attribute } };
    let ExclusiveStartKey: unknown;
    do {
      const page = await database.call('Scan', { TableName, ...filter, ExclusiveStartKey });
      for (const after of page.Items as Item[]) note({ after });
      ExclusiveStartKey = page.LastEvaluatedKey;
    } while (ExclusiveStartKey);
    scannedFor = attribute;
  }

  async function deleteDue(): Promise<void> {
    const { name: TableName, ttlAttribute } = getTable();
    if (ttlAttribute === undefined) return;
    if (scannedFor !== ttlAttribute) await scan(TableName, ttlAttribute);
    const now = Date.now() / 1000;
    for (const [key] of [...times].filter(([, time]) => time <= now)) {
      times.delete((deleting = key));
      try {
        await database.call('DeleteItem', {
          TableName,
          Key: JSON.parse(key),
          ConditionExpression: '#ttl <= :now',
          ExpressionAttributeNames: { '#ttl': ttlAttribute },
          ExpressionAttributeValues: { ':now': { N: String(now) } },
        });
      } catch (error) {
        if (!(error instanceof DynamoError && error.type === 'ConditionalCheckFailedException')) throw error;
      } finally {
        deleting = undefined;
      }
    }
  }

  const sweep = (): Promise<void> => (sweeps = sweeps.then(deleteDue, deleteDue));
  return {
    note,
    sweep,
    async sweepSecond() {
      const end = Math.ceil(Date.now() / 1000);
      await sweep();
      if (![...times.values()].some((time) => time <= end)) return;
      // A timer may fire a little before the clock shows its time.
      await sleep(Math.max(0, end * 1000 - Date.now()) + 5);
      await sweep();
    },
  };
}
