/** @module What passes between the inspector and the process that it runs all functions in. */
import type { InstanceSetup, Outcome } from '../lambda/messages';

/** `fn` is a number that stands for one version of one function, and `call` for one invocation. */
export type ToHost =
  | {
      readonly kind: 'load';
      readonly fn: number;
      readonly setup: InstanceSetup;
      readonly environment: Readonly<Record<string, string>>;
    }
  | { readonly kind: 'invoke'; readonly fn: number; readonly call: number; readonly event: string }
  | { readonly kind: 'unload'; readonly fn: number };

export type FromHost =
  /** Without a URL if the port could not be had. */
  | { readonly kind: 'listening'; readonly url?: string }
  | { readonly kind: 'output'; readonly fn?: number; readonly text: string }
  | { readonly kind: 'done'; readonly call: number; readonly outcome: Outcome };
