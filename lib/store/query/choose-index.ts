/** @module Chooses the index that answers a query. */
import { StoreError } from '../errors';
import type { EntityModel, IndexModel } from '../model';
import { getField } from '../values';
import type { Condition, Query } from './types';

export interface IndexChoice {
  /** It holds every item that it should. */
  readonly index: IndexModel;
  /** The field that orders the results, unless that is the id. If it is not the index's, they are sorted in memory. */
  readonly sort?: string;
  /** The best index that has this order, for when there are too many matches to sort. */
  readonly ordered?: IndexModel;
}

/** The conditions of `query` include the owner's, where the caller sees only their own rows. */
export function chooseIndex(entity: EntityModel, query: Query): IndexChoice {
  const { conditions, order, builtIn } = query;
  const given = conditions.filter(({ operator }) => operator === 'eq').map(({ field }) => field);
  const usable = entity.indexes.filter(({ fields }) => fields.every((field) => given.includes(field)));
  if (usable.length === 0 && !entity.migrationDue) throw noIndex(entity);
  const [best] = usable.toSorted(byPreference(entity, query));

  // An index that stands in for a filling one should give the same order.
  const inherited =
    best?.filling && !order?.byId && (best.sort === undefined || !builtIn) ? (best.sort ?? entity.id.field) : undefined;
  const field = order?.field ?? inherited;
  const complete = usable
    .filter(({ filling }) => !filling)
    .sort(byPreference(entity, { ...query, order: { ...order, field } }));
  const [index] = complete;
  if (!index) throw new StoreError('unavailable', `${entity.name} cannot be listed until it is migrated.`);
  if (field === undefined) return { index, sort: index.sort };
  const sort = field === entity.id.field ? undefined : field;
  return { index, sort, ordered: complete.find((one) => one.sort === sort) };
}

/** Only an entity without spare indexes can lack the index of all its items. */
function noIndex({ name, indexes }: EntityModel): StoreError {
  const choices = [...new Set(indexes.map(({ fields }) => fields.join(' and ')))].join(', or for ');
  const remedy = choices === '' ? 'Add one to x-entity.indexes' : `Give a value for ${choices}`;
  return new StoreError('invalidValue', `No index of ${name} serves this query. ${remedy}.`);
}

export function isRange({ operator }: Condition): boolean {
  return /^(gte?|lte?|prefix)$/.test(operator);
}

/** Puts first the index that is likely to be read least. Ties go to the lower slot. */
function byPreference(entity: EntityModel, { conditions, order }: Query): (a: IndexModel, b: IndexModel) => number {
  const isSelective = (name: string): boolean => conditions.some(({ field, selective }) => selective && field === name);
  const isEnum = (name: string): boolean => getField(entity.enums, name) !== undefined;
  const scores = ({ fields, sort, filling }: IndexModel): number[] => {
    const others = fields.filter((field) => field !== entity.owner?.field || entity.owner.read === 'all');
    const sortKey = sort ?? entity.id.field;
    // Sorting reads every match for each page. That pays only where a free value leaves few of them.
    const forOrder = [fields.filter((field) => !isEnum(field)).length, Number(sortKey === order?.field)];
    return [
      others.filter(isSelective).length,
      ...(order?.field === undefined ? [] : forOrder),
      others.length,
      -others.filter(isEnum).length,
      fields.length,
      Number(conditions.some((one) => one.field === sortKey && isRange(one))),
      Number(!filling),
      Number((sort === undefined) === Boolean(order?.byId)),
    ];
  };
  return (a, b) => {
    const ofA = scores(a);
    const differences = scores(b).map((score, at) => score - (ofA[at] ?? 0));
    return differences.find((difference) => difference !== 0) ?? a.slot - b.slot;
  };
}
