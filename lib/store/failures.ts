/** @module What a failed call to DynamoDB means for the one who made it. */
import { StoreError } from './errors';

/**
 * An attempt wrote nothing and may start over: what it read has `changed`, it met a transaction that was under way
 * (`conflict`), or DynamoDB was too `busy` to tell.
 */
export class Retry extends Error {
  constructor(
    readonly reason: 'changed' | 'conflict' | 'busy',
    /** Whether the SDK had sent the request before, so that it may have failed against its own first effect. */
    readonly resent = false,
    options?: { readonly cause?: unknown },
  ) {
    super('The transaction met another write, and will run again.', options);
  }
}

interface SdkError extends Error {
  readonly code?: string;
  readonly $metadata?: { readonly httpStatusCode?: number; readonly attempts?: number };
  readonly CancellationReasons?: readonly { readonly Code?: string; readonly Message?: string }[];
}

const TRANSIENT = /Throttl|ThroughputExceeded|RequestLimitExceeded|Timeout|TransactionInProgress/;
const NETWORK = /^E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)/;

/** Throws a `Retry` or a `StoreError` where one fits. Faults of the set-up, such as a missing grant, pass unchanged. */
export function rethrow(cause: SdkError): never {
  const resent = (cause.$metadata?.attempts ?? 1) > 1;
  if (cause.name === 'ConditionalCheckFailedException') throw new Retry('changed', resent, { cause });
  if (cause.name === 'TransactionConflictException') throw new Retry('conflict', resent, { cause });
  if (cause.name === 'TransactionCanceledException') {
    const codes = cause.CancellationReasons?.map((reason) => reason.Code) ?? [];
    // A transaction's token makes resending it harmless, so a cancelled one was never applied.
    if (codes.includes('ConditionalCheckFailed')) throw new Retry('changed', false, { cause });
    const isConflict =
      codes.includes('TransactionConflict') &&
      codes.every((code) => /^(None|TransactionConflict)$/.test(code ?? 'None'));
    if (isConflict) throw new Retry('conflict', false, { cause });
    if (!codes.includes('ValidationError')) throw new Retry('busy', false, { cause });
  }
  if (cause.name === 'ValidationException' && /\b4 ?MB/.test(cause.message)) throw transactionTooLarge();
  // CloudFormation does not wait for a new index, so new code can meet one that is still being built.
  if (cause.name === 'ValidationException' && /backfilling/i.test(cause.message)) throw unavailable(cause);
  const status = cause.$metadata?.httpStatusCode ?? 0;
  if (status >= 500 || TRANSIENT.test(cause.name) || NETWORK.test(cause.code ?? '')) throw unavailable(cause);
  throw cause;
}

export function unavailable(cause?: unknown): StoreError {
  return new StoreError('unavailable', 'The database is busy or unreachable. Try again shortly.', undefined, { cause });
}

export function transactionTooLarge(): StoreError {
  return new StoreError('tooLarge', "The write is over DynamoDB's limit of 4 MB for one transaction.");
}

/**
 * Waits longer after each failure, and at random, so that rivals fall out of step. Attempts collide for as long as
 * they take, so slow ones must spread out further.
 */
export function backOff(failures: number, attemptMs = 0): Promise<void> {
  const { setTimeout: sleep } = process.getBuiltinModule('node:timers/promises');
  return sleep(Math.random() * Math.min(3000, Math.max(10, attemptMs) * 2 ** failures));
}
