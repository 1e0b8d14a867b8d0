/** @module What becomes of a valid number that a double cannot hold: it is rounded on request, and otherwise refused. */
import { hasMetInexact, isInexact, readDecimal, readDouble, roundInexact } from '../decimal';
import { Unreadable } from '../json';
import { isRecord } from '../record';
import { pointerTo, type Check } from './check';
import type { Reshape } from './reshape';

/** For `type: number`, which is never a bigint. */
export const toDouble: Reshape = (value) => (typeof value === 'bigint' ? readDouble(String(value)) : value);

/** For `format: double` and `format: float`. */
export const toRounded: Reshape = (value) => (typeof value === 'bigint' ? Number(value) : roundInexact(value));

/** Reads a number that was sent in quotes. Clients do that to keep every digit, so `convert` never rounds one. */
export function unquoting(convert: Reshape = (value) => value): Reshape {
  return (given) => {
    if (typeof given !== 'string') return convert(given);
    const value = unquote(given);
    return convert === toRounded ? toDouble(value) : convert(value);
  };
}

export function orQuoted(check: Check): Check {
  return (value) => check(typeof value === 'string' ? unquote(value) : value);
}

function unquote(text: string): unknown {
  const isNumber = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  return isNumber ? readDecimal(text) : text;
}

/** The last step for a parameter or a body that may hold numbers. */
export function refusingInexact(reshape?: Reshape): Reshape {
  return (given) => {
    const value = reshape === undefined ? given : reshape(given);
    const at = hasMetInexact ? findInexact(value) : undefined;
    if (at === undefined) return value;
    throw new Unreadable('has more digits than can be kept: round it to 15 significant digits', at);
  };
}

/** The JSON pointer to the first number that is inexact. */
function findInexact(value: unknown): string | undefined {
  if (isInexact(value)) return '';
  if (!Array.isArray(value) && !isRecord(value)) return undefined;
  const members = value as Record<string | number, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const at = findInexact(members[key]);
    if (at !== undefined) return pointerTo(String(key)) + at;
  }
  return undefined;
}
