/** @module How an operation is described to the code that calls it. */

export interface Route {
  readonly method: string;
  readonly path: string;
  /** The paths that fit `path` but belong to other operations. */
  readonly except?: RegExp;
  /** Whether the token is sent. */
  readonly signed?: boolean;
  readonly parameters?: Readonly<Record<string, Parameter>>;
  /** By media type. The first is used unless the caller picks another. */
  readonly body?: Readonly<Record<string, Encoder>>;
  /** By media type. Left out when that is `application/json` alone. */
  readonly accept?: Readonly<Record<string, Decoder>>;
  readonly items?: (call: (params: Params, url?: URL) => Promise<Answer>, params: Params) => AsyncIterable<unknown>;
}

export type Params = Readonly<Record<string, unknown>>;

/** A request being put together. */
export interface Draft {
  path: string;
  readonly query: string[];
  readonly headers: Headers;
}

export type Parameter = (value: unknown, draft: Draft) => void;

export type Encoder = (value: unknown, headers: Headers) => unknown;

export type Decoder = (bytes: Uint8Array, contentType: string) => unknown;

export interface Answer {
  readonly url: URL;
  readonly status: number;
  readonly headers: Headers;
  readonly body: unknown;
}

/** A `Date` has no members, so taken for an object it would be sent as nothing. */
export function isObject(value: unknown): value is Params {
  return typeof value === 'object' && value !== null && !(value instanceof Date);
}

/** Only JSON can carry a null, so elsewhere it counts as absent. */
export function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(value as Params).filter(([, member]) => member !== undefined && member !== null);
}
