import { join } from 'node:path';
import { CfnParameter, SecretValue, Stage } from 'aws-cdk-lib';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { StringParameter } from 'aws-cdk-lib/aws-ssm';
import { OpenApiStack } from 'cdk-openapi-stack';
import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { listen, type LoopbackServer } from '../../lib/local/loopback';
import { folderWith, newApp } from '../support/serve';

const json = (schema: object) => ({ description: 'OK', content: { 'application/json': { schema } } });
const note = { $ref: '#/components/schemas/Note' };
const probe = (operationId: string) => ({
  post: { operationId, tags: ['probe'], requestBody: json({}), responses: { 200: json({}) } },
});
const spec = {
  openapi: '3.1.0',
  info: { title: 'Notes', version: '1' },
  paths: {
    '/notes': {
      get: { tags: ['noteSecure'], responses: { 200: json({ type: 'array', items: note }) } },
      post: { tags: ['noteSecure'], requestBody: json(note), responses: { 200: json(note) } },
    },
    '/notes/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
      get: { tags: ['noteSecure'], responses: { 200: json(note) } },
    },
    '/environment': probe('environment'),
    '/aws': probe('aws'),
    '/reach': probe('reach'),
  },
  components: {
    schemas: {
      Note: {
        type: 'object',
        'x-entity': { owner: 'userId' },
        properties: { id: { type: 'integer' }, text: { type: 'string' }, userId: { type: 'string', readOnly: true } },
      },
    },
  },
};
const root = folderWith({
  'handlers/probe.ts': `import { get } from 'node:http';
export const environment = () => process.env;
export const aws = async ({ body: { service, target, input, headers } }) => {
  const authorization = 'AWS4-HMAC-SHA256 Credential=' + process.env.AWS_ACCESS_KEY_ID + '/1/us-east-1/' + service + '/';
  const init = { method: 'POST', headers: { authorization, ...(target && { 'x-amz-target': target }), ...headers } };
  return { text: await (await fetch(process.env.AWS_ENDPOINT_URL, { ...init, body: JSON.stringify(input) })).text() };
};
// Every name leads to the test's own server, so a broken guard would reach nothing else.
const lookup = (_name, _options, done) => done(null, '127.0.0.1', 4);
export const reach = ({ body: { host, port } }) =>
  new Promise((resolve) =>
    get({ host, port, lookup, autoSelectFamily: false }, ({ statusCode }) => resolve({ statusCode })).on(
      'error',
      ({ message }) => resolve({ message }),
    ),
  );`,
  'entities/Note.ts': 'export const beforeWrite = ({ after }) => ({ ...after, text: after.text.trim() });',
  'seed.ts': `export const seed = async ({ store, storeFor, createUser }) => {
  await storeFor({ sub: 'test-user' }).Note.create({ text: ' mine ' });
  const ann = await createUser({ email: 'ann@example.com', password: 'Correct-horse-1' });
  await storeFor(ann).Note.create({ text: process.env.GREETING });
  console.log('seeded', await store.Note.count());
};`,
  'broken-seed.ts': "export const seed = () => {\n  throw new Error('no data');\n};",
  '.env': `GREETING=hello
LEVEL=low
MODE=quick
PROD_STRIPE=sk_1
PROD_DB='{"user":"ann","password":"pw"}'
PROD_MAIL_TOKEN=t0
API_KEY=own
HIDDEN=no
APP_COLOUR=red
SIZE=large
TABLE_NAME=real-table
AWS_ACCESS_KEY_ID=real-key
AWS_PROFILE=real
AWS_ENDPOINT_URL_SQS=http://queues.test:9324`,
});

let api: LocalApi;
let stack: OpenApiStack;
let server: LoopbackServer;
let environment: Record<string, string>;

async function post(path: string, body: object): Promise<any> {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  return (await fetch(api.url + path, init)).json();
}
const call = async (service: string, target: string, input: object) =>
  JSON.parse((await post('/aws', { service, target, input })).text);
const getSecret = (SecretId?: string) => call('secretsmanager', 'secretsmanager.GetSecretValue', { SecretId });
const ssm = (operation: string, input: object) => call('ssm', `AmazonSSM.${operation}`, input);

beforeAll(async () => {
  const props = { spec, handlers: join(root, 'handlers'), entities: join(root, 'entities') };
  stack = new OpenApiStack(new Stage(newApp(), 'Prod'), 'Api', props);
  const fn = stack.functionFor('probe');
  const secrets = {
    API_KEY: new Secret(stack, 'ApiKey'),
    LOGIN: new Secret(stack, 'Login', {
      generateSecretString: { secretStringTemplate: '{"user":"app"}', generateStringKey: 'password' },
    }),
    STRIPE: Secret.fromSecretNameV2(stack, 'Stripe', 'prod/stripe'),
    ABSENT: Secret.fromSecretCompleteArn(
      stack,
      'Absent',
      'arn:aws:secretsmanager:us-east-1:123456789012:secret:prod/absent-Ab12Cd',
    ),
  };
  for (const secret of Object.values(secrets)) secret.grantRead(fn);
  const limit = new StringParameter(stack, 'Limit', { parameterName: '/app/limit', stringValue: '5' });
  const imported = (name: string) => StringParameter.fromStringParameterName(stack, name, `/app/${name}`);
  for (const parameter of [limit, imported('colour'), imported('other')]) parameter.grantRead(fn);
  const variables = {
    ...Object.fromEntries(Object.entries(secrets).map(([name, { secretArn }]) => [name, secretArn])),
    LEVEL: 'high',
    MODE: 'mode',
    PROD_STRIPE: 'prod/stripe',
    QUEUE: new Queue(stack, 'Jobs', { queueName: 'jobs' }).queueUrl,
    WHOLE: `key=${SecretValue.secretsManager('prod/stripe').unsafeUnwrap()}`,
    FIELD: SecretValue.secretsManager('prod/db', { jsonField: 'password' }).unsafeUnwrap(),
    OWN_FIELD: SecretValue.secretsManager('prod/mail', { jsonField: 'token' }).unsafeUnwrap(),
    BY_ARN: secrets.LOGIN.secretValueFromJson('user').unsafeUnwrap(),
    VERSIONED: StringParameter.valueForStringParameter(stack, '/app/colour', 3),
    LOOKED_UP: StringParameter.valueForStringParameter(stack, '/app/colour'),
    GIVEN: new CfnParameter(stack, 'Size').valueAsString,
  };
  for (const [name, value] of Object.entries(variables)) fn.addEnvironment(name, value);

  server = await listen(0, async (_request, response) => void response.end());
  api = await startLocal({ stack, env: join(root, '.env'), allowHosts: ['allowed.test'], seed: join(root, 'seed.ts') });
  environment = await post('/environment', {});
});
afterAll(() => Promise.all([api.stop(), server.close()]));

it('gives functions the local values, also for dynamic references and parameters', () => {
  expect(environment).toMatchObject({
    GREETING: 'hello',
    LEVEL: 'low',
    MODE: 'quick',
    PROD_STRIPE: 'prod/stripe',
    WHOLE: 'key=sk_1',
    FIELD: 'pw',
    OWN_FIELD: 't0',
    BY_ARN: 'app',
    VERSIONED: 'red',
    LOOKED_UP: 'red',
    GIVEN: 'large',
    QUEUE: 'http://queues.test:9324/123456789012/jobs',
  });
});

it('keeps credentials out, and the names of what runs locally', () => {
  expect(JSON.stringify(environment)).not.toMatch(/"real/);
  expect(environment).toMatchObject({ TABLE_NAME: api.tableName, API_KEY: expect.stringMatching(/^arn:.*:secret:/) });
});

it('answers GetSecretValue from the file, or with what the template would generate', async () => {
  for (const id of ['prod/stripe', environment.STRIPE]) {
    expect(await getSecret(id)).toMatchObject({ Name: 'prod/stripe', SecretString: 'sk_1' });
  }
  expect(await getSecret(environment.API_KEY)).toMatchObject({ ARN: environment.API_KEY, SecretString: 'own' });
  const login = JSON.parse((await getSecret(environment.LOGIN)).SecretString);
  expect(login).toEqual({ user: 'app', password: expect.stringMatching(/^\w{32}$/) });
});

it('names the variable of a secret without a value, and holds a call to the role', async () => {
  expect(await getSecret(environment.ABSENT)).toEqual({
    __type: 'ResourceNotFoundException',
    message: expect.stringMatching(/Set PROD_ABSENT in .*\.env\.$/),
  });
  expect(await getSecret('hidden')).toMatchObject({ __type: 'AccessDeniedException' });
  expect(await ssm('GetParameter', { Name: 'hidden' })).toMatchObject({ __type: 'AccessDeniedException' });
  const headers = { 'x-amz-target': 'secretsmanager.GetSecretValue' };
  const stranger = await fetch(environment.AWS_ENDPOINT_URL!, {
    method: 'POST',
    headers,
    body: '{"SecretId":"ApiKey"}',
  });
  expect(await stranger.json()).toMatchObject({ __type: 'UnrecognizedClientException' });
});

it('answers for parameters', async () => {
  expect((await ssm('GetParameter', { Name: '/app/limit' })).Parameter).toMatchObject({ Value: '5', Type: 'String' });
  expect(await ssm('GetParameter', { Name: '/app/other' })).toMatchObject({ __type: 'ParameterNotFound' });
  expect(await ssm('GetParameters', { Names: ['/app/colour', '/app/other'] })).toMatchObject({
    Parameters: [{ Name: '/app/colour', Value: 'red' }],
    InvalidParameters: ['/app/other'],
  });
});

it("refuses another service in that service's own format", async () => {
  expect((await call('events', 'AWSEvents.PutEvents', {})).message).toMatch(
    /^events:PutEvents does not run locally.*AWS_ENDPOINT_URL_EVENTBRIDGE/,
  );
  expect((await post('/aws', { service: 's3' })).text).toMatch(/^<Error><Code>.*AWS_ENDPOINT_URL_S3/);
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  expect((await post('/aws', { service: 'sns', headers })).text).toMatch(/^<ErrorResponse><Error>.*URL_SNS/);
  const input = { TableName: api.tableName, Key: { pk: { S: 'a' }, sk: { S: 'b' } } };
  expect(await call('dynamodb', 'DynamoDB_20120810.GetItem', input)).toEqual({});
});

it('lets a function call only an allowed host or an emulator', async () => {
  const reach = (host: string) => post('/reach', { host, port: new URL(server.url).port });
  for (const host of ['allowed.test', 'queues.test', 'localhost'])
    expect(await reach(host)).toEqual({ statusCode: 200 });
  const message = "A local function may not call other.test. To allow it, give startLocal allowHosts: ['other.test'].";
  expect(await reach('other.test')).toEqual({ message });
  expect(api.logs).toContain(message);
});

it('has run the seed, through the entity module, with users who can sign in', async () => {
  const list = async (token: string) =>
    (await fetch(`${api.url}/notes`, { headers: { authorization: `Bearer ${token}` } })).json();
  expect(api.logs).toContain('seeded 2');
  expect(await list(await api.token())).toEqual([{ id: 1, text: 'mine', userId: 'test-user' }]);

  const AuthParameters = { USERNAME: 'ann@example.com', PASSWORD: 'Correct-horse-1' };
  const signIn = await fetch(api.cognitoEndpoint, {
    method: 'POST',
    headers: {
      'x-amz-target': 'AWSCognitoIdentityProviderService.AdminInitiateAuth',
      authorization: 'Credential=test/',
    },
    body: JSON.stringify({
      UserPoolId: api.userPoolId,
      ClientId: api.userPoolClientId,
      AuthFlow: 'ADMIN_USER_PASSWORD_AUTH',
      AuthParameters,
    }),
  });
  const { AuthenticationResult } = (await signIn.json()) as any;
  expect(await list(AuthenticationResult.AccessToken)).toMatchObject([{ text: 'hello' }]);
});

it('does not start with a seed that fails or is none', async () => {
  const start = (seed: string) => startLocal({ stack, seed: join(root, seed) });
  await expect(start('broken-seed.ts')).rejects.toThrow(/failed: Error: no data\n.*broken-seed\.ts:2:9/);
  await expect(start('entities/Note.ts')).rejects.toThrow('must export a function "seed"');
  await expect(start('absent.ts')).rejects.toThrow('There is no seed script');
});
