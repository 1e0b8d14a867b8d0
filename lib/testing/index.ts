/** @module What tests import, as `cdk-openapi-stack/testing`. It loads nothing of CDK. */
import type { HandlerOptions, LocalHandlers } from './types';

export * from '../local';
export type * from './types';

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
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- `startLocal` needs neither the runtime nor the SDK
  const { start } = require('./handlers') as typeof import('./handlers');
  return start(options as HandlerOptions<object>) as Promise<LocalHandlers<Handlers>>;
}
