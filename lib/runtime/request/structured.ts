/** @module Keeps the bodies that are passed along unparsed, such as XML, from a built-in. */
import type { BuiltIn } from '../stages';
import { contentOf, unsupported } from './body';

export function structuredOnly(contents: readonly { mediaType: string; parsed: boolean }[], builtIn: BuiltIn): BuiltIn {
  return (call) => {
    // A handler may have parsed the body itself and passed the result.
    const raw = typeof call.body === 'string' || ArrayBuffer.isView(call.body);
    if (raw && !contentOf(call.event, contents)?.parsed) throw unsupported(contents.filter(({ parsed }) => parsed));
    return builtIn(call);
  };
}
