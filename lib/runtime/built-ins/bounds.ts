/** @module Rejects input that would violate the response schema, where the request's schema is looser. */
import { within } from '../validation/numbers';
import { lengthWithin } from '../validation/strings';
import type { Bounds } from './types';

/** What is wrong with the value, if anything. */
export function checkBounds(value: unknown, bounds: Bounds): string | undefined {
  const { minLength = 0, maxLength, minItems = 0, maxItems = Infinity, pattern } = bounds;
  const [fault] = within(bounds)(value) ?? lengthWithin(minLength, maxLength)(value) ?? [];
  if (fault) return fault.message;
  if (typeof value === 'string' && pattern && !new RegExp(pattern.source, pattern.flags).test(value)) {
    return `must match ${pattern.source}`;
  }
  if (typeof value === 'string' && bounds.values?.includes(value) === false) {
    return `must be one of ${bounds.values.join(', ')}`;
  }
  if (!Array.isArray(value)) return undefined;
  if (value.length < minItems) return `must have at least ${minItems} items`;
  return value.length > maxItems ? `must have at most ${maxItems} items` : undefined;
}
