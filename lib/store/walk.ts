/** @module Reads the rows that a query matches, from all of its partitions, in one order. */
import type { QueryCommandInput } from '@aws-sdk/client-dynamodb';
import { readCursor, writeCursor } from './cursor';
import { entityAddress } from './keys';
import type { EntityModel, IndexModel } from './model';
import { holderOf, toRow, type Row } from './rows';
import type { Scope } from './scope';
import { planSearch, type Criteria } from './search';
import { getItems, queryPages } from './table';
import type { Attributes } from './values';

const MAX_BATCH = 1000;

export interface Query extends Criteria {
  readonly descending?: boolean;
  readonly cursor?: string;
  /** How many rows the reader expects to take. The first calls fetch that many. */
  readonly batch?: number;
  /** Anything more that cursors are bound to. */
  readonly scope?: string;
}

export interface FoundRow extends Row {
  /** Continues the same query after this row. */
  cursor(): string;
}

interface IndexEntry {
  readonly item: Attributes;
  /** DynamoDB orders keys by their UTF-8 bytes, which JavaScript's strings do not. */
  readonly position: Buffer;
}

export async function* walk(scope: Scope, entity: EntityModel, query: Query): AsyncGenerator<FoundRow, void> {
  const { index, partitions, linked, identity, matches } = planSearch(scope, entity, query);
  const descending = Boolean(query.descending);
  const binding = [identity, descending, scope.caller?.sub, query.scope];
  const after = query.cursor === undefined ? undefined : readCursor(binding, query.cursor);
  const batch = Math.max(1, Math.min(Math.ceil(query.batch ?? 100), MAX_BATCH));

  const streams = partitions.map(async function* (partition): AsyncGenerator<IndexEntry, void> {
    const input = { ...indexQuery(index, partition, after, descending), Limit: batch };
    for await (const { Items = [] } of queryPages(scope, input)) {
      for (const item of Items) yield { item, position: Buffer.from(item[`gsi${index.slot}sk`]!.S!) };
    }
  });
  const entries = merge(streams, descending);
  for await (const { item, position } of linked ? follow(scope, entity, entries, batch) : entries) {
    const row = toRow(entity, item);
    if (matches(row.fields)) yield { ...row, cursor: () => writeCursor(binding, position.toString()) };
  }
}

export async function count(scope: Scope, entity: EntityModel, where?: object): Promise<number> {
  const { index, partitions, exact } = planSearch(scope, entity, { where, byId: true });
  let total = 0;
  if (exact) {
    const counting = partitions.map(async (partition) => {
      for await (const { Count = 0 } of queryPages(scope, { ...indexQuery(index, partition), Select: 'COUNT' })) {
        total += Count;
      }
    });
    await Promise.all(counting);
  } else {
    const rows = walk(scope, entity, { where, byId: true, batch: MAX_BATCH });
    while (!(await rows.next()).done) total++;
  }
  return total;
}

/** Each item of `source`, in arrays of up to `size`. */
export async function* chunks<T>(source: AsyncIterable<T>, size: number): AsyncGenerator<T[], void> {
  let chunk: T[] = [];
  for await (const element of source) {
    if (chunk.push(element) < size) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

function indexQuery(
  { slot }: IndexModel,
  partition: string,
  after?: string,
  descending = false,
): Omit<QueryCommandInput, 'TableName'> {
  const bound = after === undefined ? '' : ` AND gsi${slot}sk ${descending ? '<' : '>'} :after`;
  return {
    IndexName: `gsi${slot}`,
    KeyConditionExpression: `gsi${slot}pk = :pk${bound}`,
    ExpressionAttributeValues: { ':pk': { S: partition }, ...(after !== undefined && { ':after': { S: after } }) },
    ScanIndexForward: !descending,
  };
}

/** A row that is in several partitions has the same position in each, and comes out once. */
async function* merge(
  streams: readonly AsyncGenerator<IndexEntry, void>[],
  descending: boolean,
): AsyncGenerator<IndexEntry, void> {
  const heads = new Map<AsyncGenerator<IndexEntry, void>, IndexEntry>();
  for (let spent = streams; ;) {
    const advancing = spent.map(async (stream) => {
      const next = await stream.next();
      if (next.done) heads.delete(stream);
      else heads.set(stream, next.value);
    });
    await Promise.all(advancing);
    if (heads.size === 0) return;
    const first = [...heads.values()].reduce((a, b) => (a.position.compare(b.position) < 0 !== descending ? a : b));
    yield first;
    spent = [...heads].filter(([, head]) => head.position.equals(first.position)).map(([stream]) => stream);
  }
}

/** Swaps each link for its row's item. A link that a lagging index still shows may have none. */
async function* follow(
  scope: Scope,
  entity: EntityModel,
  links: AsyncIterable<IndexEntry>,
  batch: number,
): AsyncGenerator<IndexEntry, void> {
  for await (const chunk of chunks(links, batch)) {
    const addresses = chunk.map(({ item }) => entityAddress(entity, holderOf(item)));
    const items = await getItems(scope, addresses);
    for (const [at, { position }] of chunk.entries()) {
      const item = items.get(addresses[at]!);
      if (item) yield { item, position };
    }
  }
}
