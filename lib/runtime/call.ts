/** @module Runs an operation's handler, or else its built-in behaviour. */
import type { Store } from '../store/types';
import type { Context, User } from './context';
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
  let opened: Store | undefined;
  const open = (): Store => (opened ??= openStore(user));

  const builtIn: Context['builtIn'] = async (changes = {}) => {
    if (operation?.builtIn === undefined) {
      throw new Error(`${operation?.name} has no built-in behaviour. "cdk-openapi-stack explain" says why.`);
    }
    exchange.kept = await operation.builtIn({
      params: { ...params, ...changes.params },
      body: 'body' in changes ? changes.body : body,
      event,
      store: open(),
    });
    return exchange.kept.body;
  };
  // A proxy, because a getter on the context would be set off by `{ ...context }`.
  const store = new Proxy({ open }, onFirstUse) as unknown as Store;
  return { params, body, user, store, builtIn, event, log: logFor(exchange) };
}

const onFirstUse: ProxyHandler<{ open: () => Store }> = {
  get: ({ open }, key) => Reflect.get(open(), key),
  has: ({ open }, key) => key in open(),
};

/** The store of a function whose bundle holds none. */
export const noStore: OpenStore = () => {
  throw new Error(
    'This function was bundled without the store: the spec has no entity, or the handlers of this tag never name "store".',
  );
};
