/** @module Plain data as JavaScript source. Text from a spec stays text. */

/** Like `JSON.stringify`, but it writes bigints, and `__proto__` stays an ordinary key. */
export function literal(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)}: ${literal(member)}`);
  return `{${members.join(', ')}}`;
}
