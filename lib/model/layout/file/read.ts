/** @module Reads the layout file. Every later release must read formats 1 and 2. */
import { readFileSync } from 'node:fs';
import type { IndexModel } from '../../../store/model';
import type { ActionSettings } from '../../data/settings/action';
import { MAX_SLOTS, MIN_SLOTS } from '../indexes';
import type { EntityLayout, FieldLayout, Layout, OperationLayout, RelationLayout } from '../types';
import { check, damaged, flag, LayoutFault, list, optionalText, record, records, text, texts, whole } from './expect';
import { computeChecksum, FORMAT } from './write';

/** Returns nothing if there is no such file. Throws a `LayoutFault`. */
export function readLayout(file: string): Layout | undefined {
  let document: unknown;
  try {
    document = JSON.parse(decode(readFileSync(file)));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw damaged((error as Error).message.replace(/\n[^]*/, ''));
  }
  const { format, retired = [], ...members } = record(document, 'the file');
  if (typeof format === 'number' && format > FORMAT) {
    throw new LayoutFault(
      `The layout file has format ${format}, and this release reads ${FORMAT}. Upgrade cdk-openapi-stack.`,
    );
  }
  check(format === 1 || format === 2, '"format"');
  const slots = whole(members.slots, MIN_SLOTS, MAX_SLOTS, '"slots"');
  const entries = Object.entries(record(members.entities, '"entities"'));
  const entities = entries.map(([name, value]) => readEntity(name, record(value, name), format, slots));
  check(new Set(entities.map(({ key }) => key)).size === entities.length, 'a "key" that two entities share');
  const operations = format === 1 ? [] : Object.entries(record(members.operations, '"operations"')).map(readOperation);
  return { format, slots, entities, retired: texts(retired, '"retired"'), operations };
}

/** An editor or a shell on Windows may have saved it with a byte-order mark, and as UTF-16. */
function decode(bytes: Buffer): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

function readEntity(name: string, entry: Record<string, unknown>, format: 1 | 2, slots: number): EntityLayout {
  const at = (member: string): string => `${name}.${member}`;
  const { field, type } = record(entry.id, at('id'));
  check(type === 'integer' || type === 'string', at('id'));
  check(entry.key !== '', at('key'));
  const unique = texts(entry.unique, at('unique'));
  // Without its checksum, nothing is known of what the slots hold, so each is filled anew.
  const isUnsealed = entry.checksum === undefined;

  const entity: EntityLayout = {
    name,
    key: text(entry.key, at('key')),
    version: format === 1 ? 1 : whole(entry.version, 1, Infinity, at('version')),
    id: { field: text(field, at('id')), type },
    shards: whole(entry.shards, 1, Infinity, at('shards')),
    owner: optionalText(entry.owner, at('owner')),
    ownerKey: optionalText(entry.ownerKey, at('ownerKey')),
    ownerRead: entry.ownerRead === 'all' ? 'all' : undefined,
    ownerByAccount: flag(entry.ownerByAccount),
    account: flag(entry.account),
    memberships: records(entry.memberships ?? [], at('memberships')).map((one) => ({
      name: text(one.name, at('memberships')),
      target: optionalText(one.target, at('memberships')),
    })),
    open: flag(entry.open),
    fields: format === 1 ? undefined : readFields(entry.fields, at('fields')),
    parents: texts(entry.parents ?? [], at('parents')),
    relations: records(entry.relations, at('relations')).map((one) => readRelation(one, at('relations'))),
    objects: format === 1 ? texts(entry.objects, at('objects')) : [],
    unique,
    // Format 1 does not say which unique field is the new one.
    unclaimed: format === 1 && entry.migrationDue ? unique : texts(entry.unclaimed ?? [], at('unclaimed')),
    indexes: records(entry.indexes, at('indexes')).map((one) => readIndex(one, slots, isUnsealed, at('indexes'))),
    counts: records(entry.counts ?? [], at('counts')).map((one) => ({
      fields: texts(one.fields, at('counts')),
      version: whole(one.version, 1, Infinity, at('counts')),
      filling: flag(one.filling),
    })),
    neverDeleted: flag(entry.neverDeleted),
    conversions: records(entry.conversions ?? [], at('conversions')).map((one) => ({
      version: whole(one.version, 2, Infinity, at('conversions')),
      name: text(one.name, at('conversions')),
      fields: texts(one.fields, at('conversions')),
      filling: flag(one.filling),
      retired: flag(one.retired),
    })),
    dropped: records(entry.dropped ?? [], at('dropped')).map((one) => ({
      path: texts(one.path, at('dropped')),
      filling: flag(one.filling),
    })),
    migrationDue: flag(entry.migrationDue || isUnsealed),
  };
  const usedSlots = new Set(entity.indexes.map(({ slot }) => slot));
  check(usedSlots.size === entity.indexes.length, `a slot that two indexes of ${name} share`);
  if (isUnsealed || entry.checksum === computeChecksum(entity)) return entity;
  throw new LayoutFault(
    `The key or an index slot of ${name} was moved in the layout file, so stored items would not be found. Restore ` +
      'the file from version control. If a merge had to move a slot, remove the "checksum" of that entity, then run ' +
      '"cdk-openapi-stack layout", deploy, and run "cdk-openapi-stack migrate".',
  );
}

function readRelation(
  { field, target, shows, many, unlinked, indexed, filling }: Record<string, unknown>,
  what: string,
): RelationLayout {
  check(typeof many === 'boolean' && (shows === 'id' || shows === 'item'), what);
  return {
    field: text(field, what),
    target: text(target, what),
    shows,
    many,
    unlinked: flag(unlinked),
    indexed: flag(indexed),
    filling: flag(filling),
  };
}

function readIndex(entry: Record<string, unknown>, slots: number, isUnsealed: boolean, what: string): IndexModel {
  const fields = texts(entry.fields, what);
  // The index of all items answers for the others until they are filled.
  const filling = flag(entry.filling || (isUnsealed && fields.length > 0));
  return { fields, sort: optionalText(entry.sort, what), slot: whole(entry.slot, 1, slots, what), filling };
}

function readFields(value: unknown, what: string): Map<string, FieldLayout> {
  const fields = Object.entries(record(value, what));
  for (const [name, field] of fields) {
    const { formerNames = [], formerValues = [] } = checkValue(field, `${what}.${name}`);
    texts(formerNames, `${what}.${name}`);
    records(formerValues, `${what}.${name}`);
  }
  return new Map(fields as [string, FieldLayout][]);
}

function checkValue(value: unknown, what: string): Record<string, unknown> {
  const members = record(value, what);
  const { type, format, pattern, enum: values = [], limits = {}, items, others, properties = {}, anyOf = [] } = members;
  for (const one of [type, format, pattern]) optionalText(one, what);
  list(values, what);
  check(Object.values(record(limits, what)).every(Number.isFinite), what);
  const inner = [items ?? [], others ?? [], Object.values(record(properties, what)), list(anyOf, what)].flat();
  for (const one of inner) checkValue(one, what);
  return members;
}

function readOperation([route, value]: [string, unknown]): OperationLayout {
  const { kind, entity, parameters = {}, stated, handler } = record(value, route);
  for (const setting of Object.values(record(parameters, route))) {
    if (setting !== false && typeof setting !== 'string') optionalText(record(setting, route).field, route);
  }
  const action =
    kind === undefined ? undefined : { kind: text(kind, route), entity: optionalText(entity, route), parameters };
  return { route, action: action as ActionSettings | undefined, stated: flag(stated), handler: flag(handler) };
}
