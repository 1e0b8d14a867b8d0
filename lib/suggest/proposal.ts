/** @module One setting that `suggest` proposes. */
import { isMapping } from '../model/data/settings/reader';
import type { Operation, Schema } from '../spec/api';

export interface Proposal {
  /** Names it from one run to the next, as in `GET /books` or `Book.owner`. */
  readonly key: string;
  /** The entity, or the other heading, under which it is listed. */
  readonly section: string;
  readonly on: Operation | Schema;
  /** Where the value goes, starting with `x-entity`, `x-action`, `x-groups` or `security`. */
  readonly path: readonly [string, ...string[]];
  readonly value: unknown;
  /** The evidence, in a sentence. */
  readonly why: string;
  /** Whether it decides who reaches what. */
  readonly isDecision?: boolean;
}

/** A part of an `x-entity`, before it is known which schema takes it. */
export interface EntitySetting extends Pick<Proposal, 'value' | 'why' | 'isDecision'> {
  readonly entity: string;
  readonly path: readonly string[];
}

export function nameRoute({ method, path }: Operation): string {
  return `${method} ${path}`;
}

export function isOperation(part: Operation | Schema): part is Operation {
  return 'method' in part;
}

/** Merges as an overlay does: mappings key by key, and lists one after the other. */
export function merge(base: unknown, update: unknown): unknown {
  if (Array.isArray(base) && Array.isArray(update)) return [...new Set([...base, ...update])];
  if (!isMapping(base) || !isMapping(update)) return update;
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(update)) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}

/** The proposals for one operation or schema, as the `update` of an overlay's action. */
export function toUpdate(proposals: readonly Proposal[]): Record<string, unknown> {
  const parts = proposals.map(({ path, value }) => path.reduceRight((inner, key) => ({ [key]: inner }), value));
  return parts.reduce(merge, {}) as Record<string, unknown>;
}

export function groupBy<T, K>(items: Iterable<T>, toKey: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = toKey(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
