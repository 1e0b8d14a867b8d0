/** @module The built-in that merges changes into an item. */
import type { BuiltIn } from '../stages';
import { refuseRemoval, unwrap } from './input';
import { answer, entityTag } from './output';
import { targetOf } from './precondition';
import type { WriteConfig } from './types';
import type { Item } from './values';
import { project } from './view';

export function patch(config: WriteConfig): BuiltIn {
  return async (call) => {
    const sent = unwrap(call.body, config.input);
    const changes = project(sent, config.input.view);
    refuseRemoval(changes, config.input);
    const { id, options } = await targetOf(call, config, sent);
    const item = (await call.store[config.item.entity]!.patch(id, changes, options)) as Item;
    return answer(call.store, item, config.output, entityTag(call.store, config, item));
  };
}
