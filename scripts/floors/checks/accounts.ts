/** @module The checks of the built-ins that call the user pool. The pool itself says whether each had its effect. */
import { ok } from 'node:assert/strict';
import type { PoolConfig } from '../../../lib/runtime/accounts/types';
import { listDifferences, readFields } from '../compare';
import { sampleBody } from '../fixtures';
import { expectStatus, type Answer, type Request, type User } from '../http';
import { asCaller, listBuiltIns, type BuiltIn, type Check, type Trial } from '../trial';
import {
  authenticate,
  describeUser,
  listSubs,
  makeEmail,
  makePassword,
  prepareRegistration,
  readCode,
  signIn,
  withCredentials,
  type Credentials,
} from '../users';
import { checkDoor } from './access';

type PoolBuiltIn = BuiltIn<
  'confirm' | 'login' | 'refresh' | 'logout' | 'changePassword' | 'forgotPassword' | 'resetPassword'
>;

export const checkRegister: Check<'register'> = async (trial, builtIn) => {
  const { send, table, owner } = trial;
  const { config } = builtIn.action;
  const registration = await prepareRegistration(trial, builtIn, owner);
  const { email, password, sent } = registration;
  const before = await listSubs(trial);
  await checkDoor(trial, builtIn, registration);
  const answer = expectStatus(await send(builtIn, asCaller(builtIn, owner), registration), config.output.status);
  const [sub, ...more] = (await listSubs(trial)).filter((one) => !before.includes(one));
  ok(sub !== undefined && more.length === 0, 'It should make one user in the pool.');
  ok(!answer.summary.includes(password), 'The response shows the password.');
  if (config.confirms) readCode(trial, email);
  else ok(await signIn(trial, sub, password), 'The new user cannot sign in.');

  if (config.account) {
    const { entity, subField } = config.account;
    const row = (await table.list(entity)).find(({ fields }) => fields[subField] === sub);
    ok(row, `The new user has no ${entity}.`);
    ok(!Object.values(row.fields).includes(password), 'The password is in the table.');
    const wrong = [
      ...Object.keys(sent).filter((field) => row.fields[field] === undefined),
      ...listDifferences(sent, row.fields),
    ];
    ok(wrong.length === 0, `It did not store the ${wrong.join(', ')} that it was given.`);
  }
  await expectSession(trial, config, answer, await describeUser(trial, sub, password), config.signsIn);
  if (config.confirms) return;
  expectStatus(await send(builtIn, asCaller(builtIn, owner), registration), config.statuses.taken, 'A second time');
};

export const checkLogin: Check<'login'> = async (trial, builtIn) => {
  const { owner, other } = trial;
  const { config } = builtIn.action;
  expectStatus(
    await call(trial, builtIn, { password: other.password }),
    config.statuses.badLogin,
    'With a wrong password',
  );
  const answer = expectStatus(await call(trial, builtIn, { password: owner.password }), config.output.status);
  await expectSession(trial, config, answer, owner, true);
};

export const checkRefresh: Check<'refresh'> = async (trial, builtIn) => {
  const { owner } = trial;
  const { config } = builtIn.action;
  const { RefreshToken: refreshToken = '' } = (await signIn(trial, owner.sub, owner.password)) ?? {};
  const spoilt = [...refreshToken].reverse().join('');
  expectStatus(await call(trial, builtIn, { refreshToken: spoilt }), config.statuses.badLogin, 'With a wrong token');
  const answer = expectStatus(await call(trial, builtIn, { refreshToken }), config.output.status);
  await expectSession(trial, config, answer, owner, true);
};

export const checkLogout: Check<'logout'> = async (trial, builtIn) => {
  const { owner, other } = trial;
  const [own, others] = [
    await signIn(trial, owner.sub, owner.password),
    await signIn(trial, other.sub, other.password),
  ];
  const answer = await call(trial, builtIn, { refreshToken: own?.RefreshToken });
  expectStatus(answer, builtIn.action.config.output.status);
  const refresh = (REFRESH_TOKEN = '') => authenticate(trial, 'REFRESH_TOKEN_AUTH', { REFRESH_TOKEN });
  ok(!(await refresh(own?.RefreshToken)), 'The refresh token still works.');
  ok(await refresh(others?.RefreshToken), 'It signed out a second user.');
};

export const checkChangePassword: Check<'changePassword'> = async (trial, builtIn) => {
  const { owner, other, table, send } = trial;
  const { item, values, statuses, output } = builtIn.action.config;
  const password = makePassword();
  const row = item && (await table.get(item.entity, owner.accountId));
  const params = item?.parameter === undefined ? {} : { [item.parameter]: row?.fields[item.field] };
  const prepare = async (currentPassword?: string): Promise<Request> => {
    const request = await prepareCall(trial, builtIn, { password, repeatedPassword: password, currentPassword });
    return { ...request, params: { ...request.params, ...params } };
  };
  await checkDoor(trial, builtIn, await prepare(owner.password));
  if (item) expectStatus(await send(builtIn, other, await prepare(other.password)), [403, 404], 'As a second user');
  if (values.currentPassword) {
    expectStatus(
      await send(builtIn, owner, await prepare(other.password)),
      statuses.wrongPassword,
      'With a wrong password',
    );
  }
  expectStatus(await send(builtIn, owner, await prepare(owner.password)), output.status);
  await expectPassword(trial, password);
};

export const checkForgotPassword: Check<'forgotPassword'> = async (trial, builtIn) => {
  const mailed = trial.api.messages.length;
  expectStatus(await call(trial, builtIn, {}), builtIn.action.config.output.status);
  const isMailed = trial.api.messages.slice(mailed).some(({ to }) => to === trial.owner.email);
  ok(isMailed, 'A user who has registered is mailed no code, since nothing verifies their email.');
};

export const checkResetPassword: Check<'resetPassword'> = async (trial, builtIn) => {
  const { pool, api, owner } = trial;
  await pool.forgotPassword({ ClientId: api.userPoolClientId, Username: owner.sub });
  const password = makePassword();
  const code = readCode(trial, owner.email);
  const reset = (given: string) => call(trial, builtIn, { password, repeatedPassword: password, code: given });
  expectStatus(await reset(spoil(code)), [400, 422], 'With a wrong code');
  expectStatus(await reset(code), builtIn.action.config.output.status);
  await expectPassword(trial, password);
};

export const checkConfirm: Check<'confirm'> = async (trial, builtIn) => {
  const { send, api, pool, owner } = trial;
  const { values, output } = builtIn.action.config;
  const register = listBuiltIns(trial.plan, ['register']).find(({ action }) => action.config.confirms);
  const isSignUp = builtIn.access.auth !== 'required' && register !== undefined;
  let [user, email] = [owner, makeEmail()];
  if (isSignUp) {
    const registration = await prepareRegistration(trial, register, owner);
    expectStatus(await send(register, asCaller(register, owner), registration), register.action.config.output.status);
    email = registration.email;
    const { Username = '' } = await pool.adminGetUser({ UserPoolId: api.userPoolId, Username: email });
    user = await describeUser(trial, Username, registration.password);
  } else {
    const { AccessToken } = (await signIn(trial, owner.sub, owner.password)) ?? {};
    await pool.updateUserAttributes({ AccessToken, UserAttributes: [{ Name: 'email', Value: email }] });
    user = { ...owner, token: AccessToken };
  }
  const confirm = async (code?: string): Promise<Answer> =>
    send(builtIn, isSignUp ? undefined : user, await prepareCall({ ...trial, owner: user }, builtIn, { code }));

  const mailed = api.messages.length;
  if (values.code) expectStatus(await confirm(spoil(readCode(trial, email))), [400, 422], 'With a wrong code');
  expectStatus(await confirm(values.code && readCode(trial, email)), output.status);
  if (!values.code) return ok(api.messages.length > mailed, 'No new code was mailed.');
  const { UserAttributes = [] } = await pool.adminGetUser({ UserPoolId: api.userPoolId, Username: user.sub });
  const held = UserAttributes.map(({ Name, Value }) => `${Name} ${Value}`);
  ok(held.includes(`email ${email}`) && held.includes('email_verified true'), 'The email is not verified.');
};

/** A request that names the first user wherever it names one. */
async function prepareCall(trial: Trial, builtIn: PoolBuiltIn, credentials: Credentials): Promise<Request> {
  const { owner, table } = trial;
  const { values, loginBy } = builtIn.action.config;
  const row = loginBy && (await table.get(loginBy.entity, owner.accountId));
  const login = String(row?.fields[loginBy?.field ?? ''] ?? owner.email);
  return withCredentials({ body: sampleBody(trial, builtIn) }, values, { email: owner.email, login, ...credentials });
}

async function call(trial: Trial, builtIn: PoolBuiltIn, credentials: Credentials): Promise<Answer> {
  const request = await prepareCall(trial, builtIn, credentials);
  await checkDoor(trial, builtIn, request);
  const isNeeded = builtIn.access.auth === 'required' || builtIn.action.kind === 'logout';
  return trial.send(builtIn, isNeeded ? trial.owner : undefined, request);
}

/** The response must show this user's account and no other, and give a token of theirs that the API takes. */
async function expectSession(
  trial: Trial,
  { output, account }: PoolConfig,
  answer: Answer,
  user: User,
  hasToken: boolean,
): Promise<void> {
  const shown = readFields(output.body, answer.body);
  const row = account && (await trial.table.get(account.entity, user.accountId));
  const wrong = row ? listDifferences(shown, row.fields) : [];
  ok(wrong.length === 0, `The response does not show the stored ${wrong.join(', ')}: ${answer.summary}`);
  if (!hasToken) return;

  for (const [name, fact] of output.headers ?? []) shown[`$${fact}`] = answer.headers.get(name);
  const token = String(shown.$accessToken ?? shown.$authorization ?? '').replace(/^Bearer /, '');
  const claims = Buffer.from(token.split('.')[1] ?? '', 'base64url').toString();
  ok(claims.includes(`"sub":"${user.sub}"`), `It gives no access token of that user: ${answer.summary}`);
  const secured = listBuiltIns(trial.plan).find(
    ({ access, operation }) =>
      access.auth === 'required' &&
      access.groups.length === 0 &&
      access.admissions.some(({ scopes }) => scopes.length === 0) &&
      operation.method === 'GET',
  );
  if (secured === undefined) return;
  const { status, summary } = await trial.send(secured, { ...user, token });
  ok(status !== 401 && status !== 403, `The API refuses the token that it gave: ${summary}`);
}

async function expectPassword(trial: Trial, password: string): Promise<void> {
  const { owner, other } = trial;
  ok(await signIn(trial, owner.sub, password), 'The new password does not work.');
  ok(!(await signIn(trial, owner.sub, owner.password)), 'The old password still works.');
  ok(await signIn(trial, other.sub, other.password), "A second user's password has changed.");
}

function spoil(code: string): string {
  return (code.startsWith('1') ? '2' : '1') + code.slice(1);
}
