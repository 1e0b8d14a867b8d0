/** @module Replaces what the relation fields of an input were given with ids. */
import { listAddresses } from './claims';
import { checkCanWrite, entityNamed } from './context';
import { Retry } from './failures';
import type { Id } from './keys';
import type { EntityModel, RelationModel } from './model';
import { loadReferences, matchReference, missingReference, readReferences, type Reference } from './references';
import { isId, referencesIn, uniqueValues, type Row } from './rows';
import { itemAt, rowAt, type UnitOfWork } from './unit-of-work';
import { isUnsetId } from './unset';
import { setField, type Fields } from './values';

export type References = ReadonlyMap<RelationModel, readonly Reference[]>;

export interface Resolution {
  readonly entity: EntityModel;
  readonly id?: Id;
  readonly before?: Row;
  /** Creates an item that is mentioned. */
  readonly create: (work: UnitOfWork, entity: EntityModel, input: unknown) => Promise<Row>;
}

/** Reads the row, the unique values that it asks for and the items that it refers to, together. */
export async function prepare(
  work: UnitOfWork,
  entity: EntityModel,
  id: Id | undefined,
  input: Fields,
): Promise<References> {
  const references = new Map(entity.relations.map((relation) => [relation, readReferences(work, relation, input)]));
  const claims = uniqueValues(entity, input).flatMap(listAddresses);
  await loadReferences(work, [...references.values()].flat(), id === undefined ? [] : [{ entity, id }], claims);
  return references;
}

/** One by one, so that a second mention finds the first. */
export async function resolve(
  work: UnitOfWork,
  fields: Fields,
  references: References,
  resolution: Resolution,
): Promise<void> {
  const { entity, id, before, create } = resolution;
  for (const [relation, elements] of references) {
    if (elements.length === 0) continue;
    const knownIds = [...referencesIn(before?.fields, relation), ...(relation.target === entity.name ? [id] : [])];
    const ids: Id[] = [];
    for (const reference of elements) {
      const matched = matchReference(work, reference, knownIds, relation);
      if (matched !== undefined) ids.push(matched);
      else if (reference.mention)
        ids.push((await create(work, checkNameIsFree(work, reference), reference.mention)).id);
      else if (!meansNoReference(entity, reference)) throw missingReference(reference);
    }
    setField(fields, relation.field, relation.many ? ids : ids[0]);
    if (entity.owner?.through?.includes(relation.field))
      checkParents(
        work,
        relation,
        ids.filter((one) => !knownIds.includes(one)),
      );
  }
}

/** Typed clients send an id of 0 or the like in a field that they did not set. */
function meansNoReference({ optionalReferences }: EntityModel, { field, id }: Reference): boolean {
  return isUnsetId(id) && Boolean(optionalReferences?.includes(field));
}

function checkNameIsFree(work: UnitOfWork, { target, names }: Reference): EntityModel {
  // The name had a holder when it was read, and the holder was gone when that was.
  if (!target.owner && !target.expires && names.some((address) => itemAt(work, address))) throw new Retry('changed');
  return target;
}

/** To put an item under a parent whose owner it shares is to change that parent. */
function checkParents(work: UnitOfWork, { target }: RelationModel, ids: readonly Id[]): void {
  const parent = entityNamed(work.context, target);
  for (const row of ids.flatMap((id) => (isId(parent, id) && rowAt(work, parent, id)) || [])) {
    checkCanWrite(work.context, parent, row.fields);
    // An owner changes only when an id is used again.
    if (!parent.neverDeleted) work.checked.add(row.address);
  }
}
