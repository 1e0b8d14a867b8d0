/** @module Streams of rows for a query: from an index or a set of ids, each with whether it matches. */
import type { StoreContext } from '../context';
import { isExpired } from '../expiry';
import { entityAddress, type Id } from '../keys';
import type { EntityModel, IndexModel } from '../model';
import { readHolder, toRow, type Row } from '../rows';
import { getItems, queryPages } from '../table';
import { getField } from '../values';
import { compileMatcher } from './match';
import { chunks, merge, type IndexEntry } from './merge';
import { planIndexRead } from './plan';
import { isFrom, toIndexQuery } from './range';
import type { Condition, IdSet, Start } from './types';

const USUAL_BATCH = 100;
const MAX_BATCH = 1000;

export interface Candidate {
  readonly row: Row;
  readonly position: string;
  readonly matches: boolean;
}

export interface Reading {
  readonly context: StoreContext;
  readonly entity: EntityModel;
  readonly conditions: readonly Condition[];
  readonly start?: Start;
  readonly descending: boolean;
  /** How many matches the reader expects to take. */
  readonly size: number;
}

export function readIndex(reading: Reading, index: IndexModel): AsyncGenerator<Candidate> {
  const { context, entity, conditions, start, descending, size } = reading;
  const { partitions, range, linked, filters } = planIndexRead(context, entity, index, conditions);
  const batch = Math.min(Math.max(size, filters ? USUAL_BATCH : 1), MAX_BATCH);

  const streams = partitions.map(async function* (partition): AsyncGenerator<IndexEntry, void> {
    const query = toIndexQuery(index, partition, range, start, descending);
    if (!query) return;
    const { input, toPosition } = query;
    const extra = Number(start !== undefined && input.KeyConditionExpression?.includes('BETWEEN'));
    for await (const { Items = [] } of queryPages(context, { ...input, Limit: batch + extra })) {
      for (const item of Items) {
        const position = toPosition(item);
        if (isFrom(start, position, descending)) yield { item, position: Buffer.from(position) };
      }
    }
  });
  const entries = merge(streams, descending);
  const rows = linked
    ? fetchRows(reading, map(entries, toReference), batch)
    : map(entries, (entry) => decode(entity, entry));
  return testRows(reading, rows, batch);
}

export function readSet(reading: Reading, set: IdSet): AsyncGenerator<Candidate> {
  const { conditions, start, descending, size } = reading;
  const others = conditions.filter((condition) => condition.set !== set);
  const batch = Math.min(Math.max(size, others.length > 0 ? USUAL_BATCH : 1), MAX_BATCH);
  return testRows(
    { ...reading, conditions: others },
    fetchRows(reading, set.read(start, descending, batch), batch),
    batch,
  );
}

type Untested = Omit<Candidate, 'matches'>;

function decode(entity: EntityModel, { item, position }: IndexEntry): Untested {
  return { row: toRow(entity, item), position: position.toString() };
}

function toReference({ item, position }: IndexEntry): { id: Id; position: string } {
  return { id: readHolder(item), position: position.toString() };
}

/** An entry that a lagging index still shows may have no row. */
async function* fetchRows(
  { context, entity }: Reading,
  references: AsyncIterable<{ id: Id; position: string }>,
  batch: number,
): AsyncGenerator<Untested> {
  for await (const chunk of chunks(references, batch)) {
    const items = await getItems(
      context,
      chunk.map(({ id }) => entityAddress(entity, id)),
    );
    for (const { id, position } of chunk) {
      const item = items.get(entityAddress(entity, id));
      if (item) yield { row: toRow(entity, item), position };
    }
  }
}

async function* testRows(
  { entity, conditions }: Reading,
  rows: AsyncIterable<Untested>,
  batch: number,
): AsyncGenerator<Candidate> {
  const matcher = compileMatcher(entity, conditions);
  const now = Date.now();
  const sets = conditions.flatMap(({ field, set }) => (set ? [{ field, set }] : []));
  const listIds = ({ row }: Untested, field: string): unknown[] => [getField(row.fields, field) ?? []].flat();

  // Only a set is worth waiting for a whole batch: it takes a call.
  for await (const chunk of chunks(rows, sets.length > 0 ? batch : 1)) {
    let matching = chunk.filter(({ row }) => matcher(row.fields) && !isExpired(row, now));
    for (const { field, set } of sets) {
      const kept = await set.keep(matching.flatMap((one) => listIds(one, field)).filter(isAnyId));
      matching = matching.filter((one) => listIds(one, field).some((id) => kept.has(id)));
    }
    for (const one of chunk) yield { ...one, matches: matching.includes(one) };
  }
}

function isAnyId(value: unknown): value is Id {
  return typeof value === 'string' || typeof value === 'bigint' || Number.isSafeInteger(value);
}

async function* map<T, U>(source: AsyncIterable<T>, change: (element: T) => U): AsyncGenerator<U> {
  for await (const element of source) yield change(element);
}
