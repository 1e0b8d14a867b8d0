/** @module Numbers as the exact decimals that DynamoDB holds. */

/** The value 0.`digits` × 10^`exponent`. `digits` has no zero at either end, so it is empty for zero. */
export interface Decimal {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

export function toDecimal(text: string): Decimal {
  const [, sign, whole = '', fraction = '', power = '0'] = /^(-?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  const significant = (whole + fraction).replace(/^0+/, '');
  let end = significant.length;
  while (significant[end - 1] === '0') end--;
  if (end === 0) return { negative: false, digits: '', exponent: 0 };
  return {
    negative: sign === '-',
    digits: significant.slice(0, end),
    exponent: significant.length - fraction.length + Number(power),
  };
}

export function isStorable(value: number | bigint): boolean {
  if (Number.isSafeInteger(value)) return true;
  if (typeof value === 'number' && !Number.isFinite(value)) return false;
  const { digits, exponent } = toDecimal(String(value));
  return digits.length <= 38 && exponent > -130 && exponent <= 126;
}

/** A `number` where that is exact, and a `bigint` for an integer where it is not. */
export function readNumber(text: string): number | bigint {
  const nearest = Number(text);
  if (Math.abs(nearest) <= Number.MAX_SAFE_INTEGER) return nearest;
  const { negative, digits, exponent } = toDecimal(text);
  if (digits.length > exponent) return nearest;
  // No 64-bit integer is this large, so a value that a double spells the same way was a double: 1e300, say.
  if (Math.abs(nearest) > 2 ** 64 && toDecimal(String(nearest)).digits === digits) return nearest;
  return BigInt((negative ? '-' : '') + digits.padEnd(exponent, '0'));
}

/** Text that sorts as the number does: a letter for the sign, the exponent, then the digits. */
export function sortableNumber(value: number | bigint): string {
  const { negative, digits, exponent } = toDecimal(String(value));
  if (digits === '') return 'o';
  if (!negative) return `p${500 + exponent}${digits}`;
  // The tilde puts -1.2 after -1.25, though its digits are a prefix.
  return `n${500 - exponent}${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}
