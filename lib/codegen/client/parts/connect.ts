/** @module From routes to the methods of a client. */
import { ApiError, type CallOptions, type ClientOptions } from './api';
import { readJson, readText } from './bodies';
import { withRetries, withinTimeout } from './patience';
import { entriesOf, type Answer, type Draft, type Params, type Route } from './route';

export function connect(routes: Readonly<Record<string, Route>>, client: ClientOptions): unknown {
  const base = new URL(client.baseUrl, (globalThis as { location?: { href: string } }).location?.href);
  const methods = Object.entries(routes).map(([name, route]) => {
    const call = async (params: Params = {}, options: CallOptions = {}, link?: URL): Promise<Answer> => {
      const headers = new Headers({ accept: Object.keys(route.accept ?? { 'application/json': 0 }).join(', ') });
      for (const [header, value] of Object.entries({ ...client.headers, ...options.headers }))
        headers.set(header, value);
      const draft: Draft = { path: route.path, query: [], headers };
      const body = fill(draft, route, params);
      const url = link ?? locate(draft, route, base);
      const retries = /POST|PATCH/.test(route.method) ? 0 : (options.retries ?? client.retries ?? 2);

      return withinTimeout(options.timeout ?? client.timeout ?? 30_000, options.signal, async (signal, deadline) => {
        const [response, bytes] = await withRetries(retries, signal, deadline, async () => {
          const token = route.signed && (typeof client.token === 'function' ? await client.token() : client.token);
          if (token) headers.set('authorization', `Bearer ${token}`);
          return () =>
            (client.fetch ?? fetch)(url.href, { method: route.method, headers, body, signal } as RequestInit);
        });
        return { url, ...read(name, route, response, bytes) };
      });
    };
    const method = async (params?: Params, options?: CallOptions) => (await call(params, options)).body;
    const forms = {
      async withResponse(params?: Params, options?: CallOptions) {
        const { status, headers, body } = await call(params, options);
        return { status, headers, body };
      },
      isError: (error: unknown) =>
        error instanceof ApiError && error.operation === name && typeof error.body !== 'string',
      ...(route.items && {
        items: (params: Params = {}, options?: CallOptions) =>
          route.items?.((page, link) => call(page, options, link), params),
      }),
    };
    return [name, Object.assign(method, forms)];
  });
  return Object.fromEntries(methods);
}

/** Puts the parameters into the draft, and returns the encoded body. */
export function fill(draft: Draft, route: Route, params: Params): unknown {
  const given = new Map(entriesOf(params));
  for (const [key, parameter] of Object.entries(route.parameters ?? {})) {
    if (given.has(key)) parameter(given.get(key), draft);
    given.delete(key);
  }
  if (!route.body || params['body'] === undefined) return undefined;

  const [usual = ''] = Object.keys(route.body);
  const type = String(given.get('contentType') ?? (usual.includes('*') ? typeWithin(usual, params['body']) : usual));
  const encode = byMediaType(route.body, type);
  if (!encode) throw new TypeError(`contentType must be one of ${Object.keys(route.body).join(', ')}.`);
  draft.headers.set('content-type', type);
  return encode(params['body'], draft.headers);
}

/** A range cannot be sent as a content type. A Blob may know its own. */
export function typeWithin(range: string, body: unknown): string {
  return (body instanceof Blob && body.type) || (range === 'text/*' ? 'text/plain' : 'application/octet-stream');
}

export function locate({ path, query }: Draft, route: Route, base: URL): URL {
  const missing = /\{.*?\}/.exec(path);
  if (missing) throw new TypeError(`${route.path} needs a value for ${missing[0]}.`);
  if (/\/\.\.?(\/|$)/.test(path) || route.except?.test(decodeURIComponent(path))) {
    throw new TypeError(`${path} would not reach ${route.path}, so it was not requested.`);
  }
  const url = new URL(base);
  url.pathname = base.pathname.replace(/\/+$/, '') + (path === '/' ? '' : path);
  url.search = [base.search.slice(1), ...query].filter(Boolean).join('&');
  return url;
}

export function read(name: string, route: Route, response: Response, bytes: Uint8Array): Omit<Answer, 'url'> {
  const { ok, status, headers } = response;
  const type = headers.get('content-type') ?? '';
  const declared = ok ? byMediaType(route.accept ?? { 'application/json': readJson }, type) : undefined;
  const decode = declared ?? (/[/+]json\b/i.test(type) ? readJson : readText);
  // Empty text and an empty file are values; otherwise no bytes means no body.
  const absent = bytes.length === 0 && (!declared || declared === readJson || !type || status === 204);
  let body: unknown;
  try {
    body = absent ? undefined : decode(bytes, type);
  } catch {
    throw new ApiError(name, { status, headers, body: readText(bytes, '') });
  }
  // A web server that answers every path with its home page must not pass for the API.
  if (!ok || (!declared && !absent && /html/i.test(type))) throw new ApiError(name, { status, headers, body });
  return { status, headers, body };
}

export function byMediaType<T>(choices: Readonly<Record<string, T>>, contentType: string): T | undefined {
  const [type, subtype] = contentType.toLowerCase().split(/\s*[/;]/);
  return choices[`${type}/${subtype}`] ?? choices[`${type}/*`] ?? choices['*/*'];
}
