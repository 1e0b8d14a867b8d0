/** @module What passes between a function's pool and its workers. */

export type Code = { readonly directory: string } | { readonly inline: string };

export interface WorkerSetup {
  readonly name: string;
  readonly arn: string;
  readonly code: Code;
  /** Such as `index.handler`. */
  readonly handler: string;
  readonly runtime: string;
  readonly timeoutMs: number;
  readonly environment: Readonly<Record<string, string>>;
  readonly keys: KeyLocations;
}

/** Where a function may look for an issuer's keys, and what it finds there. */
export interface KeyLocations {
  readonly issuers: readonly string[];
  readonly uris: readonly string[];
  readonly keySet: string;
}

/** The JSON that the handler returned, or why it did not. */
export type Outcome = { readonly payload: string } | { readonly error: string };

export type WorkerMessage =
  | { readonly kind: 'output'; readonly text: string }
  | { readonly kind: 'ready' }
  | { readonly kind: 'done'; readonly outcome: Outcome };
