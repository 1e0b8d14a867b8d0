/** @module From stored items to the response that the spec declares. */
import { StoreError } from '../../store/errors';
import { JoinTooLarge, type Internals, type Joiner, type Stored } from '../../store/internals';
import { digest } from '../../store/keys';
import { writeJson } from '../json';
import { reply, type Reply, type ReplyHeaders } from '../reply';
import type { Output, PageFact, Template } from './types';
import { own, type Item } from './values';
import { project } from './view';

/** Lambda's 6 MB, less room for the envelope and the headers. */
export const MAX_BYTES = 5_500_000;

export type PageFacts = Readonly<Partial<Record<PageFact, unknown>>>;

/** An item as a response shows it. */
export interface Shown {
  readonly item: Item;
  readonly json: string;
  /** What it takes of the response's limit. */
  readonly bytes: number;
}

/** Gives nothing if no response could hold the item. */
export function show(joined: Item, { view }: Output): Shown | undefined {
  const allowance = { left: MAX_BYTES };
  const item = view ? project(joined, view, allowance) : {};
  if (allowance.left < 0) return undefined;
  const json = writeJson(item) ?? '';
  // The body is a string within Lambda's JSON envelope, so its quotes and backslashes are escaped a second time.
  const bytes = Buffer.byteLength(JSON.stringify(json));
  return bytes > MAX_BYTES ? undefined : { item, json, bytes };
}

/** Gives nothing if the joins are far too large for a response. */
export function tryJoin(join: Joiner, items: readonly Stored[], { joins }: Output): Promise<Item[] | undefined> {
  return join(items, joins).catch((error: unknown) => {
    if (error instanceof JoinTooLarge) return undefined;
    throw error;
  });
}

export function describeTooLarge(entity: string, { joins = [] }: Output): string {
  const fields = joins.map(({ field }) => field).join(' and ');
  return (
    `With its ${fields}, this ${entity} is too large for a response of 6 MB. Refer to fewer or smaller items, or leave ` +
    'the field out of the response schema and serve it as a paged list of its own.'
  );
}

export function render(template: Template, content: unknown, facts: PageFacts = {}): unknown {
  if ('content' in template) return content;
  if ('field' in template) return own(content as Item, template.field);
  if ('element' in template) return [render(template.element, content, facts)];
  if ('constant' in template) return template.constant;
  if ('fact' in template) return facts[template.fact] ?? template.fallback;
  const members = template.members.map(([name, member]) => [name, render(member, content, facts)]);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

export interface Answer {
  readonly entity: Internals['entity'];
  readonly output: Output;
  /** False for an item that is gone. */
  readonly tagged?: boolean;
  readonly headers?: ReplyHeaders;
}

/** The response for one item. A write makes it before its commit, so that an item too large to show is not stored. */
export async function answer(
  stored: Stored,
  join: Joiner,
  { entity, output, tagged = true, headers }: Answer,
): Promise<Reply> {
  const [joined] = (await tryJoin(join, [stored], output)) ?? [];
  const shown = joined && show(joined, output);
  if (!shown) throw new StoreError('tooLarge', describeTooLarge(entity.name, output));

  // Joined items and later specs change the body without changing the revision, and a cache must see that.
  const hasJoined = output.joins?.some(({ field }) => [own(shown.item, field) ?? []].flat().length > 0);
  const suffix =
    hasJoined || entity.version || entity.history ? `.${digest(shown.json).toString('base64url', 0, 9)}` : '';
  const body = output.body && render(output.body, shown.item);
  return reply(output.status, body, { ...headers, ...(tagged && { etag: `"${stored.revision}${suffix}"` }) });
}
