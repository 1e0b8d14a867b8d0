/** @module Adds and removes members. Both sides and the count change in one transaction, and the row itself does not. */
import { checkCanWrite, nameCaller, type StoreContext } from '../context';
import { StoreError } from '../errors';
import { fence, refer } from '../fences';
import { describe, toId } from '../ids';
import { toKey, type Address, type Id } from '../keys';
import { loadRows, storedId } from '../lookup';
import { chunks } from '../query/merge';
import { FORMAT, newRevision, readHolder, type Row } from '../rows';
import { itemAt, load, visibleRowAt, type UnitOfWork } from '../unit-of-work';
import { checkScalar, marshal, type Attributes } from '../values';
import {
  countAddress,
  edgeAddress,
  getMembership,
  isOnSide,
  itemsSide,
  membersSide,
  toIdSet,
  type Membership,
  type Side,
} from './keys';

/** Two edges and a count. */
const ITEMS_PER_MEMBER = 3;
const BATCH = 100;

export function toMember({ caller }: StoreContext, { name, target }: Membership, given: unknown): Id {
  // Code that was written for `$user` goes on working once the spec has accounts.
  if (target?.account && given === caller?.sub && caller?.accountId !== undefined) return caller.accountId;
  if (target) return toId(target, given, name);
  if (typeof given !== 'string' || given === '')
    throw new StoreError('invalidValue', `${name} needs the id of a user.`, name);
  checkScalar(given, [name]);
  return given;
}

export async function change(
  work: UnitOfWork,
  row: Row,
  name: string,
  given: unknown,
  isMember: boolean,
): Promise<void> {
  const { context } = work;
  const membership = getMembership(context, row.entity, name);
  const { target } = membership;
  let member = toMember(context, membership, given);
  // Whoever sees an item may join or leave it. Who else is a member is for those who may change it.
  const isCaller = (!target || target.account) && member === nameCaller(context, target);
  if (!isCaller) checkCanWrite(context, row.entity, row.fields);

  const address = edgeAddress(membersSide(membership, row.id), member);
  await loadRows(work, target ? [{ entity: target, id: member }] : [], [address]);
  if (target) {
    member = storedId(work, { entity: target, id: member });
    const other = visibleRowAt(work, target, member);
    if (!other && !isMember) return;
    if (!other) throw new StoreError('missingReference', `${describe(target, member)} does not exist.`, name);
    if (isMember && !itemAt(work, address)) refer(work, other);
  }
  if (Boolean(itemAt(work, address)) === isMember) return;
  if (isMember) refer(work, row);
  stageEdges(work, membership, row.id, member, isMember);
}

export async function erase(work: UnitOfWork, row: Row, makeRoom: (count: number) => Promise<void>): Promise<void> {
  const { context } = work;
  const all = context.model.entities.flatMap((holder) =>
    (holder.memberships ?? []).map(({ name }) => getMembership(context, holder, name)),
  );
  const involved = all.filter(({ holder, target }) => holder === row.entity || target === row.entity);
  if (involved.length > 0) await fence(work, row);

  const removeAll = async (membership: Membership, side: Side, toPair: (listed: Id) => [Id, Id]): Promise<void> => {
    for await (const ids of chunks(listSide(work, side), BATCH)) {
      const pairs = ids.map(toPair);
      const toAddress = ([id, member]: [Id, Id]): Address => edgeAddress(membersSide(membership, id), member);
      await load(work, pairs.map(toAddress));
      for (const pair of pairs) {
        await makeRoom(ITEMS_PER_MEMBER);
        if (itemAt(work, toAddress(pair))) stageEdges(work, membership, ...pair, false);
      }
    }
  };
  for (const membership of involved) {
    if (membership.target === row.entity)
      await removeAll(membership, itemsSide(membership, row.id), (id) => [id, row.id]);
    if (membership.holder !== row.entity) continue;
    await removeAll(membership, membersSide(membership, row.id), (member) => [row.id, member]);
    await makeRoom(1);
    const count = countAddress(membership, row.id);
    work.seen.delete(count);
    work.increments.delete(count);
    work.writes.set(count, undefined);
  }
}

/** With those that this attempt has added. */
async function* listSide(work: UnitOfWork, side: Side): AsyncGenerator<Id> {
  const staged = [...work.writes].flatMap(([address, item]) =>
    item && isOnSide(side, address) ? [readHolder(item)] : [],
  );
  for await (const { id } of toIdSet(work.context, side).read(undefined, false, BATCH)) yield id;
  yield* staged;
}

/** The edge on the item's side has been read, so the commit depends on it, and the count moves only once. */
function stageEdges(work: UnitOfWork, membership: Membership, id: Id, member: Id, isMember: boolean): void {
  const envelope = { type: { S: membership.holder.key }, v: { N: String(FORMAT) }, rev: { S: newRevision() } };
  const stage = (side: Side, listed: Id): void => {
    const address = edgeAddress(side, listed);
    const item: Attributes = { ...toKey(address), ...envelope, id: marshal(listed) };
    work.writes.set(address, isMember ? item : undefined);
  };
  stage(membersSide(membership, id), member);
  stage(itemsSide(membership, member), id);
  const count = countAddress(membership, id);
  if (!work.writes.has(count)) work.increments.set(count, (work.increments.get(count) ?? 0) + (isMember ? 1 : -1));
  else if (isMember)
    throw new StoreError('invalidValue', 'An item cannot gain a member in the transaction that deletes it.');
}
