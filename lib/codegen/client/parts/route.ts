/** @module How an operation is described to the code that calls it. */

export interface ClientRoute {
  readonly method: string;
  /** With the query part that the spec fixes, if there is one. */
  readonly path: string;
  /** The paths that fit `path` but belong to other operations. */
  readonly except?: RegExp;
  /** Whether the token is sent. */
  readonly signed?: boolean;
  /** What stands before it, if not `Bearer`. */
  readonly prefix?: string;
  readonly parameters?: Readonly<Record<string, ParameterWriter>>;
  /** By media type. The first is used unless the caller picks another. */
  readonly body?: Readonly<Record<string, BodyEncoder>>;
  /** By media type. Left out when that is `application/json` alone. */
  readonly accept?: Readonly<Record<string, BodyFormat>>;
  /** Adds headers that make a call safe to repeat. Gives a test for further responses that call for a retry. */
  readonly makeIdempotent?: (headers: Headers) => (response: Response) => boolean;
  readonly items?: (
    call: (params: Params, url?: string) => Promise<CallResult>,
    params: Params,
  ) => AsyncIterable<unknown>;
}

export type Params = Readonly<Record<string, unknown>>;

/** A request while its parameters are being written. */
export interface RequestDraft {
  path: string;
  readonly query: string[];
  readonly headers: Headers;
}

export type ParameterWriter = (value: unknown, draft: RequestDraft) => void;

/** May return a promise. */
export type BodyEncoder = (value: unknown, headers: Headers) => unknown;

export type BodyFormat = 'json' | 'text' | 'bytes';

export interface CallResult {
  readonly url: string;
  readonly status: number;
  readonly headers: Headers;
  readonly body: unknown;
}
