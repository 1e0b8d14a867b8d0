/** @module The steps that a function's entry point plugs into an operation, so that a bundle holds only those it needs. */
import type { Store } from '../store/types';
import type { User } from './context';
import type { Deadline } from './deadline';
import type { HttpEvent } from './event';
import type { Reply } from './reply';

/** Runs before anything of the request is read. Returns the caller, or throws an `HttpError` (401 or 403). */
export type Guard = (event: HttpEvent) => User | undefined | Promise<User | undefined>;

export interface BuiltInCall {
  /** By `Parameter.key`. */
  readonly params: Readonly<Record<string, unknown>>;
  readonly body: unknown;
  /** Acts on behalf of the caller. */
  readonly store: Store;
  readonly event: HttpEvent;
  readonly user?: User;
  readonly deadline?: Deadline;
  /** Fields that a write sets whatever its body says. A step around the built-in gives them, and never a request. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

/** Serves an operation from the store. Throws `HttpError` or `StoreError`. */
export type BuiltIn = (call: BuiltInCall) => Promise<Reply>;
