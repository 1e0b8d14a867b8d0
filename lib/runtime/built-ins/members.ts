/** @module The built-in that lists the users who are members of one item. */
import { openInternals } from '../../store/internals';
import { listMembers } from '../../store/reads';
import type { BuiltIn } from '../stages';
import { answerPage } from './list/answer';
import { readWindow } from './list/window';
import { locate, resolveParents } from './locate';
import type { MembersConfig } from './types';
import { own, type Item } from './values';

const MAX_PAGE = 10_000;

export function build(config: MembersConfig): BuiltIn {
  const { item, parents, name, property, idField, paging, counts } = config;
  return async (call) => {
    const window = readWindow(call, paging);
    const { row } = await locate(call, item, (await resolveParents(call, parents)).conditions);
    const { context, entity } = openInternals(call.store, item.entity);
    const options = { ...window, limit: Math.min(window.limit ?? MAX_PAGE, MAX_PAGE), total: counts };
    const { items, cursor, total } = await listMembers(context, entity, row.id, name, options);
    const users = idField === undefined ? items : items.map((account) => own(account as Item, idField));
    const shown = property === undefined ? users : users.map((user) => ({ [property]: user }));
    return answerPage(call.event, config, window, { items: shown, cursor }, total);
  };
}
