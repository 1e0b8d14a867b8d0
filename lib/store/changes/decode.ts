/** @module From a record of the table's stream to the changes of entities that it stands for. */
import { isDeepStrictEqual } from 'node:util';
import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { ENTITY_SORT_KEY } from '../keys';
import type { DataModel } from '../model';
import { readRevision, toRow, type Row } from '../rows';
import type { Attributes, Fields } from '../values';
import type { EntityChange, StreamRecord } from './types';

/** Who deletes an item for TTL. */
const TTL_PRINCIPAL = 'dynamodb.amazonaws.com';

/** Gives two changes for a create that takes the place of an expired item. The model must come from `withHistory`. */
export function readChanges(model: DataModel, record: StreamRecord): EntityChange[] {
  checkImages(record);
  const { eventID: changeId = '', userIdentity, dynamodb } = record;
  const before = readRow(model, dynamodb?.OldImage);
  const after = readRow(model, dynamodb?.NewImage);
  if (!before) return after ? [created(after, changeId)] : [];
  if (!after) {
    const principal = userIdentity?.principalId ?? userIdentity?.PrincipalId;
    return [deleted(before, changeId, principal === TTL_PRINCIPAL)];
  }

  if (before.item.rev?.S !== after.item.rev?.S) {
    // Only `migrate` changes the one and not the other.
    if (readRevision(before) === readRevision(after)) return [];
    if (after.item.recreated) return [deleted(before, `${changeId}-expired`, true), created(after, changeId)];
  }
  if (isDeepStrictEqual(dropUpdateStamps(before), dropUpdateStamps(after))) return [];
  return [{ ...describe(after, changeId), kind: 'update', before: before.fields, after: after.fields }];
}

function created(row: Row, changeId: string): EntityChange {
  return { ...describe(row, changeId), kind: 'create', before: undefined, after: row.fields };
}

function deleted(row: Row, changeId: string, expired: boolean): EntityChange {
  return { ...describe(row, changeId), expired, kind: 'delete', before: row.fields, after: undefined };
}

function describe({ entity, id }: Row, changeId: string): Omit<EntityChange, 'kind' | 'before' | 'after'> {
  return { entity: entity.name, id, changeId, expired: false };
}

/** With one image only, an update would pass for a create or a delete. */
function checkImages({ eventName = '', dynamodb }: StreamRecord): void {
  if (!dynamodb || !['INSERT', 'MODIFY', 'REMOVE'].includes(eventName)) {
    throw new Error("This is not a record of DynamoDB Streams. Pass each of the event's Records by itself.");
  }
  if ((eventName !== 'INSERT' && !dynamodb.OldImage) || (eventName !== 'REMOVE' && !dynamodb.NewImage)) {
    throw new Error("The record lacks an image of its item. The table's stream must have NEW_AND_OLD_IMAGES.");
  }
}

/** Nothing for a link, a unique value, a counter or an item that the store did not write. */
function readRow({ entities }: DataModel, image: object | undefined): Row | undefined {
  const item = image as Attributes | undefined;
  if (item?.sk?.S !== ENTITY_SORT_KEY || !item.v || !item.data) return undefined;
  const entity = entities.find(({ key }) => key === item.type?.S);
  return entity && toRow(entity, { ...item, data: decodeBytes(item.data) });
}

/** A Lambda event holds bytes as base64. */
function decodeBytes(value: AttributeValue): AttributeValue {
  const bytes: unknown = value.B;
  if (typeof bytes === 'string') return { B: new Uint8Array(Buffer.from(bytes, 'base64')) };
  if (value.L) return { L: value.L.map(decodeBytes) };
  if (!value.M) return value;
  return { M: Object.fromEntries(Object.entries(value.M).map(([name, member]) => [name, decodeBytes(member)])) };
}

/** Every write moves these. If that counted, an `onChange` that sets a field of its own item would never stop. */
function dropUpdateStamps({ entity, fields }: Row): Fields {
  const isStamp = (name: string): boolean => entity.stamps.some(({ field, on }) => field === name && on === 'update');
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !isStamp(name)));
}
