/** @module Keeps a test's changes, and runs `onChange` on them when the test asks. */
import { TTL_ATTRIBUTE } from '../model/data/types';
import type { Database } from '../local/database';
import { trackExpiry } from '../local/streams/expiry';
import { toRecord, type StreamedTable, type StreamRecord } from '../local/streams/records';
import { callHook, type ChangeService } from '../runtime/changes';
import { readChanges } from '../store/changes/decode';
import { getContext } from '../store/internals';
import type { Store } from '../store/types';
import { createLambdaContext } from './request';
import { TABLE_NAME } from './table';

/** How many times in a row changes may cause others, before that is taken for a loop. */
const MAX_ROUNDS = 300;

const TABLE: StreamedTable = {
  name: TABLE_NAME,
  streamArn: `arn:aws:dynamodb:us-east-1:123456789012:table/${TABLE_NAME}/stream/local`,
  region: 'us-east-1',
  keyNames: ['pk', 'sk'],
  viewType: 'NEW_AND_OLD_IMAGES',
  ttlAttribute: TTL_ATTRIBUTE,
};

/** Returns `settled`. A change on which a hook throws is not tried again. */
export function recordChanges(database: Database, hooks: ChangeService['hooks'], store: Store): () => Promise<void> {
  const pending: StreamRecord[] = [];
  const expiry = trackExpiry(database, () => TABLE);
  database.watch?.(TABLE_NAME, (changes) => {
    for (const change of changes) pending.push(...[toRecord(TABLE, change, expiry.note(change)) ?? []].flat());
  });

  async function deliver(record: StreamRecord | undefined): Promise<void> {
    const delivery = { store, signal: new AbortController().signal, lambdaContext: createLambdaContext('onChange') };
    for (const change of record ? readChanges(getContext(store).model, record) : []) {
      await callHook(hooks, change, delivery);
    }
  }

  async function drain(): Promise<void> {
    for (let round = 0; round <= MAX_ROUNDS; round++) {
      await expiry.sweepSecond();
      if (pending.length === 0) return;
      for (let left = pending.length; left > 0; left--) await deliver(pending.shift());
    }
    throw new Error(
      `Changes have caused others ${MAX_ROUNDS} times in a row. ` +
        'An onChange that writes must come to a point where it changes nothing.',
    );
  }

  let drains = Promise.resolve();
  return () => (drains = drains.then(drain, drain));
}
