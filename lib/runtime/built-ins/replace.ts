/** @module The built-in that replaces what a request can say of an item, and keeps the rest. */
import type { BuiltIn } from '../stages';
import { refuseRemoval, unwrap } from './input';
import { fetchWithin } from './locate';
import { answer, entityTag } from './output';
import { targetOf } from './precondition';
import type { WriteConfig } from './types';
import type { Item } from './values';
import { project } from './view';

export function replace(config: WriteConfig): BuiltIn {
  const { item: locator, input } = config;
  const { fields: carried, allBut } = input.view;
  const isKept = (field: string): boolean =>
    input.required.includes(field) ||
    (!carried.some(({ name }) => name === field) && (allBut?.includes(field) ?? true));

  return async (call) => {
    const sent = unwrap(call.body, input);
    const fields = project(sent, input.view);
    refuseRemoval(fields, input);
    const { id, place, options } = await targetOf(call, config, sent);
    // In a transaction, so that a write to a kept field in the meantime is not undone.
    const item = (await call.store.transaction(async (transaction) => {
      const items = transaction[locator.entity]!;
      const current = await fetchWithin(items, locator, id, place);
      const kept = Object.fromEntries(Object.entries(current).filter(([field]) => isKept(field)));
      return items.replace(id, { ...kept, ...fields }, options);
    })) as Item;
    return answer(call.store, item, config.output, entityTag(call.store, config, item));
  };
}
