/** @module What the middleware is given, and what it gives back. */
import type { Reply } from './reply';

/**
 * What an operation answers, be it a success or a failure. It may be changed in place.
 *
 * @example
 * const response = await next();
 * response.headers['cache-control'] = 'no-store';
 * return response;
 */
export interface MiddlewareResponse extends Reply {
  status: number;
  /** JSON, text or bytes. It is decoded when it is first read. */
  body: unknown;
  /** By lower-case name. */
  readonly headers: Record<string, string | number | readonly string[] | undefined>;
  /** What the handler or the built-in threw, if that is what this answers. */
  readonly error?: unknown;
}

interface Wrapped<Name, Context> {
  /** The operation's name. Comparing it narrows `params`, `body`, `user` and `next` to that operation's. */
  readonly operation: Name;
  /** The operation's first tag, or `default`. */
  readonly tag: string;
  /** Runs the operation, with these changes to the request. It resolves for a failure too. */
  readonly next: (changes?: {
    readonly params?: Partial<Context['params' & keyof Context]>;
    readonly body?: Context['body' & keyof Context];
  }) => Promise<MiddlewareResponse>;
}

/**
 * The one argument of the middleware: the context of any of the handlers `H`, with `next` in place of `builtIn`.
 *
 * @example
 * const isWrite = ({ event }: MiddlewareContext<Handlers>) => event.requestContext.http.method !== 'GET';
 */
export type MiddlewareContext<H> = {
  [Name in keyof H]: H[Name] extends (context: infer Context) => unknown
    ? Omit<Context, 'builtIn'> & Wrapped<Name, Context>
    : never;
}[keyof H];

/**
 * Wraps every operation. It returns what `next()` gave or a `reply` of its own, or throws an `HttpError`.
 *
 * @example
 * export const middleware: Middleware = ({ user, next }) => {
 *   if (user?.groups.includes('banned')) throw new HttpError(403, 'This account is suspended.');
 *   return next();
 * };
 */
export type MiddlewareHook<H> = (context: MiddlewareContext<H>) => Reply | Promise<Reply>;
