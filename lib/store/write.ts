/** @module Create, replace and patch: from an input to a staged row. */
import { findTaken } from './claims';
import { checkCaller, checkCanWrite, isLimitedToOwner, nameCaller, relationAt, entityNamed } from './context';
import { StoreError } from './errors';
import { getFeatures } from './features';
import { keepHiddenReferences } from './hidden-references';
import { assignId, describe, toId } from './ids';
import { merge, withDefaults, withInitial, writable } from './input';
import type { Id } from './keys';
import { loadRows, normalizeId, storedId } from './lookup';
import type { EntityModel, OwnerModel } from './model';
import { compileMatcher } from './query/match';
import type { Condition } from './query/types';
import { prepare, resolve } from './resolve';
import { readRevision, referencesIn, uniqueValues, type Row } from './rows';
import { stageRow, valueTaken } from './stage';
import { checkStamps, readStamps } from './stamps';
import { rowAt, visibleRowAt, type UnitOfWork } from './unit-of-work';
import { isUnsetId } from './unset';
import { getField, isObject, setField, type Fields } from './values';
import { warnOfOtherVersion } from './versions';

export interface Preconditions {
  readonly ifRevision?: string;
  /** Revisions that the item must not have. `*` is any. */
  readonly unlessRevisions?: readonly string[];
  /** An item that fails these counts as not found. */
  readonly within?: readonly Condition[];
  /** An item that fails these is in the wrong state. */
  readonly conditions?: readonly Condition[];
}

export interface UpdateOptions extends Preconditions {
  /** For a replace: the fields that stay as they are stored, unless the input has them. */
  readonly keep?: (field: string) => boolean;
  /** Further changes that depend on the stored fields. Gives nothing to leave the item as it is. */
  readonly derive?: (stored: Fields) => Fields | undefined;
}

export interface CreateOptions {
  /** Takes the place of the caller as the owner. */
  readonly owner?: Id;
  /** Whether the input's stamps are kept. */
  readonly imported?: boolean;
}

export async function createRow(
  work: UnitOfWork,
  entity: EntityModel,
  input: unknown,
  options: CreateOptions = {},
): Promise<Row> {
  checkCaller(work.context, entity, 'write');
  let fields = withDefaults(entity, withInitial(work.context, entity, writable(entity, input)));
  if (entity.account) checkCanRegister(work, entity);
  else if (entity.owner)
    setOwner(fields, entity.owner, options.owner ?? firstOwner(work, entity, entity.owner, fields));
  // A path may name any account as the owner.
  if (entity.owner && relationAt(entity, entity.owner.field)) checkCanWrite(work.context, entity, fields);
  const references = await prepare(work, entity, readId(entity, fields), fields);
  let id = await checkNewId(work, entity, fields);
  await resolve(work, fields, references, { entity, id, create: createRow });

  const isAssigned = id === undefined && !(entity.beforeWrite && entity.id.assign === 'never');
  if (isAssigned) {
    // Staging would refuse this too, but only after it had used up an id.
    const [clash] = entity.beforeWrite ? [] : await findTaken(work, entity, undefined, uniqueValues(entity, fields));
    if (clash) throw valueTaken(entity, clash.field);
    id = await assignId(work, entity);
  }
  setField(fields, entity.id.field, id);
  fields = await runBeforeWrite(work, entity, fields);
  // A mention inside the input may have taken the id meanwhile, and `beforeWrite` may have given it.
  if (!isAssigned) id = await checkNewId(work, entity, fields);
  id ??= await assignId(work, entity);
  setField(fields, entity.id.field, id);
  return stageRow(
    work,
    entity,
    id,
    fields,
    undefined,
    options.imported ? readStamps(entity, input as Fields) : undefined,
  );
}

export async function updateRow(
  work: UnitOfWork,
  entity: EntityModel,
  id: Id,
  mode: 'replace' | 'patch',
  input: unknown,
  options: UpdateOptions = {},
): Promise<Row> {
  const { field } = entity.id;
  let changes = writable(entity, input);
  const sent = getField(changes, field) ?? id;
  if (!isUnsetId(sent) && normalizeId({ entity, id: toId(entity, sent) }) !== normalizeId({ entity, id })) {
    throw new StoreError('invalidValue', `The ${field} of ${describe(entity, id)} cannot change.`, field);
  }
  if (options.derive) {
    await loadRows(work, [{ entity, id }]);
    const current = writableRow(work, entity, id, options);
    const derived = options.derive(current.fields);
    if (!derived) return current;
    changes = { ...changes, ...writable(entity, derived) };
  }
  if (entity.owner) setField(changes, entity.owner.field, undefined);
  const keep = (name: string): boolean => getField(entity.initial, name) !== undefined || Boolean(options.keep?.(name));
  if (mode === 'replace') withDefaults(entity, changes, keep);
  const references = await prepare(work, entity, id, changes);
  const before = writableRow(work, entity, id, options);
  checkStamps(before, input as Fields);
  await resolve(work, changes, references, { entity, id: before.id, before, create: createRow });

  const fields = mode === 'patch' ? merge(before.fields, changes) : changes;
  for (const [name, stored] of Object.entries(mode === 'replace' ? before.fields : {})) {
    if (getField(fields, name) === undefined && keep(name)) setField(fields, name, stored);
  }
  await keepHiddenReferences(work, before, fields);
  keepIdentity(entity, before.fields, fields);
  return stageRow(work, entity, before.id, await runBeforeWrite(work, entity, fields, before), before);
}

/** The loaded row that a call is meant for. */
export function existingRow(work: UnitOfWork, entity: EntityModel, id: Id, within: readonly Condition[] = []): Row {
  const row = visibleRowAt(work, entity, storedId(work, { entity, id }));
  if (row && compileMatcher(entity, within)(row.fields)) return row;
  throw new StoreError('notFound', `${describe(entity, id)} does not exist.`);
}

/** The same, if the caller may change it as it stands. */
export function writableRow(work: UnitOfWork, entity: EntityModel, id: Id, preconditions: Preconditions = {}): Row {
  const { ifRevision, unlessRevisions = [], within, conditions = [] } = preconditions;
  const row = existingRow(work, entity, id, within);
  checkCanWrite(work.context, entity, row.fields);
  // An ETag may go on after the revision, with a dot.
  if (ifRevision !== undefined && String(ifRevision).split('.')[0] !== readRevision(row)) {
    throw new StoreError('staleRevision', `${describe(entity, id)} has changed since that revision. Read it again.`);
  }
  if (unlessRevisions.some((revision) => revision === '*' || revision === readRevision(row))) {
    throw new StoreError('staleRevision', `${describe(entity, id)} exists, and If-None-Match forbids changing it.`);
  }
  const unmet = conditions.find((condition) => !compileMatcher(entity, [condition])(row.fields));
  if (unmet)
    throw new StoreError(
      'conditionFailed',
      `The ${unmet.field} of ${describe(entity, id)} does not allow this.`,
      unmet.field,
    );
  warnOfOtherVersion(entity, row.item);
  return row;
}

function readId(entity: EntityModel, fields: Fields): Id | undefined {
  const given = getField(fields, entity.id.field) ?? undefined;
  return given === undefined ? undefined : toId(entity, given);
}

/** The id that the fields bring, as it will be stored. Throws if it is taken. */
async function checkNewId(work: UnitOfWork, entity: EntityModel, fields: Fields): Promise<Id | undefined> {
  const given = readId(entity, fields);
  if (given === undefined) return undefined;
  await loadRows(work, [{ entity, id: given }]);
  const id = storedId(work, { entity, id: given });
  if (!rowAt(work, entity, id)) return id;
  throw new StoreError('alreadyExists', `${describe(entity, id)} already exists.`, entity.id.field);
}

/** The user's hook may change anything but the id, once there is one, and the owner. */
async function runBeforeWrite(work: UnitOfWork, entity: EntityModel, fields: Fields, before?: Row): Promise<Fields> {
  const { context } = work;
  const { modules } = getFeatures(context);
  if (!entity.beforeWrite || !modules) return fields;
  const result = writable(entity, await modules.beforeWrite(context, entity, before?.fields, fields));
  keepIdentity(entity, fields, result);
  const lacking = entity.beforeWrite.supplies.find((name) => (getField(result, name) ?? undefined) === undefined);
  if (lacking !== undefined)
    throw new Error(`beforeWrite of ${entity.name} must supply ${lacking}, which is required.`);

  const toText = (one: Fields, relation: EntityModel['relations'][number]): string =>
    referencesIn(one, relation).map(String).join('\0');
  const changed = entity.relations.filter((relation) => toText(result, relation) !== toText(fields, relation));
  const moved = Object.fromEntries(changed.map(({ field }) => [field, getField(result, field)]));
  const references = await prepare(work, entity, undefined, moved);
  await resolve(work, result, references, { entity, id: readId(entity, result), before, create: createRow });
  return result;
}

function keepIdentity({ id, owner, account }: EntityModel, from: Fields, fields: Fields): void {
  for (const field of account ? [id.field, account.subField] : [id.field])
    setField(fields, field, getField(from, field) ?? getField(fields, field));
  if (owner && !account) setField(fields, owner.field, getField(from, owner.field));
}

function checkCanRegister({ context }: UnitOfWork, entity: EntityModel): void {
  if (isLimitedToOwner(context, entity, 'write'))
    throw new StoreError('forbidden', `A new ${entity.name} is an account, which only an unrestricted store makes.`);
}

function setOwner(fields: Fields, { field, inheritedAs }: OwnerModel, owner: Id): void {
  setField(fields, field, owner);
  if (inheritedAs && getField(fields, inheritedAs) === undefined) setField(fields, inheritedAs, owner);
}

function firstOwner(
  { context }: UnitOfWork,
  entity: EntityModel,
  { field, inheritedAs = field, byAccount }: OwnerModel,
  input: Fields,
): Id {
  const given = getField(input, field) ?? getField(input, inheritedAs);
  const target = relationAt(entity, field)?.target;
  const stated = isObject(given) && target ? getField(given, entityNamed(context, target).id.field) : given;
  const owner = (context.unrestricted ? stated : undefined) ?? nameCaller(context, byAccount);
  if ((typeof owner === 'string' && owner !== '') || (byAccount && typeof owner === 'number')) return owner;
  throw new StoreError('invalidValue', `A new ${entity.name} needs its owner in ${field}.`, field);
}
