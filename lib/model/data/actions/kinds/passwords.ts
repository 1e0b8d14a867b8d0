/** @module Plans the built-ins that change a password, and those that mail and take a code. */
import type { SessionOutput } from '../../../../runtime/accounts/types';
import { findNaming, POOL_PLANNER, requireNaming, toPoolAction } from '../../accounts/pool-action';
import {
  findCarried,
  findPasswords,
  listCarried,
  need,
  refuseUnused,
  type AccountRequest,
  type Carried,
} from '../../accounts/request';
import { planSessionOutput } from '../../accounts/response';
import { planLocator } from '../address';
import type { Planner } from '../planner';

export const changePassword: Planner<'changePassword'> = {
  ...POOL_PLANNER,
  plan(request) {
    const { account } = request.entities;
    const carried = listCarried(request);
    const passwords = findPasswords(carried);
    const found = { ...passwords, password: need(passwords.password, 'new password', 'newPassword') };
    const key = account && carried.find(({ source }) => source.in === 'path');
    const item = key && planLocator(account, key.source.path[0], false);
    // The current password is checked against the caller, so a name beside it cannot lead to another's account.
    const { email, login } = found.currentPassword ? findNaming(carried, account) : {};
    refuseUnused(carried, [...Object.values(found), key, email, login]);
    const planned = toPoolAction(request, {
      found,
      output: planReceipt(request, 'Password changed.'),
      poolCalls: found.currentPassword ? ['AdminInitiateAuth', 'AdminSetUserPassword'] : ['AdminSetUserPassword'],
      effect: item && 'read',
      needsCaller: true,
    });
    return { ...planned, config: { ...planned.config, item } };
  },
  describe: ({ values }) => `Changes the caller's password${values.currentPassword ? ', given the current one' : ''}`,
};

export const forgotPassword: Planner<'forgotPassword'> = {
  ...POOL_PLANNER,
  plan(request) {
    const carried = listCarried(request);
    const { loginBy, ...found } = requireNaming(carried, request.entities.account);
    refuseUnused(carried, Object.values(found));
    const output = planReceipt(request, 'If there is such an account, a code is on its way.');
    return toPoolAction(request, { found, loginBy, output, poolCalls: [], isForAnonymous: true });
  },
  describe: () => 'Mails a code for a new password, if the email is verified',
};

export const resetPassword: Planner<'resetPassword'> = {
  ...POOL_PLANNER,
  plan(request) {
    const carried = listCarried(request);
    const { loginBy, ...naming } = requireNaming(carried, request.entities.account);
    const { password, repeatedPassword } = findPasswords(carried);
    const found = {
      ...naming,
      repeatedPassword,
      password: need(password, 'new password', 'newPassword'),
      code: need(findCode(carried), 'code', 'code'),
    };
    refuseUnused(carried, Object.values(found));
    const output = planReceipt(request, 'Password changed.');
    return toPoolAction(request, { found, loginBy, output, poolCalls: [], isForAnonymous: true });
  },
  describe: () => 'Sets a new password, given the code that was mailed',
};

export const confirm: Planner<'confirm'> = {
  ...POOL_PLANNER,
  plan(request) {
    const carried = listCarried(request);
    const { account } = request.entities;
    const { operation } = request.endpoint;
    const isOpen = operation.security?.every((requirement) => requirement.length === 0);
    const { loginBy, ...naming } = (isOpen ? requireNaming : findNaming)(carried, account);
    const found = { ...naming, code: findCode(carried) };
    refuseUnused(carried, Object.values(found));
    const namesUser = Boolean(naming.email ?? naming.login);
    return toPoolAction(request, {
      found,
      loginBy,
      output: planReceipt(
        request,
        found.code ? 'Email confirmed.' : 'If an email awaits confirmation, a code is on its way.',
      ),
      poolCalls: [],
      effect: found.code && 'update',
      needsCaller: !namesUser,
      isForAnonymous: namesUser,
    });
  },
  describe: ({ values }) =>
    values.code ? 'Confirms an email, given the code that was mailed' : 'Mails a new code to confirm an email',
};

/** Whether a `confirm` operation can serve a user who cannot sign in yet. */
export function confirmsSignUps(request: AccountRequest): boolean {
  const carried = listCarried(request);
  const { email, login } = findNaming(carried, request.entities.account);
  return findCode(carried) !== undefined && (email ?? login) !== undefined;
}

function findCode(carried: readonly Carried[]): Carried | undefined {
  return findCarried(carried, 'code', 'accessToken') ?? carried.find(({ property }) => property.name === 'key');
}

function planReceipt(request: AccountRequest, message: string): SessionOutput {
  return planSessionOutput(request, { facts: [], message });
}
