/**
 * @module Hands one batch to a function as Lambda does: with retries, checkpoints, splitting and a failure destination.
 * @see https://docs.aws.amazon.com/lambda/latest/dg/services-dynamodb-errors.html
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { isMessage } from '../database/protocol';
import type { Outcome } from '../lambda/messages';
import type { Mapping } from './mappings';
import type { StreamRecord } from './records';

/** Lambda waits far longer. */
const RETRY_DELAY_MS = 25;

/**
 * Records that a function kept failing on. In AWS the destination gets only their place in the stream.
 *
 * @example
 * await api.settled();
 * expect(api.deadLetters).toEqual([]);
 */
export interface DeadLetter {
  /** The ARN of the mapping's failure destination. Without one, AWS drops the records. */
  readonly destination: string | undefined;
  /** As the function got them. The generated `decodeChanges` takes each. */
  readonly records: readonly StreamRecord[];
  /** How often the function was invoked with them, after the last split of their batch. */
  readonly attempts: number;
}

export interface Consumer {
  readonly mapping: Mapping;
  invoke(event: string): Promise<Outcome>;
  giveUp(letter: DeadLetter): void;
}

/** @param findConsumer A reload may replace the consumer at any time. There is none once all have stopped. */
export async function deliver(batch: readonly StreamRecord[], findConsumer: () => Consumer | undefined): Promise<void> {
  let records = batch;
  for (let attempts = 0; records.length > 0;) {
    const consumer = findConsumer();
    if (consumer === undefined) return;
    const { mapping } = consumer;
    const failedAt = findFailure(await consumer.invoke(JSON.stringify({ Records: records })), records, mapping);
    if (typeof failedAt === 'number') records = records.slice(failedAt);
    if (records.length === 0 || findConsumer() !== consumer) continue;

    if (failedAt === 'all' && mapping.bisects && records.length > 1) {
      const middle = Math.ceil(records.length / 2);
      await deliver(records.slice(0, middle), findConsumer);
      return deliver(records.slice(middle), findConsumer);
    }
    if (++attempts > mapping.retries) return consumer.giveUp({ destination: mapping.destination, records, attempts });
    await sleep(RETRY_DELAY_MS);
  }
}

/** How many records from the start are done with. An answer that names an unknown record fails them all. */
function findFailure(outcome: Outcome, records: readonly StreamRecord[], mapping: Mapping): number | 'all' {
  if ('error' in outcome) return 'all';
  const answer: unknown = JSON.parse(outcome.payload);
  const failures = (mapping.reportsFailures && isMessage(answer) ? answer.batchItemFailures : undefined) ?? [];
  if (!Array.isArray(failures)) return 'all';
  const positions = failures.map((failure: unknown) =>
    records.findIndex(({ dynamodb }) => isMessage(failure) && dynamodb.SequenceNumber === failure.itemIdentifier),
  );
  return positions.includes(-1) ? 'all' : Math.min(records.length, ...positions);
}
