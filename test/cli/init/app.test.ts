import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { command } from '../../../lib/cli/init';
import { writeApp } from '../../../lib/cli/init/app';
import { dependencyOn } from '../../../lib/cli/init/dependency';
import { appNames } from '../../../lib/cli/init/names';
import { specFromFile } from '../../../lib/cli/init/spec-files';
import { addSuggestion } from '../../../lib/cli/init/suggestion';
import { compile, readInputs } from '../../../lib/constructs/compile';
import { folderWith, serve } from '../../support/serve';
import { PETSTORE, specWith } from '../../support/specs';

const ROOT = join(__dirname, '../../..');
const MANIFEST = readFileSync(join(ROOT, 'package.json'), 'utf8');
const { version } = JSON.parse(MANIFEST);
const LONG = `lib/${'deep/'.repeat(25)}file.ts`;

/** An installed copy of the package, cut down so that these tests need no build. */
function installed(place = '.', others: Record<string, string> = {}): string {
  const files = { 'package.json': MANIFEST, 'dist/index.js': 'built', [LONG]: 'ü'.repeat(256), 'test/a.ts': '' };
  const placed = Object.entries(files).map(([name, text]) => [join(place, name), text]);
  return join(folderWith({ ...Object.fromEntries(placed), ...others }), place);
}

function init(spec: string, folder = join(folderWith(), 'my app')) {
  const app = writeApp(specFromFile(spec, folder), folder, installed());
  return { ...app, folder, read: (name: string) => readFileSync(join(folder, name), 'utf8') };
}

const specFile = (spec: object) => join(folderWith({ 'openapi.json': JSON.stringify(spec) }), 'openapi.json');
const listing = (folder: string) => readdirSync(folder, { recursive: true }).sort();

describe('the app for the example spec', () => {
  // Without the example's layout file, which pins handlers that a new app does not have.
  const spec = folderWith({ 'openapi.yaml': readFileSync(join(PETSTORE, 'openapi.yaml'), 'utf8') });
  const { folder, read, written } = init(join(spec, 'openapi.yaml'));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');

  describe.each(written.filter((name) => name.startsWith('test/')))('passes its own %s', (name) => {
    require(join(folder, name));
  });

  test('has a starting point for just the operations that are not built in, and a current layout', () => {
    const { plan } = compile(readInputs({ spec: join(folder, 'openapi.yaml'), handlers: join(folder, 'handlers') }));
    const handled = plan.operations.filter(({ servedBy }) => servedBy !== 'built-in');
    expect(handled.map(({ operation, servedBy }) => `${operation.name} ${servedBy}`).sort()).toEqual([
      'getInventory handler',
      'seedPets handler',
      'updatePetWithForm handler',
    ]);
    expect(plan.warnings.filter(({ code }) => code.startsWith('layout'))).toEqual([]);
    expect(read('.gitignore')).toContain('.cdk-openapi-stack\n');
  });

  test('has `cdk watch` follow the spec, the handlers and the stack, but not tests or notes', () => {
    const { include, exclude } = JSON.parse(read('cdk.json')).watch;
    const excluded = written.filter((name) =>
      exclude.some((glob: string) => new RegExp(`^${glob.replace('*', '[^/]*')}(/|$)`).test(name)),
    );
    expect(include).toEqual(['**']);
    expect(excluded.sort()).toEqual([
      'README.md',
      'cdk.json',
      'test/pet-store.handlers.test.ts',
      'test/pet-store.test.ts',
    ]);
  });

  test('is not written twice', () => {
    expect(() => init(join(PETSTORE, 'openapi.yaml'), folder)).toThrow(/Nothing was written.*package\.json/);
  });
});

test('a layout file beside the spec is copied as it is, since data may be stored by it', () => {
  const { read } = init(join(PETSTORE, 'openapi.yaml'));
  expect(read('openapi.layout.json')).toBe(readFileSync(join(PETSTORE, 'openapi.layout.json'), 'utf8'));
});

test('entity modules that are in the folder already are passed to the stack', () => {
  const stackOf = (files: Record<string, string>) => {
    const { read, written } = init(join(PETSTORE, 'openapi.yaml'), folderWith(files));
    return read(written.find((name) => name.startsWith('lib/'))!);
  };
  const module = 'export const beforeWrite = ({ after }) => after;';
  expect(stackOf({ 'entities/Pet.ts': module })).toContain("entities: join(__dirname, '../entities'),");
  expect(stackOf({})).not.toContain('entities');
});

test('starting points compile and answer 501, whatever the operations are called', async () => {
  const names = ['delete', 'delete_', 'default', 'await', 'HttpError', 'Handlers', 'exports', 'undefined', 'bücher'];
  const operations = names.map((operationId, n) => [
    `POST /a${n}`,
    { operationId, tags: ['a/b'], summary: '*/ `${x}`' },
  ]);
  const { folder } = init(specFile(specWith(Object.fromEntries(operations))));

  const { options } = ts.convertCompilerOptionsFromJson(require(join(folder, 'tsconfig.json')).compilerOptions, ROOT);
  const paths = { 'cdk-openapi-stack/runtime': [join(ROOT, 'lib/runtime/index.ts')] };
  const module = join(folder, 'handlers/a-b.ts');
  const program = ts.createProgram([module], { ...options, paths, types: [] });
  expect(ts.getPreEmitDiagnostics(program, program.getSourceFile(module)).map((one) => one.messageText)).toEqual([]);

  const api = await serve(join(folder, 'openapi.json'), { handlers: join(folder, 'handlers') });
  try {
    for (const [n, name] of names.entries()) {
      const response = await fetch(`${api.url}/a${n}`, { method: 'POST' });
      expect(await response.json()).toMatchObject({ status: 501, detail: `${name} is not implemented yet.` });
    }
  } finally {
    await api.stop();
  }
});

describe('the spec', () => {
  const root = (reference: string) => `openapi: 3.0.3\npaths: { /a: { $ref: '${reference}' } }`;

  test('is copied with its relative layout', () => {
    const from = folderWith({ 'v1/api.yaml': root('../parts/a.yaml'), 'parts/a.yaml': 'get: {} # kept', 'b.yaml': '' });
    const { written, read } = init(join(from, 'v1/api.yaml'));
    expect(written.filter((name) => name.startsWith('spec/'))).toEqual(['spec/v1/api.yaml', 'spec/parts/a.yaml']);
    expect(read('spec/parts/a.yaml')).toBe('get: {} # kept');
  });

  test('is refused if its copy would reach back to the original', () => {
    const from = folderWith({ 'a.yaml': 'get: {}' });
    writeFileSync(join(from, 'api.yaml'), root(join(from, 'a.yaml')));
    expect(() => init(join(from, 'api.yaml'))).toThrow(/absolute path/);
  });
});

describe('a folder in use', () => {
  const spec = specWith({ 'POST /a': { operationId: 'a' }, 'POST /b': { operationId: 'b' } });

  test("keeps the user's spec, README, .gitignore and handlers", () => {
    const mine = {
      'api/openapi.json': JSON.stringify(spec),
      'README.md': 'Mine',
      '.gitignore': 'node_modules',
      'handlers/default.js': 'export const a = () => {};',
    };
    const folder = folderWith(mine);
    const { read, notes } = init(join(folder, 'api/openapi.json'), folder);
    for (const [name, text] of Object.entries(mine)) expect(read(name)).toBe(text);
    expect(readdirSync(join(folder, 'handlers'))).toEqual(['default.js']);
    expect(read('lib/test-stack.ts')).toContain("'../api/openapi.json'");
    expect(notes.join('\n')).toMatch(/yet to export b\.[^]*gitignore: cdk\.out, \.cdk-openapi-stack/);
  });

  test.each(['cdk.json', 'test'])('is left as it was when %s is in the way', (name) => {
    const folder = folderWith({ [name]: 'Mine' });
    expect(() => init(specFile(spec), folder)).toThrow(/Nothing was written/);
    expect(listing(folder)).toEqual([name]);
  });

  test('gains nothing from a broken spec', () => {
    const folder = folderWith();
    expect(() => init(specFile({ ...spec, security: 'none' }), join(folder, 'app'))).toThrow(/must be a list/);
    expect(listing(folder)).toEqual([]);
  });
});

describe('the dependency on this package', () => {
  const PLACE = 'node_modules/cdk-openapi-stack';
  const from = (resolved: string) =>
    installed(PLACE, { 'node_modules/.package-lock.json': JSON.stringify({ packages: { [PLACE]: { resolved } } }) });
  const vendored = `file:vendor/cdk-openapi-stack-${version}.tgz`;

  test.each([
    [`^${version}`, from(`https://example.com/cdk-openapi-stack/-/cdk-openapi-stack-${version}.tgz`)],
    [`^${version}`, installed(`node_modules/.pnpm/cdk-openapi-stack@${version}_constructs@10.8.1/${PLACE}`)],
    [vendored, installed(`node_modules/.pnpm/cdk-openapi-stack@file+..+a.tgz/${PLACE}`)],
    [vendored, from(`file:../cdk-openapi-stack-${version}.tgz`)],
    [vendored, from('git+https://example.com/cdk-openapi-stack.git#0123abc')],
    [vendored, installed()],
  ])('is %s for install %#', (range, root) => {
    expect(dependencyOn(root).range).toBe(range);
  });

  test('is an archive of the published files, with no script to run', () => {
    const folder = folderWith();
    execFileSync('tar', ['-xzf', '-'], { cwd: folder, input: [...dependencyOn(installed()).files.values()][0] });
    expect(readdirSync(join(folder, 'package')).sort()).toEqual(['dist', 'lib', 'package.json']);
    expect(readFileSync(join(folder, 'package', LONG), 'utf8')).toBe('ü'.repeat(256));
    expect(require(join(folder, 'package/package.json'))).toEqual({ ...JSON.parse(MANIFEST), scripts: undefined });
  });

  test('needs a checkout to be built', () => {
    expect(() => dependencyOn(folderWith({ 'package.json': MANIFEST }))).toThrow(/npm run build/);
  });
});

describe('the overlay', () => {
  const json = (schema: object) => ({ description: 'OK', content: { 'application/json': { schema } } });
  const book = { $ref: '#/components/schemas/Book' };
  const SPEC = JSON.stringify(
    specWith(
      {
        'POST /books/add': { requestBody: json(book), responses: { 200: json(book) } },
        'GET /books/GetAll': { responses: { 200: json({ type: 'array', items: book }) } },
        'GET /health': {},
      },
      { components: { schemas: { Book: { properties: { id: { type: 'string' }, title: { type: 'string' } } } } } },
    ),
  );
  const start = (others: Record<string, string> = {}) => {
    const spec = join(folderWith({ 'api.json': SPEC, ...others }), 'api.json');
    const folder = join(folderWith({ 'app/entities/Row.ts': 'export class Row {}' }), 'app');
    const suggested = addSuggestion(specFromFile(spec, folder), spec, folder);
    return { ...writeApp(suggested.spec, folder, installed()), folder, spec };
  };

  test('is suggested, and the app is written for it', () => {
    const { folder, spec, written } = start();
    const { plan } = compile(readInputs({ spec: join(folder, 'api.json'), handlers: join(folder, 'handlers') }));
    expect(written).toContain('api.stack.yaml');
    expect(plan.operations.map(({ servedBy }) => servedBy)).toEqual(['built-in', 'built-in', 'built-in']);
    expect(plan.warnings.filter(({ code }) => code.startsWith('layout'))).toEqual([]);
    expect(listing(join(spec, '..'))).toEqual(['api.json']);
    expect(readFileSync(join(folder, 'lib/test-stack.ts'), 'utf8')).not.toContain('entities');
  });

  test("is copied as it is if it is the user's own", () => {
    const own = 'overlay: 1.1.0\nactions: []\n';
    expect(readFileSync(join(start({ 'api.stack.yaml': own }).folder, 'api.stack.yaml'), 'utf8')).toBe(own);
  });
});

test.each([
  ['Bibliothèque API v1.2 - OpenAPI 3.0', 'My App', { stack: 'BibliothequeApi', package: 'my-app' }],
  ['図書館', 'library', { stack: 'Library', package: 'library' }],
  ['3D', '図書館', { stack: 'Api', package: 'api' }],
])('the title %s in the folder %s gives valid names', (title, folder, names) => {
  expect(appNames(title, folder)).toMatchObject(names);
});

test.each([
  [[], false],
  [['a.yaml', 'b', 'c'], false],
  [[], true],
])('the arguments %j are a usage error', async (positionals, fromSample) => {
  const run = command.run({ positionals, has: () => fromSample, option: () => undefined });
  await expect(run).rejects.toMatchObject({ exitCode: 2 });
});
