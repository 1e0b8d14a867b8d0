/** @module The embedded DynamoDB: dynalite, with transactions and atomic writes. */
import { setTimeout as sleep } from 'node:timers/promises';
import { consumedCapacity, withLeastCharge, writeCharges } from './capacity';
import { createCommitter, type Committer } from './commit';
import { draft, shownOnFailure } from './draft';
import { cacheTables, openStorage, perform, validate, type Storage } from './dynalite';
import { indexUpdates, updateIndex } from './indexes';
import { checkExpressions } from './limits';
import { DynamoError, serveDynamo, type Database, type Message, type TableDefinition } from './protocol';
import { transactGet, transactWrite, type Receipts } from './transactions';

export type { Database };

export interface DatabaseOptions {
  /** A folder to keep the data in. Without one it is held in memory. */
  readonly path?: string;
  /** Ports to try, in order. Without them, or if all are busy, it takes a free one. */
  readonly ports?: readonly number[];
}

interface Engine {
  readonly storage: Storage;
  /** The same, for calls on items. It is replaced when a table changes. */
  cached: Storage;
  readonly receipts: Receipts;
  readonly commit: Committer['commit'];
}

/** Its endpoint is on loopback, and accepts any credentials. */
export async function startDatabase({ path, ports }: DatabaseOptions = {}): Promise<Database> {
  const storage = await openStorage(path);
  const { commit, watch } = createCommitter(storage);
  const engine: Engine = { storage, cached: cacheTables(storage), receipts: new Map(), commit };
  // Requests run one at a time, which is what isolates a transaction from every other call.
  let queue: Promise<unknown> = Promise.resolve();
  const call: Database['call'] = (operation, input) => {
    const result = queue.then(() => execute(engine, operation, input));
    queue = result.catch(() => undefined);
    return result;
  };
  const server = await serveDynamo(call, ports);
  return {
    endpoint: server.url,
    call,
    watch,
    async stop() {
      await server.close();
      await queue;
      await storage.db.close();
    },
  };
}

async function execute(engine: Engine, operation: string, input: Message): Promise<Message> {
  const { storage, cached, receipts, commit } = engine;
  checkExpressions(input);
  switch (operation) {
    case 'TransactWriteItems':
      return transactWrite(cached, input, receipts, commit);
    case 'TransactGetItems':
      return transactGet(cached, input);
    case 'PutItem':
    case 'UpdateItem':
    case 'DeleteItem':
    case 'BatchWriteItem':
      return write(engine, operation, input);
    case 'CreateTable':
    case 'UpdateTable':
    case 'DeleteTable':
      engine.cached = cacheTables(storage);
      return indexUpdates(input).length > 0 ? updateIndex(storage, input) : changeTable(storage, operation, input);
    case 'Query':
    case 'Scan':
      return withLeastCharge(input, await perform(cached, operation, validate(cached, operation, input)));
    default:
      return perform(cached, operation, validate(cached, operation, input));
  }
}

async function write({ cached: storage, commit }: Engine, operation: string, input: Message): Promise<Message> {
  const drafted = await draft(storage, operation, validate(storage, operation, input));
  const { changes, outcome } = drafted;
  if (outcome instanceof DynamoError)
    throw new DynamoError(outcome.type, outcome.message, shownOnFailure(input, drafted));
  await commit([drafted]);
  const consumed = consumedCapacity(input, () => changes.flatMap((change) => writeCharges(change, 1)));
  return { ...outcome, ConsumedCapacity: operation === 'BatchWriteItem' ? consumed : consumed?.[0] };
}

/** dynalite finishes on a timer. Waiting for that lets the very next request use the table. */
async function changeTable(storage: Storage, operation: string, input: Message): Promise<Message> {
  const result = structuredClone(await perform(storage, operation, validate(storage, operation, input)));
  for (;;) {
    await sleep(1);
    const described = await perform(storage, 'DescribeTable', input).catch(() => undefined);
    if (!described || (described.Table as TableDefinition).TableStatus === 'ACTIVE') return result;
  }
}
