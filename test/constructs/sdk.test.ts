import { createHash, createHmac } from 'node:crypto';
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { bundleFunctions } from '../../lib/constructs/bundle';
import { bundlePetStore, listening, runInLambda } from '../support/lambda-process';
import { folderWith, newApp, stackFor } from '../support/serve';
import { specWith } from '../support/specs';

// Bundles leave parts of the SDK out. These tests fail if a new SDK brings the parts back, or needs them.

let bundle: string;
let sharedBundle: string;
const sourcesOf = (file: string): string[] => JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources;
beforeAll(() => {
  const bundles = bundlePetStore(`
    import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
    import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
    export const seedPets = () => DynamoDBDocumentClient.from(new DynamoDBClient());`);
  sharedBundle = bundles.find((file) => sourcesOf(file).some((source) => source.endsWith('own.ts')))!;
  bundle = bundles.find((file) => file !== sharedBundle)!;
});

test('a bundle holds none of the parts that the store cannot reach in Lambda', () => {
  const parts = /credential-provider-[\w-]+|mnemonist|nested-clients|token-providers|http2|event-streams\/|Sha256Js/;
  const found = sourcesOf(bundle).flatMap((source) => parts.exec(source) ?? []);
  expect([...new Set(found)]).toEqual(['credential-provider-env']);
  const required = readFileSync(bundle, 'utf8').match(/(?<=require\(")(node:(os|fs\/promises)|(?!node:)[^"]+)/g);
  expect(required).toEqual(['@smithy/core/event-streams']);
});

/** @see https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_sigv-create-signed-request.html */
function sign(headers: IncomingHttpHeaders, body: string, secret: string): string {
  const [, scope, names] = /Credential=\w+\/(\S+), SignedHeaders=(\S+),/.exec(headers.authorization!)!;
  const hash = (data: string) => createHash('sha256').update(data).digest('hex');
  const lines = names.split(';').map((name) => `${name}:${headers[name]}`);
  const canonical = ['POST', '/', '', ...lines, '', names, hash(body)].join('\n');
  const signed = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, hash(canonical)].join('\n');
  return [...scope.split('/'), signed]
    .reduce((key, part) => createHmac('sha256', key).update(part).digest(), Buffer.from(`AWS4${secret}`))
    .toString('hex');
}

// Without the variable, init does not wait for the warm-up, and the first call makes a client of its own.
test.each([
  ['the warmed client', {}],
  ['a client of its own', { AWS_LAMBDA_RUNTIME_API: '' }],
])("%s signs with the role's latest session, retries, and looks for no configuration file", async (_, env) => {
  const requests: { headers: IncomingHttpHeaders; body: string }[] = [];
  const server = createServer(async (request, response) => {
    const throttled = requests.push({ headers: request.headers, body: await text(request) }) === 1;
    response.writeHead(throttled ? 400 : 200, { 'content-type': 'application/x-amz-json-1.0' });
    response.end(throttled ? '{"__type":"com.amazonaws.dynamodb.v20120810#ThrottlingException"}' : '{}');
  });
  // Reading any file now fails the call: each setting must have been given to the client.
  const script = `
    process.getBuiltinModule('fs/promises').readFile = () => process.exit(3);
    const first = await getPet();
    Object.assign(process.env, { AWS_ACCESS_KEY_ID: 'NEXT', AWS_SECRET_ACCESS_KEY: 'other', AWS_SESSION_TOKEN: 'later' });
    return [first, await getPet()];`;
  const before = "process.getBuiltinModule('os').homedir = () => process.exit(3);";
  const run = await listening(server, (port) =>
    runInLambda(bundle, `http://127.0.0.1:${port}`, script, { before, env }),
  );
  expect(run).toEqual({ result: [404, 404], logs: [] });

  const sessions = [
    ['KEY', 'secret', 'session'],
    ['KEY', 'secret', 'session'],
    ['NEXT', 'other', 'later'],
  ];
  expect(requests).toHaveLength(sessions.length);
  for (const [index, [key, secret, token]] of sessions.entries()) {
    const { headers, body } = requests[index];
    const start = `^AWS4-HMAC-SHA256 Credential=${key}/\\d{8}/eu-west-1/dynamodb/aws4_request, `;
    expect(headers.authorization).toMatch(new RegExp(`${start}.* Signature=${sign(headers, body, secret)}$`));
    expect(headers['x-amz-security-token']).toBe(token);
  }
});

test('a function whose handler uses the SDK gets all of it', () => {
  expect(sourcesOf(sharedBundle).join()).toMatch(/credential-provider-ini/);
  expect(readFileSync(sharedBundle, 'utf8')).not.toContain('require("@smithy');
});

test('so does one whose SDK imports a name that a stand-in lacks', () => {
  const index = "import { Crc32 } from '@smithy/core/checksum';\nexport const name = typeof Crc32;";
  const warnings: unknown[] = [];
  const [folder] = bundleFunctions([{ index }], {
    workDir: realpathSync(folderWith()),
    warn: (one) => warnings.push(one),
  });
  expect(warnings).toMatchObject([{ code: 'wholeSdk', message: expect.stringContaining('"Crc32"') }]);
  expect(require(join(folder, 'index.js')).name).toBe('function');
});

test('a handler gets the real built-in modules that the SDK does not, beside the trimmed SDK', async () => {
  const app = newApp();
  const source = `
    import { stat } from 'node:fs/promises';
    import { cpus } from 'node:os';
    export const save = async ({ store }) => [(await stat('.')).isDirectory(), Array.isArray(cpus()), typeof store];`;
  const spec = specWith({ 'GET /a': { operationId: 'save' } }) as any;
  const Book = { type: 'object', 'x-entity': true, properties: { id: { type: 'integer' } } };
  spec.components = { ...spec.components, schemas: { Book } };
  stackFor(spec, { handlers: { 'default.ts': source } }, app);
  const file = join(app.outdir, readdirSync(app.outdir)[0], 'index.js');
  const { body } = await require(file).handler({ routeKey: 'GET /a', headers: {}, requestContext: {} });
  expect(JSON.parse(body)).toEqual([true, true, 'object']);
  expect(
    sourcesOf(file)
      .join()
      .match(/credential-provider-\w+/g),
  ).toEqual(['credential-provider-env']);
});
