/** @module Many writers under one parent, with DynamoDB's transaction conflicts simulated. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DynamoError, type Database, type Item, type Message } from '../lib/local/database/protocol';
import type { Store } from '../lib/store/types';
import { getContext } from '../lib/store/internals';
import { openStore } from '../lib/store';
import { startTable, TABLE_NAME } from '../lib/testing/table';
import { buildReleased } from '../scripts/release/versions';
import { modelOf, petStoreWith } from './functions';
import { printTable, printTarget } from './measure';

const WRITERS = 50;
const SECONDS = 8;
const HELD_MS = 10;

/**
 * A transaction holds each item that it writes or checks for 10 ms, and one that meets a held item is cancelled.
 * @see https://docs.aws.amazon.com/amazondynamodb/latest/developerguide/transaction-apis.html#transaction-conflict-handling
 */
function simulateConflicts(database: Database): { transactions: number; cancelled: number } {
  const { call } = database;
  const tally = { transactions: 0, cancelled: 0 };
  const held = new Set<string>();
  const toKey = ({ Item, Key = Item }: { Item?: Item; Key?: Item }): string => `${Key?.pk?.S} ${Key?.sk?.S}`;
  database.call = async (operation, input) => {
    if (/^(Put|Update|Delete)Item$/.test(operation) && held.has(toKey(input))) {
      throw new DynamoError('TransactionConflictException', 'Transaction is ongoing for the item');
    }
    if (operation !== 'TransactWriteItems') return call(operation, input);
    tally.transactions++;
    const keys = (input.TransactItems as Record<string, Message>[]).flatMap((one) => Object.values(one).map(toKey));
    if (keys.some((key) => held.has(key))) {
      tally.cancelled++;
      const CancellationReasons = keys.map((key) => ({ Code: held.has(key) ? 'TransactionConflict' : 'None' }));
      await sleep(HELD_MS);
      throw new DynamoError('TransactionCanceledException', 'Transaction cancelled', { CancellationReasons });
    }
    for (const key of keys) held.add(key);
    const [output] = await Promise.all([call(operation, input), sleep(HELD_MS)]).finally(() => {
      for (const key of keys) held.delete(key);
    });
    return output;
  };
  return tally;
}

/** Each pet has the same category and tag, so that every write is a transaction. */
async function contend(open: (options: Parameters<typeof openStore>[1]) => Store) {
  const { database, attach } = await startTable(5);
  try {
    const { client } = getContext(attach(openStore({ entities: [] }, { tableName: TABLE_NAME })));
    const store = open({ tableName: TABLE_NAME, client });
    await store.Pet?.create({ category: { name: 'dogs' }, tags: [{ name: 'calm' }] });
    const tally = simulateConflicts(database);
    const end = performance.now() + SECONDS * 1000;
    let [inTime, requests, unavailable] = [0, 0, 0];
    const write = async (): Promise<void> => {
      for (; performance.now() < end; requests++) {
        try {
          await store.Pet?.create({ name: 'Rex', petStatus: 'available', category: 1, tags: [1] });
          if (performance.now() < end) inTime++;
        } catch (error) {
          if ((error as { code?: string }).code !== 'unavailable') throw error;
          unavailable++;
        }
      }
    };
    await Promise.all(Array.from({ length: WRITERS }, write));
    const stored = await store.Pet?.count({ petStatus: 'available' });
    if (stored !== requests - unavailable) throw new Error(`${requests - unavailable} writes left ${stored} pets.`);
    return { rate: inTime / SECONDS, cancelled: (100 * tally.cancelled) / tally.transactions, requests, unavailable };
  } finally {
    await database.stop();
  }
}

export async function conflicts(): Promise<void> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- that build is made when the benchmark runs
  const released = require(join(buildReleased().root, 'dist/store')) as { openStore: typeof openStore };
  const never = { Category: { neverDeleted: true }, Tag: { neverDeleted: true } };
  const run = (settings: Record<string, object>, open = openStore) =>
    contend((options) => open(modelOf(petStoreWith(settings)), options));
  const results = {
    '0.1.0': await run({}, released.openStore),
    'no settings': await run({}),
    neverDeleted: await run(never),
    'neverDeleted, and a kept count': await run({ ...never, Pet: { counts: ['petStatus'] } }),
  };
  printTable(
    `${WRITERS} writers under one parent for ${SECONDS} s, with transactions of ${HELD_MS} ms`,
    ['', 'Writes a second', 'Transactions cancelled, %', 'Requests', 'Ended in 503'],
    Object.entries(results).map(([name, { rate, cancelled, requests, unavailable }]) => [
      name,
      rate,
      cancelled,
      String(requests),
      unavailable,
    ]),
  );
  printTarget('rate with neverDeleted, to 0.1.0', results.neverDeleted.rate / results['0.1.0'].rate, 'at least', 3);
  printTarget('503 answers with neverDeleted', results.neverDeleted.unavailable, 'at most', 0);
}
