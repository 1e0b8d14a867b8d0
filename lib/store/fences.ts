/**
 * @module How a delete and a new reference to the same item exclude each other.
 *
 * A delete sets a fence on the item, reads its links, and commits only if that fence still stands. A new link commits
 * only if no fence stands, or by taking it down. So no link can appear between the reading and the commit, and a
 * delete that dies leaves no lock behind.
 */
import { UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import { rethrow, Retry } from './failures';
import { toKey } from './keys';
import { newRevision, type Row } from './rows';
import { getClient } from './table';
import type { UnitOfWork } from './unit-of-work';

/** How long new references wait for a delete, lest they starve it. Correctness does not depend on any clock. */
const FENCE_WAIT_MS = 1000;

export async function fence(work: UnitOfWork, { address }: Row): Promise<void> {
  const rev = work.seen.get(address)?.rev;
  // Nobody else can refer to an item that only this attempt has created.
  if (!rev || work.fences.has(address)) return;
  const command = new UpdateItemCommand({
    TableName: work.context.tableName,
    Key: toKey(address),
    // Two deletes share a fence, or each would undo the other's.
    UpdateExpression: 'SET fence = if_not_exists(fence, :fence)',
    ConditionExpression: 'rev = :rev',
    ExpressionAttributeValues: { ':rev': rev, ':fence': { S: `${Date.now()}.${newRevision()}` } },
    ReturnValues: 'ALL_NEW',
  });
  const { Attributes } = await getClient(work.context).send(command).catch(rethrow);
  work.fences.set(address, Attributes!.fence!.S!);
}

/** Makes the commit depend on the target's still being there. */
export function refer(work: UnitOfWork, target: Row): void {
  if (target.entity.neverDeleted) return;
  const setAt = Number.parseInt(target.item.fence?.S ?? '');
  if (Math.abs(Date.now() - setAt) < FENCE_WAIT_MS) throw new Retry('changed');
  if (work.writes.has(target.address)) return;
  work.referred.add(target.address);
  // Existing is not enough for a private row: its id may have passed to another owner.
  if (target.entity.owner && target.entity.owner.read !== 'all') work.checked.add(target.address);
}
