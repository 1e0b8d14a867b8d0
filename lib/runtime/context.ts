/** @module What a handler is given. */
import type { HttpEvent } from './event';
import type { LambdaContext } from './lambda-context';

/**
 * A signed-in caller.
 *
 * @example
 * export const getProfile = ({ user }) => ({ id: user.sub, admin: user.groups.includes('admin') });
 */
export interface User {
  /** The token's subject, the `sub` in a Lambda authorizer's context, or an IAM caller's identity id or else ARN. */
  readonly sub: string;
  readonly username?: string;
  /** The id of the caller's item, where an entity has `account: true`. A program's token has none. */
  readonly accountId?: string | number;
  readonly groups: readonly string[];
  /** Named as in the spec. */
  readonly scopes: readonly string[];
  /** Everything that the authorizer reported. API Gateway turns the values of a token's claims into strings. */
  readonly claims: Readonly<Record<string, unknown>>;
}

/**
 * A file in a multipart body.
 *
 * @example
 * export const addCover = ({ body: { cover } }) => ({ type: cover.contentType, bytes: cover.data.length });
 */
export interface UploadedFile {
  /** As the client gave it, so never safe to use as a path. */
  readonly filename?: string;
  readonly contentType: string;
  readonly data: Uint8Array;
}

/**
 * Writes one JSON line per call, with the request id and the operation, and without tokens, cookies or the body.
 *
 * @example
 * log.info('Book lent', { bookId: params.bookId });
 */
export interface Log {
  debug(message: string, fields?: unknown): void;
  info(message: string, fields?: unknown): void;
  warn(message: string, fields?: unknown): void;
  error(message: string, fields?: unknown): void;
}

/**
 * The types of one operation, as `generate` writes them.
 *
 * @example
 * type GetBook = { params: { bookId: number }; body: undefined; user: User; builtIn: Book };
 * export const getBook = ({ builtIn }: Context<GetBook>) => builtIn();
 */
export interface OperationTypes {
  readonly params: object;
  readonly body: unknown;
  readonly user: User | undefined;
  /** What `builtIn()` resolves to, or `never` where the operation has no built-in behaviour. */
  readonly builtIn: unknown;
}

/**
 * The one argument of a handler.
 *
 * @example
 * export const getBook = ({ params, store }) => store.Book.get(params.bookId);
 */
export interface Context<T extends OperationTypes = OperationTypes, Store = unknown> {
  /** Path, query, header and cookie parameters, converted to their types and validated. */
  readonly params: T['params'];
  /** The decoded and validated request body. */
  readonly body: T['body'];
  readonly user: T['user'];
  readonly store: Store;
  /**
   * Does what the operation would have done without a handler, and resolves to its response body. Its status and
   * headers are kept unless the handler returns a `reply`.
   */
  readonly builtIn: [T['builtIn']] extends [never]
    ? never
    : (changes?: { readonly params?: Partial<T['params']>; readonly body?: T['body'] }) => Promise<T['builtIn']>;
  /** The event as API Gateway sent it. */
  readonly event: HttpEvent;
  /** Always there when a request is served. It and `signal` are optional so that a test's own context may lack them. */
  readonly lambdaContext?: LambdaContext;
  /** Aborts when the request runs out of time and is answered with 503. The store obeys it; pass it to your own calls. */
  readonly signal?: AbortSignal;
  readonly log: Log;
}
