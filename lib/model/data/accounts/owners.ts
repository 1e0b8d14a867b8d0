/** @module Lets owners be accounts: the owner field then holds an account's id, and refers to it. */
import type { RelationModel } from '../../../store/model';
import { idStem, noun } from '../conventions/names';
import type { Entities, Entity } from '../entities/entity';
import { canReferTo } from '../entities/references';
import { canIdentify } from '../infer/identity';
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

/** An owner that a child inherits is only a copy, and goes with the parent. */
export function listOwnerReferences(entity: Entity, entities: Entities): ReferenceSetting[] {
  const { owner, settings, at } = entity;
  const { account } = entities;
  if (!account || !owner?.byAccount || !settings.owner || entity === account) return [];
  const shown = findShownOwner(entity, owner.field, entities);
  const names = [owner.field, ...(shown ? [shown.name] : [])];
  return names.map((name) => ({ field: { name, at }, target: { name: account.name } }));
}

export function findOwnerSource(entity: Entity, { field }: RelationModel, entities: Entities): string | undefined {
  const { owner, fields } = entity;
  const ids = owner?.byAccount ? fields.get(owner.field) : undefined;
  return ids && canIdentify(ids.shape) && findShownOwner(entity, ids.name, entities)?.name === field
    ? ids.name
    : undefined;
}
