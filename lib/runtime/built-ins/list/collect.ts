/** @module Reads one page of a list, ending at a position from which the next page can go on. */
import { HttpError } from '../../http-error';
import { isItem, type Item } from '../values';
import type { Query } from './query';
import type { Window } from './window';

/** Lambda's 6 MB, less room for the envelope and the headers. */
const MOST_BYTES = 5_500_000;
/** What one request may go through, so that it ends well within the gateway's 30 seconds. */
const MOST_READ = 50_000;
const BATCH = 1000;
/** The least to read at a time when some items will be passed over. */
const SIFTING_BATCH = 100;

export interface Collected {
  readonly items: readonly Item[];
  /** Absent at the end of the list. */
  readonly cursor?: string;
}

export async function collect(
  query: Query,
  window: Window,
  show: (items: readonly Item[]) => Promise<Item[]>,
): Promise<Collected> {
  const limit = window.limit ?? Infinity;
  const items: Item[] = [];
  let { cursor } = window;
  let skip = cursor === undefined ? window.offset : 0;
  let room = MOST_BYTES;
  let read = 0;
  let upTo: number | undefined;
  for (;;) {
    const wanted = Math.max(skip + limit - items.length, query.accepts ? SIFTING_BATCH : 1);
    const page = await query.read({ cursor, limit: upTo ?? Math.min(wanted, BATCH) });
    const batch = page.items as Item[];
    const matches = query.accepts ? batch.filter(query.accepts) : batch;
    const shown = await show(matches.slice(skip, skip + limit - items.length));

    let taken = 0;
    let left = room;
    while (taken < shown.length && ((left -= sizeOf(shown[taken])) >= 0 || items.length + taken === 0)) taken++;
    const beyond = matches[skip + taken];
    if (beyond !== undefined) {
      // The store gives a cursor only for the end of a batch, so read again up to the first item that is left out.
      upTo = batch.indexOf(beyond);
      if (upTo === 0) return { items, cursor };
      continue;
    }

    items.push(...shown);
    room = left;
    skip = Math.max(0, skip - matches.length);
    read += batch.length;
    cursor = page.cursor;
    if (cursor === undefined || upTo !== undefined || items.length >= limit) return { items, cursor };
    if (read < MOST_READ) continue;
    if (skip > 0) throw new HttpError(400, `A page cannot start more than ${MOST_READ} items into a list.`);
    return { items, cursor };
  }
}

export async function countMatches({ read, accepts, count }: Query): Promise<number> {
  if (!accepts) return count();
  let total = 0;
  let seen = 0;
  for await (const item of read({})) {
    if (++seen > MOST_READ) throw new HttpError(400, `These filters leave more than ${MOST_READ} items to count.`);
    if (isItem(item) && accepts(item)) total++;
  }
  return total;
}

/** The body is a string within Lambda's JSON envelope, so its quotes and backslashes are escaped a second time. */
function sizeOf(item: unknown): number {
  const text = JSON.stringify(item, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return Buffer.byteLength(JSON.stringify(text));
}
