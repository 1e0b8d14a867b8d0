/** @module What a write acts on, and on which conditions: the path's parents, `If-Match` and `If-None-Match`. */
import type { Writes } from '../../store/calls';
import { openInternals, type Internals } from '../../store/internals';
import type { Preconditions } from '../../store/write';
import type { BuiltInCall } from '../stages';
import { locate, resolveParents, resolveId } from './locate';
import type { ItemConfig } from './types';
import { type Item } from './values';
import type { Reply } from '../reply';
import { answer } from './output';
import { toConditions } from './criteria';

export interface Target {
  readonly items: Internals;
  /** Each resolves to the response. */
  readonly writes: Writes<Reply>;
  readonly id: unknown;
  /** The store checks these against the very state that it writes over. */
  readonly preconditions: Preconditions;
}

/** Without a `body`, the write is a delete. */
export async function resolveTarget(
  call: BuiltInCall,
  { item, parents, output, where, when }: ItemConfig,
  body?: Item,
): Promise<Target> {
  const items = openInternals(call.store, item.entity);
  const { conditions } = await resolveParents(call, parents);
  const fixed = toConditions(items, where);
  const within = [...conditions, ...fixed];
  // The store's own refusal would name the id, and so tell a hidden item from a missing one.
  const id =
    where && item.field !== item.idField
      ? (await locate(call, item, conditions, fixed, body)).row.id
      : await resolveId(call, item, conditions, body);

  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = call.event.headers;
  const unlessRevisions = readRevisions(ifNoneMatch);
  const revisions = readRevisions(ifMatch).filter((revision) => revision !== '*');
  const current = revisions.length > 1 ? (await items.peek(id))?.revision : undefined;
  const ifRevision = revisions.find((revision) => revision === current) ?? revisions[0];
  const writes = items.writes((stored, join) =>
    answer(stored, join, { entity: items.entity, output, tagged: body !== undefined }),
  );
  const preconditions = { ifRevision, unlessRevisions, within, conditions: toConditions(items, when) };
  return { items, writes, id, preconditions };
}

/** A proxy that compresses responses marks their tags weak. Ours name a revision, so they still mean the same. */
function readRevisions(header: string | undefined): string[] {
  if (header === undefined) return [];
  return header.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"([^.]*).*"$/, '$1'));
}
