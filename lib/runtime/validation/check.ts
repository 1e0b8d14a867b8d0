/** @module What every validator is: a function from a value to its faults. */
import { isInexact, roundInexact } from '../decimal';
import type { FieldError } from '../http-error';
import { inPass } from './pass';

export interface Fault {
  /** A JSON pointer from the value that was checked. */
  readonly at: string;
  /** Completes a sentence about the value, without quoting it. */
  readonly message: string;
  /** Set where the value is of another type or is not the one constant allowed, which helps to tell a union's branches apart. */
  readonly expected?: { readonly by: 'type' | 'constant'; readonly options: readonly string[] };
}

/** Returns nothing for a valid value. */
export type Check = (value: unknown) => readonly Fault[] | undefined;

/** No more faults than this are looked for or reported. */
export const MAX_FAULTS = 20;

export function fault(message: string, at = ''): Fault[] {
  return [{ at, message }];
}

export function mismatch(by: 'type' | 'constant', options: readonly string[], at = ''): Fault[] {
  const shown = options.length > 12 ? [...options.slice(0, 10), `one of ${options.length - 10} more`] : options;
  const listed = shown.length > 1 ? `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}` : shown[0];
  return [{ at, message: listed === undefined ? 'is not allowed' : `must be ${listed}`, expected: { by, options } }];
}

export function wrongType(types: readonly string[], at = ''): Fault[] {
  const nouns = types.map((type) => (type === 'null' ? type : `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`));
  return mismatch('type', nouns, at);
}

export function pointerTo(key: string): string {
  return `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function ofType(types: readonly string[]): Check {
  const [first] = types;
  const wholeNumber = types.includes('number') ? 'number' : 'integer';
  let faults: Fault[] | undefined;
  return (value) => {
    const type = isWhole(value) ? wholeNumber : readType(value);
    return type === first || types.includes(type) ? undefined : (faults ??= wrongType(types));
  };
}

/** Whole numbers from 2^53 to 2^64 arrive as bigints, so any other of that size had a fraction. */
function isWhole(value: unknown): boolean {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return true;
  const rounded = roundInexact(value);
  return typeof rounded === 'number' && Math.abs(rounded) >= 2 ** 64;
}

function readType(value: unknown): string {
  if (typeof value !== 'object') return isInexact(value) ? 'number' : typeof value;
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : 'object';
}

export const anything: Check = () => undefined;

export const forbidden: Check = () => fault('is not allowed');

export function orNull(check: Check): Check {
  return (value) => (value === null ? undefined : check(value));
}

/** Stops at the first check that fails, so a cheap one shields a costly one behind it. */
export function every(...checks: Check[]): Check {
  return checks.reduce((first, second) => (value) => first(value) ?? second(value));
}

/** Builds a function on first use, which spares a cold start and lets recursive schemas refer to each other. */
export function lazy<T>(build: () => (value: unknown) => T): (value: unknown) => T {
  let built: ((value: unknown) => T) | undefined;
  return (value) => (built ??= build())(value);
}

/** Checks a value, and names each fault's place as a person would: `authors[0].name`. */
export function fieldErrors(
  check: Check,
  value: unknown,
  place: FieldError['in'],
  name = '',
): FieldError[] | undefined {
  let faults;
  try {
    faults = inPass(() => check(value));
  } catch (error) {
    // A pattern can exhaust the stack on megabytes of text.
    if (!(error instanceof RangeError)) throw error;
    faults = fault('is too large to check');
  }
  return faults?.map(({ at, message }) => ({ in: place, field: fieldName(name, at), message }));
}

/** A JSON pointer as a field's name, below the parameter `root` if there is one. */
export function fieldName(root: string, pointer: string): string {
  let name = root;
  for (const step of pointer.slice(0, 200).split('/').slice(1)) {
    const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
    name += /^\d+$/.test(key) ? `[${key}]` : name === '' ? key : `.${key}`;
  }
  return pointer.length > 200 ? `${name}...` : name;
}
