/**
 * @module The Lambda handler of the table's stream, which calls each entity's `onChange`.
 * @see https://docs.aws.amazon.com/lambda/latest/dg/services-ddb-batchfailurereporting.html
 */
import { readChanges } from '../store/changes/decode';
import type { EntityChange, StreamRecord } from '../store/changes/types';
import { getContext } from '../store/internals';
import type { Store } from '../store/types';
import type { ChangeContext } from './change-context';
import { Deadline } from './deadline';
import type { LambdaContext } from './lambda-context';
import { createLog, writeLog } from './logging/log';
import type { LogScope } from './logging/redact';
import type { OpenStore } from './operation';
import { member } from './record';

export interface ChangeService {
  /** By entity. */
  readonly hooks: Readonly<Record<string, (context: ChangeContext) => unknown>>;
  readonly openStore: OpenStore;
}

export interface BatchResult {
  readonly batchItemFailures: readonly { readonly itemIdentifier: string | undefined }[];
}

export type StreamHandler = (
  event: { readonly Records: readonly StreamRecord[] },
  lambdaContext: LambdaContext,
) => Promise<BatchResult>;

/** What the changes of one batch share. */
export interface Delivery {
  readonly store: Store;
  readonly signal: AbortSignal;
  readonly lambdaContext: LambdaContext;
}

/** Stops at the first failure, since Lambda delivers all later records again. */
export function serveChanges({ hooks, openStore }: ChangeService): StreamHandler {
  return async ({ Records: records }, lambdaContext) => {
    const deadline = new Deadline();
    const { signal } = deadline;
    const store = openStore(undefined, signal).unrestricted();
    let done = 0;
    let current: EntityChange | undefined;

    async function deliverAll(): Promise<void> {
      for (const record of records) {
        for (current of readChanges(getContext(store).model, record)) {
          await callHook(hooks, current, { store, signal, lambdaContext });
          signal.throwIfAborted();
        }
        current = undefined;
        done++;
      }
    }

    try {
      await deadline.race(deliverAll(), lambdaContext, () => new Error('onChange ran out of time.'));
      return { batchItemFailures: [] };
    } catch (error) {
      const sequenceNumber = records[done]?.dynamodb?.SequenceNumber;
      const { kind, id, changeId } = current ?? {};
      const message = current ? `Failed on the ${kind} of ${current.entity} ${id}` : 'A record could not be read';
      writeLog('ERROR', message, { changeId, sequenceNumber, error }, toScope(current, lambdaContext));
      if (done > 0 || records.length === 1) return { batchItemFailures: [{ itemIdentifier: sequenceNumber }] };
    }
    // An error makes Lambda halve the batch, so that the records behind this one are not given up with it.
    throw Object.assign(new Error('The first record failed, so the batch is split.'), { stack: '' });
  };
}

export async function callHook(hooks: ChangeService['hooks'], change: EntityChange, delivery: Delivery): Promise<void> {
  const log = createLog(toScope(change, delivery.lambdaContext));
  await member(hooks, change.entity)?.({ ...change, ...delivery, log });
}

function toScope(change: EntityChange | undefined, lambdaContext: LambdaContext | undefined): LogScope {
  return {
    event: { headers: {}, requestContext: { requestId: lambdaContext?.awsRequestId } },
    operation: { name: change ? `${change.entity}.onChange` : 'onChange' },
  };
}
