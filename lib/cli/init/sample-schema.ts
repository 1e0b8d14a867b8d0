/** @module The narrowest plain schema that every one of some sample values satisfies. */
import { fullFormats } from 'ajv-formats/dist/formats';
import { idStem } from '../../model/data/conventions/names';
import { uri } from '../../runtime/validation/formats';
import type { Node } from '../../spec/source/node';

/** In OpenAPI 3.1's terms. */
export interface SampleSchema {
  $ref?: string;
  description?: string;
  type?: string | string[];
  format?: string;
  readOnly?: boolean;
  required?: string[];
  properties?: Record<string, SampleSchema>;
  items?: SampleSchema;
  anyOf?: SampleSchema[];
}

const TYPES = ['object', 'array', 'string', 'number', 'integer', 'boolean'];

/** Each pattern only nominates a format. The validator that will check requests has the last word. */
const FORMATS = [
  ['date', /^\d{4}-\d\d-\d\d$/],
  ['date-time', /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/],
  ['uuid', /^[\da-f-]{36}$/i],
  ['email', /^\S{1,64}@\S{1,255}$/],
  ['uri', /^https?:\/\/\S{1,2000}$/],
] as const;

/** @param field The name of the field that holds the samples, directly or in a list. */
export function inferSchema(samples: readonly Node[], field = ''): SampleSchema {
  const isId = idStem(field) !== undefined;
  const select = (type: string): Node[] => samples.filter((sample) => classify(sample, isId) === type);
  const has = (type: string): boolean => select(type).length > 0;
  const types = TYPES.filter((type) => has(type) && !(type === 'integer' && has('number')));
  // Null alone, or an empty list, tells nothing of what else may come.
  if (types.length === 0) return {};

  const only = types.length === 1 ? types[0] : undefined;
  const format = only === undefined ? undefined : inferFormat(only, select(only));
  const elements = select('array').flatMap(({ items }) => items);
  if (has('null')) types.push('null');
  return {
    type: types.length === 1 ? types[0] : types,
    ...(format !== undefined && { format }),
    ...(has('object') && inferObject(select('object'))),
    ...(has('array') && { items: inferSchema(elements, field) }),
  };
}

function classify(node: Node, isId: boolean): string {
  const { value, spelling = '' } = node;
  if (value === null) return 'null';
  if (typeof value === 'object') return node.isList ? 'array' : 'object';
  if (typeof value !== 'number' && typeof value !== 'bigint') return typeof value;
  // A price of 10.0 is no integer, though its value is whole. An id of 10.0 is, as data frames write ids so.
  const isWhole = typeof value === 'bigint' || Number.isInteger(value);
  return /^-?\d+$/.test(spelling) || (isId && isWhole) ? 'integer' : 'number';
}

function inferFormat(type: string, samples: readonly Node[]): string | undefined {
  if (type === 'integer') {
    const values = samples.map(({ value }) => BigInt(value as number | bigint));
    const bits = [32, 64].find((width) => values.every((value) => BigInt.asIntN(width, value) === value));
    return bits === undefined ? undefined : `int${bits}`;
  }
  if (type !== 'string') return undefined;
  const texts = samples.map(({ text = '' }) => text);
  const found = FORMATS.find(([name, pattern]) => texts.every((text) => pattern.test(text) && isValid(name, text)));
  return found?.[0];
}

function isValid(name: keyof typeof fullFormats, text: string): boolean {
  if (name === 'uri') return uri.test(text);
  const format = fullFormats[name];
  const check = typeof format === 'object' && 'validate' in format ? format.validate : format;
  return check instanceof RegExp ? check.test(text) : (check as (text: string) => boolean)(text);
}

/** A field is required if every sample has it. */
function inferObject(objects: readonly Node[]): SampleSchema {
  const fields = new Map<string, Node[]>();
  for (const member of objects.flatMap(({ members }) => members)) {
    const values = fields.get(member.key) ?? [];
    fields.set(member.key, values);
    values.push(member);
  }
  if (fields.size === 0) return {};
  const required = [...fields].filter(([, values]) => values.length === objects.length).map(([name]) => name);
  return {
    ...(required.length > 0 && { required }),
    properties: Object.fromEntries(Array.from(fields, ([name, values]) => [name, inferSchema(values, name)])),
  };
}
