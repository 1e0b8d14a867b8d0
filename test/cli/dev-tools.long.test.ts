import { spawn } from 'node:child_process';
import { readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { request, type IncomingHttpHeaders, type RequestOptions } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { Ready } from '../../lib/cli/dev/banner';
import { attach } from '../support/debugger';
import { DEV, follow, TSX } from '../support/dev';
import { folderWith } from '../support/serve';

const json = (schema: object) => ({ description: 'OK', content: { 'application/json': { schema } } });
const book = { $ref: '#/components/schemas/Book' };
const spec = {
  openapi: '3.1.0',
  info: { title: 'Books', version: '1' },
  paths: {
    '/': { get: { operationId: 'greet', tags: ['hello'], responses: { 200: json({}) } } },
    '/stage': { get: { operationId: 'stage', tags: ['other'], responses: { 200: json({}) } } },
    '/books': { post: { tags: ['bookSecure'], requestBody: json(book), responses: { 200: json(book) } } },
    '/books/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
      get: { tags: ['bookSecure'], responses: { 200: json(book) } },
    },
  },
  components: {
    schemas: { Book: { type: 'object', properties: { id: { type: 'integer' }, title: { type: 'string' } } } },
  },
};
const APP = `const { App, Duration, NestedStack, Stack, Stage, aws_sqs } = require(${JSON.stringify(require.resolve('aws-cdk-lib'))});
const { OpenApiService } = require(${JSON.stringify(join(__dirname, '../../lib'))});
require('fs').appendFileSync('synths.log', 'x');
const app = new App();
for (const STAGE of ['Test', 'Prod']) {
  const stack = new Stack(new Stage(app, STAGE), 'Api');
  new aws_sqs.Queue(stack, 'Jobs');
  new OpenApiService(STAGE === 'Prod' ? new NestedStack(stack, 'Inner') : stack, 'Books', {
    spec: 'openapi.json',
    handlers: 'handlers',
    functionDefaults: { timeout: Duration.seconds(1) },
    functions: { other: { environment: { STAGE } } },
  });
}`;
const HELLO = `export function greet(): string {
  const greeting: string = process.env.GREETING + ' ' + process.env.STAGE;
  return greeting;
}`;
const seed = (last: string) => `export const seed = async ({ store }) => {
  await store.Book.create({ title: 'Emma' });
  ${last}
};`;
const root = realpathSync(
  folderWith({
    'openapi.json': JSON.stringify(spec),
    'app.js': APP,
    'cdk.json': JSON.stringify({ app: `node --import "${TSX}" app.js` }),
    'handlers/hello.ts': HELLO,
    'handlers/other.ts': 'export const stage = () => process.env.STAGE;',
    'seed.ts': seed("throw new Error('half way');"),
    '.env': 'GREETING=hello',
  }),
);

let dev: ReturnType<typeof follow>;
let ready: Ready;

const launch = (...args: string[]) => follow(spawn(process.execPath, [...DEV, '--port', '0', ...args], { cwd: root }));
const readReady = async () => JSON.parse((await dev.next(/^\{.*\n/m))[0]) as Ready;
const get = async (path: string): Promise<any> =>
  (await fetch(ready.url + path, { headers: { authorization: `Bearer ${ready.token}` } })).json();
const listBooks = async () => (await get('/.cdk-openapi-stack/items.json?entity=Book')).rows;
afterAll(() => dev.stop());

describe('with --inspect, on a stack in a stage', () => {
  const hello = join(root, 'handlers/hello.ts');
  let client: Awaited<ReturnType<typeof attach>>;

  it('says what does not run locally, and leaves nothing of a seed that fails', async () => {
    dev = launch('--stack', 'Prod/Api', '--inspect-port', '0', '--json');
    await dev.next(/do not run locally.* in \.env\.\n {2}SQS: Jobs \(AWS_ENDPOINT_URL_SQS\)\n/);
    await dev.next(/Error: half way\n +at .*seed\.ts:3:9[^]*seed\.ts failed\. The table is empty again/);
    ready = await readReady();
    expect(await listBooks()).toEqual([]);
  });

  it('runs the chosen stage, and each function with its own variables', async () => {
    expect(await Promise.all([get('/stage'), get('/')])).toEqual(['Prod', 'hello undefined']);
  });

  it('stops at a breakpoint in the TypeScript, for longer than the timeout', async () => {
    client = await attach(ready.inspectorUrl!);
    await client.breakAt(hello, 3);
    const [pause, answer] = [client.paused(), get('/')];
    const { source, line, evaluate } = await pause;
    expect([source, line, await evaluate('greeting')]).toEqual([pathToFileURL(hello).href, 3, 'hello undefined']);
    await sleep(2500);
    await client.send('Debugger.resume');
    expect(await answer).toBe('hello undefined');
  });

  it('reloads for the .env file and the seed without a synth, and does not repeat its notice', async () => {
    writeFileSync(join(root, '.env'), 'GREETING=hi');
    writeFileSync(join(root, 'seed.ts'), seed(''));
    expect((await dev.next(/[^]*Seeded the table[^]*Reloaded/))[0]).not.toContain('do not run locally');
    expect([await get('/'), await listBooks()]).toEqual(['hi undefined', [['1', 'Emma']]]);
    expect(readFileSync(join(root, 'synths.log'), 'utf8')).toBe('x');
  });

  it('keeps the debugger through a reload, and ends on one signal while paused', async () => {
    await client.breakAt(hello, 2);
    const [pause, answer] = [client.paused(), get('/').catch(() => undefined)];
    expect((await pause).line).toBe(2);
    expect(await dev.stop()).toBe(0);
    await answer;
    await expect(attach(ready.inspectorUrl!)).rejects.toThrow('ECONNREFUSED');
  });
});

// Linux has all of 127.0.0.0/8, so other addresses there stand for the network and for a phone.
(process.platform === 'linux' ? describe : describe.skip)('with --host', () => {
  const OWN = '/.cdk-openapi-stack/';
  let before: Ready;

  function ask(path: string, options: RequestOptions = {}, body?: string) {
    return new Promise<{ status?: number; headers: IncomingHttpHeaders; text: string }>((resolve, reject) =>
      request(ready.url + path, { localAddress: '127.0.0.3', ...options }, async (response) =>
        resolve({ status: response.statusCode, headers: response.headers, text: await text(response) }),
      )
        .on('error', reject)
        .end(body),
    );
  }

  beforeAll(async () => {
    before = ready;
    dev = launch('--stack', 'Prod', '--host', '127.0.0.2', '--json');
    ready = await readReady();
  });

  it('has the same database under another name of the stack, on the same port of 127.0.0.1', async () => {
    expect(ready.dynamodbEndpoint).toBe(before.dynamodbEndpoint);
    expect(new URL(ready.dynamodbEndpoint).hostname).toBe('127.0.0.1');
  });

  it("serves the API to others, with the spec's own route at /", async () => {
    expect(ready.homeUrl).toMatch(/^http:\/\/127\.0\.0\.2:\d+\/\.cdk-openapi-stack\/\?key=[\w-]{16}$/);
    expect((await ask('/')).text).toBe('"hi undefined"');
    expect((await ask('/books/1')).status).toBe(401);
  });

  it('keeps tokens, items, users and codes from them, whatever Host they give', async () => {
    const pages = ['', 'items.json?entity=Book', 'users.json', 'messages.json', 'home.json', 'token', 'token?key=x'];
    for (const headers of [{}, { host: 'localhost' }, { cookie: `cdk-openapi-stack-${new URL(ready.url).port}=` }]) {
      for (const page of pages) {
        const method = page.startsWith('token') ? 'POST' : 'GET';
        expect([page, (await ask(OWN + page, { method, headers })).status]).toEqual([page, 403]);
      }
    }
  });

  it('lets in whoever has the key, and has not seeded twice', async () => {
    const [cookie] = (await ask(`${OWN}?key=${ready.network!.key}`)).headers['set-cookie']![0]!.split(';');
    const items = await ask(`${OWN}items.json?entity=Book`, { headers: { cookie } });
    expect(JSON.parse(items.text).rows).toEqual([['1', 'Emma']]);
    const mint = async (origin: string) =>
      (await ask(`${OWN}token`, { method: 'POST', headers: { cookie, origin } })).status;
    expect([await mint(ready.url), await mint('http://127.0.0.2:1')]).toEqual([200, 403]);
  });

  it("gives them an app's calls to the pool, and not an administrator's", async () => {
    const call = async (operation: string, localAddress: string) => {
      const target = `AWSCognitoIdentityProviderService.${operation}`;
      const headers = { host: 'localhost', 'x-amz-target': target, authorization: 'Credential=any/' };
      const input = { UserPoolId: ready.userPoolId, ClientId: ready.userPoolClientId, Username: 'ann@example.com' };
      const answer = await ask('/_cognito', { method: 'POST', headers, localAddress }, JSON.stringify(input));
      return JSON.parse(answer.text).__type ?? 'served';
    };
    expect(await call('ListUsers', '127.0.0.3')).toBe('AccessDeniedException');
    expect([await call('ListUsers', '127.0.0.1'), await call('ForgotPassword', '127.0.0.3')]).toEqual([
      'served',
      'served',
    ]);
  });

  it('says that a changed seed needs --reset', async () => {
    writeFileSync(join(root, 'seed.ts'), seed('// More to come.'));
    await dev.next(/runs only on an empty table/);
  });

  it('still ends on a signal after its project is deleted', async () => {
    rmSync(root, { recursive: true });
    await dev.next(/Reload failed/);
    expect(await dev.stop()).toBe(0);
  });
});

it('ends on one signal while a seed runs, and leaves the table empty', async () => {
  const script = seed("console.log('waiting'); await new Promise(() => {});");
  const cwd = folderWith({ 'openapi.json': JSON.stringify(spec), 'seed.ts': script });
  dev = follow(spawn(process.execPath, [...DEV, 'openapi.json', '--port', '0'], { cwd }));
  await dev.next(/waiting/);
  expect(await dev.stop()).toBe(0);
  await dev.next(/seed\.ts was stopped\. The table is empty again/);
});
