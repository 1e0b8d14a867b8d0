/** @module Whether a value that one schema let in can be shown under another. */
import type { Bounds } from '../../../runtime/built-ins/types';
import { isWritable, type Property, type Shape } from './shape';
import { compilePattern } from '../../../values/misfits';

/** Values are compared and cut to shape down to this depth. It bounds the work where schemas nest widely. */
export const MAX_VIEW_DEPTH = 3;

/** What a response can show for a required property when nothing is stored, if anything. */
export function findFallback({ shape }: Property): unknown {
  const { schema } = shape;
  if (schema.default !== undefined && (schema.default !== null || shape.nullable)) return schema.default;
  if (schema.enum?.length === 1) return schema.enum[0];
  if (shape.nullable) return null;
  return shape.type === 'array' && !schema.minItems ? [] : undefined;
}

/** Compares types, enums and required properties. Bounds are left to `tighterBounds`. */
export function fits(sent: Shape, shown: Shape, depth = 1): boolean {
  if (depth > MAX_VIEW_DEPTH + 1 || shown.type === undefined) return true;
  if (sent.type !== shown.type && !(sent.type === 'integer' && shown.type === 'number')) return false;
  const allowed = shown.schema.enum;
  if (allowed && !sent.schema.enum?.every((value) => value === null || allowed.includes(value))) return false;
  if (shown.type === 'array') return fits(sent.element, shown.element, depth + (sent.element.type === 'array' ? 1 : 0));
  if (depth > MAX_VIEW_DEPTH) return true;
  return [...shown.properties.values()].every((property) => {
    if (property.shape.schema.writeOnly) return true;
    const source = sent.properties.get(property.name);
    const mayLack = !property.required || findFallback(property) !== undefined;
    if (!source || !isWritable(source)) return mayLack;
    return (mayLack || isAlwaysSent(source)) && fits(source.shape, property.shape, depth + 1);
  });
}

/** Whether a value may fail to fit only by being none of those that `shown` lists. */
export function isNarrowerEnum(sent: Shape, shown: Shape): boolean {
  return sent.type === 'string' && shown.type === 'string' && !fits(sent, shown);
}

export function isAlwaysSent(property: Property): boolean {
  const { default: fallback } = property.shape.schema;
  return isWritable(property) && (property.required || (fallback !== undefined && fallback !== null));
}

const BOUNDS = [
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
] as const;

/** The bounds that `shown` sets on a field and `sent` does not, if there are any. */
export function tighterBounds(field: string, given: Shape, held: Shape): Bounds | undefined {
  const [sent, shown] = [given.schema, held.schema];
  const values = isNarrowerEnum(given, held) ? shown.enum?.filter((value) => typeof value === 'string') : undefined;
  const differing = BOUNDS.filter((keyword) => shown[keyword] !== undefined && shown[keyword] !== sent[keyword]);
  const pattern =
    shown.pattern !== undefined && shown.pattern !== sent.pattern ? compilePattern(shown.pattern) : undefined;
  if (differing.length === 0 && !pattern && !values) return undefined;
  const limits = Object.fromEntries(differing.map((keyword) => [keyword, shown[keyword]]));
  return {
    field,
    ...limits,
    ...(values && { values }),
    pattern: pattern && { source: pattern.source, flags: pattern.flags },
  };
}
