/** @module From routes to the methods of a client. */
import { ApiError, type CallOptions, type ClientOptions } from './api';
import { buildUrl, encodeBody, writeParameters } from './request';
import { parseResponse, receive } from './response';
import { withRetries } from './retry';
import type { CallResult, Params, RequestDraft, ClientRoute } from './route';
import { withTimeout } from './timeout';
import { resolveUrl } from './url';

export function connect(routes: Readonly<Record<string, ClientRoute>>, client: ClientOptions): unknown {
  const page = (globalThis as { location?: { href: string } }).location?.href ?? '';
  const baseUrl = resolveUrl(String(client.baseUrl), page);
  if (!/^[^/]+:\/\/[^/]/.test(baseUrl)) throw new TypeError(`baseUrl must be a URL, not "${client.baseUrl}".`);
  return Object.fromEntries(
    Object.entries(routes).map(([name, route]) => [name, createMethod(name, route, baseUrl, client)]),
  );
}

function createMethod(name: string, route: ClientRoute, baseUrl: string, client: ClientOptions): unknown {
  async function call(params: Params = {}, options: CallOptions = {}, link?: string): Promise<CallResult> {
    const { method, accept = { 'application/json': 'json' } } = route;
    const headers = new Headers({ accept: Object.keys(accept).join(', ') });
    for (const [header, value] of Object.entries({ ...client.headers, ...options.headers })) {
      headers.set(header, value);
    }
    const draft: RequestDraft = { path: route.path, query: [], headers };
    writeParameters(draft, route, params);
    const url = link ?? buildUrl(draft, route, baseUrl);
    const encoded = encodeBody(route, params, headers);
    const isPending = route.makeIdempotent?.(headers);
    const retries = /POST|PATCH/.test(method) && !isPending ? 0 : (options.retries ?? client.retries ?? 2);
    const timeout = options.timeout ?? client.timeout ?? 30_000;

    return withTimeout(timeout, options.signal, async (signal, deadline) => {
      const body = await encoded;
      const received = await withRetries(retries, isPending, signal, deadline, async () => {
        const token = route.signed && (typeof client.token === 'function' ? await client.token() : client.token);
        if (token) headers.set('authorization', `${route.prefix ?? 'Bearer'} ${token}`);
        const init = { method, headers, body, signal } as RequestInit;
        return async () => receive(await (client.fetch ?? fetch)(url, init), accept);
      });
      return { url, ...parseResponse(name, received) };
    });
  }

  const { items } = route;
  return Object.assign(async (params?: Params, options?: CallOptions) => (await call(params, options)).body, {
    async withResponse(params?: Params, options?: CallOptions) {
      const { status, headers, body } = await call(params, options);
      return { status, headers, body };
    },
    isError: (error: unknown) =>
      error instanceof ApiError && error.operation === name && typeof error.body !== 'string',
    ...(items && {
      items: (params: Params = {}, options?: CallOptions) => items((page, link) => call(page, options, link), params),
    }),
  });
}
