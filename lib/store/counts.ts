/**
 * @module Counts that are kept, and change in the same transaction as their rows.
 *
 * A row lists the counts that include it, and each write applies the difference. So no row is counted twice, whether a
 * write, a migration or the code of another layout gets to it first. A count is the sum of many items, of which a
 * write takes one at random, so that simultaneous writes seldom meet.
 */
import { indexPartition, type Address } from './keys';
import type { CountModel, EntityModel } from './model';
import { spell } from './spellings';
import { itemAt, type UnitOfWork } from './unit-of-work';
import { getField, isScalar, type Attributes, type Fields } from './values';

/** One read unit covers about this many. */
const PARTS = 64;
export const PART_PREFIX = 'total#';

/** The key of the count that includes a row with these fields, if it has a value for each. */
export function toCountKey(entity: EntityModel, count: CountModel, fields: Fields): string | undefined {
  const spellings = count.fields.flatMap((field) => {
    const value = getField(fields, field);
    return isScalar(value) ? [spell(entity, field, value)] : [];
  });
  if (spellings.length < count.fields.length) return undefined;
  return `!count${count.version}#${indexPartition(entity, spellings, 0)}`;
}

export function listCountKeys(entity: EntityModel, fields: Fields): string[] {
  return (entity.counts ?? []).flatMap((count) => toCountKey(entity, count, fields) ?? []);
}

export function toCountPartition(key: string, shard: number): string {
  return shard > 0 ? `${key}#${shard}` : key;
}

export function readCounted(item: Attributes | undefined): string[] {
  return item?.counted?.L?.map(({ S = '' }) => S) ?? [];
}

/** Moves the loaded row at `address` into exactly these counts. Gives the attribute that records them. */
export function stageCounts(
  work: UnitOfWork,
  entity: EntityModel,
  address: Address,
  keys: readonly string[],
): Attributes {
  const part = Math.floor(work.spread * PARTS * entity.shards);
  const add = (key: string, amount: number): void => {
    const at = `${toCountPartition(key, Math.floor(part / PARTS))} ${PART_PREFIX}${part % PARTS}`;
    const sum = (work.increments.get(at) ?? 0) + amount;
    if (sum === 0) work.increments.delete(at);
    else work.increments.set(at, sum);
  };
  for (const key of readCounted(itemAt(work, address))) add(key, -1);
  for (const key of keys) add(key, 1);
  return keys.length > 0 ? { counted: { L: keys.map((S) => ({ S })) } } : {};
}
