/** @module From exported TypeScript types to the kinds of thing that an API stores, and the schemas that they use. */
import { isDeepStrictEqual } from 'node:util';
import { idStem, plain } from '../../model/data/conventions/names';
import { CommandError } from '../command';
import type { SampleSchema } from './sample-schema';
import { dropSecrets, withId, type Thing } from './samples';
import { SAME_AS } from './type-parser';
import { readTypeSchemas } from './type-schemas';

export interface Types {
  readonly things: readonly Thing[];
  /** The enums, unions and embedded objects that the things use. */
  readonly parts: ReadonlyMap<string, SampleSchema>;
}

type Schemas = ReadonlyMap<string, SampleSchema>;

const HOME = '#/components/schemas/';
const BASE = /^(Base|Abstract)([A-Z]|$)|[a-z]Base$|^(Entity|Model|Identifiable|HasId|Timestamp(s|ed))$/;
const AFFIXES = /^(Create|Update|New|Patch)(?=[A-Z])|(Input|Request|Response|Dto|DTO|Params|Patch|Update|Summary)$/g;

const MESSAGE = /(Error|Exception|Response|Input|Dto|DTO|Params|Options|Props)$/;

/** @param notes Gains a sentence for each thing done that the user would not expect. */
export function readTypes(paths: readonly string[], notes: string[]): Types {
  const { schemas, concrete } = readTypeSchemas(paths);
  const held = new Set([...schemas].flatMap(([name, schema]) => listReferences(schema).filter((one) => one !== name)));
  const stored = [...schemas].filter(([name, schema]) => {
    // Such as `CreateBookInput` beside `Book`.
    const subject = name.replace(AFFIXES, '');
    const isVariant = (subject !== name && schemas.has(subject)) || (MESSAGE.test(name) && !findId(name, schema));
    if (isVariant || BASE.test(name) || Object.keys(schema.properties ?? {}).length === 0) return false;
    // An object with no id that another one holds is a part of that one, as an address is.
    return held.has(name) ? findId(name, schema) !== undefined && /^\p{Lu}/u.test(name) : concrete.has(name);
  });
  if (stored.length === 0) {
    throw new CommandError(`No interface, type or class with fields to store is exported by ${paths.join(' or ')}.`);
  }

  const references = findReferences(stored);
  const things = stored.map(([name, schema]): Thing => {
    const { properties = {}, description } = schema;
    const id = findId(name, schema);
    if (id !== undefined) properties[id] = asKey(properties[id] ?? {}, schemas);
    dropSecrets(schema, name, notes);
    const thing = withId(name, schema, notes);
    return { ...thing, schema: { description, ...thing.schema }, references: references.get(name), lists: {} };
  });
  for (const thing of things) alignReferences(thing, schemas);
  for (const thing of things) findWaysBack(thing, things, notes);
  const withInputs = things.map((thing) => ({ ...thing, input: buildInput(thing, things) }));
  for (const thing of things) loosenCycles(thing, things, notes);
  const parts = findParts(things, schemas);
  for (const schema of [...things.map((thing) => thing.schema), ...parts.values()]) dropMarks(schema);
  for (const [name, schema] of parts) dropSecrets(schema, name, notes);

  const isKept = (name: string): boolean => parts.has(name) || things.some((thing) => thing.name === name);
  const idle = [...concrete].filter((name) => schemas.get(name)?.properties !== undefined && !isKept(name));
  if (idle.length > 0) notes.push(`Left out, as a base type or the shape of a message: ${idle.join(', ')}.`);
  return { things: withInputs.sort((a, b) => (a.name < b.name ? -1 : 1)), parts };
}

function findId(name: string, { properties = {} }: SampleSchema): string | undefined {
  const fields = Object.keys(properties);
  const isOwn = (field: string): boolean => !field.endsWith('s') && ['', plain(name)].includes(idStem(field) ?? '?');
  return fields.find((field) => plain(field) === 'id') ?? fields.find(isOwn);
}

/** The fields whose names do not say what their types do: `editorId: User['id']`, or `editorId: UserId`. */
function findReferences(stored: readonly (readonly [string, SampleSchema])[]): Map<string, Record<string, string>> {
  const owners = new Map<unknown, string>();
  for (const [name, schema] of stored) {
    const id = findId(name, schema) ?? '';
    owners.set(`${name}.${id}`, name);
    if (schema.properties?.[id]?.$ref === `${HOME}${name}Id`) owners.set(`${HOME}${name}Id`, name);
  }
  const found = stored.flatMap(([name, schema]) => {
    const fields = Object.entries(schema.properties ?? {}).flatMap(([field, property]) => {
      const { $ref, [SAME_AS]: source } = (property.items ?? property) as Record<string, unknown>;
      const isParent = idStem(field) === 'parent' && !stored.some(([other]) => other === 'Parent');
      const target = owners.get(source ?? $ref) ?? (isParent ? name : undefined);
      return target && field !== findId(name, schema) && idStem(field) !== plain(target) ? [[field, target]] : [];
    });
    return fields.length > 0 ? [[name, Object.fromEntries(fields) as Record<string, string>] as const] : [];
  });
  return new Map(found);
}

function dropMarks(schema: unknown): void {
  if (typeof schema !== 'object' || schema === null) return;
  delete (schema as Record<string, unknown>)[SAME_AS];
  Object.values(schema).forEach(dropMarks);
}

/** An alias such as `BookId` gives way to its type. TypeScript has no integers, but an id is one. */
function asKey({ $ref, ...own }: SampleSchema, schemas: Schemas): SampleSchema {
  const alias = schemas.get($ref?.slice(HOME.length) ?? '');
  if (alias !== undefined && (alias.type === undefined || alias.type === 'object') && !alias.$ref)
    return { $ref, ...own };
  const key = { ...(alias && asKey(alias, schemas)), ...own };
  const types = [key.type ?? []].flat().map((type) => (type === 'number' ? 'integer' : type));
  return { ...key, type: types.length > 1 ? types : types[0] };
}

/** `authorId` gets the type of an id. */
function alignReferences({ id, schema: { properties = {} }, references = {} }: Thing, schemas: Schemas): void {
  for (const [field, property] of Object.entries(properties)) {
    if (field === id || (idStem(field) === undefined && !Object.hasOwn(references, field))) continue;
    if (property.items) property.items = asKey(property.items, schemas);
    else if (property.type ?? property.$ref) properties[field] = asKey(property, schemas);
  }
}

/** `books` beside `Book.author` is filled on read rather than sent. */
function findWaysBack({ name, schema, lists = {} }: Thing, things: readonly Thing[], notes: string[]): void {
  for (const [field, property] of Object.entries(schema.properties ?? {})) {
    const source = things.find((thing) => property.items?.$ref === HOME + thing.name);
    if (source === undefined) continue;
    // A response shows such a list only near its top.
    schema.required = schema.required?.filter((other) => other !== field);
    const single = Object.entries(source.schema.properties ?? {}).filter(
      ([key, { items }]) => !items && key !== source.id,
    );
    const ways = [
      ...single.filter(([, one]) => listReferences(one).includes(name)),
      ...single.filter(([key]) => source.references?.[key] === name || idStem(key) === plain(name)),
    ].map(([key]) => key);
    // `authorId` beside `author` is one way, and the id is what is stored.
    const [first, ...others] = ways.filter(
      (key) => !ways.some((other) => idStem(other) === plain(key) && other !== key),
    );
    if (first === undefined) continue;
    property.readOnly = true;
    if (others.length === 0) continue;
    lists[field] = { from: `${source.name}.${first}` };
    const setting = `x-entity.fields.${field}.from`;
    notes.push(
      `${name}.${field} lists by ${source.name}.${first}. To list by ${others.join(' or ')}, change ${setting}.`,
    );
  }
}

/** In a request, the id is enough to name an embedded thing. Gives nothing if no request embeds one. */
function buildInput({ schema }: Thing, things: readonly Thing[]): SampleSchema | undefined {
  const { properties = {} } = schema;
  const byId = (part: SampleSchema): SampleSchema => {
    const { $ref, items, anyOf, ...rest } = part;
    const target = things.find(({ name }) => $ref === HOME + name);
    if (target === undefined)
      return { ...part, ...(items && { items: byId(items) }), ...(anyOf && { anyOf: anyOf.map(byId) }) };
    const { type, format } = target.schema.properties?.[target.id] ?? {};
    return { ...rest, type: 'object', required: [target.id], properties: { [target.id]: { type, format } } };
  };
  const sent = Object.entries(properties).map(([field, one]) => [field, one.readOnly ? one : byId(one)] as const);
  const changed = sent.filter(([field, one]) => !isDeepStrictEqual(one, properties[field]));
  // Unchanged properties stay the same objects, since stamps are marked on them later.
  return changed.length === 0
    ? undefined
    : { ...schema, properties: { ...properties, ...Object.fromEntries(changed) } };
}

/** A response stops somewhere along a cycle of embedded things, so it cannot promise a field that lies on one. */
function loosenCycles({ name, schema }: Thing, things: readonly Thing[], notes: string[]): void {
  const leadsBack = (field: string): boolean => {
    const reached = new Set(listReferences(schema.properties?.[field]));
    for (const one of reached) {
      for (const next of listReferences(things.find((thing) => thing.name === one)?.schema)) reached.add(next);
    }
    return reached.has(name);
  };
  for (const field of schema.required?.filter(leadsBack) ?? []) {
    schema.required = schema.required?.filter((other) => other !== field);
    notes.push(`${name}.${field} leads back to ${name}, so a response may leave it out: it cannot nest without end.`);
  }
}

function findParts(things: readonly Thing[], schemas: Schemas): Schemas {
  const parts = new Map<string, SampleSchema>();
  const reached = things.map(({ schema }) => schema);
  for (const schema of reached) {
    for (const name of listReferences(schema)) {
      const part = schemas.get(name);
      if (part === undefined || parts.has(name) || things.some((thing) => thing.name === name)) continue;
      parts.set(name, part);
      reached.push(part);
    }
  }
  return parts;
}

function listReferences(schema: unknown): string[] {
  if (typeof schema !== 'object' || schema === null) return [];
  return Object.entries(schema).flatMap(([key, value]) =>
    key === '$ref' && typeof value === 'string' ? [value.slice(HOME.length)] : listReferences(value),
  );
}
