/** @module From stored items to the response that the spec declares. */
import type { Store } from '../../store/types';
import { reply, type Reply, type ReplyHeaders } from '../reply';
import type { ItemConfig, Output, PageFact, Template } from './types';
import { own, type Item } from './values';
import { project } from './view';

export type PageFacts = Readonly<Partial<Record<PageFact, unknown>>>;

/** The items as the response shows them, in the same order. */
export async function show(store: Store, items: readonly Item[], { view, joins = [] }: Output): Promise<Item[]> {
  let joined = items;
  for (const { field, from, entity, idField } of joins) {
    const ids = new Set(items.flatMap((item) => own(item, from) ?? []));
    const targets = ids.size === 0 ? [] : ((await store[entity]!.getMany([...ids])) as Item[]);
    const byId = new Map(targets.map((target) => [own(target, idField), target]));
    joined = joined.map((item) => {
      const held = own(item, from);
      return { ...item, [field]: Array.isArray(held) ? held.flatMap((id) => byId.get(id) ?? []) : byId.get(held) };
    });
  }
  return joined.map((item) => (view ? project(item, view) : {}));
}

export function render(template: Template, content: unknown, facts: PageFacts = {}): unknown {
  if ('content' in template) return content;
  if ('field' in template) return own(content as Item, template.field);
  if ('constant' in template) return template.constant;
  if ('fact' in template) return facts[template.fact] ?? template.fallback;
  const members = template.members.map(([name, member]) => [name, render(member, content, facts)]);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

export async function answer(store: Store, item: Item, output: Output, headers: ReplyHeaders = {}): Promise<Reply> {
  const [shown] = await show(store, [item], output);
  return reply(output.status, output.body && render(output.body, shown), headers);
}

/** The answer to a write, with the tag of the item's new state. */
export function answerWritten(
  store: Store,
  item: Item,
  { item: { entity }, output }: ItemConfig,
  headers: ReplyHeaders = {},
): Promise<Reply> {
  return answer(store, item, output, { ...headers, etag: `"${store[entity]!.revisionOf(item)}"` });
}
