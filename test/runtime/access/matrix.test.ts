import { generateKeyPairSync, sign } from 'node:crypto';
import { Stack } from 'aws-cdk-lib';
import { CfnRoute } from 'aws-cdk-lib/aws-apigatewayv2';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { OpenApiService, SchemeAuthorizer } from 'cdk-openapi-stack';
import { startLocal } from 'cdk-openapi-stack/testing';
import { folderWith, newApp, serve } from '../../support/serve';
import { SCHEMES, specWith } from '../../support/specs';

const bearer = { security: [{ bearer: [] }] };
const URL_SCOPE = 'https://example.com/auth/books';
const operations: Record<string, object> = {
  'GET /open': {},
  'GET /tag': { tags: ['default', 'staffSecure'] },
  'GET /bearer': bearer,
  'GET /oidc': { security: [{ oidc: [] }] },
  'GET /basic': { security: [{ basic: [] }] },
  'GET /optional': { security: [{}, { bearer: [] }] },
  'GET /optionalScoped': { security: [{}, { oauth: ['read'] }] },
  'GET /both': { security: [{ oauth: ['read', 'write'] }] },
  'GET /either': { security: [{ oauth: ['read', 'write'] }, { oauth: [URL_SCOPE] }] },
  'GET /group': { 'x-groups': ['admin', 'editor'] },
  'GET /twoGroups': { tags: ['default', 'audit'], 'x-groups': ['admin'] },
  'GET /shared/{name}.json': bearer,
  'GET /shared/{name}.csv': { tags: ['default'] },
  'OPTIONS /bearer': bearer,
  'GET /partner': { security: [{ partner: ['read'] }] },
  'GET /twoIssuers': { security: [{ partner: ['read'] }, { bearer: [] }] },
  'GET /key': { security: [{ key: [] }], 'x-groups': ['admin'] },
  'GET /iam': { security: [{ signed: [] }] },
  'GET /stripped': bearer,
};
const names = Object.keys(operations).map((_, index) => `op${index}`);
const spec = specWith(
  Object.fromEntries(
    Object.entries(operations).map(([key, operation], index) => [key, { ...operation, operationId: names[index] }]),
  ),
  {
    tags: [{ name: 'audit', 'x-groups': ['auditor'] }],
    components: {
      securitySchemes: {
        ...SCHEMES.components.securitySchemes,
        signed: { type: 'apiKey', in: 'header', name: 'Authorization' },
      },
    },
  },
);
const echo = (all: string[]) => all.map((name) => `export const ${name} = ({ user }) => ({ user });`).join('\n');

let api: Awaited<ReturnType<typeof startLocal>>;
beforeAll(async () => {
  const stack = new Stack(newApp(), 'Test');
  const checker = new LambdaFunction(stack, 'Checker', {
    runtime: Runtime.NODEJS_24_X,
    handler: 'index.handler',
    code: Code.fromInline(`exports.handler = async ({ headers }) =>
      ({ isAuthorized: headers['x-key'] !== 'wrong', context: { sub: 'robot', groups: headers['x-key'] } });`),
  });
  new OpenApiService(stack, 'Service', {
    spec,
    handlers: folderWith({ 'default.js': echo(names) }),
    cors: { allowOrigins: ['https://app.example.com'] },
    authorizers: {
      partner: SchemeAuthorizer.jwt({ issuer: 'https://id.example.com/', audience: ['books'] }),
      key: SchemeAuthorizer.lambda(checker),
      signed: SchemeAuthorizer.iam(),
    },
  });
  const stripped = stack.node
    .findAll()
    .find((one) => one instanceof CfnRoute && one.routeKey === 'GET /stripped') as CfnRoute;
  Object.assign(stripped, { authorizationType: 'NONE', authorizerId: undefined });
  api = await startLocal({ stack });
});
afterAll(() => api.stop());

const sent: string[] = [];
function call(path: string, token?: string, headers: Record<string, string> = {}) {
  if (token) sent.push(token);
  return fetch(api.url + path, {
    headers: { ...(token !== undefined && { authorization: `Bearer ${token}` }), ...headers },
  });
}
const status = async (...args: Parameters<typeof call>) => (await call(...args)).status;
const user = async (...args: Parameters<typeof call>) => ((await (await call(...args)).json()) as any).user;
const token = (options: object = {}) => api.token({ sub: 'alice', groups: ['admin', 'auditor'], ...options });
const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
const { privateKey: foreignKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

const faults: Record<string, (options: object) => Promise<string>> = {
  malformed: async () => 'not.a.token',
  expired: (options) => token({ ...options, expiresIn: -600 }),
  'without an expiry': (options) => token({ ...options, claims: { exp: undefined } }),
  'from the wrong issuer': (options) => token({ ...options, claims: { iss: 'https://other.example.com' } }),
  'for the wrong audience': (options) => token({ ...options, claims: { aud: 'other' } }),
  'for the wrong client': (options) => token({ ...options, claims: { aud: undefined, client_id: 'other' } }),
  'signed with the wrong key': async (options) => {
    const content = (await token(options)).replace(/\.[^.]*$/, '');
    return `${content}.${sign('sha256', Buffer.from(content), foreignKey).toString('base64url')}`;
  },
  'with alg none': async (options) => {
    const [header, payload] = (await token(options)).split('.');
    return `${encode({ ...JSON.parse(Buffer.from(header, 'base64url').toString()), alg: 'none' })}.${payload}.`;
  },
};

const cognito = [
  '/tag',
  '/bearer',
  '/oidc',
  '/basic',
  '/optional',
  '/optionalScoped',
  '/both',
  '/either',
  '/group',
  '/twoGroups',
  '/shared/a.json',
  '/twoIssuers',
];
describe.each([
  ...cognito.map((path) => [path, {}] as const),
  ...['/partner', '/twoIssuers'].map((path) => [path, { scheme: 'partner' }] as const),
])('%s with tokens of %j', (path, options) => {
  test('lets a valid token in', async () =>
    expect(await user(path, await token(options))).toMatchObject({ sub: 'alice' }));
  test('without a token', async () => expect(await status(path)).toBe(path.startsWith('/optional') ? 200 : 401));
  test.each(Object.keys(faults))('refuses a token %s', async (fault) =>
    expect(await status(path, await faults[fault](options))).toBe(401),
  );
});

test.each(cognito)('%s refuses an ID token', async (path) => {
  // The gateway itself answers 403 where the route lists scopes.
  expect(await status(path, await token({ tokenUse: 'id' }))).toBe(['/both', '/either'].includes(path) ? 403 : 401);
});

test.each<[string, object, number]>([
  ['/both', { scopes: [] }, 403],
  ['/both', { scopes: ['read'] }, 403],
  ['/both', { scopes: ['write'] }, 403],
  ['/both', { scopes: ['read', 'write'] }, 200],
  ['/either', { scopes: ['write'] }, 403],
  ['/either', { scopes: [URL_SCOPE] }, 200],
  ['/optionalScoped', { scopes: ['write'] }, 403],
  ['/partner', { scheme: 'partner', scopes: [] }, 403],
  ['/partner', {}, 401],
  ['/bearer', { scheme: 'partner' }, 401],
  ['/optional', { scheme: 'partner' }, 401],
  ['/twoIssuers', { scheme: 'partner', scopes: [] }, 403],
  ['/twoIssuers', { scopes: [] }, 200],
  ['/group', { groups: [] }, 403],
  ['/group', { groups: ['administrators', 'not-admin', 'admin,x', '[admin]', 'Admin'] }, 403],
  ['/group', { groups: ['[admin]'] }, 403],
  ['/group', { groups: ['x', 'editor'] }, 200],
  ['/twoGroups', { groups: ['admin'] }, 403],
  ['/twoGroups', { groups: ['auditor'] }, 403],
  ['/stripped', {}, 401],
])('%s with %j gets %i', async (path, options, expected) => {
  expect(await status(path, await token(options))).toBe(expected);
});

test('the user is the same whether the gateway or the function verified the token', async () => {
  const signed = await token({ scopes: ['read', URL_SCOPE] });
  const seen = await user('/bearer', signed);
  expect(seen).toMatchObject({
    sub: 'alice',
    groups: ['admin', 'auditor'],
    scopes: expect.arrayContaining(['read', URL_SCOPE]),
  });
  expect(await user('/optional', signed)).toEqual(seen);
});

test('public operations have no user, even beside a secure one on the same route', async () => {
  for (const path of ['/open', '/shared/a.csv']) expect(await (await call(path, 'junk')).json()).toEqual({});
  expect(await (await call('/optional')).json()).toEqual({});
  expect(await status('/optional', undefined, { authorization: 'Basic YTpi' })).toBe(401);
});

test('a Lambda authorizer decides, and its context becomes the user', async () => {
  expect(await status('/key', await token())).toBe(401);
  expect(await status('/key', undefined, { 'x-key': 'wrong' })).toBe(403);
  expect(await status('/key', undefined, { 'x-key': 'administrators' })).toBe(403);
  expect(await user('/key', undefined, { 'x-key': 'admin' })).toMatchObject({ sub: 'robot', groups: ['admin'] });
});

test('an IAM route takes only signed requests', async () => {
  expect([await status('/iam'), await status('/iam', await token())]).toEqual([403, 403]);
  expect((await user('/iam', undefined, { authorization: 'AWS4-HMAC-SHA256 Credential=alice' })).sub).toMatch(
    /^arn:aws:iam:.*alice$/,
  );
});

test.each(['/group', '/bearer'])('a preflight for %s passes without a token', async (path) => {
  const origin = 'https://app.example.com';
  const headers = { origin, 'access-control-request-method': 'GET', 'access-control-request-headers': 'authorization' };
  const response = await fetch(api.url + path, { method: 'OPTIONS', headers });
  expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([204, origin]);
});

test("a spec's own OPTIONS operation stays secure", async () => {
  expect((await fetch(`${api.url}/bearer`, { method: 'OPTIONS' })).status).toBe(401);
});

test('no token has reached a log', () => {
  expect(sent.length).toBeGreaterThan(100);
  expect(sent.filter((one) => one.length > 100 && api.logs.join().includes(one.split('.')[1]))).toEqual([]);
});

test("acceptIdTokens lets ID tokens in, and no stack trusts another run's tokens", async () => {
  const other = await serve(
    specWith(
      {
        'GET /bearer': { ...bearer, operationId: 'a' },
        'GET /optional': { ...operations['GET /optional'], operationId: 'b' },
      },
      SCHEMES,
    ),
    {
      acceptIdTokens: true,
      // Functions must work the same from a nested stack.
      nestFunctions: true,
      handlers: { 'default.js': echo(['a', 'b']) },
    },
  );
  try {
    for (const path of ['/bearer', '/optional']) {
      const get = async (one: string) => (await fetch(other.url + path, { headers: { authorization: one } })).status;
      expect([await get(await other.token({ sub: 'alice', tokenUse: 'id' })), await get(await token())]).toEqual([
        200, 401,
      ]);
    }
  } finally {
    await other.stop();
  }
});
