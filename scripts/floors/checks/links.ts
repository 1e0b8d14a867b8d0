/** @module The checks of the built-ins for memberships and arrays of references. */
import { deepStrictEqual, ok } from 'node:assert/strict';
import { expectShown, holds, readContent, readValues } from '../compare';
import { give, makeRow, readKey } from '../fixtures';
import { expectStatus, type Item } from '../http';
import { asCaller, nameUser, type Check } from '../trial';
import { checkDoor, checkOthersWrite, isKeptOut } from './access';
import { arrange, reload } from './items';

export const checkLink: Check<'link' | 'unlink'> = async (trial, builtIn) => {
  const { send, table, owner, other } = trial;
  const { kind, config } = builtIn.action;
  const { name, member, output } = config;
  const maker = { user: owner };
  const { row, params } = await arrange(trial, builtIn);
  const target =
    member?.item &&
    (await makeRow(
      trial,
      member.item.entity,
      member.item.entity === row.model.name && row.model.account ? { user: other } : maker,
    ));
  const id = target?.id ?? nameUser(member ? other : owner, config.byAccount);
  const key = target && member?.item ? await readKey(trial, target, member.item) : id;
  const named = member ? { [member.name]: key } : {};
  const request = member?.inBody ? { params, body: named } : { params: { ...params, ...named } };
  if (kind === 'unlink' && !config.isRelation) await give(trial, row, name, id, maker);
  if (kind === 'unlink' && config.isRelation)
    await table.patch(row, { [name]: [...(await readValues(trial, row, name)), id] });

  await checkDoor(trial, builtIn, request);
  if (member !== undefined) {
    await checkOthersWrite(trial, builtIn, request, row);
  } else if (isKeptOut(row.model, builtIn, other, 'read')) {
    expectStatus(await send(builtIn, other, request), 404, 'As a second user');
  }
  for (const time of ['The first time', 'A second time']) {
    const answer = expectStatus(await send(builtIn, asCaller(builtIn, owner), request), output.status, time);
    const stored = await reload(trial, row);
    const copies = (await readValues(trial, stored, name)).filter((one) => holds([one], 'eq', [id]));
    deepStrictEqual(copies.length, kind === 'link' ? 1 : 0, `${time}, the member is held ${copies.length} times.`);
    expectShown(output, answer, stored);
  }
};

export const checkMembers: Check<'members'> = async (trial, builtIn) => {
  const { send, table, owner, other } = trial;
  const { name, property, output, idField } = builtIn.action.config;
  const { row, params } = await arrange(trial, builtIn);
  const member = nameUser(other, idField !== undefined);
  await table.link(row, name, member);
  await checkDoor(trial, builtIn, { params });
  const answer = expectStatus(await send(builtIn, asCaller(builtIn, owner), { params }), output.status);
  const shown = (readContent(output, answer) as Item[]).map((one) => (property === undefined ? one : one[property]));
  ok(shown.length === 1 && String(shown[0]) === String(member), `It should list the one member: ${answer.summary}`);
  if (isKeptOut(row.model, builtIn, other, 'read')) {
    expectStatus(await send(builtIn, other, { params }), 404, 'As a second user');
  }
};
