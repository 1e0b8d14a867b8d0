/** @module Lets owners be accounts: the owner field then holds an account's id, and refers to it. */
import type { RelationModel } from '../../../store/model';
import { idStem, noun } from '../conventions/names';
import type { Entities, Entity } from '../entities/entity';
import { canReferTo } from '../entities/references';
import type { ReferenceSetting } from '../settings/entity';
import { isRecord, type Property } from '../shapes/shape';

/**
 * Whether an owner field that is stated holds the id of an account. It does wherever it can, unless stored items have
 * a `sub` there and no setting asks for the change.
 */
export function isOwnedByAccount(entity: Entity, name: string, entities: Entities): boolean {
  const { account } = entities;
  const field = entity.fields.get(name);
  const stated = entity.settings.references.find((one) => one.field.name === name);
  if (!account || name === entity.id.field || stated?.target === false) return false;
  if (field && (field.shape.type === 'array' || !canReferTo(field, account, entities))) return false;
  const holdsSubs = entity.pinned?.owner === name && !entity.pinned.ownerByAccount;
  return !holdsSubs || stated !== undefined || (field !== undefined && field.shape.type !== 'string');
}

/** The field that shows the account whose id the owner field holds, as `author` does for `authorId`. */
export function findShownOwner(entity: Entity, name: string, entities: Entities): Property | undefined {
  const { account } = entities;
  return [...entity.fields.values()].find(
    (field) =>
      account &&
      isRecord(field.shape) &&
      noun(field.name) === noun(idStem(name) ?? '') &&
      canReferTo(field, account, entities),
  );
}

/** The fields that are filled with the id of the caller's account. An owner that a child inherits is only a copy. */
function listCallerFields(entity: Entity, entities: Entities): string[] {
  const { owner, settings, fields } = entity;
  const { account } = entities;
  if (!account) return [];
  const initial = [...settings.fields.values()].flatMap(({ field: { name }, initial }) => {
    const field = initial?.value === '$caller' ? fields.get(name) : undefined;
    // A text that nothing shows as an account may as well be a `sub`.
    const isAccount = field && (field.shape.type !== 'string' || findShownOwner(entity, name, entities));
    return isAccount && canReferTo(field, account, entities) ? [name] : [];
  });
  return owner?.byAccount && settings.owner && entity !== account ? [owner.field, ...initial] : initial;
}

export function listOwnerReferences(entity: Entity, entities: Entities): ReferenceSetting[] {
  const names = listCallerFields(entity, entities).flatMap((name) =>
    [name, findShownOwner(entity, name, entities)?.name ?? []].flat(),
  );
  return names.map((name) => ({ field: { name, at: entity.at }, target: { name: entities.account?.name ?? '' } }));
}

/** The field of ids from which an embedded account is filled. */
export function findOwnerSource(entity: Entity, { field }: RelationModel, entities: Entities): string | undefined {
  return listCallerFields(entity, entities).find((name) => findShownOwner(entity, name, entities)?.name === field);
}
