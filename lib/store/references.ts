/** @module Finds the items that the relation fields of an input mean. */
import { MAX_ACTIONS, tooManyActions } from './commit';
import { StoreError } from './errors';
import { refer } from './fences';
import { describe, toId } from './ids';
import { entityAddress, type Address, type Id } from './keys';
import type { EntityModel, RelationModel } from './model';
import { listClaims, readHolder, referencesIn } from './rows';
import { entityNamed, nameCaller } from './context';
import { getField, isObject, isScalar, setField, type Fields } from './values';
import { itemAt, load, visibleRowAt, type UnitOfWork } from './unit-of-work';
import { loadRows, storedId, type RowKey } from './lookup';
import { isUnsetId } from './unset';

/** Repeats need no links of their own, but each is still matched and joined. */
const MAX_ELEMENTS = 1000;

/** One element of a relation field. */
export interface Reference {
  readonly field: string;
  readonly target: EntityModel;
  readonly id?: Id;
  /** The unique values to try, where the id does not settle it. */
  readonly names: readonly Address[];
  /** What to create if nothing matches. */
  readonly mention?: Fields;
}

export function readReferences(work: UnitOfWork, relation: RelationModel, input: Fields): Reference[] {
  const { field, many } = relation;
  const value = getField(input, field);
  if (value !== undefined && value !== null && Array.isArray(value) !== many) {
    throw new StoreError('invalidValue', `${field} must ${many ? '' : 'not '}be an array.`, field);
  }
  if (Array.isArray(value) && value.length > MAX_ELEMENTS) {
    const limits = `${MAX_ELEMENTS} elements, and DynamoDB's for one transaction is ${MAX_ACTIONS} items`;
    throw new StoreError('tooLarge', `${field} is too long. The limit for an array of references is ${limits}.`, field);
  }
  const target = entityNamed(work.context, relation.target);
  const references = referencesIn(input, relation).map((element) =>
    relation.shows === 'item' && isObject(element)
      ? embedded(field, target, element, nameCaller(work.context, target.owner?.byAccount))
      : { field, target, id: toId(target, element, field), names: [] },
  );
  const distinct = new Set(references.map(({ id, names, mention }) => id ?? names[0] ?? mention)).size;
  if (distinct >= MAX_ACTIONS) throw tooManyActions(distinct + 1, field);
  return references;
}

function embedded(field: string, target: EntityModel, element: Fields, owner: unknown): Reference {
  const { createdOnMention } = target;
  const nameFields = createdOnMention ? [createdOnMention.nameField ?? []].flat() : target.unique;
  const names = nameFields.flatMap((name) => {
    const value = getField(element, name);
    return isScalar(value) ? listClaims(target, name, value, owner) : [];
  });
  const given = getField(element, target.id.field) ?? undefined;
  const rest = { ...element };
  setField(rest, target.id.field, undefined);
  // An id alone says nothing to create an item from, unless it is a name in itself.
  const describes = Object.values(rest).some((value) => value !== undefined && value !== null);
  const creates = createdOnMention && (describes || (given !== undefined && target.id.assign === 'never'));
  // Typed clients send such an id where they know none, and none is ever assigned.
  const isPlaceholder = isUnsetId(given) && target.id.assign !== 'never' && (creates || names.length > 0);
  if (given === undefined || isPlaceholder) {
    if (creates || names.length > 0) return { field, target, names, mention: creates ? rest : undefined };
    const wanted = [target.id.field, ...nameFields].join(' or ');
    throw new StoreError('invalidValue', `${field} must identify the ${target.name} by its ${wanted}.`, field);
  }
  const id = toId(target, given, field);
  return { field, target, id, names: createdOnMention ? names : [], mention: creates ? element : undefined };
}

/** Reads all that matching needs, with the row itself and the addresses in `also`. */
export async function loadReferences(
  work: UnitOfWork,
  references: readonly Reference[],
  own: readonly RowKey[],
  also: readonly Address[],
): Promise<void> {
  const byId = references.flatMap(({ target, id }) => (id === undefined ? [] : [{ entity: target, id }]));
  const unidentified = references.filter(({ id }) => id === undefined);
  await loadRows(work, [...own, ...byId], [...also, ...unidentified.flatMap(({ names }) => names)]);
  // A name matters only where the id finds nothing.
  const open = references.filter(
    ({ target, id }) => id === undefined || !visibleRowAt(work, target, storedId(work, { entity: target, id })),
  );
  await load(
    work,
    open.flatMap(({ names }) => names),
  );
  const byName = open.flatMap(({ target, names }) => readHolders(work, names).map((id) => entityAddress(target, id)));
  await load(work, byName);
}

/**
 * The id that a loaded reference means, if it means an item that exists.
 * @param knownIds Those that need no target: the ids that the field has already, and the item's own.
 */
export function matchReference(
  work: UnitOfWork,
  reference: Reference,
  knownIds: readonly unknown[],
  { unlinked }: RelationModel,
): Id | undefined {
  const { target, id, names } = reference;
  if (id !== undefined && knownIds.includes(id)) return id;
  const byId = id === undefined ? [] : [storedId(work, { entity: target, id })];
  for (const candidate of [...byId, ...readHolders(work, names)]) {
    if (knownIds.includes(candidate)) return candidate;
    const row = visibleRowAt(work, target, candidate);
    if (!row) continue;
    if (!unlinked) refer(work, row);
    return row.id;
  }
  return undefined;
}

export function missingReference({ field, target, id }: Reference): StoreError {
  const missing = id === undefined ? `a ${target.name} that` : `${describe(target, id)}, which`;
  return new StoreError('missingReference', `${field} refers to ${missing} does not exist.`, field);
}

function readHolders(work: UnitOfWork, names: readonly Address[]): Id[] {
  return names.flatMap((address) => {
    const item = itemAt(work, address);
    return item ? [readHolder(item)] : [];
  });
}
