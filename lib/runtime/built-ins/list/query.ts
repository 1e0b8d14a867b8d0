/** @module Turns a list's filters into a query of one index, and the checks that the index leaves over. */
import { internalsOf } from '../../../store/internals';
import { InvalidRequest } from '../../invalid-request';
import type { BuiltInCall } from '../../stages';
import { enter } from '../locate';
import type { Filter, ListConfig } from '../types';
import { asStored, own, type Condition, type Item } from '../values';

/** Each value of a filter costs a call to the table. */
const MOST_VALUES = 50;

export interface Query {
  readonly where: Item;
  /** What the items that the index gives must meet as well. */
  readonly rest: readonly Condition[];
}

export async function queryOf(call: BuiltInCall, config: ListConfig): Promise<Query> {
  const place = await enter(call, config.scopes);
  const filters = await Promise.all(config.filters.map((filter) => conditionOf(call, filter)));
  const conditions = [...place.conditions, ...filters.flatMap((condition) => condition ?? [])];

  const on = (field: string): Condition | undefined => conditions.find((condition) => condition.field === field);
  const indexed = config.indexes.find((fields) => fields.every(on))!.map((field) => on(field)!);
  return {
    where: Object.fromEntries(indexed.map(({ field, values }) => [field, values])),
    rest: conditions.filter((condition) => !indexed.includes(condition)),
  };
}

async function conditionOf(
  call: BuiltInCall,
  { parameter, field, type, target }: Filter,
): Promise<Condition | undefined> {
  const given = [...new Set([own(call.params, parameter) ?? []].flat())];
  if (given.length === 0) return undefined;
  if (given.length > MOST_VALUES) {
    throw new InvalidRequest([{ in: 'query', field: parameter, message: `must have at most ${MOST_VALUES} values` }]);
  }
  const values = given.flatMap((value) => asStored(value, type) ?? []);
  return { field, values: target ? await internalsOf(call.store, target.entity).idsBy(target.by, values) : values };
}
