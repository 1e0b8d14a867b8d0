/** @module From a request's path to the item that it names, through each of its parents. */
import { StoreError } from '../../store/errors';
import { getContext, openInternals, type Condition, type Id, type Stored } from '../../store/internals';
import { invalidBody } from '../invalid-request';
import type { BuiltInCall } from '../stages';
import type { Locator, ParentParameter } from './types';
import { asStored, own, type Item } from './values';
import { resolveValue } from '../../store/sources';

/** What a path says of the items below it. */
export interface ResolvedParents {
  readonly conditions: readonly Condition[];
  /** The fields that it gives a new item. */
  readonly fields: Item;
  /** Whose the parent is, if the items are private through it. */
  readonly owner?: Id;
}

/** Throws unless each parent exists and lies within the one before. */
export async function resolveParents(call: BuiltInCall, parents: readonly ParentParameter[]): Promise<ResolvedParents> {
  let conditions: Condition[] = [];
  let owner: Id | undefined;
  const repeated: [string, unknown][] = [];
  for (const step of parents) {
    let value = asStored(own(call.params, step.parameter), step.type);
    if (step.parent) {
      const { fields } = await locate(call, step.parent, conditions);
      value = own(fields, step.parent.idField);
      owner = step.owner === undefined ? undefined : (own(fields, step.owner) as Id);
      conditions = [];
    }
    if (value === undefined) throw new StoreError('notFound', `Nothing has that ${step.parameter}.`);
    conditions.push({ field: step.field, operator: 'eq', values: [value], selective: true });
    if (step.repeatedIn !== undefined) repeated.push([step.repeatedIn, value]);
  }
  const fields = Object.fromEntries([...repeated, ...conditions.map(({ field, values }) => [field, values[0]])]);
  return { conditions, fields, owner };
}

/** The item that the request names. One that belongs under another parent does not exist here. */
export async function locate(
  call: BuiltInCall,
  locator: Locator,
  conditions: readonly Condition[],
  further: readonly Condition[] = [],
  body?: Item,
): Promise<Stored> {
  const id = await resolveId(call, locator, conditions, body);
  const stored = await openInternals(call.store, locator.entity).peek(id, [...conditions, ...further]);
  if (stored === undefined) throw notFound(locator);
  return stored;
}

/** Only a natural key takes a read. Whether the item exists, and meets the conditions, is left to the caller. */
export async function resolveId(
  call: BuiltInCall,
  locator: Locator,
  conditions: readonly Condition[],
  body: Item = {},
): Promise<unknown> {
  const { entity, parameter, field, idField, type, compound } = locator;
  if (locator.isCaller) return resolveValue(getContext(call.store), { from: 'account' });
  const given = parameter === undefined ? own(body, field) : own(call.params, parameter);
  if (given === undefined || given === null) throw invalidBody(`is required, to say which ${entity} is meant`, field);
  const key = asStored(given, type);
  if (key === undefined) throw notFound(locator);
  if (field === idField) return key;

  const value = compound === undefined ? key : compoundKey(conditions, key);
  const [id] = await openInternals(call.store, entity).idsBy(compound ?? field, [value]);
  if (id === undefined) throw notFound(locator);
  return id;
}

/** A path segment cannot hold a slash, so no two places and keys give the same text. */
export function compoundKey(conditions: readonly Condition[], key: unknown): string {
  return [...conditions.map(({ values }) => values[0]), key].join('/');
}

export function notFound({ entity, field }: Locator): StoreError {
  return new StoreError('notFound', `There is no ${entity} with that ${field}.`);
}
