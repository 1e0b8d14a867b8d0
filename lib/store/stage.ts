/** @module Stages a row together with the links and unique values that it gains and loses. */
import { carryOver } from './carry-over';
import { MAX_ACTIONS, tooManyActions } from './commit';
import { listCountKeys, stageCounts } from './counts';
import { StoreError } from './errors';
import { isExpired } from './expiry';
import { entityAddress, type Id } from './keys';
import type { EntityModel } from './model';
import {
  encodeAuxiliaryItem,
  encodeRow,
  listAuxiliaryItems,
  newRevision,
  readHeld,
  toRow,
  type AuxiliaryItem,
  type Row,
} from './rows';
import { stamp } from './stamps';
import type { UnitOfWork } from './unit-of-work';
import { getField, type Attributes, type Fields } from './values';
import { checkMended, checkWritable, readVersion, versionAttributes } from './versions';
import { findTaken } from './claims';

/** A row as it is to be stored. */
export interface NextRow extends Pick<Row, 'entity' | 'id' | 'fields'> {
  readonly auxiliaries: readonly AuxiliaryItem[];
  readonly revision: string;
  /** Its attributes beyond the data and the keys that the model gives it. */
  readonly attributes: Attributes;
}

/** Stages a change of data. The references in `fields` must have been matched. `stamps` go before the clock. */
export async function stageRow(
  work: UnitOfWork,
  entity: EntityModel,
  id: Id,
  fields: Fields,
  before?: Row,
  stamps?: Fields,
): Promise<Row> {
  if (before) checkWritable(entity, before.item);
  if (before?.unconverted) checkMended(entity, before.unconverted, fields);
  stamp(entity, fields, before);
  Object.assign(fields, stamps);
  const held = readHeld(before);
  const wanted = listAuxiliaryItems(work.context, entity, id, fields);
  const known = before ? reuseHeld(work, wanted, fields, before) : wanted;
  const carried = before && carryOver(before, fields);

  const claims = [...known, ...(carried?.auxiliaries ?? [])].filter(
    ({ address, isClaim }) => isClaim && !held.has(address),
  );
  const taken = await findTaken(work, entity, id, claims);
  const clash = known.find((item) => taken.includes(item));
  if (clash) throw valueTaken(entity, clash.field);

  const { version = 1 } = entity;
  const isComplete = wanted.every((item) => known.some(({ address }) => address === item.address));
  const reached = isComplete ? version : Math.min(version, readVersion(before?.item));
  const next = {
    entity,
    id,
    fields,
    auxiliaries: [...known, ...(carried?.auxiliaries.filter((item) => !taken.includes(item)) ?? [])],
    revision: newRevision(),
    attributes: {
      ...carried?.indexKeys,
      ...versionAttributes(entity, reached),
      ...(replacesExpired(work, entity, id) && { recreated: { BOOL: true } }),
    },
  };
  return stageItems(work, next, before);
}

/** The stream shows such a create as an update, so the item says what it is until its next write. */
function replacesExpired(work: UnitOfWork, entity: EntityModel, id: Id): boolean {
  const stored = entity.expires && work.seen.get(entityAddress(entity, id));
  return stored !== undefined && isExpired(toRow(entity, stored), work.now);
}

/**
 * What another model had the row hold stays as it is where the write changes nothing about it. Bringing that up to
 * date is left to `migrate`, since a clash or a missing target there must not block this write.
 */
function reuseHeld(work: UnitOfWork, wanted: readonly AuxiliaryItem[], fields: Fields, before: Row): AuxiliaryItem[] {
  const { entity, id } = before;
  const held = readHeld(before);
  const earlier = new Map(
    listAuxiliaryItems(work.context, entity, id, before.fields).map((item) => [item.address, item]),
  );
  const isOlderRow = readVersion(before.item) < (entity.version ?? 1);

  return wanted.flatMap((item) => {
    const same = earlier.get(item.address);
    if (!same) return [item];
    const indexKeyDigest = held.get(item.address);
    if (indexKeyDigest !== undefined) {
      return [same.indexKeyDigest === item.indexKeyDigest && !isOlderRow ? { ...item, indexKeyDigest } : item];
    }
    const address = item.formerAddresses.find((former) => held.has(former));
    if (address !== undefined) return [{ ...item, address }];
    const isRespelled = item.isClaim && getField(fields, item.field) !== getField(before.fields, item.field);
    return isRespelled ? [item] : [];
  });
}

export function stageItems(work: UnitOfWork, next: NextRow, before: Row | undefined): Row {
  const { entity, id, fields, auxiliaries, revision, attributes } = next;
  // Patches could otherwise grow a row, bit by bit, into one that no transaction can delete.
  const countKeys = listCountKeys(entity, fields);
  const size = 1 + auxiliaries.length + countKeys.length;
  if (size > MAX_ACTIONS) throw tooManyActions(size);
  const counted = stageCounts(work, entity, entityAddress(entity, id), countKeys);
  const item = encodeRow(entity, id, fields, auxiliaries, revision, { ...attributes, ...counted });
  const released = readHeld(before);
  work.writes.set(entityAddress(entity, id), item);
  for (const auxiliary of auxiliaries) {
    const { address, indexKeyDigest } = auxiliary;
    if (released.get(address) !== indexKeyDigest)
      work.writes.set(address, encodeAuxiliaryItem(entity, id, auxiliary, revision));
    released.delete(address);
  }
  for (const address of released.keys()) work.writes.set(address, undefined);
  return toRow(entity, item);
}

export function stageRemoval(work: UnitOfWork, row: Row): void {
  stageCounts(work, row.entity, row.address, []);
  for (const address of [row.address, ...readHeld(row).keys()]) work.writes.set(address, undefined);
}

export function valueTaken(entity: EntityModel, field: string): StoreError {
  return new StoreError('alreadyExists', `Another ${entity.name} already has this ${field}.`, field);
}
