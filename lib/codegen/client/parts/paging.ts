/** @module Walking through a list, a page at a time. */
import type { Answer, Params, Route } from './route';

/** Gives what asks for the next page: changes to the parameters, or a link. Nothing means that this was the last. */
export type Turn = (page: { params: Params; body: unknown; count: number }) => Params | string | undefined;

/** `path` leads from the body to its array. A `Link` header with `rel="next"` is followed in preference to `turn`. */
export function paged(path: readonly string[], turn?: Turn): NonNullable<Route['items']> {
  return async function* (call, params) {
    const seen = new Set<string>();
    let link: URL | undefined;
    for (;;) {
      const answer = await call(params, link);
      if (seen.has(answer.url.href)) throw new Error('The list leads back to a page that was already read.');
      seen.add(answer.url.href);
      const items = (at(answer.body, path) ?? []) as unknown[];
      yield* items;

      const turned = turn?.({ params, body: answer.body, count: items.length });
      // After a link the parameters no longer say where the list has got to.
      const next = nextLink(answer) ?? (link && typeof turned !== 'string' ? undefined : turned);
      if (!next) return;
      if (typeof next !== 'string') params = { ...params, ...next };
      else if ((link = new URL(next, answer.url)).origin !== answer.url.origin) {
        throw new Error(`The next page is at ${link.origin}, which is not the API, so it was not requested.`);
      }
    }
  };
}

export function nextLink({ headers }: Answer): string | undefined {
  const links = Array.from((headers.get('link') ?? '').matchAll(/<([^>]*)>([^<]*)/g));
  return links.find(([, , rest = '']) => /;\s*rel\s*=\s*("([^"]* )?)?next(?![^\s",;])/i.test(rest))?.[1];
}

/** `more` leads to a flag that is false on the last page, for lists that give a cursor even there. */
export function byCursor(key: string, path: readonly string[], more?: readonly string[]): Turn {
  return ({ body }) => {
    const cursor = at(body, path) ?? '';
    return cursor === '' || (more && at(body, more) === false) ? undefined : { [key]: cursor };
  };
}

export function byLink(path: readonly string[]): Turn {
  return ({ body }) => at(body, path) as string | undefined;
}

/** A short page may only mean that the server caps the size, so without a `total` it takes an empty one to end. */
export function byOffset(key: string, total?: readonly string[]): Turn {
  return ({ params, body, count }) => {
    const offset = Number(params[key] ?? 0) + count;
    return count === 0 || (total && offset >= Number(at(body, total))) ? undefined : { [key]: offset };
  };
}

export function byPage(key: string, first: number, pages?: readonly string[]): Turn {
  return ({ params, body, count }) => {
    const page = Number(params[key] ?? first) + 1;
    return count === 0 || (pages && page - first >= Number(at(body, pages))) ? undefined : { [key]: page };
  };
}

export function at(body: unknown, path: readonly string[]): unknown {
  return path.reduce((value, key) => (value as Params | null | undefined)?.[key], body);
}
