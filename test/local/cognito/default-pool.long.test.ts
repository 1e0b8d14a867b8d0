import { execFile, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { stackFor } from '../../support/serve';
import { SCHEMES, specWith } from '../../support/specs';
import { claimsOf, connect, failure, NEW_PASSWORD, newEmail, pairs, PASSWORD } from './support';

const json = { content: { 'application/json': { schema: {} } } };
const operation = (operationId: string, more: object) => ({
  operationId,
  tags: ['probe'],
  responses: { 200: { description: 'OK', ...json } },
  ...more,
});
const spec = specWith(
  {
    'GET /me': operation('me', { security: [{ bearer: [] }] }),
    'GET /order/inventory': operation('inventory', { security: [{ bearer: [] }] }),
    'GET /maybe': operation('maybe', { security: [{}, { bearer: [] }] }),
    'GET /staff': operation('staff', { security: [{ bearer: [] }], 'x-groups': ['staff'] }),
    'POST /call': operation('call', { requestBody: json }),
  },
  SCHEMES,
);
const handlers = {
  'probe.ts': `import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
export const me = ({ user }) => ({ sub: user?.sub });
export { me as maybe, me as staff, me as inventory };
export const call = ({ body: { method, input } }) =>
  new CognitoIdentityProvider()[method](input).then(() => ({ outcome: 'allowed' }), ({ name }) => ({ outcome: name }));`,
};

let api: LocalApi;
let pool: ReturnType<typeof connect>;
let sdk: typeof pool.sdk;
let UserPoolId: string;
let ClientId: string;

const get = (path: string, token?: string) => fetch(api.url + path, { headers: { authorization: `Bearer ${token}` } });
const WRONG = 'NotAuthorizedException: Incorrect username or password.';

beforeAll(async () => {
  const stack = stackFor(spec, { handlers, selfSignUp: true });
  stack.userPool!.grant(stack.functionFor('probe'), 'cognito-idp:AdminGetUser');
  api = await startLocal({ stack });
  pool = connect(api);
  ({ sdk, UserPoolId, ClientId } = pool);
}, 60_000);
afterAll(() => api?.stop());

describe('signing up', () => {
  test('a user confirms with the code, and their token passes the gateway and a function', async () => {
    const Username = 'Ann@Example.com';
    const { UserSub, UserConfirmed, CodeDeliveryDetails } = await pool.signUp(Username);
    expect([UserConfirmed, CodeDeliveryDetails?.Destination]).toEqual([false, 'A***@E***']);
    expect(api.messages.at(-1)).toEqual({ to: Username, code: expect.stringMatching(/^\d{6}$/) });
    expect(await failure(pool.signIn(Username))).toMatch(/^UserNotConfirmedException/);
    expect(await failure(pool.signIn(Username, NEW_PASSWORD))).toBe(WRONG);
    const confirm = (ConfirmationCode?: string) => sdk.confirmSignUp({ ClientId, Username, ConfirmationCode });
    expect(await failure(confirm('x'))).toMatch(/^CodeMismatchException/);
    await sdk.resendConfirmationCode({ ClientId, Username });
    await confirm(pool.codeFor(Username));
    expect(await failure(confirm(pool.codeFor(Username)))).toMatch(/^NotAuthorizedException.*status is CONFIRMED/);

    const { AccessToken, IdToken } = await pool.tokens('ann@example.COM');
    expect(claimsOf(AccessToken)).toMatchObject({ username: UserSub, scope: 'aws.cognito.signin.user.admin' });
    expect(claimsOf(IdToken)).toMatchObject({ sub: UserSub, aud: ClientId, email: Username, email_verified: true });
    for (const path of ['/me', '/maybe']) expect(await (await get(path, AccessToken)).json()).toEqual({ sub: UserSub });
    expect(await (await get('/me', await api.token({ sub: 'minted' }))).json()).toEqual({ sub: 'minted' });
    expect(await pool.read(UserSub!)).toEqual(await pool.read(Username));
  });

  test('an address is taken in any case, even by a user who has not confirmed', async () => {
    const email = newEmail();
    const results = await Promise.all([email, email.toUpperCase()].map((name) => failure(pool.signUp(name))));
    const taken = 'UsernameExistsException: An account with the given email already exists.';
    expect(results.sort()).toEqual([taken, 'no error']);
    expect(await failure(pool.createUser({}, email))).toBe(taken);
  });

  test.each([
    [{ Username: 'ann' }, /^InvalidParameterException: Username should be an email/],
    [{ Username: 'a b@example.com' }, /^InvalidParameterException.*'username'/],
    [{ Password: 'Short-1' }, /^InvalidPasswordException.*not long enough/],
    [{ Password: 'correct-horse-1' }, /^InvalidPasswordException.*uppercase/],
    [{ Password: 'CORRECT-HORSE-1' }, /^InvalidPasswordException.*lowercase/],
    [{ Password: 'Correct-horse-x' }, /^InvalidPasswordException.*numeric/],
    [{ Password: 'Correcthorse1é' }, /^InvalidPasswordException.*symbol/],
    [{ Password: `${PASSWORD} ` }, /^InvalidParameterException(?!.*horse).*'password'/],
    [{ UserAttributes: pairs({ email_verified: 'true' }) }, /^NotAuthorizedException.*unauthorized attribute/],
    [{ UserAttributes: pairs({ 'custom:role': 'admin' }) }, /^InvalidParameterException.*does not exist/],
    [{ UserAttributes: pairs({ email: 'other@example.com' }) }, /^InvalidParameterException.*same as username/],
    [{ ClientId: 'other' }, /^ResourceNotFoundException/],
  ])('%j is refused, and leaves no user', async (change, error) => {
    const Username = newEmail();
    expect(await failure(sdk.signUp({ ClientId, Username, Password: PASSWORD, ...change }))).toMatch(error);
    expect(await failure(pool.read(Username))).toMatch(/^UserNotFoundException/);
  });

  test('an administrator confirms a user without verifying the address', async () => {
    const Username = newEmail();
    await pool.signUp(Username);
    await sdk.adminConfirmSignUp({ UserPoolId, Username });
    expect(await pool.read(Username)).toMatchObject({ status: 'CONFIRMED', email_verified: 'false' });
  });

  test('an invited user must replace the temporary password', async () => {
    const Username = newEmail();
    await sdk.adminCreateUser({ UserPoolId, Username });
    const temporary = pool.codeFor(Username);
    const { ChallengeName, Session, AuthenticationResult } = await pool.signIn(Username, temporary);
    expect([ChallengeName, AuthenticationResult]).toEqual(['NEW_PASSWORD_REQUIRED', undefined]);
    const respond = (password: string, more = {}) =>
      sdk.adminRespondToAuthChallenge({
        ...{ UserPoolId, ClientId, ChallengeName, Session },
        ChallengeResponses: { USERNAME: Username, NEW_PASSWORD: password, ...more },
      });
    expect(await failure(respond(PASSWORD, { 'userAttributes.email': newEmail() }))).toMatch(/already provided email/);
    expect(await failure(respond('weak'))).toMatch(/^InvalidPasswordException/);
    expect((await get('/me', (await respond(PASSWORD)).AuthenticationResult?.AccessToken)).status).toBe(200);
    expect(await failure(respond(NEW_PASSWORD))).toMatch(/^NotAuthorizedException: Invalid session/);
    expect(await failure(pool.signIn(Username, temporary))).toBe(WRONG);
  });
});

describe('sessions', () => {
  test('a missing user looks like a wrong password, and a flow that the client lacks is refused', async () => {
    const USERNAME = await pool.createUser();
    expect(await failure(pool.signIn('nobody@example.com'))).toBe(WRONG);
    const plain = sdk.initiateAuth({
      ClientId,
      AuthFlow: 'USER_PASSWORD_AUTH',
      AuthParameters: { USERNAME, PASSWORD },
    });
    expect(await failure(plain)).toBe('InvalidParameterException: USER_PASSWORD_AUTH flow not enabled for this client');
  });

  test('revoking ends one session, and signing out ends all, though the gateway does not notice', async () => {
    const email = await pool.createUser();
    const [first, second] = [await pool.tokens(email), await pool.tokens(email)];
    const renewed = (await pool.refresh(first.RefreshToken)).AuthenticationResult!;
    expect(renewed.RefreshToken).toBeUndefined();
    await sdk.revokeToken({ ClientId, Token: first.RefreshToken });
    expect(await failure(pool.refresh(first.RefreshToken))).toMatch(/Refresh Token has been revoked/);
    expect(await failure(sdk.getUser({ AccessToken: renewed.AccessToken }))).toMatch(/Access Token has been revoked/);
    await sdk.getTokensFromRefreshToken({ ClientId, RefreshToken: second.RefreshToken });
    await sdk.globalSignOut({ AccessToken: second.AccessToken });
    expect(await failure(pool.refresh(second.RefreshToken))).toMatch(/revoked/);
    expect((await get('/me', second.AccessToken)).status).toBe(200);

    const third = await pool.tokens(email);
    await sdk.getUser({ AccessToken: third.AccessToken });
    await sdk.adminUserGlobalSignOut({ UserPoolId, Username: email });
    expect(await failure(pool.refresh(third.RefreshToken))).toMatch(/revoked/);
  });

  test('a disabled or deleted user cannot go on', async () => {
    const Username = await pool.createUser();
    const { AccessToken, RefreshToken } = await pool.tokens(Username);
    await sdk.adminDisableUser({ UserPoolId, Username });
    expect(await failure(pool.signIn(Username))).toBe('NotAuthorizedException: User is disabled.');
    await sdk.adminEnableUser({ UserPoolId, Username });
    await pool.signIn(Username);
    expect(await failure(pool.refresh(RefreshToken))).toMatch(/revoked/);
    await sdk.adminDeleteUser({ UserPoolId, Username });
    expect(await failure(sdk.getUser({ AccessToken }))).toMatch(/^UserNotFoundException/);
    await pool.createUser({}, Username);
    expect(await failure(pool.refresh(RefreshToken))).toMatch(/Invalid Refresh Token/);
  });

  test('a profile needs a genuine, current access token with the scope for it', async () => {
    const { AccessToken = '', IdToken } = await pool.tokens(await pool.createUser());
    const { sub, scope } = claimsOf(AccessToken);
    const read = (token?: string) => failure(sdk.getUser({ AccessToken: token }));
    expect(await read(IdToken)).toMatch(/Invalid Access Token/);
    expect(await read(AccessToken.slice(0, -8))).toMatch(/Invalid Access Token/);
    expect(await read(await api.token({ sub }))).toMatch(/required scopes/);
    expect(await read(await api.token({ sub, scopes: [scope], expiresIn: -1 }))).toMatch(/expired/);
    expect(await read(await api.token({ sub, scopes: [scope] }))).toBe('no error');
  });
});

describe('passwords', () => {
  test('changing one needs the last', async () => {
    const email = await pool.createUser();
    const { AccessToken } = await pool.tokens(email);
    const change = (PreviousPassword: string) =>
      sdk.changePassword({ AccessToken, PreviousPassword, ProposedPassword: NEW_PASSWORD });
    expect(await failure(change(NEW_PASSWORD))).toBe(WRONG);
    await change(PASSWORD);
    expect(await failure(pool.signIn(email))).toBe(WRONG);
    await pool.signIn(email, NEW_PASSWORD);
  });

  test('a reset code works once, and outlasts a password that the policy refuses', async () => {
    const Username = await pool.createUser();
    await sdk.forgotPassword({ ClientId, Username });
    const reset = (Password: string, ConfirmationCode = pool.codeFor(Username)) =>
      failure(sdk.confirmForgotPassword({ ClientId, Username, ConfirmationCode, Password }));
    expect(await reset(NEW_PASSWORD, 'x')).toMatch(/^CodeMismatchException/);
    expect(await reset('weak')).toMatch(/^InvalidPasswordException/);
    expect(await reset(NEW_PASSWORD)).toBe('no error');
    expect(await reset(PASSWORD)).toMatch(/^ExpiredCodeException/);
    await pool.signIn(Username, NEW_PASSWORD);
  });

  test('no reset code goes to a missing user or an unverified address, and the answer does not say so', async () => {
    for (const Username of [newEmail(), await pool.createUser({})]) {
      const { CodeDeliveryDetails } = await sdk.forgotPassword({ ClientId, Username });
      expect([CodeDeliveryDetails?.Destination, pool.codeFor(Username)]).toEqual(['u***@e***', undefined]);
    }
    expect(api.logs.at(-1)).toMatch(/sent no reset code.*no verified address/);
  });
});

test('codes, temporary passwords and tokens expire', async () => {
  const [unconfirmed, invited, Username] = [newEmail(), newEmail(), await pool.createUser()];
  await pool.signUp(unconfirmed);
  await sdk.adminCreateUser({ UserPoolId, Username: invited });
  await sdk.forgotPassword({ ClientId, Username });
  const { RefreshToken } = await pool.tokens(Username);
  const start = Date.now();
  const clock = jest.spyOn(Date, 'now');
  const after = (hours: number, call: () => Promise<unknown>) => (
    clock.mockReturnValue(start + hours * 3_600_000 + 1000),
    failure(call())
  );
  try {
    const reset = { ClientId, Username, ConfirmationCode: pool.codeFor(Username), Password: NEW_PASSWORD };
    expect(await after(1, () => sdk.confirmForgotPassword(reset))).toMatch(/^ExpiredCodeException/);
    const confirmation = { ClientId, Username: unconfirmed, ConfirmationCode: pool.codeFor(unconfirmed) };
    expect(await after(24, () => sdk.confirmSignUp(confirmation))).toMatch(/^ExpiredCodeException/);
    expect(await after(7 * 24, () => pool.signIn(invited, pool.codeFor(invited)))).toMatch(
      /Temporary password has expired/,
    );
    expect(await after(29 * 24, () => pool.refresh(RefreshToken))).toBe('no error');
    expect(await after(30 * 24, () => pool.refresh(RefreshToken))).toMatch(/Refresh Token has expired/);
  } finally {
    clock.mockRestore();
  }
});

describe('a change of address', () => {
  const update = (Username: string, values: object) =>
    sdk.adminUpdateUserAttributes({ UserPoolId, Username, UserAttributes: pairs(values) });

  test('waits for its code', async () => {
    const [before, email] = [await pool.createUser(), newEmail()];
    await update(before, { email, name: 'Ann' });
    expect(await pool.read(before)).toMatchObject({ email: before, email_verified: 'true', name: 'Ann' });
    expect(await failure(pool.signIn(email))).toBe(WRONG);
    const { AccessToken } = await pool.tokens(before);
    await sdk.verifyUserAttribute({ AccessToken, AttributeName: 'email', Code: pool.codeFor(email) });
    expect(await pool.read(email)).toMatchObject({ email, email_verified: 'true' });
    expect(await failure(pool.signIn(before))).toBe(WRONG);
  });

  test('is immediate if an administrator calls it verified', async () => {
    const [before, email] = [await pool.createUser({}), newEmail()];
    await update(before, { email, email_verified: 'true' });
    await update(email, { email_verified: 'false' });
    expect(await pool.read(email)).toMatchObject({ email, email_verified: 'false' });
    expect(pool.codeFor(email)).toBeUndefined();
  });

  test("cannot take another user's, even one who came while it waited", async () => {
    const [one, other, email] = [await pool.createUser(), await pool.createUser({}), newEmail()];
    expect(await failure(update(one, { email: other, email_verified: 'true' }))).toMatch(/^AliasExistsException/);
    await update(one, { email });
    await pool.createUser({}, email);
    const { AccessToken } = await pool.tokens(one);
    const verified = sdk.verifyUserAttribute({ AccessToken, AttributeName: 'email', Code: pool.codeFor(email) });
    expect(await failure(verified)).toMatch(/^AliasExistsException/);
  });
});

test("a group of the template opens its operations from the user's next token", async () => {
  const Username = await pool.createUser();
  const { AccessToken, RefreshToken } = await pool.tokens(Username);
  const add = (GroupName: string) => sdk.adminAddUserToGroup({ UserPoolId, Username, GroupName });
  expect(await failure(add('other'))).toMatch(/^ResourceNotFoundException/);
  await add('staff');
  expect((await get('/staff', AccessToken)).status).toBe(403);
  expect((await get('/staff', (await pool.refresh(RefreshToken)).AuthenticationResult?.AccessToken)).status).toBe(200);
  expect((await sdk.listUsersInGroup({ UserPoolId, GroupName: 'staff' })).Users).toHaveLength(1);
  await sdk.adminRemoveUserFromGroup({ UserPoolId, Username, GroupName: 'staff' });
  expect((await get('/staff', (await pool.tokens(Username)).AccessToken)).status).toBe(403);
});

test('the user of a minted token is in the pool, with no password, until they are deleted', async () => {
  await api.token({ sub: 'zoe' });
  expect(await pool.read('zoe')).toMatchObject({ sub: 'zoe', status: 'CONFIRMED', email: 'zoe@example.com' });
  expect(await failure(pool.signIn('zoe'))).toBe(WRONG);
  await api.token({ sub: 'Zoe', claims: { email: 'zoe@example.com' } });
  expect(await pool.read('Zoe')).toMatchObject({ sub: 'Zoe', email: expect.stringMatching(/^Zoe-\d+@/) });
  await sdk.adminDeleteUser({ UserPoolId, Username: 'Zoe' });
  await sdk.adminDeleteUser({ UserPoolId, Username: 'zoe' });
  await api.token({ sub: 'zoe', claims: { username: undefined } });
  expect(await failure(pool.read('zoe'))).toMatch(/^UserNotFoundException/);
});

test('users are listed by a filter, in pages', async () => {
  for (const name of ['a', 'b', 'c']) await pool.createUser({}, `listed-${name}@example.com`);
  const query = { UserPoolId, Filter: 'email ^= "listed-"', Limit: 2, AttributesToGet: ['email'] };
  const first = await sdk.listUsers(query);
  const second = await sdk.listUsers({ ...query, PaginationToken: first.PaginationToken });
  const found = [...first.Users!, ...second.Users!].flatMap((user) => user.Attributes!.map(({ Value }) => Value));
  expect(found.sort()).toEqual(['a', 'b', 'c'].map((name) => `listed-${name}@example.com`));
  expect(second.PaginationToken).toBeUndefined();
  expect(await failure(sdk.listUsers({ UserPoolId, Filter: 'email is x' }))).toMatch(/^InvalidParameterException/);
});

test("a function's unconfigured client reaches the pool, and is held to its grants", async () => {
  const Username = await pool.createUser();
  const call = async (method: string, input: object) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' } };
    const response = await fetch(`${api.url}/call`, { ...init, body: JSON.stringify({ method, input }) });
    return ((await response.json()) as any).outcome;
  };
  expect(await call('adminGetUser', { UserPoolId, Username })).toBe('allowed');
  expect(await call('adminGetUser', { UserPoolId: 'us-east-1_other', Username })).toBe('AccessDeniedException');
  expect(await call('adminDeleteUser', { UserPoolId, Username })).toBe('AccessDeniedException');
  expect(api.logs.join('\n')).toContain('is not authorized to perform: cognito-idp:AdminDeleteUser');
  expect(await call('forgotPassword', { ClientId, Username })).toBe('allowed');
});

// The tests above take the same steps with the SDK.
const withCli = spawnSync('sh', ['-c', 'command -v aws && command -v curl']).status === 0 ? test : test.skip;
withCli(
  'the commands of "From deploy to a first call" work with the AWS CLI',
  async () => {
    const page = readFileSync(join(__dirname, '../../../docs/security.md'), 'utf8');
    const [, commands] = /## From deploy to a first call[^]*?\n(aws [^]*?)```/.exec(page)!;
    const EMAIL = newEmail();
    const { PATH, HOME } = process.env;
    const env = {
      ...{ PATH, HOME, EMAIL, PASSWORD, API: api.url, POOL: UserPoolId, CLIENT: ClientId },
      ...{ AWS_ACCESS_KEY_ID: 'test', AWS_SECRET_ACCESS_KEY: 'test', AWS_DEFAULT_REGION: 'us-east-1' },
      ...{ AWS_CONFIG_FILE: devNull, AWS_SHARED_CREDENTIALS_FILE: devNull, AWS_EC2_METADATA_DISABLED: 'true' },
    };
    const script = `aws() { command aws --endpoint-url ${api.cognitoEndpoint} "$@"; }\n${commands}`;
    const { stdout } = await promisify(execFile)('sh', ['-ec', script], { env });
    expect(stdout.split('\n').at(-1)).toBe(JSON.stringify({ sub: (await pool.read(EMAIL)).sub }));
  },
  60_000,
);

test('what does not run locally says so', async () => {
  expect(await failure(sdk.associateSoftwareToken({ AccessToken: 'x' }))).toBe(
    'UnsupportedOperationException: AssociateSoftwareToken is not supported locally.',
  );
});
