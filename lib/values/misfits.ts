/** @module Checks a stored value against what its field may hold. */
import { findBrokenBound } from './bounds';

/** What a stored value may be. A member that is left out restricts nothing. */
export interface ValueLayout {
  readonly type?: string;
  readonly format?: string;
  readonly enum?: readonly unknown[];
  readonly nullable?: boolean;
  /** Whether every stored object has this property. */
  readonly required?: boolean;
  readonly writeOnly?: boolean;
  readonly limits?: Readonly<Record<string, number>>;
  readonly pattern?: string;
  readonly items?: ValueLayout;
  readonly properties?: Readonly<Record<string, ValueLayout>>;
  /** For the properties that are not declared. */
  readonly others?: ValueLayout;
  readonly anyOf?: readonly ValueLayout[];
}

/** Each completes a sentence about the item, and does not quote the value. */
export function* findMisfits(value: unknown, layout: ValueLayout, path: string): Generator<string> {
  if (value === undefined || value === null) {
    if (layout.required) yield `has no ${path}.`;
    return;
  }
  const fault = findFault(value, layout);
  if (fault !== undefined) return yield `holds in ${path} a value that ${fault}.`;
  if (Array.isArray(value)) for (const element of value) yield* findMisfits(element, layout.items ?? {}, path);
  else if (typeof value === 'object') {
    const members = new Map(Object.entries(value));
    for (const [name, property] of Object.entries(layout.properties ?? {})) {
      yield* findMisfits(members.get(name), property, `${path}.${name}`);
    }
  }
}

export function findFault(
  value: unknown,
  { type, enum: values, anyOf, pattern, limits = {} }: ValueLayout,
): string | undefined {
  if (anyOf && !anyOf.some((branch) => findMisfits(value, branch, '').next().done)) return 'fits none of its schemas';
  if (typeof value === 'number' && !Number.isFinite(value)) return 'is no finite number';
  if (type !== undefined && !listTypes(value).includes(type)) return `is not of type ${type}`;
  const comparable = JSON.stringify(value, (_, one: unknown) => (typeof one === 'bigint' ? String(one) : one));
  if (values && !values.some((one) => JSON.stringify(one) === comparable)) return 'is not in its enum';
  if (pattern !== undefined && typeof value === 'string' && !compilePattern(pattern).test(value))
    return 'does not match its pattern';

  const size = typeof value === 'string' || Array.isArray(value) ? [...value].length : Number(value);
  const broken = findBrokenBound(size, limits);
  return broken && `breaks its ${broken}`;
}

function listTypes(value: unknown): string[] {
  if (typeof value === 'bigint' || Number.isInteger(value)) return ['integer', 'number'];
  if (value instanceof Uint8Array) return ['string'];
  return [Array.isArray(value) ? 'array' : typeof value];
}

/** Specs hold patterns that are valid only outside Unicode mode. */
export function compilePattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}
