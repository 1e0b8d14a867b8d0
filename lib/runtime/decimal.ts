/** @module Decimal text as a `number` or a `bigint`, and what stands for it where neither can hold it. */
import { toDecimal } from '../store/numbers';

/**
 * The nearest double to a decimal that has more digits than it. Only the schema knows whether that may be rounded, so
 * it is carried through validation as a symbol, which no code can take for a number or an object.
 */
export type Inexact = symbol;

/** A double holds any decimal of this many digits, unless it is smaller than `SMALLEST_NORMAL`. */
export const SAFE_DIGITS = 15;
const SMALLEST_NORMAL = 2 ** -1022;

/** C's `%.17g` writes any double with this many digits, so 0.1 is sent as 0.10000000000000001. */
const DOUBLE_DIGITS = 17;

/** Most processes never meet such a number, and need not search their values for one. */
export let hasMetInexact = false;

export function isInexact(value: unknown): value is Inexact {
  return typeof value === 'symbol';
}

/** An inexact decimal as its nearest double. Any other value is returned as it is. */
export function roundInexact(value: unknown): unknown {
  return isInexact(value) ? Number(value.description) : value;
}

/** Reads a number of finite size, whose syntax the caller has checked. An integer beyond 2^53 is a bigint. */
export function readDecimal(text: string): number | bigint | Inexact {
  const size = Math.abs(Number(text));
  if (size <= Number.MAX_SAFE_INTEGER) return readDouble(text);
  if (!/[.e]/i.test(text)) return BigInt(text);
  // Written like a float. It is taken for an integer only where a 64-bit one can have been meant.
  if (size >= 2 ** 64) return readDouble(text);
  const { negative, digits, exponent } = toDecimal(text.replace(/^\+/, ''));
  if (digits.length > exponent) return readDouble(text);
  return BigInt((negative ? '-' : '') + digits.padEnd(exponent, '0'));
}

/** The nearest double, if the text is that double written in its shortest form or with 17 digits. */
export function readDouble(text: string): number | Inexact {
  const nearest = Number(text);
  if (text.length <= SAFE_DIGITS && Math.abs(nearest) >= SMALLEST_NORMAL) return nearest;
  const shortest = String(nearest);
  if (shortest === text) return nearest;
  const given = toDecimal(text.replace(/^\+/, ''));
  const isGiven = (form: string): boolean => {
    const { digits, exponent } = toDecimal(form);
    return digits === given.digits && exponent === given.exponent;
  };
  const fits = given.digits.length <= DOUBLE_DIGITS;
  if (fits && (isGiven(shortest) || isGiven(nearest.toPrecision(DOUBLE_DIGITS)))) return nearest;
  hasMetInexact = true;
  return Symbol(shortest);
}
