import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chooseDataFolder, openBuildFolders } from '../../lib/cli/dev/folders';
import { readOptions } from '../../lib/cli/dev/options';
import { createOutput } from '../../lib/cli/dev/output';
import { openState } from '../../lib/cli/dev/state';
import { GENERATED_MARK } from '../../lib/codegen/generate';
import { DEV, follow, TSX } from '../support/dev';
import { folderWith } from '../support/serve';

const json = (schema: object) => ({ description: 'OK', content: { 'application/json': { schema } } });
const book = { $ref: '#/components/schemas/Book' };
const specWith = (paths = {}) =>
  JSON.stringify({
    openapi: '3.1.0',
    info: { title: 'Books', version: '1' },
    paths: {
      '/books': { post: { tags: ['bookSecure'], requestBody: json(book), responses: { 200: json(book) } } },
      '/books/{id}': {
        parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
        get: { tags: ['bookSecure'], responses: { 200: json(book) } },
      },
      '/hello': { get: { operationId: 'hello', tags: ['hello'], responses: { 200: json({}) } } },
      '/bye': { get: { operationId: 'bye', tags: ['hello'], responses: { 200: json({}) } } },
      ...paths,
    },
    components: {
      schemas: { Book: { type: 'object', properties: { id: { type: 'integer' }, title: { type: 'string' } } } },
    },
  });

const SPEC = 'api/openapi.json';
const root = folderWith({
  [SPEC]: specWith(),
  'api/handlers/hello.ts': "import { N } from './shared/n';\nexport const hello = () => N;",
  'api/handlers/shared/n.ts': 'export const N = 0;',
  'api/data/n.json': '7',
  'api/data/letter.txt': 'Dear',
  'api/generated/index.ts': GENERATED_MARK,
});

function launch(...args: string[]) {
  return follow(spawn(process.execPath, [...DEV, ...args], { cwd: root }));
}

let dev: ReturnType<typeof launch>;
let url: string;
let token: string;
let curl: string;

const get = (path: string) => fetch(url + path, { headers: { authorization: `Bearer ${token}` } });
const text = async (path: string) => (await get(path)).text();
/** As editors do it. */
function save(file: string, content: string): void {
  writeFileSync(join(root, '.draft'), content);
  renameSync(join(root, '.draft'), join(root, 'api', file));
}

beforeAll(async () => {
  dev = launch(SPEC, '--port', '0');
  [, url = '', token = '', curl = ''] = await dev.next(/API +(\S+)[^]*TOKEN=(\S+)\n(curl .*)\n/);
});
afterAll(() => dev.stop());

it('prints a token that works, and a line for each request', async () => {
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
  expect((await fetch(`${url}/books?key=secret`, { method: 'POST', headers, body: '{"title":"Emma"}' })).status).toBe(
    200,
  );
  await dev.next(/^\d\d:\d\d:\d\d {2}200 +\d+ ms {2}POST {4}\/books\n/m);
  expect(curl).toBe(`curl -i -H "authorization: Bearer $TOKEN" ${url}/hello`);
  expect(readFileSync(join(root, '.cdk-openapi-stack/.gitignore'), 'utf8')).toBe('*\n');
  expect(existsSync(join(root, 'generated'))).toBe(false);
});

it('serves Swagger UI from its own files', async () => {
  const assets = [...(await text('/docs')).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path!);
  const files = assets.filter((path) => !path.startsWith('data:'));
  expect(await Promise.all(files.map(async (path) => (await text(path)).length > 1000))).toEqual([true, true, true]);
  expect(JSON.parse(await text('/.cdk-openapi-stack/api.json')).spec.paths).toHaveProperty('/hello');
});

it('gives tokens only to its own pages and to scripts', async () => {
  const ask = (headers: Record<string, string>, body = '{"sub":"alice"}', method = 'POST') =>
    new Promise((resolve) =>
      request(`${url}/.cdk-openapi-stack/token`, { method, headers }, (response) =>
        resolve(response.resume().statusCode),
      ).end(body),
    );
  expect([await ask({}), await ask({ origin: url })]).toEqual([200, 200]);
  const foreign: Record<string, string>[] = [
    { origin: 'https://example.com' },
    { origin: 'null' },
    { origin: 'http://localhost:1' },
    { host: 'localhost.example.com' },
    { host: 'example.com', origin: 'http://example.com' },
  ];
  for (const headers of foreign) expect([headers, await ask(headers)]).toEqual([headers, 403]);
  expect([await ask({}, '{"groups":"admin"}'), await ask({}, '{'), await ask({}, '', 'GET')]).toEqual([400, 400, 405]);
});

it('reloads a handler, and keeps the last good one through a broken edit', async () => {
  save('handlers/shared/n.ts', 'export const N = 1;');
  await dev.next(/Reloaded/);
  expect(await text('/hello')).toBe('1');

  save('handlers/hello.ts', 'export const hello = () => 2;');
  await dev.next(/Reloaded in \d+ ms: api.handlers.hello\.ts/);
  expect(await text('/hello')).toBe('2');

  save('handlers/hello.ts', 'export const hello = () => {');
  await dev.next(/Reload failed.*\n +api.handlers.hello\.ts:1:/);
  expect(await text('/hello')).toBe('2');
});

it('reloads for data that a handler imports from afar, but not for a file that only lies beside the spec', async () => {
  save('handlers/hello.ts', "import n from '../data/n.json';\nexport const hello = () => n;");
  await dev.next(/Reloaded/);
  save('response.json', '{}');
  await sleep(200);
  save('data/n.json', '8');
  expect((await dev.next(/Reloaded in \d+ ms: (.*)\n/))[1]).toBe(join('api/data/n.json'));
  expect(await text('/hello')).toBe('8');
});

it('reloads for a file that a handler reads, also with top-level await', async () => {
  const source = `import { readFile } from 'node:fs/promises';
const letter = await readFile(new URL('../data/letter.txt', import.meta.url), 'utf8');
export const hello = () => letter;`;
  save('handlers/hello.ts', source);
  await dev.next(/Reloaded/);
  expect(await text('/hello')).toBe('"Dear"');
  save('data/letter.txt', 'Hi');
  await dev.next(/Reloaded/);
  expect(await text('/hello')).toBe('"Hi"');
});

it('synthesizes again when an entity module is added, or a file that it imports is changed', async () => {
  save('data/rule.ts', 'export const rule = ({ after }) => after;');
  mkdirSync(join(root, 'api/entities'));
  save('entities/Book.ts', "export { rule as beforeWrit } from '../data/rule';");
  await dev.next(/Reload failed[^]*"beforeWrite"/);
  save('entities/Book.ts', "export { rule as beforeWrite } from '../data/rule';");
  await dev.next(/Reloaded/);
  save('data/rule.ts', 'export const rule = ({ after }) => ({ ...after });');
  await dev.next(/Reloaded in \d+ ms: api.data.rule\.ts/);
});

it('picks up a new export, and shows its output and its crash', async () => {
  const source = `export const hello = () => 3;
export const bye = () => {
  console.log('leaving\\u001b[2J');
  throw new Error('gone');
};`;
  save('handlers/hello.ts', source);
  await dev.next(/Reloaded/);
  expect((await get('/bye')).status).toBe(500);
  await dev.next(/leaving\\x1b\[2J\n[^]*Error: gone\n +at .*api.handlers.hello\.ts:4:9/);
});

it('shows why a template is refused, with no stack trace', async () => {
  const routes = Array.from({ length: 500 }, (_, n) => [
    `/r${n}`,
    { get: { responses: { 204: { description: '' } } } },
  ]);
  save('openapi.json', specWith(Object.fromEntries(routes)));
  await dev.next(/Reload failed.*\n +Validation failed.*\n.*CloudFormation allows 500.*\n.*Updated api.generated/);
});

it('reloads the spec, regenerates types, and gives /docs up to the spec', async () => {
  save(
    'openapi.json',
    specWith({ '/docs': { get: { operationId: 'listManuals', tags: ['hello'], responses: { 200: json({}) } } } }),
  );
  await dev.next(/docs are now at \/_docs[^]*Updated api.generated/);
  expect(readFileSync(join(root, 'api/generated/index.ts'), 'utf8')).toContain('listManuals');
  expect([(await get('/docs')).status, (await get('/_docs')).status]).toEqual([501, 200]);
});

it('refuses a busy port', async () => {
  const second = launch(SPEC, '--port', new URL(url).port);
  await second.next(/Port \d+ is already in use/);
  expect(await second.exit).toBe(1);
});

it('keeps data and tokens across reloads and restarts, and ends with the npm script that started it', async () => {
  expect(await dev.stop()).toBe(0);
  // Stands for npm's shell, which dies of a signal and does not pass it on.
  const args = JSON.stringify([...DEV, SPEC, '--port', '0', '--json']);
  const script = `child_process.spawn(process.execPath, ${args}, { stdio: 'inherit' })`;
  const env = { ...process.env, npm_lifecycle_script: 'cdk-openapi-stack dev' };
  dev = follow(spawn(process.execPath, ['-e', script], { cwd: root, env }));
  ({ url } = JSON.parse((await dev.next(/^\{.*\n/m))[0]));
  expect(JSON.parse(await text('/books/1'))).toEqual({ id: 1, title: 'Emma' });
  await dev.stop();
  await expect(get('/hello')).rejects.toThrow('fetch failed');
});

it('runs the app in cdk.json, and again when the app changes', async () => {
  const app = (basePath: string) => `const { App } = require(${JSON.stringify(require.resolve('aws-cdk-lib'))});
const { OpenApiStack } = require(${JSON.stringify(join(__dirname, '../../lib'))});
new OpenApiStack(new App(), 'Books', { spec: '${SPEC}', handlers: 'api/handlers', basePath: '${basePath}' });`;
  save('app.js', app('/v1'));
  writeFileSync(join(root, 'cdk.json'), JSON.stringify({ app: `node --import "${TSX}" api/app.js` }));
  dev = launch('--port', '0', '--json');
  ({ url } = JSON.parse((await dev.next(/^\{.*\n/m))[0]));
  expect(await text('/v1/hello')).toBe('3');
  save('app.js', app('/v2'));
  await dev.next(/Reloaded/);
  expect([(await get('/v1/hello')).status, await text('/v2/hello')]).toEqual([404, '3']);
});

it('leaves nothing but its data after Ctrl-C', async () => {
  expect(await dev.stop()).toBe(0);
  expect(readdirSync(join(root, '.cdk-openapi-stack/app')).sort()).toEqual(['data', 'signing-key.pem', 'users.json']);
  expect(readdirSync(join(root, '.cdk-openapi-stack')).filter((name) => name.startsWith('build-'))).toEqual([]);
});

it("clears one spec's data on --reset, but not while that is in use", async () => {
  const cwd = process.cwd();
  const tablesOf = async (spec: string | undefined, reset: boolean, whileOpen = async () => {}) => {
    const invocation = { positionals: spec ? [spec] : [], option: () => undefined, has: () => false };
    const folder = chooseDataFolder(invocation, { stackName: 'Books' });
    const options = { ...readOptions(invocation), reset };
    const state = await openState(folder, openBuildFolders(), options, createOutput(process.stdout));
    try {
      await whileOpen();
      return (await state.database.call('ListTables', {})).TableNames;
    } finally {
      await state.close();
    }
  };
  process.chdir(root);
  try {
    const resetMeanwhile = () => expect(tablesOf(SPEC, true)).rejects.toThrow('Another "dev" is using');
    expect(await tablesOf(SPEC, false, resetMeanwhile)).toHaveLength(1);
    expect(await tablesOf(SPEC, true)).toEqual([]);
    expect(await tablesOf(undefined, false)).toHaveLength(1);
  } finally {
    process.chdir(cwd);
  }
});
