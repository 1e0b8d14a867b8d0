/** @module Checks that compare JSON values. */
import { writeJson } from '../json';
import { isRecord } from '../record';
import { fault, mismatch, type Check } from './check';

export function among(values: readonly unknown[]): Check {
  const simple = new Set(values);
  return (value) => {
    if (simple.has(value)) return undefined;
    if (typeof value !== 'string') {
      const text = canonical(value);
      if (values.some((allowed) => canonical(allowed) === text)) return undefined;
    }
    const faults = mismatch('constant', values.map(writeJson));
    return values.length === 1 ? faults : fault(faults[0]!.message);
  };
}

export const distinct: Check = (value) =>
  !Array.isArray(value) || new Set(value.map(canonical)).size === value.length
    ? undefined
    : fault('must not hold the same item twice');

/** The same text for equal values, whatever the order of their keys. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (ArrayBuffer.isView(value)) return Buffer.from(value as Uint8Array).toString('base64');
  if (typeof value === 'bigint' || Number.isInteger(value)) return String(BigInt(value as number));
  if (!isRecord(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`).join()}}`;
}
