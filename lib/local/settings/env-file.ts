/** @module Reads a `.env` file. The usual parsers pass over a line that they cannot read, so a value goes missing. */
import { readFileSync } from 'node:fs';

export type Variables = Readonly<Record<string, string>>;

const BLANK = /\s*(?:#.*)?\n/y;
const NAME = /\s*(?:export[^\S\n]+)?([\w./-]+)[^\S\n]*=/y;
const QUOTED = /[^\S\n]*(?:"((?:\\[^]|[^"\\])*)"|'([^']*)'|`([^`]*)`)[^\S\n]*(?:#.*)?\n/y;
/** A `#` starts a comment only after a space, so that a password may have one. */
const UNQUOTED = /(?![^\S\n]*["'`\u2018\u201c])(.*?)(?:[^\S\n]#.*)?\n/y;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

/** An error names the line and never shows it, since it may hold a secret. */
export function readEnvFile(file: string): Variables {
  const text = `${decode(readBytes(file)).replace(/\r\n?/g, '\n')}\n`;
  const variables = new Map<string, string>();
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    position += match?.[0].length ?? 0;
    return match;
  };
  const fail = (problem: string, at = position): never => {
    throw new Error(`${file}:${text.slice(0, at).split('\n').length}: ${problem}`);
  };

  const unreadable = text.search(/[\0\ufffd]/);
  if (unreadable >= 0) fail('This is not UTF-8. Save the file as UTF-8.', unreadable);
  while (position < text.length) {
    if (take(BLANK)) continue;
    const name = take(NAME)?.[1] ?? fail('Expected NAME=value, or a comment that starts with #.');
    const [quoted, double, single, backtick] = take(QUOTED) ?? [];
    const value = quoted
      ? (double?.replace(/\\([^])/g, (escape, sign: string) => ESCAPES[sign] ?? escape) ?? single ?? backtick)
      : take(UNQUOTED)?.[1]?.trim();
    variables.set(name, value ?? fail(`The value of ${name} must start and end with the same straight quote.`));
  }
  return Object.fromEntries(variables);
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (cause) {
    throw new Error(`${file} cannot be read (${(cause as NodeJS.ErrnoException).code}).`, { cause });
  }
}

/** Windows PowerShell writes UTF-16. Each decoder drops its byte-order mark. */
function decode(bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString('hex');
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8').decode(bytes);
}
