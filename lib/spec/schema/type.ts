/** @module A schema's `type` and `format`. */
import type { Schema, SchemaType } from '../api';
import type { Reader } from '../reader';
import type { Node } from '../source/node';
import { didYouMean } from '../suggest';
import { asText, wrongKind } from '../values';

const TYPES: readonly SchemaType[] = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'];

/** Programming languages' words that leave no doubt. */
const SYNONYMS = new Map<string, SchemaType>([
  ['bool', 'boolean'],
  ['int', 'integer'],
  ['int32', 'integer'],
  ['int64', 'integer'],
  ['long', 'integer'],
  ['float', 'number'],
  ['double', 'number'],
  ['decimal', 'number'],
  ['date', 'string'],
  ['datetime', 'string'],
  ['date-time', 'string'],
  ['uuid', 'string'],
  ['guid', 'string'],
  ['objectid', 'string'],
  ['email', 'string'],
  ['str', 'string'],
  ['text', 'string'],
]);

export function readType(node: Node, reader: Reader): Pick<Schema, 'type' | 'format'> {
  const written = node.get('type');
  if (written?.text === 'file') return { type: ['string'], format: 'binary' };
  const items = written === undefined ? [] : written.isList ? written.items : [written];
  const types = [...new Set(items.flatMap((item) => typeNamed(item, reader) ?? []))];
  const type = types.length === 0 ? undefined : types;
  const format = asText(node.get('format'), reader) ?? contentFormat(node);
  if (format !== 'binary') return { type, format };
  return type === undefined || type.includes('string') ? { type: type ?? ['string'], format } : { type };
}

function typeNamed(node: Node, reader: Reader): SchemaType | undefined {
  // In a list of types, null usually lacks its quotes.
  const name = node.value === null ? 'null' : node.text?.toLowerCase();
  if (name === undefined) return wrongKind(node, 'the name of a type', reader);
  const type = TYPES.find((candidate) => candidate === name);
  if (type !== undefined || name === 'any' || name === '') return type;
  const meant = SYNONYMS.get(name);
  if (meant !== undefined) {
    reader.diagnostics.warn('unknownType', `"${node.text}" is not a type, so "${meant}" is used.`, node.at);
  } else {
    const advice = didYouMean(name, TYPES) || ` Use one of ${TYPES.join(', ')}, or a $ref.`;
    reader.diagnostics.error('unknownType', `"${node.text}" is not a type.${advice}`, node.at);
  }
  return meant;
}

/** OpenAPI 3.1 describes bytes by their media type and encoding. */
function contentFormat(node: Node): string | undefined {
  const encoding = node.get('contentEncoding')?.text;
  if (encoding !== undefined && encoding !== 'binary') return encoding === 'base64' ? 'byte' : undefined;
  const mediaType = node.get('contentMediaType')?.text;
  const isText = mediaType === undefined || /^text\/|json|xml|yaml|jwt/.test(mediaType);
  return encoding === 'binary' || !isText ? 'binary' : undefined;
}

export function hasType(value: unknown, types: Schema['type']): boolean {
  if (types === undefined) return true;
  if (typeof value === 'bigint' || Number.isInteger(value))
    return types.includes('integer') || types.includes('number');
  return types.includes(value === null ? 'null' : Array.isArray(value) ? 'array' : (typeof value as SchemaType));
}
