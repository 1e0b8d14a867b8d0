/** @module Turns a query into the index partitions to read, and the tests of what they return. */
import {
  checkCaller,
  nameCaller,
  entityNamed,
  isArrayKey,
  isLimitedToOwner,
  relationAt,
  type StoreContext,
} from '../context';
import { StoreError } from '../errors';
import { entityPartition, indexPartition, keyPart, linkPrefix, type Id } from '../keys';
import type { EntityModel, IndexModel } from '../model';
import { listSpellings, type Spelling } from '../spellings';
import { chooseIndex, isRange, type IndexChoice } from './choose-index';
import { findRange, type KeyRange } from './range';
import { equals, type Condition, type IdSet, type Query } from './types';
import { readValue } from './where';

const MAX_PARTITIONS = 1000;
/** A set up to this size is looked up id by id. A larger one filters what another index returns. */
const MAX_EXPANDED = 100;

export interface QueryPlan extends IndexChoice {
  /** With the owner's. */
  readonly conditions: readonly Condition[];
  /** Set when the rows to read are those of a set, and not those of the index. They come in the order of ids. */
  readonly source?: IdSet;
  /** What a cursor is valid for. It is the same for every way of writing the same query. */
  readonly identity: unknown;
}

/** How one index is read for a query. */
export interface IndexRead {
  readonly partitions: readonly string[];
  readonly range: KeyRange;
  /** Whether the partitions hold links or elements, whose rows must be fetched. */
  readonly linked: boolean;
  /** Whether some conditions are left for the matcher alone. */
  readonly filters: boolean;
  /** Whether each entry of the partitions is one match, so that DynamoDB can count them. */
  readonly countable: boolean;
}

/** Adds the condition that keeps a caller to their own rows. */
export function withOwner(context: StoreContext, entity: EntityModel, conditions: readonly Condition[]): Condition[] {
  checkCaller(context, entity);
  const owned =
    entity.owner && isLimitedToOwner(context, entity)
      ? [equals(entity.owner.field, nameCaller(context, entity.owner.byAccount))]
      : [];
  return [...owned, ...conditions];
}

export async function planQuery(context: StoreContext, entity: EntityModel, query: Query): Promise<QueryPlan> {
  const given = withOwner(context, entity, query.conditions);
  const conditions = await Promise.all(given.map((condition) => expand(entity, condition)));

  const source = conditions.find(({ field, set }) => set && field === entity.id.field)?.set;
  // Which index serves a set changes as the set does, and the order must not.
  const isPinned = given.some(({ set }) => set) && query.order?.field === undefined;
  const order = isPinned ? { ...query.order, field: entity.id.field } : query.order;
  const choice = chooseIndex(entity, { ...query, conditions, order });
  const identity = [
    [entity.key, choice.sort, given.map(describeCondition).sort()],
    Boolean(order?.descending),
    context.caller?.sub,
    // Keeps the cursors of built-in lists apart from those of handlers, in the form that 0.1.0 gave them.
    query.builtIn ? '[]' : undefined,
  ];
  return { ...choice, conditions, source, identity };
}

export function planIndexRead(
  context: StoreContext,
  entity: EntityModel,
  index: IndexModel,
  conditions: readonly Condition[],
): IndexRead {
  const keyed = index.fields.flatMap(
    (name) => conditions.find(({ field, operator }) => field === name && operator === 'eq') ?? [],
  );
  const valueLists = keyed.map(({ field, values }) =>
    [...new Set(values)].map((value) => listSpellings(entity, field, readValue(context, entity, field, value))),
  );
  const elements = keyed.find(({ field }) => isArrayKey(entity, field))?.values;
  const rest = conditions.filter((condition) => !keyed.includes(condition));
  return {
    partitions:
      index.slot === 0 ? listLinkPartitions(context, entity, index, valueLists) : listPartitions(entity, valueLists),
    range: findRange(entity, index, rest),
    linked: elements !== undefined,
    filters: rest.some((one) => !isRange(one) || one.field !== (index.sort ?? entity.id.field)),
    countable: rest.length === 0 && new Set(elements).size <= 1 && !entity.expires,
  };
}

async function expand({ id, shards }: EntityModel, condition: Condition): Promise<Condition> {
  const { field, set } = condition;
  if (!set || field === id.field) return condition;
  const ids: Id[] = [];
  for await (const { id: member } of set.read(undefined, false, MAX_EXPANDED + 1)) {
    if (ids.push(member) * shards > MAX_EXPANDED) return condition;
  }
  return equals(field, ...ids);
}

export function checkPartitions(count: number): void {
  if (count <= MAX_PARTITIONS) return;
  throw new StoreError('tooLarge', `The query has too many values: its limit is ${MAX_PARTITIONS} index partitions.`);
}

/** One for each combination of values, in each of their spellings and in each shard. */
function listPartitions(entity: EntityModel, valueLists: readonly Spelling[][][]): string[] {
  checkPartitions(valueLists.reduce((count, values) => count * values.length, entity.shards));
  let combinations: Spelling[][] = [[]];
  for (const values of valueLists)
    combinations = combinations.flatMap((start) => values.flat().map((one) => [...start, one]));
  const shards = Array.from({ length: entity.shards }, (_, shard) => shard);
  const partitions = combinations.flatMap((values) => shards.map((at) => indexPartition(entity, values, at)));
  return [...new Set(partitions)];
}

/** Each is a target's partition and the start of its links' sort keys, with a space between. */
function listLinkPartitions(
  context: StoreContext,
  entity: EntityModel,
  { fields: [name = ''] }: IndexModel,
  [values = []]: readonly Spelling[][][],
): string[] {
  checkPartitions(values.length);
  const target = entityNamed(context, relationAt(entity, name)?.target ?? '');
  const toPartition = ({ field, value }: Spelling): string =>
    `${entityPartition(target, value as Id)} ${linkPrefix(entity, field)}`;
  return [...new Set(values.flat().map(toPartition))];
}

function describeCondition({ field, operator, values, moving }: Condition): string[] {
  const parts = moving ? [] : [...new Set(values.map(keyPart))].sort();
  return [operator === 'eq' ? field : `${field} ${operator}`, ...parts];
}
