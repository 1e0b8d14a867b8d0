/**
 * @module Drives every built-in operation of a running API as two users. An operation passes if it does to the table
 * what its kind promises, its responses fit the spec, and it turns away whoever its access and its owners rule out.
 */
import { deepStrictEqual } from 'node:assert/strict';
import type { LocalApi } from '../../lib/local';
import { shapesOf } from '../../lib/model/data/shapes/shape';
import type { OperationPlan, Plan } from '../../lib/model/plan';
import type { ActionKind } from '../../lib/runtime/built-ins/types';
import { checkDoor } from './checks/access';
import * as accounts from './checks/accounts';
import { checkCreate, checkDelete, checkRead, checkUpdate, checkUpsert } from './checks/items';
import { checkLink, checkMembers } from './checks/links';
import { checkQuery } from './checks/queries';
import { createValidator } from './conformance';
import { createSender, expectStatus } from './http';
import { sample } from './sample';
import { Table } from './table';
import { asCaller, listBuiltIns, type Check } from './trial';
import { connectPool, makeUser } from './users';

export interface Result {
  readonly planned: OperationPlan;
  /** Absent if it passed. */
  readonly fault?: string;
  /** Whether it has a parameter that gets a 501. */
  readonly isPartial: boolean;
  /** The entities whose items went straight into the table, since no built-in creates them. */
  readonly seeded: readonly string[];
}

/** Stands in while the users of a trial are being made. */
const NOBODY = { sub: 'nobody' };

const checkConstant: Check<'constant'> = async (trial, builtIn) => {
  const { output, body } = builtIn.action.config;
  await checkDoor(trial, builtIn, {});
  const answer = expectStatus(await trial.send(builtIn, asCaller(builtIn, trial.owner)), output.status);
  if (body !== undefined) deepStrictEqual(JSON.stringify(answer.body), JSON.stringify(body), answer.summary);
};

const CHECKS: { readonly [Kind in ActionKind]: Check<Kind> } = {
  create: checkCreate,
  read: checkRead,
  replace: checkUpdate,
  upsert: checkUpsert,
  patch: checkUpdate,
  delete: checkDelete,
  list: checkQuery,
  count: checkQuery,
  link: checkLink,
  unlink: checkLink,
  members: checkMembers,
  constant: checkConstant,
  register: accounts.checkRegister,
  confirm: accounts.checkConfirm,
  login: accounts.checkLogin,
  refresh: accounts.checkRefresh,
  logout: accounts.checkLogout,
  changePassword: accounts.checkChangePassword,
  forgotPassword: accounts.checkForgotPassword,
  resetPassword: accounts.checkResetPassword,
};

export async function roundTrip(plan: Plan, api: LocalApi): Promise<Result[]> {
  const shapeOf = shapesOf(plan.api.schemas);
  const findBreach = createValidator(plan.api);
  const table = new Table(plan, api);
  const pool = connectPool(api);
  const common = {
    pool,
    plan,
    api,
    table,
    shapeOf,
    sample: sample.bind(undefined, shapeOf),
    findBreach,
    send: createSender(api, plan.basePath, shapeOf, findBreach),
  };
  const results: Result[] = [];
  try {
    for (const builtIn of listBuiltIns(plan)) {
      await table.clear();
      const trial = {
        ...common,
        owner: NOBODY,
        other: NOBODY,
        seeded: new Set<string>(),
      };
      const logged = api.logs.length;
      let fault: string | undefined;
      try {
        const check = CHECKS[builtIn.action.kind] as Check<ActionKind>;
        await check({ ...trial, owner: await makeUser(trial), other: await makeUser(trial) }, builtIn);
        fault = api.logs.slice(logged).find((line) => /"level":"(warn|error)"/i.test(line));
      } catch (error) {
        fault = error instanceof Error ? error.message.split('\n')[0] : String(error);
      }
      const isPartial = Boolean(builtIn.action.unsupported?.length);
      results.push({ planned: builtIn, fault, isPartial, seeded: [...trial.seeded] });
    }
  } finally {
    table.close();
    pool.destroy();
  }
  return results;
}
