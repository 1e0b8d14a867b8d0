/** @module A request to the pool, and its reply. */
import type { IncomingHttpHeaders } from 'node:http';

export interface PoolRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  /**
   * Whether a program on this computer sent it. Signatures are not checked and client secrets can be worked out,
   * so this is all that keeps a web page or another computer from acting as an administrator or a machine client.
   */
  readonly isTrusted: boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

export const ONLY_TRUSTED = 'is served only to programs on this computer, and not to web pages.';
