/** @module Runs an operation's handler, or else its built-in behaviour. */
import type { Store } from '../store/types';
import type { Context, Log, User } from './context';
import type { HttpEvent } from './event';
import { HttpError } from './http-error';
import { logFor } from './logging/log';
import type { OpenStore, Operation } from './operation';
import type { Members } from './record';
import type { Reply } from './reply';

/** What is known of one request so far. */
export interface Exchange {
  readonly event: HttpEvent;
  operation: Operation | undefined;
  user: User | undefined;
  params: Members;
  body: unknown;
  /** The last answer of `builtIn()`, whose status and headers a plain return keeps. */
  kept: Reply | undefined;
}

export function call({ name, handler, builtIn }: Operation, exchange: Exchange, openStore: OpenStore): unknown {
  if (handler !== undefined) return handler(contextOf(exchange, openStore));
  if (builtIn === undefined) throw new HttpError(501, `The operation ${name} has no handler yet.`);
  const { params, body, event, user } = exchange;
  return builtIn({ params, body, event, store: openStore(user) });
}

function contextOf(exchange: Exchange, openStore: OpenStore): Context {
  const { event, user, params, body, operation } = exchange;
  const store = lazyStore(() => openStore(user));
  const log: Log = logFor(exchange);
  const builtIn: Context['builtIn'] = async (changes = {}) => {
    if (operation?.builtIn === undefined) {
      throw new Error(`${operation?.name} has no built-in behaviour. "cdk-openapi-stack explain" says why.`);
    }
    // A handler needs the body to work on, so the built-in must not answer "not modified".
    const { 'if-none-match': _, ...headers } = event.headers;
    exchange.kept = await operation.builtIn({
      params: { ...params, ...changes.params },
      body: 'body' in changes ? changes.body : body,
      event: { ...event, headers },
      store,
    });
    return exchange.kept.body;
  };
  return { params, body, user, store, builtIn, event, log };
}

/** Opens on first use. A getter on the context would be lost, or set off, by `{ ...context }`. */
function lazyStore(open: () => Store): Store {
  let store: Store | undefined;
  return new Proxy({} as Store, {
    get: (_, key) => (key === 'then' ? undefined : Reflect.get((store ??= open()), key)),
    has: (_, key) => key in (store ??= open()),
  });
}

/** The store of a function whose bundle holds none. */
export const noStore: OpenStore = () => {
  throw new Error(
    'This function was bundled without the store: the spec has no entity, or the handlers of this tag never name "store".',
  );
};
