/** @module The ways to run an operation. An entry point picks one for each, so that a bundle holds no other. */
import type { Store } from '../store/types';
import type { Context } from './context';
import type { Deadline } from './deadline';
import type { Exchange, Run } from './exchange';
import { createLog } from './logging/log';
import type { OpenStore } from './operation';
import { respond } from './response/respond';
import type { BuiltIn } from './stages';

export type Handler = (context: Context) => unknown;

export function runBuiltIn(builtIn: BuiltIn): Run {
  return async (operation, { params, body, event, user, deadline }, store) =>
    respond(await builtIn({ params, body, event, user, deadline, store }), operation, event);
}

export function runHandler(handler: Handler): Run {
  return async (operation, exchange, store) => {
    const builtIn = async (): Promise<never> => {
      throw new Error(`${operation.name} has no built-in behaviour. "cdk-openapi-stack explain" says why.`);
    };
    return respond(await handler(createContext(exchange, store, builtIn)), operation, exchange.event);
  };
}

export function createContext(exchange: Exchange, store: Store, builtIn: Context['builtIn']): Context {
  const { event, lambdaContext, deadline, user, params, body } = exchange;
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
