/** @module Answers a count from the one that is kept for its fields. */
import type { StoreContext } from '../context';
import { PART_PREFIX, toCountKey, toCountPartition } from '../counts';
import type { EntityModel } from '../model';
import { queryPages } from '../table';
import type { Fields } from '../values';
import { checkPartitions } from './plan';
import type { Condition } from './types';
import { readValue } from './where';

/** Gives nothing unless the conditions give values for exactly the fields of a count that is complete. */
export async function readKeptCount(
  context: StoreContext,
  entity: EntityModel,
  conditions: readonly Condition[],
): Promise<number | undefined> {
  const isGiven = (name: string): boolean => conditions.some((one) => one.field === name && one.operator === 'eq');
  const count = entity.counts?.find(
    ({ fields, filling }) => !filling && fields.length === conditions.length && fields.every(isGiven),
  );
  if (!count) return undefined;

  checkPartitions(conditions.reduce((product, { values }) => product * values.length, entity.shards));
  let combinations: Fields[] = [{}];
  for (const { field, values } of conditions) {
    const read = values.map((value) => readValue(context, entity, field, value));
    combinations = combinations.flatMap((start) => read.map((value) => ({ ...start, [field]: value })));
  }
  const keys = new Set(combinations.flatMap((fields) => toCountKey(entity, count, fields) ?? []));
  let total = 0;
  const addUp = async (partition: string): Promise<void> => {
    const pages = queryPages(context, {
      KeyConditionExpression: 'pk = :pk AND begins_with(sk, :prefix)',
      ExpressionAttributeValues: { ':pk': { S: partition }, ':prefix': { S: PART_PREFIX } },
      ConsistentRead: !entity.eventualReads,
    });
    for await (const { Items = [] } of pages) for (const item of Items) total += Number(item.total?.N);
  };
  const shards = Array.from({ length: entity.shards }, (_, shard) => shard);
  await Promise.all([...keys].flatMap((key) => shards.map((shard) => addUp(toCountPartition(key, shard)))));
  // A query is no snapshot: it may see an item leave one part, and not yet have seen it enter another.
  return Math.max(0, total);
}
