/** @module Lets a built-in that writes nothing use eventually consistent reads, where an entity allows them. */
import { getContext } from '../store/internals';
import { storeIn } from '../store/open';
import type { Store } from '../store/types';
import type { BuiltIn } from './stages';

export function onlyReading(builtIn: BuiltIn): BuiltIn {
  return (call) => builtIn({ ...call, store: storeIn({ ...getContext(call.store), onlyReads: true }) as Store });
}
