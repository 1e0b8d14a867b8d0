/** @module Plans the built-ins that give, renew and revoke tokens. */
import { POOL_PLANNER, requireNaming, toPoolAction } from '../../accounts/pool-action';
import { findCarried, listCarried, need, refuseUnused, type AccountRequest } from '../../accounts/request';
import { planSessionOutput, SIGNED_IN } from '../../accounts/response';
import type { SessionOutput } from '../../../../runtime/accounts/types';
import type { Planner } from '../planner';
import { refuse } from '../refusal';

export const login: Planner<'login'> = {
  ...POOL_PLANNER,
  plan(request) {
    const carried = listCarried(request);
    const { loginBy, ...naming } = requireNaming(carried, request.entities.account);
    const found = { ...naming, password: need(findCarried(carried, 'password'), 'password', 'password') };
    refuseUnused(carried, Object.values(found));
    const output = planSignedIn(request, 'Signed in.');
    return toPoolAction(request, { found, loginBy, output, ...SIGNS_IN });
  },
  describe({ values, loginBy, account }) {
    const takesEmail = values.email ?? (!loginBy || account?.emailField);
    return `Gives tokens for a password and the ${[takesEmail && 'email', loginBy?.field].filter(Boolean).join(' or ')}`;
  },
};

export const refresh: Planner<'refresh'> = {
  ...POOL_PLANNER,
  plan(request) {
    const carried = listCarried(request);
    const refreshToken = need(findCarried(carried, 'refreshToken', 'accessToken'), 'refresh token', 'refreshToken');
    if (refreshToken.source.in === 'cookie')
      refuse('It takes the refresh token from a cookie, which no built-in sets.');
    // Some clients send the expired token too, or say whose it was.
    refuseUnused(
      carried.filter(({ role }) => !role),
      [],
    );
    return toPoolAction(request, { found: { refreshToken }, output: planSignedIn(request, 'Refreshed.'), ...SIGNS_IN });
  },
  describe: () => 'Gives new tokens for a refresh token',
};

export const logout: Planner<'logout'> = {
  ...POOL_PLANNER,
  plan(request) {
    const carried = listCarried(request).filter(({ source }) => source.in !== 'cookie');
    const refreshToken = findCarried(carried, 'refreshToken');
    refuseUnused(
      carried.filter(({ role }) => !role?.endsWith('Token')),
      [],
    );
    const isAlwaysGiven =
      refreshToken?.property.required &&
      (refreshToken.source.in !== 'body' || request.endpoint.operation.body?.required);
    return toPoolAction(request, {
      found: { refreshToken },
      output: planSessionOutput(request, { facts: [], message: 'Signed out.' }),
      poolCalls: isAlwaysGiven ? [] : ['AdminUserGlobalSignOut'],
      needsCaller: !refreshToken,
    });
  },
  describe: ({ values }) =>
    values.refreshToken ? 'Revokes a refresh token' : "Revokes all of the caller's refresh tokens",
};

const SIGNS_IN = { poolCalls: ['AdminInitiateAuth'], effect: 'update', isForAnonymous: true } as const;

function planSignedIn(request: AccountRequest, message: string): SessionOutput {
  return planSessionOutput(request, { facts: SIGNED_IN, account: request.entities.account, message, needsToken: true });
}
