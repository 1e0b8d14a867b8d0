/** @module The narrowest plain schema that every one of some sample values satisfies. */
import { fullFormats } from 'ajv-formats/dist/formats';
import type { Node } from '../../spec/source/node';

/** In OpenAPI 3.1's terms. */
export interface SampleSchema {
  type?: string | string[];
  format?: string;
  readOnly?: boolean;
  required?: string[];
  properties?: Record<string, SampleSchema>;
  items?: SampleSchema;
}

/** Each shape only nominates a format. The validator that will check requests has the last word. */
const FORMATS = [
  ['date', /^\d{4}-\d\d-\d\d$/],
  ['date-time', /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/],
  ['uuid', /^[\da-f-]{36}$/i],
  ['email', /^\S{1,64}@\S{1,255}$/],
  ['uri', /^https?:\/\/\S{1,2000}$/],
] as const;

export function inferSchema(samples: readonly Node[]): SampleSchema {
  const of = (...wanted: string[]): Node[] => samples.filter((sample) => wanted.includes(typeOf(sample)));
  const types = ['object', 'array', 'string', 'number', 'integer', 'boolean'].filter(
    (type) => of(type).length > 0 && !(type === 'integer' && of('number').length > 0),
  );
  // Null alone, or an empty list, tells nothing of what else may come.
  if (types.length === 0) return {};
  const format = types.length > 1 ? undefined : (widthOf(of('integer'), types) ?? formatOf(of('string')));
  if (of('null').length > 0) types.push('null');
  return {
    type: types.length === 1 ? types[0] : types,
    ...(format !== undefined && { format }),
    ...(types.includes('object') && objectSchema(of('object'))),
    ...(types.includes('array') && { items: inferSchema(of('array').flatMap(({ items }) => items)) }),
  };
}

function typeOf(node: Node): string {
  const { value, spelling = '' } = node;
  if (typeof value === 'object') return value === null ? 'null' : node.isList ? 'array' : 'object';
  // A price of 10.0 is no integer, though its value is whole.
  if (typeof value === 'number' || typeof value === 'bigint') return /^-?\d+$/.test(spelling) ? 'integer' : 'number';
  return typeof value;
}

function widthOf(integers: readonly Node[], types: readonly string[]): string | undefined {
  if (types[0] !== 'integer') return undefined;
  const values = integers.map(({ spelling }) => BigInt(spelling!));
  const bits = [32, 64].find((width) => values.every((value) => BigInt.asIntN(width, value) === value));
  return bits === undefined ? undefined : `int${bits}`;
}

function formatOf(strings: readonly Node[]): string | undefined {
  if (strings.length === 0) return undefined;
  return FORMATS.find(([name, shape]) => strings.every(({ text }) => shape.test(text!) && isValid(name, text!)))?.[0];
}

function isValid(name: keyof typeof fullFormats, text: string): boolean {
  const format = fullFormats[name];
  const check = typeof format === 'object' && 'validate' in format ? format.validate : format;
  return check instanceof RegExp ? check.test(text) : (check as (text: string) => boolean)(text);
}

/** A field is required if every sample has it. */
function objectSchema(objects: readonly Node[]): SampleSchema {
  const fields = new Map<string, Node[]>();
  for (const member of objects.flatMap(({ members }) => members)) {
    if (!fields.has(member.key)) fields.set(member.key, []);
    fields.get(member.key)!.push(member);
  }
  if (fields.size === 0) return {};
  const required = [...fields].filter(([, values]) => values.length === objects.length).map(([name]) => name);
  return {
    ...(required.length > 0 && { required }),
    properties: Object.fromEntries(Array.from(fields, ([name, values]) => [name, inferSchema(values)])),
  };
}
