/** @module What passes between a function's pool and the processes that run its instances. */
import type { SharedRoutes, StoreAnswer, StoreCall } from '../database/channel';

/** The first message that an instance gets. */
export interface InstanceSetup {
  readonly arn: string;
  readonly timeoutMs: number;
  /** The modules that `NODE_OPTIONS` has Node.js load first. */
  readonly preloads: readonly Preload[];
  /** Whether the function sends traces, and has a daemon to send them to. */
  readonly isTraced: boolean;
  readonly keys: KeyLocations;
  /** Whether the pool answers the store's calls. */
  readonly hasStoreChannel?: boolean;
}

export interface Preload {
  readonly by: 'require' | 'import';
  readonly specifier: string;
}

/** Where a function may look for an issuer's keys, and what it finds there. */
export interface KeyLocations {
  readonly issuers: readonly string[];
  readonly uris: readonly string[];
  readonly keySet: string;
}

/** The JSON that the handler returned, or why it did not. */
export type Outcome = { readonly payload: string } | { readonly error: string };

/** What an instance gets after its setup. An event is JSON. */
export type PoolMessage = StoreAnswer | { readonly job: number; readonly event: string };

export type InstanceMessage =
  | StoreCall
  | SharedRoutes
  | { readonly kind: 'output'; readonly text: string }
  | { readonly kind: 'ready' }
  | { readonly kind: 'done'; readonly job: number; readonly outcome: Outcome }
  | { readonly kind: 'crashed'; readonly error: string };

/** Sends the messages of one turn of the event loop together, since each write wakes the other process. */
export function batched<Message>(send: (messages: Message[]) => void): (message: Message) => void {
  const queued: Message[] = [];
  return (message) => {
    if (queued.push(message) === 1) setImmediate(() => send(queued.splice(0)));
  };
}
