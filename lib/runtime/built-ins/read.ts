/** @module The built-in that returns one item. */
import type { BuiltIn } from '../stages';
import { enter, locate } from './locate';
import { answer, entityTag } from './output';
import type { ItemConfig } from './types';

export function read(config: ItemConfig): BuiltIn {
  return async (call) => {
    const item = await locate(call, config.item, await enter(call, config.scopes));
    return answer(call.store, item, config.output, entityTag(call.store, config, item));
  };
}
