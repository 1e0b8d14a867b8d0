import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { newApp, stackFor } from '../support/serve';
import { petStoreSpec, specWith } from '../support/specs';

// Bundles leave parts of the SDK out. These tests fail if a new SDK brings the parts back, or needs them.

const GET_PET = {
  routeKey: 'GET /pet/{p2}',
  pathParameters: { p2: '1' },
  rawQueryString: '',
  headers: {},
  requestContext: { requestId: 'r' },
};

const environmentFor = (server: Server) => ({
  AWS_REGION: 'eu-west-1',
  AWS_ACCESS_KEY_ID: 'KEY',
  AWS_SECRET_ACCESS_KEY: 'secret',
  AWS_SESSION_TOKEN: 'session',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ENDPOINT_URL_DYNAMODB: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  AWS_LAMBDA_FUNCTION_NAME: 'test',
  TABLE_NAME: 'table',
});

let bundle: string;
let sharedBundle: string;
const sourcesOf = (file: string): string[] => JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources;
beforeAll(() => {
  const spec = petStoreSpec();
  for (const item of Object.values<any>(spec.paths))
    for (const operation of Object.values<any>(item)) operation.tags &&= ['all'];
  delete spec.paths['/order'].post.security;
  spec.paths['/pet/seedPets'].get.tags = ['own'];
  const app = newApp();
  const own =
    "import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb'; import { DynamoDBClient } from '@aws-sdk/client-dynamodb';";
  stackFor(
    spec,
    {
      handlers: { 'own.ts': `${own} export const seedPets = () => DynamoDBDocumentClient.from(new DynamoDBClient());` },
    },
    app,
  );
  const bundles = readdirSync(app.outdir).map((asset) => join(app.outdir, asset, 'index.js'));
  sharedBundle = bundles.find((file) => sourcesOf(file).some((source) => source.endsWith('own.ts')))!;
  bundle = bundles.find((file) => file !== sharedBundle)!;
});

test('a bundle holds none of the parts that the store cannot reach in Lambda', () => {
  const sources = sourcesOf(bundle);
  const providers = sources.flatMap(
    (source) =>
      /credential-provider-[\w-]+|mnemonist|nested-clients|token-providers|http2|event-streams\//.exec(source) ?? [],
  );
  expect([...new Set(providers)]).toEqual(['credential-provider-env']);
  expect(readFileSync(bundle, 'utf8').match(/(?<=require\(")(?!node:)[^"]+/g)).toEqual(['@smithy/core/event-streams']);
});

test("what is left signs with the role's session, retries, and looks for no configuration file", async () => {
  const requests: IncomingHttpHeaders[] = [];
  const server = createServer((request, response) => {
    const throttled = requests.push(request.headers) === 1;
    response.writeHead(throttled ? 400 : 200, { 'content-type': 'application/x-amz-json-1.0' });
    response.end(throttled ? '{"__type":"com.amazonaws.dynamodb.v20120810#ThrottlingException"}' : '{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    // Reading any file now fails the call: each setting must have been given to the client.
    const script = `require('fs/promises').readFile = () => process.exit(3); require(${JSON.stringify(bundle)}).handler(${JSON.stringify(GET_PET)}).then((result) => console.log(result.statusCode))`;
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ['-e', script], {
      env: environmentFor(server),
    });
    expect([stdout.trim(), /Error/.test(stderr)]).toEqual(['404', false]);
  } finally {
    server.close();
  }
  expect(requests).toHaveLength(2);
  expect(requests[1]).toMatchObject({
    authorization: expect.stringMatching(
      /^AWS4-HMAC-SHA256 Credential=KEY\/\d{8}\/eu-west-1\/dynamodb\/aws4_request, .* Signature=[0-9a-f]{64}$/,
    ),
    'x-amz-security-token': 'session',
  });
});

test('the warm-up is over when import() resolves, with no network, no output and nothing left to answer real calls', async () => {
  const script = `
    const require = process.getBuiltinModule;
    const used = [];
    const spy = (object, name) => {
      const real = object[name];
      object[name] = function (...args) { used.push(name); return real.apply(this, args); };
    };
    spy(require('net').Socket.prototype, 'connect');
    for (const name of ['http', 'https']) spy(require(name), 'request');
    spy(require('dns'), 'lookup');
    spy(require('http').ClientRequest.prototype, 'end');
    import(${JSON.stringify(bundle)}).then(async ({ handler }) => {
      const atInit = used.splice(0);
      await new Promise((resolve) => setTimeout(resolve, 50));
      const later = used.splice(0);
      const { statusCode } = await handler(${JSON.stringify(GET_PET)});
      console.log(JSON.stringify({ atInit, later, statusCode }));
    });`;
  // Nothing listens at this port.
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const env = { ...environmentFor(server), AWS_LAMBDA_RUNTIME_API: 'unused' };
  server.close();
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { env });
  const lines = stdout.trim().split('\n');
  // A read, and a create with its id. Each call went to a stream in memory.
  expect(JSON.parse(lines.at(-1)!)).toEqual({ atInit: ['end', 'end', 'end'], later: [], statusCode: 503 });
  expect(lines.slice(0, -1).filter((line) => !line.includes('getPetById'))).toEqual([]);
});

test('a function whose handler uses the SDK gets all of it', () => {
  expect(sourcesOf(sharedBundle).join()).toMatch(/credential-provider-ini/);
  expect(readFileSync(sharedBundle, 'utf8')).not.toContain('require("@smithy');
});

test('a handler that uses the file system gets the real module', () => {
  const app = newApp();
  const handlers = {
    'default.ts': "import { writeFile } from 'node:fs/promises'; export const save = () => writeFile('a', 'b');",
  };
  stackFor(specWith({ 'GET /a': { operationId: 'save' } }), { handlers }, app);
  expect(readFileSync(join(app.outdir, readdirSync(app.outdir)[0], 'index.js'), 'utf8')).toContain(
    'require("node:fs/promises")',
  );
});
