/** @module One schema, of any version, as tidied JSON Schema 2020-12. */
import type { Schema } from '../api';
import { checkExtension, readExtension } from '../extension';
import { splitWords } from '../fields';
import { LIMITS, refuseSchemas } from '../limits';
import { checkUnwrapped } from '../overlay/unwrapped';
import type { Reader } from '../reader';
import { follow } from '../reference';
import type { Node } from '../source/node';
import { nearest } from '../suggest';
import { asFlag, asList, asMap, asText, defined, ignore, wrongKind } from '../values';
import { isPattern, readBounds, readCount, readMultiple, readPattern } from './constraints';
import { readDiscriminator } from './discriminator';
import { followDynamicRef } from './dynamic-ref';
import { readEnum } from './enum';
import { referTo, type Draft } from './table';
import { narrowQuotedNumber, readType, readTypeShorthand } from './type';
import { translateTypeName } from './type-names';

type Read = (node: Node, reader: Reader) => unknown;

/** The keywords that can be read without looking at their neighbours. */
const KEYWORDS = new Map<string, Read>(
  (
    [
      ['title description', asText],
      ['deprecated readOnly writeOnly uniqueItems', asFlag],
      ['minLength maxLength minItems maxItems minContains maxContains minProperties maxProperties', readCount],
      ['multipleOf', readMultiple],
      ['pattern', readPattern],
      ['required', readNames],
      ['contains propertyNames not if then else', readSchema],
      ['additionalProperties unevaluatedProperties unevaluatedItems', readSchemaOrFalse],
      ['allOf anyOf oneOf prefixItems', readSchemaList],
      ['properties dependentSchemas', (node, reader) => readSchemaMap(listSchemaMembers(node, reader), reader)],
      ['patternProperties', readPatternProperties],
      ['dependentRequired', (node, reader) => readDependentRequired(asMap(node, reader), reader)],
    ] satisfies [string, Read][]
  ).flatMap(([keywords, read]) => keywords.split(' ').map((keyword) => [keyword, read] as const)),
);

const OTHER_KEYWORDS = splitWords(
  '$ref type format enum const default nullable minimum maximum exclusiveMinimum exclusiveMaximum discriminator',
  'items additionalItems dependencies contentMediaType contentEncoding contentSchema',
  'example examples xml externalDocs $id id $schema $anchor $comment $defs definitions $dynamicAnchor $dynamicRef',
);

export function readSchema(node: Node, reader: Reader): Schema {
  const { read } = reader.schemas;
  const schema = read.get(node) ?? build(node, reader);
  read.set(node, schema);
  if (read.size > LIMITS.schemas) refuseSchemas(node.at);
  return schema;
}

function build(node: Node, reader: Reader): Draft {
  if (isFalse(node)) return { not: {} };
  if (typeof node.value === 'string' && /^\w+$/.test(node.value) && translateTypeName(node.value) !== undefined) {
    return defined(readTypeShorthand(node, reader));
  }
  if (!node.isObject) {
    const isEmpty =
      node.value === true || node.value === 'true' || node.value === null || (node.isList && node.items.length === 0);
    if (!isEmpty) wrongKind(node, 'a schema, such as { type: string }', reader);
    return {};
  }
  const schema: Draft = defined(readType(node, reader));
  for (const member of node.members) {
    const read = KEYWORDS.get(member.key);
    const value = member.value === null ? undefined : read?.(member, reader);
    if (value !== undefined) (schema as Record<string, unknown>)[member.key] = value;
    if (read === undefined && !OTHER_KEYWORDS.has(member.key)) reportUnknown(member, reader);
    else if (member.key === 'id') checkUnwrapped(member, 'schema', reader);
  }
  readItems(node, schema, reader);
  readDependencies(node, schema, reader);
  readBounds(node, schema, reader);
  readEnum(node, schema, reader);
  narrowQuotedNumber(schema);
  readDiscriminator(node, schema, reader);
  const reference = node.child('$ref');
  const target = reference && follow(reference, reader);
  if (target !== undefined) referTo(target, schema, reader.schemas);
  const dynamicRef = node.get('$dynamicRef');
  const dynamicTarget = dynamicRef && followDynamicRef(dynamicRef, reader);
  if (dynamicTarget !== undefined) schema.allOf = [...(schema.allOf ?? []), referTo(dynamicTarget, {}, reader.schemas)];

  const whole = isNullable(node, reader) ? withNull(schema, target !== undefined) : schema;
  const defaultValue = node.child('default');
  if (defaultValue !== undefined) reader.schemas.defaults.set(whole, defaultValue);
  if (node.child('x-entity')) whole.entity = readExtension(node, 'x-entity');
  return whole;
}

/** JSON Schema allows any keyword, so only one that seems meant to do something is worth a word. */
function reportUnknown(member: Node, reader: Reader): void {
  if (checkExtension(member, 'schema', reader) || member.key.startsWith('x-')) return;
  const meant = nearest(member.key, [...KEYWORDS.keys(), ...OTHER_KEYWORDS], member.key.length > 6 ? 2 : 1);
  if (member.key === '$recursiveRef') {
    reader.diagnostics.warn('unsupportedFeature', `"${member.key}" is skipped: any value passes. Use $ref.`, member.at);
  } else if (member.get('type') !== undefined || member.get('$ref') !== undefined) {
    const message = `"${member.key}" is ignored: it is no schema keyword. If it is a property, move it under "properties".`;
    reader.diagnostics.warn('unknownKeyword', message, member.at);
  } else if (meant !== undefined) {
    reader.diagnostics.warn('unknownKeyword', `"${member.key}" is ignored. Did you mean "${meant}"?`, member.at);
  }
}

function isNullable(node: Node, reader: Reader): boolean {
  const member = node.get('nullable') ?? node.get('x-nullable');
  if (member === undefined || !asFlag(member, reader)) return false;
  if (reader.version === '2.0' || reader.version === '3.0') return true;
  const message = `"${member.key}" means nothing in OpenAPI ${reader.version}. To allow null, add "null" to "type".`;
  reader.diagnostics.warn('ignoredNullable', message, member.at);
  return false;
}

function withNull(schema: Draft, hasReference: boolean): Draft {
  if (hasReference || schema.allOf || schema.anyOf || schema.oneOf || schema.not) {
    // What the schema is made of would still refuse null. What describes the value as a whole moves out.
    const { title, description, deprecated, readOnly, writeOnly } = schema;
    const annotations = defined({ title, description, deprecated, readOnly, writeOnly });
    for (const keyword of Object.keys(annotations)) delete schema[keyword as keyof Draft];
    return { ...annotations, anyOf: [schema, { type: ['null'] }] };
  }
  if (schema.type && !schema.type.includes('null')) schema.type = [...schema.type, 'null'];
  if (schema.enum && !schema.enum.includes(null)) schema.enum = [...schema.enum, null];
  return schema;
}

function readSchemaOrFalse(node: Node, reader: Reader): Schema | false {
  return isFalse(node) ? false : readSchema(node, reader);
}

/** Some generators put quotes around a boolean schema. */
function isFalse(node: Node): boolean {
  return node.value === false || node.value === 'false';
}

function readSchemaList(node: Node, reader: Reader): Schema[] | undefined {
  const schemas = (node.isObject ? [node] : asList(node, reader)).map((item) => readSchema(item, reader));
  return schemas.length === 0 ? undefined : schemas;
}

/** A property may be named `$ref`. Its value is then a schema, not a string. */
function listSchemaMembers(node: Node, reader: Reader): Node[] {
  return node.isObject && node.get('$ref')?.text === undefined ? node.members : asMap(node, reader);
}

function readSchemaMap(members: readonly Node[], reader: Reader): Record<string, Schema> {
  const schemas = members.filter((member) => {
    if (member.get('type') ?? member.get('$ref')) return true;
    // An extension or a keyword that was indented too far is a common slip.
    if (checkExtension(member, 'properties object', reader)) return false;
    if (member.isObject || member.value === null || typeof member.value === 'boolean') return true;
    if (!member.key.startsWith('x-') && !KEYWORDS.has(member.key) && !OTHER_KEYWORDS.has(member.key)) return true;
    return ignore(member, 'a schema, as it is under "properties"', reader);
  });
  return Object.fromEntries(schemas.map((member) => [member.key, readSchema(member, reader)]));
}

function readPatternProperties(node: Node, reader: Reader): Record<string, Schema> {
  const members = asMap(node, reader).filter((member) => isPattern(member.key, member, reader));
  return readSchemaMap(members, reader);
}

function readNames(node: Node, reader: Reader): string[] | undefined {
  if (node.value === false) return undefined;
  if (!node.isList) return ignore(node, 'a list of property names, on the object that has them', reader);
  const names = node.items.flatMap((item) => item.text ?? ignore(item, "a property's name", reader) ?? []);
  return names.length === 0 ? undefined : [...new Set(names)];
}

function readDependentRequired(members: readonly Node[], reader: Reader): Record<string, string[]> {
  return Object.fromEntries(members.map((member) => [member.key, readNames(member, reader) ?? []]));
}

/** Older drafts write a tuple as a list under `items`. In a list of one, authors mean the type of every item. */
function readItems(node: Node, schema: Draft, reader: Reader): void {
  let rest = node.get('items');
  if (rest?.items.length === 1 && !node.get('additionalItems')) {
    rest = rest.items[0];
  } else if (rest?.items.length) {
    schema.prefixItems = readSchemaList(rest, reader);
    rest = node.get('additionalItems');
  }
  if (rest !== undefined) schema.items = readSchemaOrFalse(rest, reader);
}

/** Older drafts have one keyword for `dependentRequired` and `dependentSchemas`. */
function readDependencies(node: Node, schema: Draft, reader: Reader): void {
  const members = node.get('dependencies')?.members ?? [];
  const lists = members.filter(({ isList }) => isList);
  const schemas = members.filter(({ isObject, value }) => isObject || typeof value === 'boolean');
  if (lists.length > 0)
    schema.dependentRequired = { ...readDependentRequired(lists, reader), ...schema.dependentRequired };
  if (schemas.length > 0) schema.dependentSchemas = { ...readSchemaMap(schemas, reader), ...schema.dependentSchemas };
}
