/** @module Turns a list's filters into a query of one index, and the checks that the index leaves over. */
import { StoreError } from '../../../store/errors';
import type { ListOptions, Listing } from '../../../store/types';
import type { BuiltInCall } from '../../stages';
import { enter } from '../locate';
import type { Filter, ListConfig } from '../types';
import { asStored, meets, own, type Condition, type Item } from '../values';

/** Each value of a filter costs a call to the table. */
const MOST_VALUES = 50;

export interface Query {
  readonly read: (options: ListOptions) => Listing<object>;
  /** Absent when the index settles every filter. */
  readonly accepts?: (item: Item) => boolean;
  /** How many items `read` goes through. */
  readonly count: () => Promise<number>;
}

/** Resolves to nothing when no item can match. */
export async function queryOf(call: BuiltInCall, config: ListConfig): Promise<Query | undefined> {
  const place = await enter(call, config.scopes);
  const filters = await Promise.all(config.filters.map((filter) => conditionOf(call, filter)));
  const conditions = [...place.conditions, ...filters.flatMap((condition) => condition ?? [])];
  if (conditions.some(({ values }) => values.length === 0)) return undefined;

  const on = (field: string): Condition | undefined => conditions.find((condition) => condition.field === field);
  const indexed = config.indexes.find((fields) => fields.every(on))!.map((field) => on(field)!);
  const rest = conditions.filter((condition) => !indexed.includes(condition));
  const items = call.store[config.entity]!;
  const where =
    indexed.length > 0 ? Object.fromEntries(indexed.map(({ field, values }) => [field, values])) : undefined;
  return {
    read: (options) => (where ? items.find(where, options) : items.list(options)),
    accepts: rest.length > 0 ? (item) => rest.every((condition) => meets(item, condition)) : undefined,
    count: () => items.count(where),
  };
}

async function conditionOf(call: BuiltInCall, filter: Filter): Promise<Condition | undefined> {
  const { parameter, field, type, target } = filter;
  const given = [...new Set([own(call.params, parameter) ?? []].flat())];
  if (given.length === 0) return undefined;
  if (given.length > MOST_VALUES) {
    throw new StoreError('invalidValue', `"${parameter}" takes at most ${MOST_VALUES} values.`);
  }
  const values = given.flatMap((value) => asStored(value, type) ?? []);
  if (target?.by === undefined) return { field, values, idField: target?.idField };

  const targets = call.store[target.entity]!;
  const found = await Promise.all(values.map((value) => targets.getBy(target.by as never, value as never)));
  const ids = found.flatMap((item) => (item ? [own(item as Item, target.idField)] : []));
  return { field, values: ids, idField: target.idField };
}
