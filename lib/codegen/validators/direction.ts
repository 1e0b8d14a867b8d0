/** @module How the way a value travels changes what its schema asks. */
import type { Schema } from '../../spec/api';
import { possibleParts } from './choices';
import { membersOf, prefixOf, schemasOf, valuesOf, type Conjunctions } from './conjunction';

export interface Direction {
  /** The properties that do not travel this way, and so are not required. Absent to take a schema literally. */
  readonly without?: 'readOnly' | 'writeOnly';
  /** Names of `readOnly` properties that get through all the same. */
  readonly keeps?: readonly string[];
  /** `null` removes an optional property. */
  readonly mergePatch?: boolean;
  readonly defaults?: boolean;
}

export const LITERALLY: Direction = {};
export const RESPONSE: Direction = { without: 'writeOnly' };

/** The elements of an array are replaced whole, never merged. */
export function intoItems(direction: Direction): Direction {
  return { ...direction, mergePatch: false };
}

/** The properties that are marked as not travelling this way. A discriminator's must, or nothing could be told apart. */
export function marked(parts: readonly Schema[], { without }: Direction, all: Conjunctions): string[] {
  if (without === undefined) return [];
  const tags = without === 'readOnly' ? valuesOf(parts, 'discriminator').map((one) => one.propertyName) : [];
  const isMarked = (schemas: readonly Schema[]): boolean =>
    all.partsOf(schemas).some((part) => part[without] || isMarkedOrNull(part));
  // How a nullable reference to a marked schema is written.
  const isMarkedOrNull = ({ anyOf, oneOf }: Schema): boolean => {
    const branches = (anyOf ?? oneOf ?? []).filter((branch) => branch.type?.join() !== 'null');
    return branches.length > 0 && branches.every((branch) => all.partsOf([branch]).some((part) => part[without]));
  };
  return [...membersOf(parts, 'properties')].flatMap(([name, schemas]) =>
    !tags.includes(name) && isMarked(schemas) ? [name] : [],
  );
}

/** Of these names, those that are `readOnly` somewhere in the schema. Operations that agree on them share validators. */
export function readOnlyAmong(names: readonly string[], schema: Schema, all: Conjunctions): string[] {
  const found = new Set<string>();
  const reached = new Set(names.length === 0 ? [] : [schema]);
  for (const next of reached) {
    const parts = possibleParts([next], all);
    for (const name of marked(
      parts.map(({ properties }) => ({ properties })),
      { without: 'readOnly' },
      all,
    ))
      found.add(name);
    const inner = [
      ...membersOf(parts, 'properties').values(),
      ...membersOf(parts, 'patternProperties').values(),
      ...prefixOf(parts),
      schemasOf(parts, 'items'),
      schemasOf(parts, 'additionalProperties'),
    ];
    for (const one of inner.flat()) reached.add(one);
  }
  return names.filter((name) => found.has(name)).sort();
}
