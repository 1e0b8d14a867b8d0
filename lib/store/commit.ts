/** @module Turns an attempt into one conditional write, and runs attempts until one holds. */
import {
  DeleteItemCommand,
  PutItemCommand,
  TransactWriteItemsCommand,
  type TransactWriteItem,
} from '@aws-sdk/client-dynamodb';
import { StoreError } from './errors';
import { backOff, rethrow, Retry, transactionTooLarge, unavailable } from './failures';
import { toKey, type Address } from './keys';
import type { StoreContext } from './context';
import { getClient, getItems } from './table';
import { countBytes, type Attributes } from './values';
import { newCall, newUnitOfWork, type Call, type UnitOfWork } from './unit-of-work';
import { FORMAT } from './rows';

export const MAX_ACTIONS = 100;
export const MAX_TRANSACTION_BYTES = 4 * 1024 * 1024;
const MAX_BUSY_ATTEMPTS = 10;
/** Times in a plan, such as its stamps, grow stale. */
const MAX_PLAN_AGE_MS = 2000;
const MAX_CONFLICTS = 100;
const CONFLICT_WAIT_MS = 20;
const MAX_CONFLICT_DOUBLINGS = 5;

interface Condition {
  readonly ConditionExpression: string;
  readonly ExpressionAttributeValues?: Attributes;
}

/** Runs `plan` on fresh reads and commits what it staged, again and again while others get in between. */
export async function attempt<T>(
  context: StoreContext,
  plan: (work: UnitOfWork) => Promise<T>,
  call = newCall(),
): Promise<T> {
  for (let busy = 0; ;) {
    const work = newUnitOfWork(context.onlyReads ? { ...context, onlyReads: false } : context, call);
    const started = Date.now();
    try {
      const result = await plan(work);
      await commitThroughConflicts(work);
      return result;
    } catch (error) {
      if (!(error instanceof Retry)) throw error;
      // A change or a conflict means that a rival got through, so the queue is moving and waiting pays.
      if (error.reason === 'busy') busy++;
      if (busy === MAX_BUSY_ATTEMPTS || isSpent(call)) throw unavailable(error);
      if (error.reason === 'conflict') await waitOutConflict(call);
      else await backOff(call.failures++, Date.now() - started);
    }
  }
}

/**
 * A conflict says nothing against what was read, and the commit's conditions still guard that. So the same commit is
 * sent again, which saves the reads. One that changes a count is planned anew, to take another part of that.
 */
async function commitThroughConflicts(work: UnitOfWork): Promise<void> {
  for (;;) {
    try {
      return await commit(work);
    } catch (error) {
      const isConflict = error instanceof Retry && error.reason === 'conflict';
      const isStale = Date.now() - work.now > MAX_PLAN_AGE_MS;
      if (!isConflict || isStale || isSpent(work.call) || work.increments.size > 0) throw error;
      await waitOutConflict(work.call);
    }
  }
}

function isSpent({ conflicts, deadline }: Call): boolean {
  return conflicts >= MAX_CONFLICTS || Date.now() > deadline;
}

/** The wait stops growing early. Longer ones would leave the item idle, and let newcomers starve those who wait. */
function waitOutConflict(call: Call): Promise<void> {
  return backOff(Math.min(++call.conflicts, MAX_CONFLICT_DOUBLINGS), CONFLICT_WAIT_MS);
}

/** The items that a commit would write or check. */
export function touched(work: UnitOfWork): Set<Address> {
  return new Set([...work.writes.keys(), ...work.checked, ...work.referred, ...work.increments.keys()]);
}

export async function commit(work: UnitOfWork): Promise<void> {
  if (work.writes.size === 0) return confirmReads(work);
  const addresses = [...touched(work)];
  if (addresses.length > MAX_ACTIONS) throw tooManyActions(addresses.length);
  const bytes = [...work.writes.values()].reduce((sum, item) => sum + countBytes(item), 0);
  if (bytes > MAX_TRANSACTION_BYTES) throw transactionTooLarge();

  if (addresses.length === 1) {
    await writeAlone(work, addresses[0]!);
  } else {
    const TransactItems = addresses.map((address) => actionFor(work, address));
    await getClient(work.context).send(new TransactWriteItemsCommand({ TransactItems })).catch(rethrow);
  }
  for (const [address, item] of work.writes) if (work.seen.has(address)) work.seen.set(address, item);
  for (const address of work.increments.keys()) work.seen.delete(address);
  work.increments.clear();
  work.writes.clear();
  work.checked.clear();
  work.referred.clear();
}

export function tooManyActions(count: number, field?: string): StoreError {
  const message =
    `The write involves at least ${count} items, counting links, their targets and unique values. ` +
    `DynamoDB's limit for one transaction is ${MAX_ACTIONS}.`;
  return new StoreError('tooLarge', message, field);
}

/** Revisions never repeat, so reads that still stand were all true at one moment. This needs no right to write. */
async function confirmReads({ context, checked, seen }: UnitOfWork): Promise<void> {
  if (checked.size < 2) return;
  const now = await getItems(context, [...checked]);
  for (const address of checked) if (now.get(address)?.rev?.S !== seen.get(address)?.rev?.S) throw new Retry('changed');
}

/** A plain write costs half of a transaction, but has no token that would make resending it harmless. */
async function writeAlone(work: UnitOfWork, address: Address): Promise<void> {
  const { Put, Delete } = actionFor(work, address);
  const client = getClient(work.context);
  try {
    await (Put ? client.send(new PutItemCommand(Put)) : client.send(new DeleteItemCommand(Delete!))).catch(rethrow);
  } catch (error) {
    if (!(error instanceof Retry && error.resent)) throw error;
    const stored = (await getItems(work.context, [address])).get(address)?.rev?.S;
    if (stored === work.writes.get(address)?.rev?.S) return;
    // Once a rival has written too, nothing tells whether ours came first. Starting over might apply it twice.
    throw stored === work.seen.get(address)?.rev?.S ? error : unavailable(error);
  }
}

function actionFor(work: UnitOfWork, address: Address): TransactWriteItem {
  const TableName = work.context.tableName;
  const Key = toKey(address);
  if (work.writes.has(address)) {
    const Item = work.writes.get(address);
    // Links are written unread: the condition on the row that holds them covers them.
    const condition = work.seen.has(address) ? unchanged(work.seen.get(address), work.fences.get(address)) : {};
    return Item ? { Put: { TableName, Item, ...condition } } : { Delete: { TableName, Key, ...condition } };
  }
  const amount = work.increments.get(address);
  if (amount !== undefined) {
    const ExpressionAttributeValues = { ':n': { N: String(amount) }, ':v': { N: String(FORMAT) } };
    const names = { ExpressionAttributeNames: { '#total': 'total' }, ExpressionAttributeValues };
    return { Update: { TableName, Key, UpdateExpression: 'SET v = :v ADD #total :n', ...names } };
  }
  const seen = work.seen.get(address);
  const condition = work.checked.has(address) ? unchanged(seen) : { ConditionExpression: 'attribute_exists(pk)' };
  if (!work.referred.has(address)) return { ConditionCheck: { TableName, Key, ...condition } };
  const demand = (also: string): string => `${condition.ConditionExpression} AND ${also}`;
  if (!seen?.fence) {
    const ConditionExpression = demand('attribute_not_exists(fence)');
    return { ConditionCheck: { TableName, Key, ...condition, ConditionExpression } };
  }
  // Taking down a stale fence makes the delete that set it, should it still be running, start over.
  return { Update: { TableName, Key, ...condition, UpdateExpression: 'REMOVE fence' } };
}

function unchanged(seen: Attributes | undefined, fence?: string): Condition {
  if (!seen?.rev) return { ConditionExpression: 'attribute_not_exists(pk)' };
  if (!fence) return { ConditionExpression: 'rev = :rev', ExpressionAttributeValues: { ':rev': seen.rev } };
  return {
    ConditionExpression: 'rev = :rev AND fence = :fence',
    ExpressionAttributeValues: { ':rev': seen.rev, ':fence': { S: fence } },
  };
}
