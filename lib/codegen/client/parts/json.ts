/** @module JSON in which integers beyond 2^53 stay exact. */

export interface Json {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

export const json: Json = JSON;

/** Reads large integers as bigints, except in the properties named by `floats`, and writes bigints as numbers. */
export function exactJson(floats: readonly string[]): Json {
  // On their way through the platform's JSON, bigints are strings with a prefix that no real string has.
  const mark = `int${Math.random()}:`;
  return {
    parse(text) {
      if (!/\d{16}/.test(text)) return JSON.parse(text) as unknown;
      let key = '';
      const marked = text.replace(/"([^"\\]*(?:\\.[^"\\]*)*)"|-?\d[\d.eE+-]*/g, (token, string?: string) => {
        key = string ?? key;
        const large = /^-?\d{16,20}$/.test(token) && !Number.isSafeInteger(Number(token));
        return large && !floats.includes(key) ? `"${mark}${token}"` : token;
      });
      return JSON.parse(marked, (_, value: unknown) =>
        typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
      ) as unknown;
    },
    stringify(value) {
      const text = JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? mark + member : member));
      return text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1');
    },
  };
}
