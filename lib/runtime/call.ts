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
  const context = {
    params,
    body,
    user,
    store: getStore(),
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

/** Opens the store of a function whose bundle holds none. It fails when it is used, and can be copied and logged. */
export const noStore: OpenStore = () => missing;

const missing = /* @__PURE__ */ new Proxy({} as Store, {
  get(_, key) {
    if (typeof key === 'symbol') return undefined;
    throw new Error(
      'This function was bundled without the store: the spec has no entity, or the handlers of this tag never name "store".',
    );
  },
});
