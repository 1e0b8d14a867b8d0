/** @module The built-in that returns one item. */
import { internalsOf } from '../../store/internals';
import type { BuiltIn } from '../stages';
import { enter, locate } from './locate';
import { answer } from './output';
import type { ItemConfig } from './types';

export function read({ scopes, item: locator, output }: ItemConfig): BuiltIn {
  return async (call) => {
    const stored = await locate(call, locator, (await enter(call, scopes)).conditions);
    const [item] = await internalsOf(call.store, locator.entity).join([stored]);
    return answer(call.store, item!, output, { etag: `"${stored.revision}"` });
  };
}
