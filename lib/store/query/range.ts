/** @module The part of an index partition that a query reads: what its ranges allow, from its cursor on. */
import type { QueryCommandInput } from '@aws-sdk/client-dynamodb';
import { normalize } from '../compare';
import { keyPart } from '../keys';
import type { EntityModel, IndexModel } from '../model';
import type { Attributes } from '../values';
import { isRange } from './choose-index';
import type { Condition, Start } from './types';

/** Sort keys, both included. They may take in a little too much, since the matcher sees every row. */
export interface KeyRange {
  readonly low?: string;
  readonly high?: string;
}

/** A key keeps only the first 200 bytes of a long value. */
const MAX_BOUND_BYTES = 190;
/** Above the keys of items without a value, and below all others. */
const LOWEST = '!$';

export function findRange(entity: EntityModel, index: IndexModel, conditions: readonly Condition[]): KeyRange {
  const sortKey = index.sort ?? entity.id.field;
  // Older keys may hold a value as it was sent or before it was renamed, and an id is always held as it is stored.
  const isUnsure = entity.migrationDue || (index.sort === undefined && entity.compare?.[sortKey] !== undefined);
  const lows: string[] = [];
  const highs: string[] = [];
  for (const { operator, values } of isUnsure
    ? []
    : conditions.filter((one) => one.field === sortKey && isRange(one))) {
    const part = keyPart(normalize(entity, sortKey, values[0]));
    if (values[0] === '' || Buffer.byteLength(part) > MAX_BOUND_BYTES) continue;
    // In a key a value is followed by "#", and a longer value goes on with "$" or above.
    lows.push(operator === 'gt' ? `${part}$` : operator.startsWith('lt') ? LOWEST : part);
    if (operator.startsWith('gt')) continue;
    highs.push(operator === 'prefix' ? `${part}\u{10FFFF}\u{10FFFF}` : operator === 'lte' ? `${part}$` : part);
  }
  return { low: lows.sort(byBytes).at(-1), high: highs.sort(byBytes)[0] };
}

/** The query of one partition of an index, and how to read an entry's position. Nothing if the range is empty. */
export function toIndexQuery(
  { slot }: IndexModel,
  partition: string,
  range: KeyRange,
  start: Start | undefined,
  descending: boolean,
): { input: Omit<QueryCommandInput, 'TableName'>; toPosition: (item: Attributes) => string } | undefined {
  if (slot > 0) {
    const IndexName = `gsi${slot}`;
    const input = toKeyCondition(IndexName, partition, range, start, descending);
    return input && { input: { ...input, IndexName }, toPosition: (item) => item[`${IndexName}sk`]?.S ?? '' };
  }
  const [pk = '', prefix = ''] = partition.split(' ');
  const high = range.high === undefined ? prefix.replace(/#$/, '$') : prefix + range.high;
  const from = start && { ...start, position: prefix + start.position };
  const input = toKeyCondition('', pk, { low: prefix + (range.low ?? ''), high }, from, descending);
  return input && { input, toPosition: ({ sk }) => sk?.S?.slice(prefix.length) ?? '' };
}

/** Gives nothing if the range is empty. The row at an exclusive `start` may be returned all the same. */
export function toKeyCondition(
  prefix: string,
  partition: string,
  range: KeyRange,
  start: Start | undefined,
  descending: boolean,
): Omit<QueryCommandInput, 'TableName'> | undefined {
  const low = [range.low ?? [], start && !descending ? start.position : []].flat().sort(byBytes).at(-1);
  const [high] = [range.high ?? [], start && descending ? start.position : []].flat().sort(byBytes);
  if (low !== undefined && high !== undefined && byBytes(low, high) > 0) return undefined;

  const orEqual = (bound: string): string => (bound === start?.position && !start.inclusive ? '' : '=');
  let bounds = '';
  if (low !== undefined) bounds = high === undefined ? `>${orEqual(low)} :low` : 'BETWEEN :low AND :high';
  else if (high !== undefined) bounds = `<${orEqual(high)} :high`;
  return {
    KeyConditionExpression: `${prefix}pk = :pk${bounds && ` AND ${prefix}sk ${bounds}`}`,
    ExpressionAttributeValues: {
      ':pk': { S: partition },
      ...(low !== undefined && { ':low': { S: low } }),
      ...(high !== undefined && { ':high': { S: high } }),
    },
    ScanIndexForward: !descending,
  };
}

/** Whether a position comes at or after the place where a query goes on. */
export function isFrom(start: Start | undefined, position: string, descending: boolean): boolean {
  if (!start) return true;
  const sign = byBytes(position, start.position);
  return sign === 0 ? Boolean(start.inclusive) : sign < 0 === descending;
}

function byBytes(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
