/** @module The stream of one table, as a single shard that each mapping reads at its own pace. */
import type { Database } from '../database/protocol';
import { deliver, type Consumer } from './deliver';
import { trackExpiry } from './expiry';
import type { Watch } from './observe';
import { toRecord, type ItemChange, type StreamedTable, type StreamRecord } from './records';

const SWEEP_INTERVAL_MS = 1000;

export interface Stream {
  /** The consumer takes over from any other of the same mapping. Returns a function that takes it away again. */
  add(consumer: Consumer): () => void;
  /** Resolves once the records that are due now are done with. They may have caused others. */
  catchUp(): Promise<void>;
  /** A record that waits or is being delivered. */
  findPending(): StreamRecord | undefined;
}

interface Reader {
  /** During a reload there are two, of which the last is served. */
  readonly consumers: Consumer[];
  readonly pending: StreamRecord[];
  deliveries: Promise<void>;
}

/** It watches the table only while it has a consumer. */
export function createStream(database: Database, watch: Watch, first: StreamedTable): Stream {
  const readers = new Map<string, Reader>();
  let table = first;
  let expiry = trackExpiry(database, () => table);
  let unwatch: (() => void) | undefined;
  let timer: NodeJS.Timeout | undefined;

  function publish(change: ItemChange): void {
    const record = toRecord(table, change, expiry.note(change));
    for (const reader of readers.values()) {
      if (record === undefined || !reader.consumers.at(-1)?.mapping.accepts(record)) continue;
      reader.pending.push(record);
      reader.deliveries = reader.deliveries.then(() => deliverNext(reader));
    }
  }

  function start(): void {
    unwatch = watch(table.name, (changes) => changes.forEach(publish));
    // A sweep that fails here fails again in `catchUp`, where someone is listening.
    timer = setInterval(() => void expiry.sweep().catch(() => undefined), SWEEP_INTERVAL_MS).unref();
  }

  function stop(): void {
    unwatch?.();
    clearInterval(timer);
    expiry = trackExpiry(database, () => table);
  }

  return {
    add(consumer) {
      const { id } = consumer.mapping;
      table = consumer.mapping.table;
      if (readers.size === 0) start();
      const reader = readers.get(id) ?? { consumers: [], pending: [], deliveries: Promise.resolve() };
      readers.set(id, reader);
      reader.consumers.push(consumer);
      return () => {
        reader.consumers.splice(reader.consumers.indexOf(consumer), 1);
        if (reader.consumers.length === 0) readers.delete(id);
        if (readers.size === 0) stop();
      };
    },
    async catchUp() {
      await expiry.sweepSecond();
      await Promise.all([...readers.values()].map(({ deliveries }) => deliveries));
    },
    findPending: () => [...readers.values()].find(({ pending }) => pending.length > 0)?.pending[0],
  };
}

async function deliverNext({ consumers, pending }: Reader): Promise<void> {
  const batch = pending.slice(0, consumers.at(-1)?.mapping.batchSize);
  await deliver(batch, () => consumers.at(-1));
  pending.splice(0, batch.length);
}
