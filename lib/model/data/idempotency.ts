/** @module Which operations honour an idempotency key. */
import type { Operation } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { isIdempotencyKey } from './conventions/parameters';
import { onlyReads, type Inference } from './types';

/** A built-in write honours a declared key. A handler may do anything, so it must ask with `x-idempotent`. */
export function findIdempotencyKey(
  operation: Operation,
  { action }: Inference,
  hasHandler: boolean,
  hasTable: boolean,
  diagnostics: Diagnostics,
): string | undefined {
  const header = operation.parameters.find(isIdempotencyKey)?.name;
  const { idempotent } = operation;
  // A stored answer would keep tokens in the table, and a request's fingerprint a trace of its password.
  const callsPool = action?.poolCalls !== undefined || action?.onAccount?.echo !== undefined;
  if (idempotent?.value !== true)
    return !idempotent && !hasHandler && action && !onlyReads(action) && !callsPool ? header : undefined;
  if (header !== undefined && hasTable && !callsPool) return header;
  const lack = callsPool
    ? 'what deals with passwords or tokens is never stored'
    : hasTable
      ? 'the operation declares no header Idempotency-Key'
      : 'the spec has no entity, and so no table for the answers';
  diagnostics.error('invalidSetting', `x-idempotent has no effect: ${lack}.`, idempotent.locate());
  return undefined;
}
