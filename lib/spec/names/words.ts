/** @module Turning free text into identifiers, and giving each of several things a name of its own. */
import { createHash } from 'node:crypto';

function words(text: string): string[] {
  return text.normalize('NFC').match(/(?:(?![_·])\p{ID_Continue})+/gu) ?? [];
}

/** Letters inside a word keep their case. */
export function pascalCase(text: string): string {
  return words(text)
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase()))
    .join('');
}

/** Empty if the text has no letters or digits. */
export function camelCase(text: string): string {
  const [first = '', ...rest] = words(text);
  // A leading acronym is lowered whole: "URLList" gives "urlList".
  const head = first.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (capitals) => capitals.toLowerCase());
  return (head + pascalCase(rest.join(' '))).replace(/^(?=\P{ID_Start})/u, '_');
}

/** Deployed names hold these, so the result for a text must never change. */
export function fingerprint(text: string, length = 8): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}

/**
 * Gives each thing the first of its choices that is free and that no other thing wants in the same round. Nobody wins
 * a tie, so the order of the things does not matter. An empty choice sits out its round.
 *
 * @param choices The last must give each thing a different name.
 */
export function assignNames<T>(
  things: readonly T[],
  choices: readonly ((thing: T) => string)[],
  reserved: Iterable<string> = [],
): Map<T, string> {
  const names = new Map<T, string>();
  const taken = new Set(reserved);
  for (const choose of choices) {
    const claims = new Map<string, T | undefined>();
    for (const thing of things) {
      const name = names.has(thing) ? '' : choose(thing);
      if (name !== '' && !taken.has(name)) claims.set(name, claims.has(name) ? undefined : thing);
    }
    for (const [name, thing] of claims) {
      if (thing !== undefined) names.set(thing, name);
      taken.add(name);
    }
  }
  return names;
}
