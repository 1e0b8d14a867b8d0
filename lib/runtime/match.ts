/** @module Finishes the match that the gateway began, for segments such as `{name}.json` and routes that are shared. */
import type { HttpEvent } from './event';

/** A variable of the route key, with the literals and path parameters that its segment must consist of. */
export interface Variable {
  readonly name: string;
  readonly parts: readonly ({ readonly literal: string } | { readonly parameter: string })[];
}

/** The path parameters by their names in the spec, or nothing if the path is not this operation's. */
export function matchPath(variables: readonly Variable[], event: HttpEvent): Map<string, string> | undefined {
  const values = new Map<string, string>();
  for (const { name, parts } of variables) {
    if (!matchSegment(parts, event.pathParameters?.[name] ?? '', values)) return undefined;
  }
  return values;
}

/** Each parameter takes as little as it can, but never nothing. The last takes all that the final literal leaves. */
function matchSegment(parts: Variable['parts'], segment: string, values: Map<string, string>): boolean {
  let at = 0;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index]!;
    if ('literal' in part) {
      if (!segment.startsWith(part.literal, at)) return false;
      at += part.literal.length;
      continue;
    }
    const next = parts[index + 1];
    let end = segment.length;
    if (next !== undefined && !('literal' in next)) end = at + 1;
    else if (next !== undefined) {
      end = index + 2 === parts.length ? end - next.literal.length : segment.indexOf(next.literal, at + 1);
    }
    if (end <= at) return false;
    values.set(part.parameter, segment.slice(at, end));
    at = end;
  }
  return at === segment.length;
}
