/** @module From a request's path to the item that it names, through each of its parents. */
import { StoreError } from '../../store/errors';
import type { EntityTransaction, EntityTypes } from '../../store/types';
import type { BuiltInCall } from '../stages';
import type { Locator, Scope } from './types';
import { asStored, meets, own, type Condition, type Item } from './values';

/** What the path says of the items below it. */
export interface Place {
  readonly conditions: readonly Condition[];
  /** The fields that it fixes, as they are written. */
  readonly fields: Item;
}

/** Throws unless each parent exists and lies within the one before. */
export async function enter(call: BuiltInCall, scopes: readonly Scope[]): Promise<Place> {
  let conditions: Condition[] = [];
  let fields: Item = {};
  let repeated: Item = {};
  for (const { parameter, field, type, parent, embeds, owner, repeatedIn } of scopes) {
    let value = asStored(own(call.params, parameter), type);
    if (parent) {
      const item = await locate(call, parent, { conditions, fields });
      value = own(item, parent.idField);
      conditions = [];
      fields = owner ? { [owner.to]: own(item, owner.from) } : {};
    }
    if (value === undefined) throw new StoreError('notFound', `Nothing has that ${parameter}.`);
    const idField = embeds ? parent?.idField : undefined;
    conditions = [...conditions, { field, values: [value], idField }];
    fields = { ...fields, [field]: idField === undefined ? value : { [idField]: value } };
    if (repeatedIn !== undefined) repeated = { ...repeated, [repeatedIn]: value };
  }
  return { conditions, fields: { ...repeated, ...fields } };
}

/** The item that the request names. One that belongs under another parent does not exist here. */
export async function locate(call: BuiltInCall, locator: Locator, place: Place, body?: Item): Promise<Item> {
  const items = call.store[locator.entity]!;
  const key = keyOf(call, locator, body);
  if (locator.field === locator.idField) return fetchWithin(items, locator, key, place);
  const found = await items.getBy(
    (locator.compound ?? locator.field) as never,
    (locator.compound === undefined ? key : compoundKey(place, key)) as never,
  );
  return within(found, locator, place);
}

export async function fetchWithin(
  items: EntityTransaction<EntityTypes>,
  locator: Locator,
  id: unknown,
  place: Place,
): Promise<Item> {
  return within(await items.get(id), locator, place);
}

export function keyOf(call: BuiltInCall, locator: Locator, body: Item = {}): unknown {
  const { parameter, field, type } = locator;
  const given = parameter === undefined ? own(body, field) : own(call.params, parameter);
  if (given === undefined || given === null) {
    throw new StoreError('invalidValue', `"${field}" is required, to say which ${locator.entity} is meant.`, field);
  }
  const key = asStored(given, type);
  if (key === undefined) throw notFound(locator);
  return key;
}

/** A path segment cannot hold a slash, so no two pairs give the same text. */
export function compoundKey(place: Place, key: unknown): string {
  return [...place.conditions.map(({ values }) => values[0]), key].join('/');
}

function within(found: object | undefined, locator: Locator, place: Place): Item {
  const item = found as Item | undefined;
  if (item === undefined || !place.conditions.every((condition) => meets(item, condition))) throw notFound(locator);
  return item;
}

function notFound({ entity, field }: Locator): StoreError {
  return new StoreError('notFound', `There is no ${entity} with that ${field}.`);
}
