import { request } from 'node:http';
import { Stack } from 'aws-cdk-lib';
import { CfnApi, CfnAuthorizer, CfnIntegration, CfnRoute, CfnStage } from 'aws-cdk-lib/aws-apigatewayv2';
import { CfnFunction, CfnPermission } from 'aws-cdk-lib/aws-lambda';
import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { newApp } from '../support/serve';

const ISSUER = 'https://cognito-idp.us-east-1.amazonaws.com/us-east-1_books';
const ORIGIN = 'https://app.example.com';

/** Echoes its event, or runs the code in the `x-run` header. As an authorizer it answers with the `x-verdict` header. */
const CODE = `exports.handler = async (event) => {
  if (event.type === 'REQUEST') return eval('(' + event.headers['x-verdict'] + ')');
  return event.headers['x-run'] ? eval('(' + event.headers['x-run'] + ')') : event;
};`;

/** Built by hand, so that it can hold what our constructs never write. */
function handMadeStack(): Stack {
  const stack = new Stack(newApp(), 'Hand');
  const http = new CfnApi(stack, 'Api', {
    name: 'books',
    protocolType: 'HTTP',
    corsConfiguration: { allowOrigins: [ORIGIN], allowMethods: ['GET'], allowHeaders: ['Authorization'], maxAge: 60 },
  });
  const apiId = http.ref;
  http.addMetadata('OpenApi', {
    Scopes: { read: 'api/read', write: 'api/write' },
    Issuers: { cognito: { Issuer: ISSUER, Audience: ['client'] } },
  });
  const routeSettings = { 'GET /limited': { ThrottlingRateLimit: 0.01, ThrottlingBurstLimit: 2 } };
  new CfnStage(stack, 'Main', { apiId, stageName: '$default', autoDeploy: true, routeSettings });
  new CfnStage(stack, 'Beta', { apiId, stageName: 'beta', autoDeploy: true, stageVariables: { level: 'b' } });
  new CfnStage(stack, 'Draft', { apiId, stageName: 'draft' });

  const lambda = (id: string, permitted: string, timeout = 20, zipFile = CODE): string => {
    const props = { code: { zipFile }, handler: 'index.handler', runtime: 'nodejs24.x', role: 'role', timeout };
    const { ref, attrArn } = new CfnFunction(stack, id, props);
    new CfnPermission(stack, `${id}Permission`, {
      action: 'lambda:InvokeFunction',
      functionName: ref,
      principal: 'apigateway.amazonaws.com',
      sourceArn: stack.formatArn({ service: 'execute-api', resource: apiId, resourceName: permitted }),
    });
    return attrArn;
  };
  const integrate = (id: string, integrationUri: string, timeoutInMillis?: number): string => {
    const props = { apiId, integrationType: 'AWS_PROXY', payloadFormatVersion: '2.0', integrationUri, timeoutInMillis };
    return `integrations/${new CfnIntegration(stack, `${id}Integration`, props).ref}`;
  };
  const echo = lambda('Echo', '*/*');
  const target = integrate('Echo', echo);
  const route = (routeKey: string, props = {}) =>
    new CfnRoute(stack, routeKey.replaceAll('/', '-'), { apiId, routeKey, target, ...props });
  const custom = (name: string, props: object) => ({
    authorizationType: 'CUSTOM',
    authorizerId: new CfnAuthorizer(stack, name, {
      apiId,
      name,
      authorizerType: 'REQUEST',
      authorizerUri: `arn:aws:apigateway:${stack.region}:lambda:path/2015-03-31/functions/${echo}/invocations`,
      authorizerPayloadFormatVersion: '2.0',
      identitySource: ['$request.header.X-Key'],
      ...props,
    }).ref,
  });
  const jwt = {
    authorizationType: 'JWT',
    authorizerId: new CfnAuthorizer(stack, 'Jwt', {
      apiId,
      name: 'jwt',
      authorizerType: 'JWT',
      identitySource: ['$request.header.Authorization'],
      jwtConfiguration: { issuer: ISSUER, audience: ['client'] },
    }).ref,
  };

  for (const key of ['GET /books/{id}', 'GET /books/new', 'ANY /books/{id}', 'GET /files/{path+}', 'ANY /files/top'])
    route(key);
  route('GET /limited');
  route('GET /private', jwt);
  route('GET /scoped', { ...jwt, authorizationScopes: ['api/read', 'api/write'] });
  route('GET /iam', { authorizationType: 'AWS_IAM' });
  route('GET /simple', custom('Simple', { enableSimpleResponses: true }));
  route('GET /cached', custom('Cached', { enableSimpleResponses: true, authorizerResultTtlInSeconds: 300 }));
  route('GET /policy', custom('Policy', {}));
  route('GET /old', custom('Old', { authorizerPayloadFormatVersion: '1.0' }));
  route('GET /forbidden', { target: integrate('Forbidden', lambda('Forbidden', '*/POST/*')) });
  route('GET /brief', { target: integrate('Brief', lambda('Brief', '*/*', 1)) });
  route('GET /impatient', { target: integrate('Impatient', echo, 50) });
  route('GET /broken', { target: integrate('Broken', lambda('Broken', '*/*', 3, 'throw new Error("at start")')) });
  return stack;
}

let api: LocalApi;
beforeAll(async () => (api = await startLocal({ stack: handMadeStack() })));
afterAll(() => api.stop());

const send = (path: string, headers = {}, init: RequestInit = {}) => fetch(api.url + path, { headers, ...init });
const status = async (...args: Parameters<typeof send>) => (await send(...args)).status;
const eventOf = async (...args: Parameters<typeof send>): Promise<any> => (await send(...args)).json();
const run = (code: string, path = '/books/1', headers = {}) => send(path, { 'x-run': code, ...headers });
const bearer = async (options = {}) => ({ authorization: `Bearer ${await api.token(options)}` });

describe('matching', () => {
  it.each([
    ['GET', '/books/new', 'GET /books/new', undefined],
    ['GET', '/books/caf%C3%A9%20%2541', 'GET /books/{id}', { id: 'café %41' }],
    ['PUT', '/books/new', 'ANY /books/{id}', { id: 'new' }],
    ['GET', '//books///1', 'GET /books/{id}', { id: '1' }],
    ['GET', '/books/1%3Frest', 'GET /books/{id}', { id: '1' }],
    ['GET', '/files/top', 'ANY /files/top', undefined],
    ['GET', '/files/a/b', 'GET /files/{path+}', { path: 'a/b' }],
    ['GET', '/files/', 'GET /files/{path+}', { path: '' }],
  ])('sends %s %s to %s', async (method, path, routeKey, parameters) => {
    const event = await eventOf(path, {}, { method });
    expect([event.routeKey, event.pathParameters]).toEqual([routeKey, parameters]);
  });

  it.each(['/Books/1', '/books/1/', '/books/', '/books/a%2Fb', '/files', '/draft/books/1'])(
    'misses %s',
    async (path) => {
      const response = await send(path);
      expect([response.status, await response.text()]).toEqual([404, '{"message":"Not Found"}']);
    },
  );

  it('has no 405, and no HEAD for a GET route', async () => {
    expect([
      await status('/files/a', {}, { method: 'POST' }),
      await status('/files/a', {}, { method: 'HEAD' }),
    ]).toEqual([404, 404]);
  });

  it('takes a first segment as a stage', async () => {
    expect(await eventOf('/beta/books/1')).toMatchObject({ rawPath: '/beta/books/1', stageVariables: { level: 'b' } });
  });
});

describe('the event', () => {
  it('joins repeats, keeps the raw query and moves cookies out of the headers', async () => {
    const headers = { 'x-twice': ['a', 'b'], cookie: 'a=1; b=2', 'x-forwarded-for': '10.0.0.1' };
    const [id, event] = await new Promise<[unknown, any]>((resolve) =>
      request(`${api.url}/books/1?a=1&a=2%2C3&b=x+y`, { headers }, async (response) =>
        resolve([response.headers['apigw-requestid'], JSON.parse(Buffer.concat(await response.toArray()).toString())]),
      ).end(),
    );
    expect(event).toMatchObject({
      rawQueryString: 'a=1&a=2%2C3&b=x+y',
      queryStringParameters: { a: '1,2,3', b: 'x y' },
      cookies: ['a=1', 'b=2'],
      headers: { 'x-twice': 'a,b', 'content-length': '0', 'x-forwarded-for': '10.0.0.1' },
      requestContext: { requestId: id, http: { sourceIp: '127.0.0.1' } },
    });
    expect(event.headers.cookie).toBeUndefined();
  });

  it('leaves out what is empty, and gives an open route no claims', async () => {
    const { requestContext, ...event } = await eventOf('/books/new', await bearer());
    expect(Object.keys(event).sort()).toEqual([
      'headers',
      'isBase64Encoded',
      'rawPath',
      'rawQueryString',
      'routeKey',
      'version',
    ]);
    expect(requestContext).not.toHaveProperty('authorizer');
  });

  it.each([
    ['application/json; charset=utf-8', 'a=1'],
    ['text/csv', 'a=1'],
    ['application/x-www-form-urlencoded', 'YT0x'],
    ['application/merge-patch+json', 'YT0x'],
  ])('carries a body of %s as %s', async (type, body) => {
    const event = await eventOf('/books/1', { 'content-type': type }, { method: 'POST', body: 'a=1' });
    expect(event).toMatchObject({ body, isBase64Encoded: body !== 'a=1' });
  });
});

describe('the response', () => {
  it('has the status, headers, cookies and bytes that the function gave', async () => {
    const response = await run(
      `{ statusCode: 201, headers: { n: 1 }, multiValueHeaders: { m: ['x'] }, cookies: ['a=1', 'b=2'], body: 'AP8=', isBase64Encoded: true }`,
    );
    expect([response.status, response.headers.getSetCookie()]).toEqual([201, ['a=1', 'b=2']]);
    expect(['n', 'm', 'content-type'].map((name) => response.headers.get(name))).toEqual([
      '1',
      null,
      'text/plain; charset=utf-8',
    ]);
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0, 255]);
  });

  it.each([
    ['{ statusCode: 200, body: {} }', 'body is not a string'],
    ['{ statusCode: 700 }', 'statusCode is not'],
    ['{ statusCode: 200, headers: { a: "x\\ny" } }', 'header "a" is not valid'],
    ['{ statusCode: 200, body: "x".repeat(6.3e6) }', '6 MB'],
    ['Promise.reject(new Error("thrown"))', 'Error: thrown'],
    ['process.exit(3)', 'exited with code 3'],
  ])('is 500 for %s, with the reason in the log', async (code, reason) => {
    const response = await run(code);
    expect([response.status, await response.text()]).toEqual([500, '{"message":"Internal Server Error"}']);
    expect(api.logs.join('\n')).toContain(reason);
    expect(await status('/books/1')).toBe(200);
  });
});

describe('limits', () => {
  it('refuses large heads and bodies', async () => {
    const post = (bytes: number) => status('/books/1', { 'x-run': '1' }, { method: 'POST', body: Buffer.alloc(bytes) });
    expect([await post(4_500_000), await post(5_000_000), await post(10_000_001)]).toEqual([200, 413, 413]);
    expect(await status('/books/1', { big: 'x'.repeat(20_000) })).toBe(431);
  });

  it('throttles', async () => {
    expect([await status('/limited'), await status('/limited'), await status('/limited')]).toEqual([200, 200, 429]);
  });

  it("gives 500 at the function's timeout and 503 at the integration's", async () => {
    expect((await run('new Promise(() => {})', '/brief')).status).toBe(500);
    expect(api.logs).toContain('Hand-Brief: Task timed out after 1.00 seconds');
    expect((await run('new Promise((done) => setTimeout(done, 300))', '/impatient')).status).toBe(503);
  });

  it('gives 500 without an invoke permission, and for code that does not load', async () => {
    expect([await status('/forbidden'), await status('/broken'), await status('/broken')]).toEqual([500, 500, 500]);
    expect(api.logs.join('\n')).toMatch(/no permission to invoke Hand-Forbidden[^]*at start/);
  });

  it('gives an instance one event at a time', async () => {
    const code = `(globalThis.busy = (globalThis.busy ?? 0) + 1, new Promise((done) => setTimeout(() => done(globalThis.busy--), 20)))`;
    const counts = await Promise.all(Array.from({ length: 8 }, async () => (await run(code)).json()));
    expect(new Set(counts)).toEqual(new Set([1]));
  });
});

describe('CORS', () => {
  const corsOf = (response: Response) =>
    Object.fromEntries([...response.headers].filter(([name]) => name.startsWith('access-control-')));
  const preflight = (path: string, origin: string, method: string) =>
    send(path, { origin, 'access-control-request-method': method }, { method: 'OPTIONS' });

  it('answers a preflight that no route matches, without a token', async () => {
    const response = await preflight('/private', ORIGIN, 'GET');
    expect(response.status).toBe(204);
    expect(corsOf(response)).toEqual({
      'access-control-allow-origin': ORIGIN,
      'access-control-allow-methods': 'GET',
      'access-control-allow-headers': 'authorization',
      'access-control-max-age': '60',
    });
    expect(corsOf(await preflight('/private', ORIGIN, 'PUT'))).toEqual({});
    expect(corsOf(await preflight('/private', 'https://other.example.com', 'GET'))).toEqual({});
    expect(await (await preflight('/books/1', ORIGIN, 'GET')).json()).toMatchObject({ routeKey: 'ANY /books/{id}' });
  });

  it("discards the function's own headers", async () => {
    const code = `{ statusCode: 200, headers: { 'Access-Control-Allow-Origin': '*' } }`;
    expect(corsOf(await run(code))).toEqual({});
    expect(corsOf(await run(code, '/books/1', { origin: ORIGIN }))).toEqual({ 'access-control-allow-origin': ORIGIN });
  });
});

describe('a JWT authorizer', () => {
  it('passes on every claim as a string', async () => {
    const { requestContext } = await eventOf('/private', await bearer({ sub: 'alice', groups: ['admin', 'editor'] }));
    expect(requestContext.authorizer.jwt).toMatchObject({
      claims: {
        sub: 'alice',
        'cognito:groups': '[admin editor]',
        scope: 'api/read api/write',
        exp: expect.any(String),
      },
      scopes: null,
    });
  });

  it.each([
    ['/private', { expiresIn: -1 }, 401],
    ['/private', { claims: { exp: undefined } }, 401],
    ['/private', { claims: { nbf: 9e9 } }, 401],
    ['/private', { claims: { iss: 'https://other.example.com' } }, 401],
    ['/private', { claims: { client_id: 'other' } }, 401],
    ['/private', { claims: { aud: 'other' } }, 401],
    ['/private', { tokenUse: 'id' }, 200],
    ['/scoped', { tokenUse: 'id' }, 403],
    ['/scoped', { scopes: ['other'] }, 403],
    ['/scoped', { scopes: ['write'] }, 200],
  ])('answers %s for %j with %d', async (path, options, expected) => {
    expect(await status(path, await bearer(options))).toBe(expected);
  });

  it('refuses a token that it has admitted before, once that expires', async () => {
    const headers = await bearer({ expiresIn: 60 });
    expect(await status('/private', headers)).toBe(200);
    const now = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    expect(await status('/private', headers).finally(() => now.mockRestore())).toBe(401);
  });

  it('takes a bare token, but none that is missing, altered or unsigned', async () => {
    const [header, payload, signature] = (await api.token()).split('.');
    const [, other] = (await api.token({ sub: 'mallory' })).split('.');
    const none = Buffer.from('{"alg":"none"}').toString('base64url');
    const tokens = [
      `${header}.${payload}.${signature}`,
      '',
      'x',
      `${header}.${other}.${signature}`,
      `${none}.${payload}.`,
    ];
    const statuses = await Promise.all(tokens.map((authorization) => status('/private', { authorization })));
    expect(statuses).toEqual([200, 401, 401, 401, 401]);
  });

  it('names the issuers when asked for another', async () => {
    await expect(api.token({ scheme: 'partner' })).rejects.toThrow(/"partner" has no JWT issuer.*cognito/);
  });
});

describe('other authorizers', () => {
  const ask = (path: string, verdict: string, key = 'k') => send(path, { 'x-key': key, 'x-verdict': verdict });
  const policy = (Effect: string, Resource: string) =>
    `{ principalId: 'p', policyDocument: { Statement: [{ Effect: '${Effect}', Action: 'execute-api:Invoke', Resource: ${Resource} }] } }`;

  it.each([
    ['/simple', '{ isAuthorized: false }', 403],
    ['/simple', '{ isAuthorized: "true" }', 500],
    ['/simple', 'Promise.reject(new Error("Unauthorized"))', 401],
    ['/policy', policy('Allow', 'event.routeArn'), 200],
    ['/policy', policy('Allow', 'event.routeArn + "/other"'), 403],
    ['/policy', policy('Deny', '"*"'), 403],
    ['/policy', '{ isAuthorized: true }', 500],
    ['/old', policy('Allow', 'event.methodArn'), 200],
  ])('answers %s for %s with %d', async (path, verdict, expected) => {
    expect((await ask(path, verdict)).status).toBe(expected);
  });

  it('needs the identity source, passes the context on, and remembers by identity', async () => {
    expect(await status('/simple')).toBe(401);
    const event: any = await (
      await ask('/cached', '{ isAuthorized: true, context: { sub: event.identitySource[0] } }')
    ).json();
    expect(event.requestContext.authorizer).toEqual({ lambda: { sub: 'k' } });
    expect((await ask('/cached', '{ isAuthorized: false }')).status).toBe(200);
    expect((await ask('/cached', '{ isAuthorized: false }', 'other')).status).toBe(403);
  });

  it('takes the access key of an IAM call as the user', async () => {
    expect(await status('/iam', await bearer())).toBe(403);
    const { requestContext } = await eventOf('/iam', { authorization: 'AWS4-HMAC-SHA256 Credential=alice' });
    expect(requestContext.authorizer.iam.userArn).toBe('arn:aws:iam::123456789012:user/alice');
  });
});
