/** @module Finds the item, or the items, in a body that may wrap them. */
import { noun, plain, subject } from '../conventions/names';
import { isRecord, type Shape } from './shape';
import { COMPANION, ITEM_HOLDER, LIST_HOLDER } from '../conventions/envelopes';
import { PAGE_MEMBERS } from '../conventions/paging';

export interface Payload {
  /** The whole body. */
  readonly body: Shape;
  /** The properties that lead to the item or the array. Empty for a bare body. */
  readonly path: readonly string[];
  readonly item: Shape;
  /** Set when the schema leaves the content open. `item` is then the entity's main view. */
  readonly isUntyped?: boolean;
  /** Set when one item comes as an array of one. */
  readonly inArray?: boolean;
}

/** `collection` is the path's name for such items. */
export function itemIn(body: Shape, collection: string): Payload | undefined {
  if (!isRecord(body)) return undefined;
  const [held, ...others] = [...body.properties.values()].filter(({ name }) => !COMPANION.test(plain(name)));
  if (held && others.length === 0 && isRecord(held.shape)) {
    const names = [collection, subject(held.shape.name ?? '')].map(noun);
    if (ITEM_HOLDER.test(plain(held.name)) || names.some((name) => name.endsWith(noun(held.name)))) {
      return { body, path: [held.name], item: held.shape };
    }
  }
  return { body, path: [], item: body };
}

/**
 * With `mayBeItem`, the body could as well be one item that has an array in it, so it counts as a list only if all
 * else in it is about paging.
 */
export function listIn(body: Shape, collection: string, mayBeItem: boolean, depth = 0): Payload | undefined {
  if (body.type === 'array') return isRecord(body.element) ? { body, path: [], item: body.element } : undefined;
  if (!isRecord(body) || depth > 1) return undefined;

  const found = [...body.properties.values()].flatMap(({ name, shape }) => {
    const inner = listIn(shape, collection, mayBeItem, depth + 1);
    if (!inner) return [];
    const names = mayBeItem ? [collection] : [collection, subject(inner.item.name ?? '')];
    const holds = LIST_HOLDER.test(noun(name)) || names.some((other) => noun(other).endsWith(noun(name)));
    return holds ? [{ body, path: [name, ...inner.path], item: inner.item }] : [];
  });
  const others = [...body.properties.keys()].filter((name) => name !== found[0]?.path[0]).map(plain);
  const isItem = others.some(
    (name) => name === 'id' || (mayBeItem && !COMPANION.test(name) && !PAGE_MEMBERS.any.test(name)),
  );
  return found.length === 1 && !isItem ? found[0] : undefined;
}
