/** @module Cuts a list into pages. */
import { readInteger, readOptionalText, type Message } from '../input';

const MAX_PAGE_SIZE = 60;

/** A token holds the last key of its page, so deleting what was listed skips nothing. */
export function paginate<Item>(
  items: readonly Item[],
  toKey: (item: Item) => string,
  input: Message,
  tokenName = 'NextToken',
): { page: Item[]; next?: string } {
  const limit = readInteger(input, 'MaxResults' in input ? 'MaxResults' : 'Limit', MAX_PAGE_SIZE) || MAX_PAGE_SIZE;
  const after = Buffer.from(readOptionalText(input, tokenName) ?? '', 'base64url').toString();
  const rest = items.filter((item) => toKey(item) > after).sort((one, other) => (toKey(one) < toKey(other) ? -1 : 1));
  const page = rest.slice(0, limit);
  const last = rest.length > limit ? page.at(-1) : undefined;
  return { page, next: last === undefined ? undefined : Buffer.from(toKey(last)).toString('base64url') };
}
