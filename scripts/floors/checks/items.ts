/** @module The checks of the built-ins that act on one item. */
import { deepStrictEqual, ok } from 'node:assert/strict';
import type { ItemConfig, Output } from '../../../lib/runtime/built-ins/types';
import { expectShown, holds, listDifferences, resolveSource } from '../compare';
import {
  findNewRow,
  give,
  listCandidates,
  makeRow,
  meet,
  place,
  prepareCreate,
  prepareWrite,
  readKey,
  type Write,
} from '../fixtures';
import { expectStatus, type Answer, type Item } from '../http';
import type { Row } from '../table';
import { asCaller, listBuiltIns, nameUser, type BuiltIn, type Check, type Trial } from '../trial';
import { makeEmail, makePassword, signIn, withCredentials } from '../users';
import { checkDoor, checkOthersWrite, isKeptOut } from './access';

export type OnItem = BuiltIn<'read' | 'replace' | 'upsert' | 'patch' | 'delete' | 'link' | 'unlink' | 'members'>;

/** A row of the first user that the operation applies to, and the parameters that name it. */
export async function arrange(trial: Trial, builtIn: OnItem, given?: Row): Promise<{ row: Row; params: Item }> {
  const { item, parents, where = [], when = [] }: ItemConfig = builtIn.action.config;
  const maker = { user: trial.owner };
  const made = await meet(trial, given ?? (await makeRow(trial, item.entity, maker)), [...where, ...when], maker);
  const { row, params } = await place(trial, builtIn, made, parents, maker);
  if (item.parameter !== undefined) params[item.parameter] = await readKey(trial, row, item);
  return { row: await reload(trial, row), params };
}

export async function reload({ table }: Trial, { model, id }: Row): Promise<Row> {
  const row = await table.get(model.name, id);
  ok(row, `The ${model.name} is gone.`);
  return row;
}

export const checkRead: Check<'read'> = async (trial, builtIn) => {
  const { send, owner, other } = trial;
  const { parents, item } = builtIn.action.config;
  const output = findOutput(builtIn);
  const { row, params } = await arrange(trial, builtIn);
  await checkDoor(trial, builtIn, { params });
  expectShown(output, expectStatus(await send(builtIn, asCaller(builtIn, owner), { params }), output.status), row);

  const second = await send(builtIn, other, { params });
  if (item.isCaller) {
    const own = await makeRow(trial, item.entity, { user: other });
    return expectShown(output, expectStatus(second, output.status, 'As a second user'), own);
  }
  if (isKeptOut(row.model, builtIn, other, 'read')) expectStatus(second, 404, 'As a second user');
  else if (parents.length === 0 && !builtIn.action.config.where)
    expectStatus(second, output.status, 'As a second user');
  const groups = row.model.owner?.groups ?? [];
  if (groups.length > 0 && parents.length === 0 && !builtIn.action.config.where && !row.model.uniquePerOwner) {
    const member = { ...other, groups: [...groups, ...builtIn.access.groups.flat()] };
    expectStatus(await send(builtIn, member, { params }), output.status, `As a member of ${groups}`);
  }
};

export const checkCreate: Check<'create' | 'upsert'> = async (trial, builtIn) => {
  const { send, table, owner, other } = trial;
  const { action } = builtIn;
  const { output, item, parents } = action.kind === 'upsert' ? action.config.creation : action.config;
  const write = await prepareCreate(trial, builtIn, { user: owner });
  const before = await table.list(item.entity);
  await checkDoor(trial, builtIn, write);
  const answer = expectStatus(await send(builtIn, asCaller(builtIn, owner), write), output.status);
  const row = await findNewRow(trial, item.entity, before);
  const { field, byAccount } = row.model.owner ?? {};
  if (field) deepStrictEqual(row.fields[field], nameUser(owner, byAccount), "The new row is not its creator's.");
  await expectStored(trial, row, write, output, answer);
  if (parents.some((parent) => parent.owner) && isKeptOut(row.model, builtIn, other, 'write')) {
    expectStatus(await send(builtIn, other, write), [403, 404], "Under the first user's parent");
  }
};

export const checkUpdate: Check<'replace' | 'patch' | 'upsert'> = async (trial, builtIn) => {
  const { send, owner } = trial;
  const { item, parents, set = [] } = builtIn.action.config;
  const output = findOutput(builtIn);
  const { row, params } = await arrange(trial, builtIn);
  const { id, stamps, owner: privacy } = row.model;
  const kept = [id, item, privacy ?? id, ...parents, ...stamps].map(({ field }) => field);
  kept.push(...parents.flatMap(({ repeatedIn }) => repeatedIn ?? []));
  const fixed = Object.fromEntries(kept.map((field) => [field, row.fields[field]]));
  let write = await prepareWrite(trial, builtIn, { user: owner, trail: [item.entity] }, params, fixed);
  const { change } = builtIn.action.onAccount ?? {};
  const [email, password] = [makeEmail(), makePassword()];
  if (change) {
    const { emailField = '' } = change.account;
    const credentials = { email, password, repeatedPassword: password, currentPassword: owner.password };
    write = withCredentials(write, change.values, credentials);
    if (change.values.email && change.account.emailField)
      write.sent[emailField] = change.confirms ? owner.email : email;
  }
  for (const { field, add } of set) if (add !== undefined) write.sent[field] = Number(row.fields[field] ?? 0) + add;

  await checkDoor(trial, builtIn, write);
  await checkOthersWrite(trial, builtIn, write, row);
  const answer = expectStatus(await send(builtIn, asCaller(builtIn, owner), write), output.status);
  await expectStored(trial, await reload(trial, row), write, output, answer);
  if (change?.values.password) ok(await signIn(trial, owner.sub, password), 'The new password does not work.');
  await checkWrongState(trial, builtIn, row, write);
};

export const checkUpsert: Check<'upsert'> = async (trial, builtIn) => {
  await checkCreate(trial, builtIn);
  await checkUpdate(trial, builtIn);
};

export const checkDelete: Check<'delete'> = async (trial, builtIn) => {
  const { send, table, owner } = trial;
  const { output, item } = builtIn.action.config;
  const { row, params } = await arrange(trial, builtIn);
  const { removal } = builtIn.action.onAccount ?? {};
  const body = item.parameter === undefined && !item.isCaller ? { [item.field]: row.fields[item.field] } : undefined;
  const request = withCredentials({ params, body }, removal?.values ?? {}, { currentPassword: owner.password });
  await checkDoor(trial, builtIn, request);
  await checkOthersWrite(trial, builtIn, request, row);
  expectShown(output, expectStatus(await send(builtIn, asCaller(builtIn, owner), request), output.status), row);
  ok((await table.get(item.entity, row.id)) === undefined, 'The item is still stored.');
  if (removal) return ok(!(await signIn(trial, owner.sub, owner.password)), 'The user can still sign in.');
  expectStatus(await send(builtIn, asCaller(builtIn, owner), request), 404, 'A second time');
};

function findOutput({ action }: OnItem): Output {
  return action.onAccount?.echo ?? action.config.output;
}

/** The table, the response and a later read must all have what was sent. */
async function expectStored(trial: Trial, row: Row, { sent }: Write, output: Output, answer: Answer): Promise<void> {
  const missing = Object.keys(sent).filter((field) => sent[field] !== null && row.fields[field] === undefined);
  const wrong = [...missing, ...listDifferences(sent, row.fields)];
  ok(wrong.length === 0, `It did not store the ${wrong.join(', ')} that it was given: ${answer.summary}`);
  expectShown(output, answer, row);

  const reader = listBuiltIns(trial.plan, ['read']).find(
    ({ action: { entity, config } }) => entity === row.model.name && !config.where && config.item.parameter,
  );
  if (reader === undefined) return;
  const { row: placed, params } = await arrange(trial, reader, row);
  const read = await trial.send(reader, asCaller(reader, trial.owner), { params });
  expectShown(findOutput(reader), expectStatus(read, 200, 'Reading it back'), placed);
}

/** A transition must refuse a row that fails its `when`. */
async function checkWrongState(trial: Trial, builtIn: OnItem, row: Row, { params, body }: Write): Promise<void> {
  const [criterion] = builtIn.action.config.when ?? [];
  if (criterion === undefined) return;
  const { field, operator, values } = criterion;
  const wanted = values.map((source) => resolveSource(source, trial.owner));
  const wrong = listCandidates(trial, row, field, wanted).find((one) => !holds([one ?? []].flat(), operator, wanted));
  if (wrong === undefined || field === row.model.owner?.field) return;
  await give(trial, row, field, wrong, { user: trial.owner });
  const answer = await trial.send(builtIn, asCaller(builtIn, trial.owner), { params, body });
  expectStatus(answer, 409, `With ${field} ${wrong}`);
}
