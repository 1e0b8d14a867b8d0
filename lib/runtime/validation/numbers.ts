/** @module Checks of numbers, which may be bigints. */
import { findBrokenBound } from '../../values/bounds';
import { roundInexact } from '../decimal';
import { fault, type Check } from './check';

type Bound = number | bigint;

function isNumeric(value: unknown): value is Bound {
  return typeof value === 'number' || typeof value === 'bigint';
}

export interface Bounds {
  readonly minimum?: Bound;
  readonly maximum?: Bound;
  readonly exclusiveMinimum?: Bound;
  readonly exclusiveMaximum?: Bound;
}

const WORDS = {
  minimum: 'at least',
  maximum: 'at most',
  exclusiveMinimum: 'greater than',
  exclusiveMaximum: 'less than',
};

export function within({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: Bounds): Check {
  const bounds = { minimum, maximum, exclusiveMinimum, exclusiveMaximum };
  // Comparing with a bigint is slow, and a value that is clear of the rounded bounds needs no such care.
  const low = Math.max(Number(minimum ?? -Infinity), Number(exclusiveMinimum ?? -Infinity));
  const high = Math.min(Number(maximum ?? Infinity), Number(exclusiveMaximum ?? Infinity));
  return (given) => {
    const value = roundInexact(given);
    if (typeof value === 'number' && value > low && value < high) return undefined;
    if (!isNumeric(value)) return undefined;
    const broken = findBrokenBound(value, bounds);
    return broken && fault(`must be ${WORDS[broken]} ${bounds[broken]}`);
  };
}

/** Works on decimal digits, since in binary 19.99 is no multiple of 0.01. */
export function multipleOf(step: Bound): Check {
  const divisor = decimal(step);
  return (given) => {
    const value = roundInexact(given);
    if (!isNumeric(value)) return undefined;
    const dividend = decimal(value);
    const least = Math.min(dividend.exponent, divisor.exponent);
    const scaled = ({ digits, exponent }: typeof divisor): bigint => digits * 10n ** BigInt(exponent - least);
    return scaled(dividend) % scaled(divisor) === 0n ? undefined : fault(`must be a multiple of ${step}`);
  };
}

function decimal(value: Bound): { digits: bigint; exponent: number } {
  const [mantissa = '', exponent = '0'] = String(value).split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}
