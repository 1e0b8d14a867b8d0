/** @module The items of format 1: an entity's own, and the links and unique values that it holds. */
import { randomBytes } from 'node:crypto';
import { StoreError } from './errors';
import {
  toAddress,
  digest,
  elementAddress,
  entityAddress,
  indexPartition,
  indexPosition,
  toKey,
  linkAddress,
  pickShard,
  uniqueAddress,
  type Address,
  type Id,
} from './keys';
import type { EntityModel, RelationModel, Unconverted } from './model';
import { entityNamed, isArrayKey, type StoreContext } from './context';
import {
  countBytes,
  getField,
  isScalar,
  marshal,
  setField,
  unmarshal,
  type Attributes,
  type Fields,
  type Scalar,
} from './values';
import { listNames, listSpellings, spell } from './spellings';
import { readConverted } from './versions';
import { ttlAttributes } from './expiry';

export const FORMAT = 1;
/** A fence, or the suffix that a migration gives a revision, must still fit. */
const MAX_ITEM_BYTES = 400 * 1024 - 64;

/** An entity's item, decoded. */
export interface Row {
  readonly entity: EntityModel;
  readonly id: Id;
  /** Relations are ids here. */
  readonly fields: Fields;
  readonly address: Address;
  readonly item: Attributes;
  readonly unconverted?: Unconverted;
}

/** A link, an element or a unique value: an item that exists on behalf of a row, and changes in the same transaction. */
export interface AuxiliaryItem {
  readonly address: Address;
  /** Where an earlier spec or release may have put it. */
  readonly formerAddresses: readonly Address[];
  readonly field: string;
  /** Whether it is a unique value, which another row may have. */
  readonly isClaim?: boolean;
  /** Set for a link. */
  readonly target?: { readonly entity: EntityModel; readonly id: Id };
  /** With its TTL, if it has one. */
  readonly indexKeys: Attributes;
  /** Changes with `indexKeys`, so a row can tell that the item needs writing without reading it. */
  readonly indexKeyDigest: string;
}

export function toRow(entity: EntityModel, item: Attributes): Row {
  if (item.v?.N !== String(FORMAT) || !item.data) {
    throw new Error(`The item ${item.pk?.S} is in format ${item.v?.N}, and this release reads format ${FORMAT}.`);
  }
  const fields = unmarshal(item.data) as Fields;
  const unconverted = entity.upgrade?.(fields, readConverted(item));
  const { owner } = entity;
  if (owner?.inheritedAs)
    setField(fields, owner.field, getField(fields, owner.field) ?? getField(fields, owner.inheritedAs));
  return { entity, id: getField(fields, entity.id.field) as Id, fields, address: toAddress(item), item, unconverted };
}

/** The id of the row that holds a link or a unique value. */
export function readHolder(item: Attributes): Id {
  return unmarshal(item.id!) as Id;
}

/** Random, so that it never comes back, even when an id is used again. */
export function newRevision(): string {
  return randomBytes(9).toString('base64url');
}

/** The part of `rev` that changes with the data. A migration changes only what follows the dot. */
export function readRevision(row: Row): string {
  return row.item.rev?.S?.split('.')[0] ?? '';
}

/** The index key digests of the auxiliary items that a row has in fact, whatever the model was when it was written. */
export function readHeld(row: Row | undefined): Map<Address, string> {
  return new Map(
    Object.entries(row?.item.holds?.M ?? {}).map(([address, indexKeyDigest]) => [address, indexKeyDigest.S ?? '']),
  );
}

export function isId(entity: EntityModel, value: unknown): value is Id {
  if (entity.id.type === 'string') return typeof value === 'string';
  return typeof value === 'bigint' || Number.isSafeInteger(value);
}

/** The elements of a relation's field, whether it is single, an array or empty. */
export function referencesIn(fields: Fields | undefined, relation: RelationModel): unknown[] {
  const value = getField(fields, relation.field) ?? [];
  return Array.isArray(value) ? value : [value];
}

export function uniqueValues(entity: EntityModel, fields: Fields): AuxiliaryItem[] {
  return entity.unique.flatMap((field) => {
    const value = getField(fields, field);
    if (!isScalar(value)) return [];
    const claims = listClaims(entity, field, value, entity.owner && getField(fields, entity.owner.field));
    return [{ ...toAuxiliaryItem(field, claims, ttlAttributes(entity, fields)), isClaim: true }];
  });
}

/** Where the claim to a unique value may be, starting with where it is written today. */
export function listClaims(entity: EntityModel, field: string, value: Scalar, owner: unknown): Address[] {
  const within = entity.uniquePerOwner?.includes(field) ? (owner ?? '') : undefined;
  return listSpellings(entity, field, value).map((spelling) => uniqueAddress(entity, spelling, within));
}

/** The auxiliary items that the current model gives a row with these fields. */
export function listAuxiliaryItems(
  context: StoreContext,
  entity: EntityModel,
  id: Id,
  fields: Fields,
): AuxiliaryItem[] {
  const ttl = ttlAttributes(entity, fields);
  const toKeys = (field: string, element: unknown): Attributes =>
    isArrayKey(entity, field) ? { ...indexKeysFor(entity, id, { ...fields, [field]: element }, field), ...ttl } : ttl;
  const links = entity.relations.flatMap((relation) => {
    const { field, unlinked, many } = relation;
    if (unlinked && !(many && entity.indexes.some((index) => index.fields.includes(field)))) return [];
    const target = entityNamed(context, relation.target);
    const targetIds = [...new Set(referencesIn(fields, relation))].filter((one) => isId(target, one));
    return targetIds.map((targetId): AuxiliaryItem => {
      const addresses = listNames(entity, field).map((name) => linkAddress(entity, id, name, target, targetId));
      return {
        ...toAuxiliaryItem(field, addresses, toKeys(field, targetId)),
        target: { entity: target, id: targetId },
      };
    });
  });
  const elements = (entity.arrays ?? []).flatMap((field) =>
    [getField(fields, field)]
      .flat()
      .filter(isScalar)
      .map((value) => {
        const addresses = listSpellings(entity, field, value).map((spelling) => elementAddress(entity, id, spelling));
        return toAuxiliaryItem(field, addresses, toKeys(field, value));
      }),
  );
  return [...uniqueValues(entity, fields), ...links, ...new Map(elements.map((one) => [one.address, one])).values()];
}

function toAuxiliaryItem(
  field: string,
  [address = '', ...formerAddresses]: readonly Address[],
  indexKeys: Attributes,
): AuxiliaryItem {
  return { address, formerAddresses, field, indexKeys, indexKeyDigest: digestKeys(indexKeys) };
}

function digestKeys(indexKeys: Attributes): string {
  const keys = Object.entries(indexKeys).map(([name, key]) => `${name} ${key.S ?? key.N}`);
  return keys.length > 0 ? digest(keys.sort().join(' ')).toString('base64url', 0, 9) : '';
}

/** The keys of the row's own item or, given `via`, of a link of that array. A field with no value leaves an index. */
export function indexKeysFor(entity: EntityModel, id: Id, fields: Fields, via?: string): Attributes {
  const keys: Attributes = {};
  for (const index of entity.indexes) {
    if (index.slot === 0 || index.fields.find((field) => isArrayKey(entity, field)) !== via) continue;
    const spellings = index.fields.flatMap((field) => {
      const value = getField(fields, field);
      return isScalar(value) ? [spell(entity, field, value)] : [];
    });
    if (spellings.length < index.fields.length) continue;
    const partition = indexPartition(entity, spellings, pickShard(entity, id));
    if (Buffer.byteLength(partition) > 2048) {
      const message = `Together, ${index.fields.join(', ')} are over DynamoDB's limit of 2,048 bytes for an index key.`;
      throw new StoreError('tooLarge', message);
    }
    keys[`gsi${index.slot}pk`] = { S: partition };
    keys[`gsi${index.slot}sk`] = { S: indexPosition(entity, index, id, fields) };
  }
  return keys;
}

export function encodeRow(
  entity: EntityModel,
  id: Id,
  fields: Fields,
  auxiliaries: readonly AuxiliaryItem[],
  revision: string,
  attributes: Attributes,
): Attributes {
  const item: Attributes = {
    ...attributes,
    ...envelope(entity, entityAddress(entity, id), revision),
    ...indexKeysFor(entity, id, fields),
    ...ttlAttributes(entity, fields),
    data: marshal(fields),
  };
  if (auxiliaries.length > 0)
    item.holds = {
      M: Object.fromEntries(auxiliaries.map(({ address, indexKeyDigest }) => [address, { S: indexKeyDigest }])),
    };
  const bytes = countBytes(item);
  if (bytes > MAX_ITEM_BYTES) {
    const size = `${Math.ceil(bytes / 1024)} KB`;
    throw new StoreError('tooLarge', `The ${entity.name} takes ${size}, and DynamoDB's limit for an item is 400 KB.`);
  }
  return item;
}

export function encodeAuxiliaryItem(
  entity: EntityModel,
  id: Id,
  auxiliary: AuxiliaryItem,
  revision: string,
): Attributes {
  return { ...envelope(entity, auxiliary.address, revision), ...auxiliary.indexKeys, id: marshal(id) };
}

function envelope(entity: EntityModel, address: Address, revision: string): Attributes {
  return { ...toKey(address), type: { S: entity.key }, v: { N: String(FORMAT) }, rev: { S: revision } };
}
