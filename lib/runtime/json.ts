/** @module JSON with exact integers: a `number` where that is safe, a `bigint` beyond. */

/** Deeper documents are refused, so that nothing which recurses over one can run out of stack. */
export const MAX_DEPTH = 128;

/** Text that cannot be read. The message completes a sentence about it, and never quotes it. */
export class Unreadable extends Error {}

export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Unreadable('is not valid JSON');
  }
  // The second parse yields the same tree with the digits of each number, so no marker can collide with real data.
  return holdsRounded(value, 0) ? restore(value, JSON.parse(quoteNumbers(text))) : value;
}

/** Reads a decimal number, whose syntax the caller has checked. */
export function exactNumber(text: string): number | bigint {
  const rounded = Number(text);
  if (Math.abs(rounded) <= Number.MAX_SAFE_INTEGER) return rounded;
  if (!Number.isFinite(rounded)) throw new Unreadable('holds a number that is too large');

  const [mantissa = '', exponent] = text.toLowerCase().split('e');
  const [whole = '', fraction] = mantissa.split('.');
  if (exponent === undefined && fraction === undefined) return BigInt(whole);
  // Written like a float. It is taken for an integer only where a 64-bit one can have been meant.
  if (Math.abs(rounded) >= 2 ** 64) return rounded;
  const point = whole.length + Number(exponent ?? 0);
  const digits = (whole + (fraction ?? '')).padEnd(point, '0');
  return /[1-9]/.test(digits.slice(point)) ? rounded : BigInt(digits.slice(0, point));
}

function holdsRounded(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  if (typeof value !== 'object' || value === null) return false;
  if (depth === MAX_DEPTH) throw new Unreadable(`is nested more than ${MAX_DEPTH} levels deep`);
  let found = false;
  if (Array.isArray(value)) for (const item of value) found = holdsRounded(item, depth + 1) || found;
  else for (const key in value) found = holdsRounded(value[key as keyof object], depth + 1) || found;
  return found;
}

/** Puts quotes around the numbers of a valid document, other than those too short to be rounded. */
function quoteNumbers(text: string): string {
  let inString = false;
  return text.replace(/\\.|"|-?\d[\d.eE+-]{3,}/g, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' ? token : `"${token}"`;
  });
}

function restore(value: unknown, quoted: unknown): unknown {
  if (typeof value === 'number') return typeof quoted === 'string' ? exactNumber(quoted) : value;
  if (typeof value !== 'object' || value === null) return value;
  const members = value as Record<string | number, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    members[key] = restore(members[key], (quoted as typeof members)[key]);
  }
  return value;
}

/** Like `JSON.stringify`, but it writes a bigint as its digits. */
export function writeJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? 'null';
  } catch {
    // Random, so that no string in the data can pose as a number. Any failure other than a bigint recurs here.
    const mark = `bigint${Math.random()}${Math.random()}:`;
    const text = JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? mark + member : member));
    return text
      .split(`"${mark}`)
      .map((piece, index) => (index === 0 ? piece : piece.replace('"', '')))
      .join('');
  }
}
