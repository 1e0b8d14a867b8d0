/** @module Schemas that lead back to themselves without moving into the value, which no validator would get out of. */
import type { Schema } from '../api';
import type { Diagnostics } from '../diagnostics';
import { LIMITS, refuse } from '../limits';
import type { Draft } from './table';

/**
 * A parent often lists its children in `oneOf` while each child extends it. There the child gets the parent's own
 * keywords in place of the `$ref`, which is what is meant. Any other loop is an error.
 */
export function breakLoops(schemas: ReadonlyMap<string, Schema>, diagnostics: Diagnostics): void {
  const heights = new Map<string, number>();
  const trail: string[] = [];

  /** The length of the longest chain of `$ref`s from a schema. */
  function measure(name: string): number {
    const schema = schemas.get(name)!;
    if (trail.includes(name)) {
      const loop = [...trail.slice(trail.indexOf(name)), name].join(' → ');
      const remedy = 'A schema may only contain itself inside a property or an item.';
      diagnostics.error('circularRef', `"${name}" is defined as itself: ${loop}. ${remedy}`, schema.at);
      return 0;
    }
    if (!heights.has(name) && trail.length <= LIMITS.depth) {
      trail.push(name);
      heights.set(
        name,
        referencesOf(schema).reduce((most, next) => Math.max(most, 1 + measure(next)), 0),
      );
      trail.pop();
    }
    const height = heights.get(name) ?? Infinity;
    if (height <= LIMITS.depth) return height;
    refuse(`This is part of a chain of more than ${LIMITS.depth} $refs, which is the limit. Shorten it.`, schema.at);
  }

  for (const [name, parent] of schemas) {
    const children = new Set((parent.oneOf ?? parent.anyOf)?.flatMap(({ $ref }) => $ref ?? []));
    children.delete(name);
    const parts = new Set<Draft>(Array.from(children, (child) => schemas.get(child)!));
    for (const part of parts) {
      part.allOf?.forEach((base) => parts.add(base));
      if (part.$ref === name) inherit(part, parent);
      else if (part.$ref !== undefined) parts.add(schemas.get(part.$ref)!);
    }
  }
  for (const name of schemas.keys()) measure(name);
}

function inherit(part: Draft, parent: Schema): void {
  const { oneOf, anyOf, discriminator, title, description, entity, at, ...own } = parent;
  delete part.$ref;
  if (Object.keys(part).length === 0) Object.assign(part, own);
  else part.allOf = [own, ...(part.allOf ?? [])];
}

/** The named schemas that apply to the same value as this one. */
function referencesOf(schema: Schema): string[] {
  const { $ref, allOf = [], anyOf = [], oneOf = [], dependentSchemas = {} } = schema;
  const parts = [...allOf, ...anyOf, ...oneOf, schema.not, schema.if, schema.then, schema.else];
  const nested = [...parts, ...Object.values(dependentSchemas)].flatMap((part) => (part ? referencesOf(part) : []));
  return $ref === undefined ? nested : [$ref, ...nested];
}
