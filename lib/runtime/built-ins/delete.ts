/** @module The built-in that deletes an item. */
import type { BuiltIn } from '../stages';
import { answer } from './output';
import { targetOf } from './precondition';
import type { ItemConfig } from './types';
import type { Item } from './values';

export function remove(config: ItemConfig): BuiltIn {
  return async (call) => {
    const { id, options } = await targetOf(call, config);
    const item = (await call.store[config.item.entity]!.delete(id, options)) as Item;
    return answer(call.store, item, config.output);
  };
}
