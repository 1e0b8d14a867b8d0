/** @module What `startHandlers` takes and gives. The generated `Handlers` supplies each operation's types. */
import type { User } from '../runtime/context';
import type { Reply } from '../runtime/reply';

/**
 * The props of a stack that bear on what its operations do.
 *
 * @example
 * const options: HandlerOptions<Handlers> = { spec: 'openapi.yaml', handlers: 'handlers', entities: 'entities' };
 */
export interface HandlerOptions<Handlers> {
  /** The spec's path from the working directory, or the parsed document. */
  readonly spec: string | object;

  /**
   * Overlays to apply to the spec, in order.
   *
   * @default - only the overlay beside the spec
   */
  readonly overlays?: readonly (string | object)[];

  /**
   * The folder of handler modules, or handlers that the test has imported. Only a folder has a middleware.
   *
   * @default - built-in operations only
   */
  readonly handlers?: string | Partial<Handlers>;

  /**
   * The folder of entity modules.
   *
   * @default - none
   */
  readonly entities?: string;

  /**
   * The file that pins how entities are stored.
   *
   * @default - `<name>.layout.json` beside the spec's file
   */
  readonly layoutFile?: string;

  /**
   * Tags whose operations require a sign-in, beside those that end in `Secure`.
   *
   * @default []
   */
  readonly secureTags?: readonly string[];

  /**
   * How to import other kinds of file, by extension: `{ loader: { '.html': 'text' } }`.
   *
   * @default - only code and JSON
   */
  readonly bundling?: { readonly loader?: Readonly<Record<string, 'text' | 'json' | 'binary' | 'base64' | 'dataurl'>> };
}

/**
 * A signed-in caller. What is left out is empty.
 *
 * @example
 * const admin: TestUser = { sub: 'alice', groups: ['admin'] };
 */
export type TestUser = Pick<User, 'sub'> & Partial<User>;

type ContextOf<Handler> = Handler extends (context: infer Context) => unknown ? Context : never;
type MemberOf<Handler, Name> = ContextOf<Handler>[Name & keyof ContextOf<Handler>];
type ResultOf<Handler> = Handler extends (context: never) => infer Result ? Exclude<Awaited<Result>, Reply> : never;

/** The member may be left out if its value may. */
type Part<Name extends string, Value> = undefined extends Value
  ? { readonly [Key in Name]?: Value }
  : { readonly [Key in Name]: Value };

/**
 * What a handler is called with. Only the compiler checks `params` and `body`.
 *
 * @example
 * const request: CallInput<Handlers['getBook']> = { params: { bookId: 7 }, user: { sub: 'alice' } };
 */
export type CallInput<Handler> = Part<'body', MemberOf<Handler, 'body'>> &
  Part<'user', AsTestUser<MemberOf<Handler, 'user'>>> & {
    /** Those that are left out get their defaults. */
    readonly params?: Partial<MemberOf<Handler, 'params'>>;
    /** For `event.headers`, such as `if-match`. */
    readonly headers?: Readonly<Record<string, string>>;
  };

type AsTestUser<Given> = Given extends User ? TestUser & Pick<Given, 'accountId'> : undefined;
type Arguments<Input> = Record<never, never> extends Input ? [input?: Input] : [input: Input];

/**
 * An operation's answer.
 *
 * @example
 * const { status, headers } = await app.respond('addBook', { body: { title: 'Emma' } });
 */
export interface CallResponse {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly cookies: readonly string[];
  /** Decoded: JSON, text or bytes. */
  readonly body: unknown;
}

/**
 * Operations to call, and the table that they work on.
 *
 * @example
 * let app: LocalHandlers<Handlers>;
 * beforeEach(async () => (app = await startHandlers<Handlers>({ spec: 'openapi.yaml', handlers: 'handlers' })));
 * afterEach(() => app.stop());
 */
export interface LocalHandlers<Handlers> {
  /**
   * Resolves to the body of the answer. For a status from 400 it rejects with an `HttpError`, and for a crash with what
   * was thrown.
   *
   * @example
   * await expect(app.call('getBook', { params: { bookId: 7 } })).rejects.toMatchObject({ status: 404 });
   */
  call<Name extends keyof Handlers>(
    operation: Name,
    ...input: Arguments<CallInput<Handlers[Name]>>
  ): Promise<ResultOf<Handlers[Name]>>;
  /**
   * Resolves to the whole answer, whatever its status. Only a crash rejects.
   *
   * @example
   * const { status, headers } = await app.respond('addBook', { body: { title: 'Emma' } });
   */
  respond<Name extends keyof Handlers>(
    operation: Name,
    ...input: Arguments<CallInput<Handlers[Name]>>
  ): Promise<CallResponse>;
  /** For arranging and checking. It acts for nobody, and reaches the rows of every owner. */
  readonly store: MemberOf<Handlers[keyof Handlers], 'store'>;
  /**
   * The store as a handler has it when this user calls.
   *
   * @example
   * await app.storeFor({ sub: 'alice' }).Note.create({ text: 'Mine' });
   */
  storeFor(user: TestUser): MemberOf<Handlers[keyof Handlers], 'store'>;
  /**
   * Runs `onChange` for each change so far, and for those that this causes. It rejects with what an `onChange` throws.
   *
   * @example
   * await app.call('deleteBook', { params: { bookId: 7 } });
   * await app.settled();
   */
  settled(): Promise<void>;
  /** Closes the database. */
  stop(): Promise<void>;
}
