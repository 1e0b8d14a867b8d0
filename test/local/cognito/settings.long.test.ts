import { createHash, createHmac } from 'node:crypto';
import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
import { AuthenticationDetails, CognitoUser, CognitoUserPool } from 'amazon-cognito-identity-js';
import { aws_cognito as cognito, aws_lambda as lambda, Duration, Stack } from 'aws-cdk-lib';
import { JwtVerifier } from 'aws-jwt-verify';
import { OpenApiService } from 'cdk-openapi-stack';
import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { folderWith, newApp, stackFor } from '../../support/serve';
import { SCHEMES, specWith } from '../../support/specs';
import { claimsOf, connect, failure, NEW_PASSWORD, newEmail, pairs, PASSWORD } from './support';

const scopes = { read: 'Read', write: 'Write' };
const spec = specWith(
  { 'GET /notes': { operationId: 'notes', security: [{ oauth: ['read'] }] } },
  {
    components: {
      securitySchemes: {
        oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: 'https://id.example.com/token', scopes } } },
      },
    },
  },
);
const CALLBACK = 'http://localhost:5173/back';

/** One function for every trigger. The user's name says what it does. */
const TRIGGER = `const sdk = require('@aws-sdk/client-cognito-identity-provider');
exports.handler = async (event) => {
  const { triggerSource: source, userName, userPoolId, response } = event;
  console.log('trigger ' + JSON.stringify(event));
  if (userName === 'refused-' + source.split('_')[0]) throw new Error('Not you');
  if (userName === 'silent') return;
  if (source.startsWith('PreSignUp') && userName.startsWith('auto')) response.autoConfirmUser = response.autoVerifyEmail = true;
  if (source === 'PostConfirmation_ConfirmSignUp') {
    await new sdk.CognitoIdentityProvider().adminAddUserToGroup({ UserPoolId: userPoolId, Username: userName, GroupName: 'members' });
  }
  if (source.startsWith('TokenGeneration')) {
    response.claimsAndScopeOverrideDetails = {
      idTokenGeneration: { claimsToSuppress: ['email', 'sub'] },
      accessTokenGeneration: { claimsToAddOrOverride: { plan: 'gold', sub: 'other' }, scopesToAdd: ['extra'] },
    };
  }
  return event;
};`;

let api: LocalApi;
let main: ReturnType<typeof connect>;
/** By the id of the client's construct. */
const pools: Record<string, ReturnType<typeof connect>> = {};

beforeAll(async () => {
  const handlers = { 'default.ts': 'export const notes = () => {};' };
  const stack = stackFor(spec, { handlers, callbackUrls: [CALLBACK], logoutUrls: [CALLBACK] });
  const trigger = new lambda.Function(stack, 'Trigger', {
    runtime: lambda.Runtime.NODEJS_LATEST,
    handler: 'index.handler',
    code: lambda.Code.fromInline(TRIGGER),
    timeout: Duration.seconds(30),
  });
  const custom = new cognito.UserPool(stack, 'Custom', {
    selfSignUpEnabled: true,
    signInAliases: { username: true, email: true },
    standardAttributes: { email: { required: true } },
    customAttributes: {
      tenant: new cognito.StringAttribute({ mutable: false }),
      age: new cognito.NumberAttribute({ mutable: true, min: 18 }),
    },
    passwordPolicy: { minLength: 6, passwordHistorySize: 2 },
    lambdaTriggers: {
      preSignUp: trigger,
      postConfirmation: trigger,
      preAuthentication: trigger,
      postAuthentication: trigger,
      customMessage: trigger,
    },
  });
  custom.addTrigger(cognito.UserPoolOperation.PRE_TOKEN_GENERATION_CONFIG, trigger, cognito.LambdaVersion.V2_0);
  custom.grant(trigger, 'cognito-idp:AdminAddUserToGroup');
  custom.addGroup('Members', { groupName: 'members' });
  const unpermitted = new cognito.UserPool(stack, 'Unpermitted', { selfSignUpEnabled: true });
  (unpermitted.node.defaultChild as cognito.CfnUserPool).lambdaConfig = { preSignUp: trigger.functionArn };

  const authFlows = { user: true, userSrp: true, userPassword: true, adminUserPassword: true };
  const name = new cognito.ClientAttributes().withStandardAttributes({ fullname: true });
  const clients: [string, cognito.UserPool, cognito.UserPoolClientOptions][] = [
    ['open', custom, {}],
    ['secret', custom, { generateSecret: true }],
    ['narrow', custom, { readAttributes: name, writeAttributes: name, accessTokenValidity: Duration.minutes(5) }],
    ['rotating', custom, { refreshTokenRotationGracePeriod: Duration.seconds(0) }],
    ['unpermitted', unpermitted, {}],
  ];
  for (const [id, pool, options] of clients) pool.addClient(id, { userPoolClientName: id, authFlows, ...options });

  api = await startLocal({ stack });
  main = connect(api);
  for (const { Id } of (await main.sdk.listUserPools({ MaxResults: 10 })).UserPools!) {
    for (const client of (await main.sdk.listUserPoolClients({ UserPoolId: Id })).UserPoolClients!) {
      pools[client.ClientName!.replace(/.*MachineClient.*/, 'machine')] = connect(api, Id, client.ClientId);
    }
  }
}, 60_000);
afterAll(() => api?.stop());

const secretOf = async ({ sdk, UserPoolId, ClientId }: typeof main) =>
  (await sdk.describeUserPoolClient({ UserPoolId, ClientId })).UserPoolClient!.ClientSecret!;
const member = (name: string, email = newEmail()) => pools.open!.createUser({ email, email_verified: 'true' }, name);
const triggersFor = (name: string): any[] =>
  api.logs
    .flatMap((line) => /trigger (\{.*\})/.exec(line)?.[1] ?? [])
    .map((text) => JSON.parse(text))
    .filter(({ userName }) => userName === name);

test('nobody signs up unless the stack allows it', async () => {
  expect(await failure(main.signUp(newEmail()))).toBe(
    'NotAuthorizedException: SignUp is not permitted for this user pool',
  );
});

test('a pool that the app only refers to runs with permissive settings', async () => {
  const stack = new Stack(newApp(), 'Host');
  const userPool = cognito.UserPool.fromUserPoolId(stack, 'Pool', 'eu-west-1_Shared1');
  const userPoolClient = cognito.UserPoolClient.fromUserPoolClientId(stack, 'Client', 'shared');
  const handlers = folderWith({ 'default.ts': 'export const notes = () => {};' });
  const secured = specWith(
    { 'GET /notes': { operationId: 'notes', security: [{ bearer: [] }], 'x-groups': ['staff'] } },
    SCHEMES,
  );
  new OpenApiService(stack, 'Api', { spec: secured, handlers, userPool, userPoolClient, existingGroups: ['staff'] });
  const other = await startLocal({ stack });
  try {
    const { sdk, UserPoolId, ClientId, signUp, tokens } = connect(other);
    expect([UserPoolId, ClientId]).toEqual(['eu-west-1_Shared1', 'shared']);
    const Username = newEmail();
    await signUp(Username, { 'custom:team': 'red' });
    await sdk.adminConfirmSignUp({ UserPoolId, Username });
    await sdk.adminAddUserToGroup({ UserPoolId, Username, GroupName: 'staff' });
    const headers = { authorization: `Bearer ${(await tokens(Username)).AccessToken}` };
    expect((await fetch(`${other.url}/notes`, { headers })).status).toBe(200);
  } finally {
    await other.stop();
  }
}, 60_000);

describe('amazon-cognito-identity-js', () => {
  const signIn = ({ UserPoolId, ClientId }: typeof main, Username: string, Password: string) =>
    new Promise<any>((resolve, reject) => {
      const Pool = new CognitoUserPool({ UserPoolId, ClientId, endpoint: api.cognitoEndpoint });
      const user = new CognitoUser({ Username, Pool });
      const callbacks = {
        onSuccess: (session: any) => resolve(session.getAccessToken().payload),
        onFailure: reject,
        newPasswordRequired: (_: unknown, missing: string[]) =>
          user.completeNewPasswordChallenge(
            NEW_PASSWORD,
            Object.fromEntries(missing.map((name) => [name, newEmail()])),
            callbacks,
          ),
      };
      user.authenticateUser(new AuthenticationDetails({ Username, Password }), callbacks);
    });

  test('signs in by SRP, and cannot tell a missing user from a wrong password', async () => {
    const email = await main.createUser();
    expect((await signIn(main, email.toUpperCase(), PASSWORD)).sub).toBe((await main.read(email)).sub);
    const wrong = 'NotAuthorizedException: Incorrect username or password.';
    expect(await failure(signIn(main, email, NEW_PASSWORD))).toBe(wrong);
    expect(await failure(signIn(main, newEmail(), PASSWORD))).toBe(wrong);
  }, 30_000);

  test('replaces a temporary password, and gives the attributes that are required', async () => {
    const { sdk, UserPoolId, read } = pools.open!;
    await sdk.adminCreateUser({ UserPoolId, Username: 'Zoë', TemporaryPassword: 'pässwörd' });
    expect((await signIn(pools.open!, 'Zoë', 'pässwörd')).username).toBe('Zoë');
    expect(await read('Zoë')).toMatchObject({ status: 'CONFIRMED', email: expect.stringContaining('@') });
  }, 30_000);
});

test.each(['0', '00', 'xyz'])('SRP refuses the client value %s', async (SRP_A) => {
  const AuthParameters = { USERNAME: newEmail(), SRP_A };
  const started = main.sdk.initiateAuth({ ClientId: main.ClientId, AuthFlow: 'USER_SRP_AUTH', AuthParameters });
  expect(await failure(started)).toMatch(/^InvalidParameterException: SRP_A/);
});

describe('triggers', () => {
  test('run in order, and can call the pool and shape the tokens', async () => {
    const { sdk, ClientId, signUp, tokens, codeFor } = pools.open!;
    const email = newEmail();
    const { UserSub } = await signUp('ann', { email });
    await sdk.confirmSignUp({
      ClientId,
      Username: 'ann',
      ConfirmationCode: codeFor(email),
      ClientMetadata: { a: 'b' },
    });
    const { AccessToken, IdToken } = await tokens(email);
    const scope = 'aws.cognito.signin.user.admin extra';
    expect(claimsOf(AccessToken)).toMatchObject({ sub: UserSub, plan: 'gold', scope, 'cognito:groups': ['members'] });
    expect([claimsOf(IdToken).sub, claimsOf(IdToken).email]).toEqual([UserSub, undefined]);
    const events = triggersFor('ann');
    expect(events.map(({ triggerSource }) => triggerSource)).toEqual([
      'PreSignUp_SignUp',
      'PostConfirmation_ConfirmSignUp',
      'PreAuthentication_Authentication',
      'TokenGeneration_Authentication',
      'PostAuthentication_Authentication',
    ]);
    expect(events[0].request).toEqual({ userAttributes: { email }, validationData: null });
    expect(events[1].request).toEqual({
      userAttributes: { sub: UserSub, email, email_verified: 'true', 'cognito:user_status': 'CONFIRMED' },
      clientMetadata: { a: 'b' },
    });
    expect(JSON.stringify(events)).not.toContain(PASSWORD);
  });

  test('can confirm a user who signs up, but not one who is invited', async () => {
    const { sdk, UserPoolId, signUp, read, codeFor } = pools.open!;
    const email = newEmail();
    expect((await signUp('auto', { email })).UserConfirmed).toBe(true);
    expect([(await read('auto')).email_verified, codeFor(email)]).toEqual(['true', undefined]);
    await sdk.adminCreateUser({ UserPoolId, Username: 'auto-invited' });
    expect((await read('auto-invited')).status).toBe('FORCE_CHANGE_PASSWORD');
    expect(triggersFor('auto-invited').map(({ triggerSource }) => triggerSource)).toEqual([
      'PreSignUp_AdminCreateUser',
    ]);
  });

  test.each([
    ['open', 'refused-PreSignUp', 'UserLambdaValidationException: PreSignUp failed with error Not you.'],
    ['open', 'silent', 'InvalidLambdaResponseException'],
    ['unpermitted', 'ann', 'Cognito has no permission to invoke'],
  ])('a failed PreSignUp leaves no user: %s %s', async (client, name, error) => {
    expect(await failure(pools[client]!.signUp(name, { email: newEmail() }))).toContain(error);
    expect(await failure(pools[client]!.read(name))).toMatch(/^UserNotFoundException/);
  });

  test('a failed PostConfirmation leaves the user confirmed', async () => {
    const { sdk, UserPoolId, signUp, read } = pools.open!;
    const Username = 'refused-PostConfirmation';
    await signUp(Username, { email: newEmail() });
    expect(await failure(sdk.adminConfirmSignUp({ UserPoolId, Username }))).toMatch(/^UserLambdaValidationException/);
    expect((await read(Username)).status).toBe('CONFIRMED');
  });

  test('one that does not run locally is named', () => {
    expect(api.logs).toContain("The user pool's CustomMessage trigger is not supported locally, and will not run.");
  });
});

describe('a pool with user names', () => {
  test('has groups that are made and deleted by calls', async () => {
    const { sdk, UserPoolId, tokens } = pools.open!;
    const group = { UserPoolId, GroupName: 'made' };
    const Username = await member('joe');
    await sdk.createGroup({ ...group, Precedence: 1 });
    expect(await failure(sdk.createGroup(group))).toMatch(/^GroupExistsException/);
    await sdk.adminAddUserToGroup({ ...group, Username });
    expect((await sdk.adminListGroupsForUser({ UserPoolId, Username })).Groups).toEqual([{ ...group, Precedence: 1 }]);
    await sdk.deleteGroup(group);
    expect(claimsOf((await tokens(Username)).AccessToken)).not.toHaveProperty('cognito:groups');
    expect((await sdk.listGroups({ UserPoolId })).Groups).toEqual([{ UserPoolId, GroupName: 'members' }]);
  });

  test('makes a user choose a new password after a reset by an administrator', async () => {
    const { sdk, UserPoolId, ClientId, signIn, codeFor } = pools.open!;
    const email = newEmail();
    const Username = await member('kim', email);
    await sdk.adminResetUserPassword({ UserPoolId, Username });
    expect(await failure(signIn(Username))).toMatch(/^PasswordResetRequiredException/);
    await sdk.confirmForgotPassword({ ClientId, Username, ConfirmationCode: codeFor(email), Password: NEW_PASSWORD });
    expect((await signIn(Username, NEW_PASSWORD)).AuthenticationResult).toBeDefined();
  });

  test('tells case apart, and its client admits that a user is missing', async () => {
    await member('bob');
    expect(await failure(pools.open!.signIn('Bob'))).toBe('UserNotFoundException: User does not exist.');
    expect(await failure(member('bob'))).toMatch(/^UsernameExistsException/);
  });

  test('gives an address to one user at a time, once it is verified', async () => {
    const { sdk, ClientId, signUp, read, codeFor } = pools.open!;
    const email = newEmail();
    await member('first', email);
    await signUp('second', { email });
    const reset = sdk.forgotPassword({ ClientId, Username: 'second' });
    expect(await failure(reset)).toMatch(/^InvalidParameterException.*no registered\/verified email/);
    const confirmation = { ClientId, Username: 'second', ConfirmationCode: codeFor(email) };
    expect(await failure(sdk.confirmSignUp(confirmation))).toMatch(/^AliasExistsException/);
    await sdk.confirmSignUp({ ...confirmation, ForceAliasCreation: true });
    expect(await read(email)).toEqual(await read('second'));
    expect((await read('first')).email_verified).toBe('false');
  });

  test('holds attributes to its schema, and changes an address at once', async () => {
    const { sdk, signUp, tokens, read } = pools.open!;
    expect(await failure(signUp('bare'))).toMatch(/email: The attribute is required/);
    const { AccessToken } = await tokens(await member('cat'));
    const update = (values: object) =>
      failure(sdk.updateUserAttributes({ AccessToken, UserAttributes: pairs(values) }));
    expect(await update({ 'custom:tenant': 'a' })).toMatch(/cannot be updated/);
    expect(await update({ 'custom:age': '17' })).toMatch(/no less than 18/);
    expect(await update({ email: '' })).toMatch(/required/);
    await update({ email: 'cat@example.org', 'custom:age': '30', name: 'Cat' });
    await sdk.deleteUserAttributes({ AccessToken, UserAttributeNames: ['name'] });
    const { sub: _sub, ...after } = await read('cat');
    expect(after).toEqual({
      status: 'CONFIRMED',
      email: 'cat@example.org',
      email_verified: 'false',
      'custom:age': '30',
    });
  });

  test('remembers earlier passwords', async () => {
    const { AccessToken } = await pools.open!.tokens(await member('dan'));
    const change = (PreviousPassword: string, ProposedPassword: string) =>
      failure(main.sdk.changePassword({ AccessToken, PreviousPassword, ProposedPassword }));
    expect(await change(PASSWORD, 'simple')).toBe('no error');
    expect(await change('simple', PASSWORD)).toMatch(/^PasswordHistoryPolicyViolationException/);
  });
});

describe('a client', () => {
  test('with a secret needs its hash, which for a refresh is of the real user name', async () => {
    const { sdk, ClientId } = pools.secret!;
    const secret = await secretOf(pools.secret!);
    const hash = (name: string) =>
      createHmac('sha256', secret)
        .update(name + ClientId)
        .digest('base64');
    const USERNAME = newEmail();
    await member('eve', USERNAME);
    const signIn = (more: object) =>
      sdk.initiateAuth({ ClientId, AuthFlow: 'USER_PASSWORD_AUTH', AuthParameters: { USERNAME, PASSWORD, ...more } });
    expect(await failure(signIn({}))).toMatch(/SECRET_HASH was not received/);
    expect(await failure(signIn({ SECRET_HASH: hash('other') }))).toMatch(/Unable to verify secret hash/);
    expect(await failure(sdk.forgotPassword({ ClientId, Username: 'eve' }))).toMatch(/SECRET_HASH was not received/);
    const REFRESH_TOKEN = (await signIn({ SECRET_HASH: hash(USERNAME) })).AuthenticationResult!.RefreshToken!;
    const refresh = (SECRET_HASH: string) =>
      failure(
        sdk.initiateAuth({ ClientId, AuthFlow: 'REFRESH_TOKEN_AUTH', AuthParameters: { REFRESH_TOKEN, SECRET_HASH } }),
      );
    expect(await refresh(hash(USERNAME))).toMatch(/Unable to verify secret hash/);
    expect(await refresh(hash('eve'))).toBe('no error');
    expect(await failure(sdk.getTokensFromRefreshToken({ ClientId, RefreshToken: REFRESH_TOKEN }))).toMatch(/secret/);
    expect(await failure(pools.open!.refresh(REFRESH_TOKEN))).toMatch(/Invalid Refresh Token/);
  });

  test('reads and writes only its attributes, and sets how long tokens last', async () => {
    const { sdk, tokens } = pools.narrow!;
    const { AccessToken, ExpiresIn } = await tokens(await member('fay'));
    expect([ExpiresIn, claimsOf(AccessToken).exp - claimsOf(AccessToken).iat]).toEqual([300, 300]);
    const update = (values: object) =>
      failure(sdk.updateUserAttributes({ AccessToken, UserAttributes: pairs(values) }));
    expect(await update({ 'custom:age': '30' })).toMatch(/unauthorized attribute/);
    await update({ name: 'Fay' });
    expect((await sdk.getUser({ AccessToken })).UserAttributes!.map(({ Name }) => Name)).toEqual(['name', 'sub']);
    expect((await fetch(`${api.url}/notes`, { headers: { authorization: `Bearer ${AccessToken}` } })).status).toBe(401);
  });

  test('that rotates refresh tokens takes each once', async () => {
    const { sdk, ClientId, tokens } = pools.rotating!;
    const renew = (RefreshToken?: string) => sdk.getTokensFromRefreshToken({ ClientId, RefreshToken });
    const { RefreshToken } = await tokens(await member('gus'));
    const next = (await renew(RefreshToken)).AuthenticationResult!.RefreshToken;
    expect(await failure(renew(RefreshToken))).toMatch(/^RefreshTokenReuseException/);
    await renew(next);
  });

  test('with USER_AUTH offers a choice', async () => {
    const { sdk, ClientId } = pools.open!;
    const USERNAME = await member('hal');
    const { ChallengeName, Session, AvailableChallenges } = await sdk.initiateAuth({
      ClientId,
      AuthFlow: 'USER_AUTH',
      AuthParameters: { USERNAME },
    });
    expect(AvailableChallenges).toEqual(['PASSWORD_SRP', 'PASSWORD']);
    const ChallengeResponses = { USERNAME, ANSWER: 'PASSWORD', PASSWORD };
    const { AuthenticationResult } = await sdk.respondToAuthChallenge({
      ClientId,
      ChallengeName,
      Session,
      ChallengeResponses,
    });
    expect(claimsOf(AuthenticationResult?.AccessToken).username).toBe('hal');
  });
});

describe('OAuth', () => {
  const post = (path: string, form: Record<string, string>, headers = {}) =>
    fetch(api.cognitoEndpoint + path, { method: 'POST', body: new URLSearchParams(form), headers, redirect: 'manual' });
  const token = async (form: Record<string, string>, headers = {}): Promise<any> =>
    (await post('/oauth2/token', form, headers)).json();
  const notes = async (bearer?: string) =>
    (await fetch(`${api.url}/notes`, { headers: { authorization: `Bearer ${bearer}` } })).status;
  const authorize = (more = {}) =>
    `/oauth2/authorize?${new URLSearchParams({ response_type: 'code', client_id: main.ClientId, redirect_uri: CALLBACK, ...more })}`;
  const returned = (response: Response) => Object.fromEntries(new URL(response.headers.get('location')!).searchParams);

  test('a program gets the scopes of its client, which a sign-in through the API lacks', async () => {
    const { ClientId } = pools.machine!;
    const basic = (secret: string) => ({ authorization: `Basic ${btoa(`${ClientId}:${secret}`)}` });
    const [grant, headers] = [{ grant_type: 'client_credentials' }, basic(await secretOf(pools.machine!))];
    expect(await notes((await token(grant, headers)).access_token)).toBe(200);
    expect((await token({ ...grant, scope: 'api/other' }, headers)).error).toBe('invalid_scope');
    expect((await token(grant, { ...headers, origin: 'http://localhost:5173' })).error).toBe('unauthorized_client');
    expect((await token(grant, basic('wrong'))).error).toBe('invalid_client');
    expect((await token({ ...grant, client_id: ClientId })).error).toBe('invalid_client');
    expect((await token({ ...grant, client_id: main.ClientId })).error).toBe('unauthorized_client');
    expect(await notes((await main.tokens(await main.createUser())).AccessToken)).toBe(403);
  });

  test('a person gets scopes through the sign-in page, with PKCE', async () => {
    const username = await main.createUser({ name: 'Ida' });
    const code_challenge = createHash('sha256').update('proof').digest('base64url');
    const path = authorize({
      state: 's',
      nonce: 'n',
      scope: 'openid email api/read',
      code_challenge,
      code_challenge_method: 'S256',
    });
    expect(await (await fetch(api.cognitoEndpoint + path)).text()).toContain('<form method="post">');
    expect(await (await post(path, { username, password: 'wrong' })).text()).toContain(
      'Incorrect username or password.',
    );
    const signIn = async () => returned(await post(path, { username, password: PASSWORD }));
    const client = { client_id: main.ClientId };
    const redeem = (code = '', code_verifier = 'proof') =>
      token({ grant_type: 'authorization_code', ...client, redirect_uri: CALLBACK, code, code_verifier });
    expect((await redeem((await signIn()).code, 'guess')).error).toBe('invalid_grant');

    const { code, state } = await signIn();
    const { access_token, id_token, refresh_token } = await redeem(code);
    expect([state, claimsOf(id_token).nonce, (await redeem(code)).error]).toEqual(['s', 'n', 'invalid_grant']);
    const info = await fetch(`${api.cognitoEndpoint}/oauth2/userInfo`, {
      headers: { authorization: `Bearer ${access_token}` },
    });
    const { sub } = claimsOf(id_token);
    expect(await info.json()).toEqual({ sub, username: sub, email: username, email_verified: 'false' });
    const refresh = () => token({ grant_type: 'refresh_token', ...client, refresh_token });
    expect(await notes((await refresh()).access_token)).toBe(200);
    await post('/oauth2/revoke', { ...client, token: refresh_token });
    expect((await refresh()).error).toBe('invalid_grant');
  });

  test("a browser is sent back only to the client's URLs", async () => {
    const open = (path: string) => fetch(api.cognitoEndpoint + path, { redirect: 'manual' });
    expect((await open(authorize({ redirect_uri: `${CALLBACK}2` }))).status).toBe(400);
    expect(returned(await open(authorize({ scope: 'api/other' }))).error).toBe('invalid_scope');
    const logout = (target: string) => open(`/logout?client_id=${main.ClientId}&logout_uri=${target}`);
    expect([(await logout(CALLBACK)).status, (await logout(`${CALLBACK}2`)).status]).toEqual([302, 400]);
  });

  test('discovery leads to keys that verify a token', async () => {
    const read = async (url: string): Promise<any> => (await fetch(url)).json();
    const { issuer, jwks_uri } = await read(
      `${api.cognitoEndpoint}/${api.userPoolId}/.well-known/openid-configuration`,
    );
    const verifier = JwtVerifier.create({ issuer, audience: main.ClientId });
    verifier.cacheJwks(await read(jwks_uri));
    const email = await main.createUser();
    expect(verifier.verifySync((await main.tokens(email)).IdToken!).email).toBe(email);
  });
});

describe('over HTTP', () => {
  const call = async (operation: string, body: string, headers = {}): Promise<any> => {
    const target = { 'x-amz-target': `AWSCognitoIdentityProviderService.${operation}` };
    return (await fetch(api.cognitoEndpoint, { method: 'POST', body, headers: { ...target, ...headers } })).json();
  };

  test("an administrator's call needs credentials, and no web page may make one", async () => {
    const body = JSON.stringify({ UserPoolId: api.userPoolId });
    const signed = { authorization: 'AWS4-HMAC-SHA256 Credential=test/' };
    expect((await call('ListUsers', body)).__type).toBe('MissingAuthenticationTokenException');
    expect((await call('ListUsers', body, { ...signed, origin: 'http://localhost:5173' })).__type).toBe(
      'AccessDeniedException',
    );
    expect(await call('ListUsers', body, signed)).toHaveProperty('Users');
  });

  test('the SDK works with a path in the endpoint', async () => {
    const sdk = new CognitoIdentityProvider({ endpoint: `${api.cognitoEndpoint}/_cognito` });
    expect((await sdk.describeUserPool({ UserPoolId: api.userPoolId })).UserPool?.UsernameAttributes).toEqual([
      'email',
    ]);
  });

  test.each([
    [`{"Password": ${PASSWORD}`, 'SerializationException'],
    ['[]', 'SerializationException'],
    ['{"ClientId": 1}', 'SerializationException'],
    ['{}', 'InvalidParameterException'],
  ])('%s gets %s', async (body, type) => {
    const error = await call('SignUp', body);
    expect(error).toEqual({ __type: type, message: expect.not.stringContaining('horse') });
  });
});
