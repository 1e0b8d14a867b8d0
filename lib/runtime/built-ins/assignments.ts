/** @module The fields that `set` and parameters give a write. */

import { addAmounts } from '../../store/input';
import type { Internals } from '../../store/internals';
import { resolveValue } from '../../store/sources';
import { InvalidRequest } from '../invalid-request';
import type { BuiltInCall } from '../stages';
import { checkBounds } from './bounds';
import type { Assignment } from './types';
import { asStored, own, type Item } from './values';

export function assign(call: BuiltInCall, { context }: Internals, set: readonly Assignment[] = []): Item {
  const entries = set.flatMap(({ field, source, parameter, bounds }): [string, unknown][] => {
    if (source) return [[field, resolveValue(context, source)]];
    const given = parameter && own(call.params, parameter.key);
    if (!parameter || given === undefined) return [];
    const value = asStored(given, parameter.type);
    const message = value === undefined ? `must be of type ${parameter.type}` : bounds && checkBounds(value, bounds);
    if (message) throw new InvalidRequest([{ in: parameter.in, field: parameter.key, message }]);
    return [[field, value]];
  });
  return { ...Object.fromEntries(entries), ...call.fields };
}

/** The additions, as a function of the stored fields. */
export function toAdder(
  { entity }: Internals,
  set: readonly Assignment[] = [],
): ((stored: Item) => Record<string, unknown>) | undefined {
  const amounts = set.flatMap(({ field, add }) => (add === undefined ? [] : [[field, add] as const]));
  return amounts.length > 0 ? (stored) => addAmounts(entity, stored, Object.fromEntries(amounts)) : undefined;
}
