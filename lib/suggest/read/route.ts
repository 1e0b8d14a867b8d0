/** @module An operation's path as words and parameters, with what its bodies carry. */
import { noun, words } from '../../model/data/conventions/names';
import { isMountPoint } from '../../model/data/conventions/paths';
import type { Endpoint } from '../../model/data/endpoint';
import type { Shape } from '../../model/data/shapes/shape';
import type { Operation } from '../../spec/api';
import { ADMIN, CALLER, FILLER, VERBS } from '../vocabulary';
import { readRequest, readResponse, type Content } from './bodies';

export type Verb = keyof typeof VERBS;

/** A segment: a parameter, or else words. */
export interface Part {
  readonly parameter?: string;
  readonly words: readonly string[];
}

export interface Route {
  readonly operation: Operation;
  readonly endpoint: Endpoint;
  /** Without the segments that only mount the API. */
  readonly parts: readonly Part[];
  /** What the last segment that names something calls it, without verbs: `order items` for `/addOrderItems`. */
  readonly name: readonly string[];
  readonly sent?: Shape;
  readonly answer: Content;
  /** The summary and the description, in lower case. */
  readonly text: string;
}

export function readRoutes(endpoints: readonly Endpoint[]): Route[] {
  const mounted = endpoints.map(({ segments }) => segments.filter(({ text }) => !isMountPoint(text)));
  const common = findCommonPrefix(mounted.map((segments) => segments.map(({ text }) => text)));
  return endpoints.map((endpoint, at) => {
    const segments = (mounted[at] ?? []).filter(({ text }, position) => text !== common[position]);
    const parts = segments.map(({ text, parameter }) => ({ parameter, words: parameter ? [] : words(text) }));
    const name = parts.map((part) => stripVerbs(part.words)).findLast(({ length }) => length > 0) ?? [];
    const { operation } = endpoint;
    return {
      operation,
      endpoint,
      parts,
      name,
      sent: readRequest(endpoint, name.join('')),
      answer: readResponse(endpoint, name.join('')),
      text: `${operation.summary ?? ''}. ${operation.description ?? ''}`.toLowerCase(),
    };
  });
}

/** Segments that every path starts with are a mount, if a name follows them in each. */
function findCommonPrefix(paths: readonly (readonly string[])[]): string[] {
  const prefix: string[] = [];
  const isName = (text = '{'): boolean => !text.includes('{') && stripVerbs(words(text)).length > 0;
  for (const [at, text] of (paths[0] ?? []).entries()) {
    if (!isName(text) || !paths.every((path) => path[at] === text && isName(path[at + 1]))) break;
    prefix.push(text);
  }
  return prefix;
}

export function findVerb(word: string): Verb | undefined {
  return (Object.keys(VERBS) as Verb[]).find((verb) => VERBS[verb].test(word));
}

/** `getAllBooksByAuthor` gives `books`, and `book-list` gives `book`. */
export function stripVerbs(given: readonly string[]): string[] {
  const by = given.indexOf('by');
  const isIdle = (word: string): boolean =>
    findVerb(word) !== undefined || FILLER.test(word) || CALLER.test(word) || ADMIN.test(word);
  const rest = by < 0 ? given : given.slice(0, by);
  // `/details`, `/lists` and `/store` may be names, but then they are plural or all there is.
  const [first, last] = [rest.findIndex((word) => !isIdle(word)), rest.findLastIndex((word) => !isIdle(word))];
  if (first < 0) return [];
  const isCompound = /^(details?|info)$/.test(rest[last + 1] ?? '') && rest.length === last + 2 && first === 0;
  return rest.slice(first, isCompound ? undefined : last + 1);
}

export function listWords({ parts }: Route): string[] {
  return parts.flatMap((part) => part.words);
}

export function toNoun(name: readonly string[]): string {
  return noun(name.join(''));
}
