/** @module Reads or counts the rows that a query matches, in one order. */
import type { StoreContext } from '../context';
import { StoreError } from '../errors';
import { indexPosition } from '../keys';
import type { EntityModel } from '../model';
import type { Row } from '../rows';
import { queryPages } from '../table';
import { countBytes } from '../values';
import { readCursor, writeCursor } from './cursor';
import { readKeptCount } from './kept-count';
import { planIndexRead, planQuery, withOwner, type QueryPlan } from './plan';
import { findStart, isConcealed, nameRows } from './position';
import { isFrom, toIndexQuery } from './range';
import { readIndex, readSet, type Candidate, type Reading } from './sources';
import type { Query } from './types';

/** What a sort without an index may read, for each page. */
const MAX_SORTED = 10_000;
const MAX_SORTED_BYTES = 24_000_000;

/** A row that a query has read. */
export interface ReadRow extends Row {
  /** False for a row that the index returned and a further condition rules out. */
  readonly matches: boolean;
  /** Continues the same query after this row. */
  cursor(): string;
}

/** Yields every row that is read, so that a reader can stop after a number of them and go on later. */
export async function* readRows(context: StoreContext, entity: EntityModel, query: Query): AsyncGenerator<ReadRow> {
  const plan = await planQuery(context, entity, query);
  const { identity, sort, conditions } = plan;
  const { cursor, size = 100 } = query.page ?? {};
  const start = cursor === undefined ? undefined : await findStart(context, entity, sort, readCursor(identity, cursor));
  const reading = { context, entity, conditions, start, size, descending: Boolean(query.order?.descending) };

  let previous: { next?: Row } = {};
  for await (const { row, position, matches } of await readInOrder(reading, plan)) {
    const current: typeof previous = {};
    previous.next = row;
    previous = current;
    const place = (): string => (isConcealed(entity, sort) ? nameRows(row, current.next) : position);
    yield { ...row, matches, cursor: () => writeCursor(identity, place()) };
  }
}

export async function* findRows(context: StoreContext, entity: EntityModel, query: Query): AsyncGenerator<ReadRow> {
  for await (const row of readRows(context, entity, query)) if (row.matches) yield row;
}

/** Rows that a filter must see are read and counted here. With more of those than `maxRead`, the count is `Infinity`. */
export async function countRows(
  context: StoreContext,
  entity: EntityModel,
  query: Query,
  maxRead = Infinity,
): Promise<number> {
  const kept = entity.counts && (await readKeptCount(context, entity, withOwner(context, entity, query.conditions)));
  if (kept !== undefined) return kept;
  const plan = await planQuery(context, entity, { ...query, order: { byId: true } });
  const { index, conditions, source } = plan;
  const { partitions, countable, filters } = planIndexRead(context, entity, index, conditions);
  let total = 0;
  if (countable) {
    const countPartition = async (partition: string): Promise<void> => {
      const { input } = toIndexQuery(index, partition, {}, undefined, false) ?? {};
      for await (const { Count = 0 } of queryPages(context, { ...input, Select: 'COUNT' })) total += Count;
    };
    await Promise.all(partitions.map(countPartition));
    return total;
  }
  let read = 0;
  for await (const { matches } of readAll({ context, entity, conditions }, plan)) {
    if ((filters || source) && ++read > maxRead) return Infinity;
    if (matches) total++;
  }
  return total;
}

async function readInOrder(reading: Reading, plan: QueryPlan): Promise<AsyncIterable<Candidate> | Candidate[]> {
  const { index, source, sort, ordered } = plan;
  if (source && sort === undefined) return readSet(reading, source);
  if (!source && sort === index.sort) return readIndex(reading, index);

  const sorted = await sortInMemory(reading, plan);
  if (sorted) return sorted;
  if (ordered) return readIndex(reading, ordered);
  const { name, id } = reading.entity;
  const message =
    `There are too many items of ${name} to sort by ${sort ?? id.field} without an index: the limit is ${MAX_SORTED}. ` +
    'Narrow the query, or add an index with that sort to x-entity.indexes.';
  throw new StoreError('invalidValue', message);
}

/** Gives nothing if there is too much to read. */
async function sortInMemory(reading: Reading, plan: QueryPlan): Promise<Candidate[] | undefined> {
  const { entity, start, descending } = reading;
  const found: (Candidate & { readonly key: Buffer })[] = [];
  let read = 0;
  let bytes = 0;
  for await (const { row, matches } of readAll(reading, plan)) {
    bytes += countBytes(row.item);
    if (++read > MAX_SORTED || bytes > MAX_SORTED_BYTES) return undefined;
    const position = indexPosition(entity, plan, row.id, row.fields);
    if (matches && isFrom(start, position, descending))
      found.push({ row, position, matches, key: Buffer.from(position) });
  }
  return found.sort((a, b) => a.key.compare(b.key) * (descending ? -1 : 1));
}

function readAll(
  { context, entity, conditions }: Pick<Reading, 'context' | 'entity' | 'conditions'>,
  { index, source }: QueryPlan,
): AsyncGenerator<Candidate> {
  const reading = { context, entity, conditions, descending: false, size: Infinity };
  return source ? readSet(reading, source) : readIndex(reading, index);
}
