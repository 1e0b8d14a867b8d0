/** @module A schema's `enum`, `const` and `default`: values that must agree with its type. */
import { inspect, isDeepStrictEqual } from 'node:util';
import type { Api, Schema } from '../api';
import { flatten } from '../flatten';
import type { Reader } from '../reader';
import type { Node } from '../source/node';
import { ignore } from '../values';
import { numberIn } from './constraints';
import type { Draft } from './table';
import { hasType } from './type';

export function readEnum(node: Node, schema: Draft, reader: Reader): void {
  const constant = node.child('const');
  const list = constant ?? node.get('enum');
  if (list === undefined) return;
  if (constant === undefined && !list.isList) return ignore(list, 'a list', reader);

  const items = constant === undefined ? list.items : [constant];
  const values = distinct(items.map((item) => valueAs(item, schema.type)));
  const fitting = values.filter((value) => hasType(value, schema.type));
  if (fitting.length > 0) {
    schema.enum = fitting;
  } else if (values.length > 0 && schema.type?.includes('array') && schema.items && !schema.items.enum) {
    reader.diagnostics.warn('misplacedEnum', 'This enum is applied to the items. Move it under "items".', list.at);
    (schema.items as Draft).enum = values;
  } else {
    reader.diagnostics.warn('invalidEnum', `"${list.key}" is ignored: it has no value of the schema's type.`, list.at);
  }
}

/** Quotes are often missing from `1.0` or `true` where text is meant, or put around a number. */
function valueAs(node: Node, types: Schema['type']): unknown {
  const { data } = node;
  if (hasType(data, types) || node.text === undefined) return data;
  if (types!.includes('string')) return node.text;
  if (types!.includes('boolean') && /^(true|false)$/.test(node.text)) return node.text === 'true';
  return numberIn(node) ?? data;
}

function distinct(values: unknown[]): unknown[] {
  const identity = (value: unknown): unknown =>
    typeof value === 'string' ? `"${value}` : inspect(value, { depth: null, sorted: true, maxArrayLength: null });
  return [...new Map(values.map((value) => [identity(value), value])).values()];
}

/** Sets each default that its own schema accepts. Any other would fail the requests that rely on it. */
export function settleDefaults(schemas: Api['schemas'], reader: Reader): void {
  for (const [schema, node] of reader.schemas.defaults) {
    const shape = flatten(schema, schemas);
    // Only a number's quotes are easily forgotten. Other mismatches say that the author meant something else.
    const value = shape.enum !== undefined || typeof node.value === 'number' ? valueAs(node, shape.type) : node.data;
    const fault = faultOf(value, shape, schemas);
    if (fault === undefined) schema.default = value;
    else reader.diagnostics.warn('invalidDefault', `This default is ignored: ${fault}.`, node.at);
  }
}

function faultOf(value: unknown, shape: Schema, schemas: Api['schemas']): string | undefined {
  if (!hasType(value, shape.type)) return `it is not of type ${shape.type!.join(' or ')}`;
  if (shape.enum?.every((option) => !isDeepStrictEqual(option, value))) return 'it is not in the enum';
  const branches = (shape.anyOf ?? shape.oneOf)?.map((branch) => flatten(branch, schemas));
  if (branches?.every(({ type }) => !hasType(value, type))) return 'no branch has its type';
  if (typeof value === 'number' || typeof value === 'bigint') {
    const {
      minimum = -Infinity,
      maximum = Infinity,
      exclusiveMinimum = -Infinity,
      exclusiveMaximum = Infinity,
    } = shape;
    const fits = value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum;
    return fits ? undefined : 'it is out of range';
  }
  if (typeof value === 'string') {
    const { length } = [...value];
    return length < (shape.minLength ?? 0) || length > (shape.maxLength ?? length) ? 'its length is wrong' : undefined;
  }
  if (!Array.isArray(value) || !shape.items || shape.prefixItems) return undefined;
  const item = flatten(shape.items, schemas);
  return value.some((element) => faultOf(element, item, schemas)) ? 'an item does not match "items"' : undefined;
}
