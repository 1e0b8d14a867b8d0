/** @module Ends a request with our own 503 shortly before Lambda would end it with a bare 500. */
import { HttpError } from './http-error';
import type { LambdaContext } from './lambda-context';

/** Time kept for logging and answering. A function with a short timeout keeps a fifth of it instead. */
const RESERVE_MS = 500;

export class Deadline {
  /** Set once the deadline has passed. */
  error: Error | undefined;
  private controller: AbortController | undefined;

  /** Made on first use, since that takes as long as the rest of a simple request. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.error) this.controller.abort(this.error);
    return this.controller.signal;
  }

  throwIfAborted(): void {
    if (this.error) throw this.error;
  }

  /** Rejects at the deadline. There is none if the caller gave no Lambda context. */
  race<T>(work: Promise<T>, lambdaContext: LambdaContext | undefined, createError = timeOutRequest): Promise<T> {
    const remaining = lambdaContext?.getRemainingTimeInMillis?.();
    if (remaining === undefined) return work;
    return new Promise((resolve, reject) => {
      const expire = (): void => {
        this.error = createError();
        // The timer's frames tell nothing, and reading the source map to log them could use up the reserve.
        this.error.stack = '';
        reject(this.error);
        this.controller?.abort(this.error);
      };
      const timer = setTimeout(expire, remaining - Math.min(RESERVE_MS, remaining / 5));
      work.then(
        (value) => {
          stop(timer);
          resolve(value);
        },
        (error: unknown) => {
          stop(timer);
          reject(error);
        },
      );
    });
  }
}

/** Node.js keeps the list that an unreferenced timer was in. Building that anew would take a tenth of a simple request. */
function stop(timer: NodeJS.Timeout): void {
  // The timers of a test under jsdom are numbers.
  timer.unref?.();
  clearTimeout(timer);
}

function timeOutRequest(): Error {
  return new HttpError(503, 'The request ran out of time. A change that it asked for may or may not have been made.', {
    headers: { 'retry-after': 1 },
  });
}
