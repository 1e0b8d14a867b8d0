/** @module The ways to run an operation. An entry point picks one for each, so that a bundle holds no other. */
import type { Store } from '../store/types';
import type { Context } from './context';
import type { Deadline } from './deadline';
import type { Exchange, Run } from './exchange';
import { createLog } from './logging/log';
import type { OpenStore } from './operation';
import { respond } from './response/respond';
import type { BuiltIn, BuiltInCall } from './stages';

export type Handler = (context: Context) => unknown;

export function runBuiltIn(builtIn: BuiltIn): Run {
  return async (operation, { params, body, event, user, deadline }, getStore) =>
    respond(await builtIn(createCall({ params, body, event, user, deadline }, getStore)), operation, event);
}

export function runHandler(handler: Handler): Run {
  return async (operation, exchange, getStore) => {
    const builtIn = async (): Promise<never> => {
      throw new Error(`${operation.name} has no built-in behaviour. "cdk-openapi-stack explain" says why.`);
    };
    return respond(await handler(createContext(exchange, getStore, builtIn)), operation, exchange.event);
  };
}

/** The store is opened on first use, since a function may have built-ins that need none. */
export function createCall(request: Omit<BuiltInCall, 'store'>, getStore: () => Store): BuiltInCall {
  return {
    ...request,
    get store() {
      return getStore();
    },
  };
}

export function createContext(exchange: Exchange, getStore: () => Store, builtIn: Context['builtIn']): Context {
  const { event, lambdaContext, deadline, user, params, body } = exchange;
  // A proxy, because a getter on the context would be set off by `{ ...context }`.
  const store = new Proxy({ open: getStore }, onFirstUse) as unknown as Store;
  const context = {
    params,
    body,
    user,
    store,
    builtIn,
    event,
    lambdaContext,
    log: createLog(exchange),
    [DEADLINE]: deadline,
  };
  return Object.defineProperty(context, 'signal', SIGNAL);
}

const DEADLINE = Symbol();

/** One getter for all contexts. With one of its own, each would take longer to make than a signal does. */
const SIGNAL = {
  enumerable: true,
  configurable: true,
  get(this: { [DEADLINE]: Deadline }): AbortSignal {
    return this[DEADLINE].signal;
  },
  set(value: unknown): void {
    Object.defineProperty(this, 'signal', { value, writable: true });
  },
};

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
