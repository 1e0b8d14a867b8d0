/** @module The built-in that merges changes into an item. */
import type { BuiltIn } from '../stages';
import { fieldsIn, unwrap } from './input';
import { answerWritten } from './output';
import { targetOf } from './target';
import type { WriteConfig } from './types';

export function patch(config: WriteConfig): BuiltIn {
  return async (call) => {
    const sent = unwrap(call.body, config.input);
    const changes = fieldsIn(sent, config.input);
    const { items, id, preconditions } = await targetOf(call, config, sent);
    return answerWritten(call.store, await items.patch(id, changes, preconditions), config);
  };
}
