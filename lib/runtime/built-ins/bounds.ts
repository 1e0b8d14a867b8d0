/** @module Holds a value to the bounds of the responses that will show it, where its request's schema has looser ones. */
import type { Bounds } from './types';

/** What is wrong with the value, if anything. */
export function breachOf(value: unknown, bounds: Bounds): string | undefined {
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = bounds;
  const { minLength = 0, maxLength = Infinity, minItems = 0, maxItems = Infinity, pattern } = bounds;
  if (typeof value === 'number' || typeof value === 'bigint') {
    if (value < minimum) return `must be at least ${minimum}`;
    if (value > maximum) return `must be at most ${maximum}`;
    if (value <= exclusiveMinimum) return `must be more than ${exclusiveMinimum}`;
    if (value >= exclusiveMaximum) return `must be less than ${exclusiveMaximum}`;
  } else if (typeof value === 'string') {
    const { length } = [...value];
    if (length < minLength) return `must have at least ${minLength} characters`;
    if (length > maxLength) return `must have at most ${maxLength} characters`;
    if (pattern && !new RegExp(pattern.source, pattern.flags).test(value)) return `must match ${pattern.source}`;
  } else if (Array.isArray(value)) {
    if (value.length < minItems) return `must have at least ${minItems} items`;
    if (value.length > maxItems) return `must have at most ${maxItems} items`;
  }
  return undefined;
}
