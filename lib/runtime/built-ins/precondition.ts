/** @module `If-Match`. */
import { StoreError } from '../../store/errors';
import type { WriteOptions } from '../../store/types';
import type { BuiltInCall } from '../stages';
import { enter, keyOf, locate, type Place } from './locate';
import type { ItemConfig } from './types';
import { own, type Item } from './values';

export interface Target {
  readonly id: unknown;
  readonly place: Place;
  readonly options: WriteOptions;
}

/** What a write acts on. The item is read first only if its id, its parent or its revision is in question. */
export async function targetOf(call: BuiltInCall, config: ItemConfig, body?: Item): Promise<Target> {
  const { item: locator, scopes } = config;
  const place = await enter(call, scopes);
  const header = call.event.headers['if-match']?.trim();
  const conditional = header !== undefined && header !== '*';
  if (!conditional && scopes.length === 0 && locator.field === locator.idField) {
    return { id: keyOf(call, locator, body), place, options: {} };
  }

  const current = await locate(call, locator, place, body);
  const id = own(current, locator.idField);
  if (!conditional) return { id, place, options: {} };
  const ifRevision = call.store[locator.entity]!.revisionOf(current);
  // A proxy that compresses responses marks their tags weak. Ours name a revision, so they still mean the same.
  if (!header.split(',').some((tag) => tag.trim().replace(/^W\//, '') === `"${ifRevision}"`)) {
    throw new StoreError('staleRevision', `The ${locator.entity} has changed since the ETag in If-Match was read.`);
  }
  return { id, place, options: { ifRevision } };
}
