/** @module What tests import, as `cdk-openapi-stack/testing`. It loads nothing of CDK. */
import type { LocalApi, LocalOptions } from '../local';
import { withoutEsbuildThread } from './environment';
import type { HandlerOptions, LocalHandlers } from './types';

export type * from '../local';
export type * from './types';

/* eslint-disable @typescript-eslint/no-require-imports -- each way to test loads only what it needs */

/**
 * Serves a stack's API on loopback, from its real template and bundles.
 *
 * @example
 * const api = await startLocal({ stack: new OpenApiStack(new App(), 'Books', { spec: 'openapi.yaml' }) });
 * const token = await api.token({ sub: 'alice', groups: ['admin'] });
 * await fetch(`${api.url}/books/1`, { headers: { authorization: `Bearer ${token}` } });
 * await api.stop();
 */
export function startLocal(options: LocalOptions): Promise<LocalApi> {
  return (require('../local') as typeof import('../local')).startLocal(options);
}

/**
 * Gives a test its operations to call, in its own process and over an empty table in memory. Nothing is synthesized or
 * bundled. Built-ins, entity modules and the middleware apply as they do when deployed.
 *
 * @example
 * const app = await startHandlers<Handlers>({ spec: 'openapi.yaml', handlers: 'handlers' });
 * const book = await app.call('addBook', { body: { title: 'Emma' }, user: { sub: 'alice' } });
 * expect(await app.store.Book.get(book.id)).toMatchObject({ title: 'Emma' });
 * await app.stop();
 */
export function startHandlers<Handlers>(options: HandlerOptions<NoInfer<Handlers>>): Promise<LocalHandlers<Handlers>> {
  const { start } = withoutEsbuildThread(() => require('./handlers') as typeof import('./handlers'));
  return start(options as HandlerOptions<object>) as Promise<LocalHandlers<Handlers>>;
}
