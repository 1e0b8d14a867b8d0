/** @module From a call's input to the fields of a row. */
import { findBrokenBound } from '../values/bounds';
import type { StoreContext } from './context';
import { StoreError } from './errors';
import type { EntityModel } from './model';
import { resolveValue } from './sources';
import { getField, isObject, marshal, setField, type Fields } from './values';

/** A copy of the input without what the store keeps by itself. Checked here, before it can cost an id. */
export function writable(entity: EntityModel, input: unknown): Fields {
  if (!isObject(input)) throw new StoreError('invalidValue', `A ${entity.name} must be an object.`);
  const fields = { ...input };
  for (const { field } of [...entity.collections, ...entity.stamps, ...(entity.virtual ?? [])])
    setField(fields, field, undefined);
  marshal(fields);
  return fields;
}

export function withDefaults(entity: EntityModel, fields: Fields, except?: (field: string) => boolean): Fields {
  for (const [field, value] of Object.entries(entity.defaults)) {
    if (field === entity.id.field || except?.(field)) continue;
    if (getField(fields, field) === undefined) setField(fields, field, value);
  }
  return fields;
}

export function withInitial(context: StoreContext, { initial = {} }: EntityModel, fields: Fields): Fields {
  for (const [field, source] of Object.entries(initial)) {
    if ((getField(fields, field) ?? undefined) === undefined) setField(fields, field, resolveValue(context, source));
  }
  return fields;
}

/** @see https://www.rfc-editor.org/rfc/rfc7396 */
export function merge(stored: unknown, changes: Fields): Fields {
  const result = isObject(stored) ? { ...stored } : {};
  for (const [name, change] of Object.entries(changes)) {
    if (change === undefined) continue;
    setField(result, name, isObject(change) ? merge(getField(result, name), change) : (change ?? undefined));
  }
  return result;
}

/** The new value of each field, where a missing one counts as 0. */
export function addAmounts(entity: EntityModel, stored: Fields, amounts: unknown): Fields {
  if (!isObject(amounts)) throw new StoreError('invalidValue', 'add takes an object of fields and amounts.');
  const sums = Object.entries(amounts).map(([field, amount]) => {
    const terms = [getField(stored, field) ?? 0, amount];
    if (terms.every((term) => typeof term === 'bigint' || Number.isSafeInteger(term))) {
      const sum = BigInt(terms[0] as number) + BigInt(amount as number);
      return [field, Number.isSafeInteger(Number(sum)) ? Number(sum) : sum];
    }
    const [a, b] = terms;
    if (typeof a !== 'number' || typeof b !== 'number')
      throw new StoreError('invalidValue', `${field} takes a number to add.`, field);
    // In binary, 0.1 + 0.2 has digits that neither term has.
    return [field, Number((a + b).toFixed(Math.min(100, Math.max(countDecimals(a), countDecimals(b)))))];
  });
  for (const [field, sum] of sums) checkSum(entity, String(field), Number(sum));
  return Object.fromEntries(sums);
}

function checkSum({ limits }: EntityModel, field: string, sum: number): void {
  const given = (getField(limits, field) ?? {}) as Readonly<Record<string, number>>;
  if (findBrokenBound(sum, given) === undefined) return;
  throw new StoreError('conditionFailed', `This would take ${field} beyond its bounds.`, field);
}

function countDecimals(value: number): number {
  const [mantissa = '', exponent] = value.toExponential().split('e');
  return Math.max(0, mantissa.replace(/^-?\d\.?/, '').length - Number(exponent));
}
