/** @module Who must be turned away from an operation, and from another user's row. */
import { deepStrictEqual } from 'node:assert/strict';
import type { OperationPlan } from '../../../lib/model/plan';
import type { EntityModel } from '../../../lib/store/model';
import { expectStatus, listGroups, type Request, type User } from '../http';
import type { Row } from '../table';
import type { BuiltIn, Trial } from '../trial';

/** Sends a request that is right in all but its caller. */
export async function checkDoor({ send, owner }: Trial, builtIn: BuiltIn, request: Request): Promise<void> {
  const { auth, groups } = builtIn.access;
  if (auth === 'required') expectStatus(await send(builtIn, undefined, request), 401, 'With no token');
  if (groups.length > 0) expectStatus(await send(builtIn, { ...owner, groups: [] }, request), 403, 'With no group');
}

/** Whether the settings keep this user from reading, or from changing, the rows of other users. */
export function isKeptOut(
  { owner, account }: EntityModel,
  planned: OperationPlan,
  user: User,
  from: 'read' | 'write',
): boolean {
  if (owner === undefined || (from === 'read' && owner.read === 'all')) return false;
  if (account && planned.inference.action?.onAccount?.isManaged) return false;
  return !listGroups(planned, user).some((group) => owner.groups.includes(group));
}

/** The second user's write to a private row must fail, and leave it as it was. */
export async function checkOthersWrite(trial: Trial, builtIn: BuiltIn, request: Request, row: Row): Promise<void> {
  const { send, table, other } = trial;
  const { config } = builtIn.action;
  if (!isKeptOut(row.model, builtIn, other, 'write') || ('item' in config && config.item?.isCaller)) return;
  const before = await table.get(row.model.name, row.id);
  const answer = await send(builtIn, other, request);
  // An upsert finds the id taken, or makes the second user a row of their own.
  if (builtIn.action.kind !== 'upsert') {
    expectStatus(answer, row.model.owner?.read === 'all' ? [403, 404] : 404, 'As a second user');
  }
  const after = await table.get(row.model.name, row.id);
  deepStrictEqual(after?.fields, before?.fields, `A second user changed a private row: ${answer.summary}`);
}
