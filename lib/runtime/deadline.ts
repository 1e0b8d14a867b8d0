/** @module Ends a request with our own 503 shortly before Lambda would end it with a bare 500. */
import { HttpError } from './http-error';
import type { LambdaContext } from './lambda-context';

/** Time kept for logging and answering. A function with a short timeout keeps a fifth of it instead. */
const RESERVE_MS = 500;

/** Rejects at the deadline, after it has aborted `controller`. There is none if the caller gave no Lambda context. */
export function withDeadline<T>(
  work: () => Promise<T>,
  lambdaContext: LambdaContext | undefined,
  controller: AbortController,
  createError: () => Error = timeOutRequest,
): Promise<T> {
  const remaining = lambdaContext?.getRemainingTimeInMillis?.();
  if (remaining === undefined) return work();
  return new Promise((resolve, reject) => {
    const expire = (): void => {
      const error = createError();
      // The timer's frames tell nothing, and reading the source map to log them could use up the reserve.
      error.stack = '';
      reject(error);
      controller.abort(error);
    };
    const timer = setTimeout(expire, remaining - Math.min(RESERVE_MS, remaining / 5));
    void work()
      .then(resolve, reject)
      .then(() => clearTimeout(timer));
  });
}

function timeOutRequest(): HttpError {
  const detail = 'The request ran out of time. A change that it asked for may or may not have been made.';
  return new HttpError(503, detail, { headers: { 'retry-after': 1 } });
}
