import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../../lib/constructs/compile';
import { folderWith, newApp, stackFor } from '../support/serve';
import { petStoreSpec, specWith } from '../support/specs';

const spec = specWith({
  'GET /a': { operationId: 'getBook', tags: ['books'] },
  'GET /b': { operationId: 'delete', tags: ['books'] },
  'GET /c': { operationId: 'getLoan', tags: ['Open loans'] },
});
const compiled = (files: Record<string, string>) => compile({ spec, handlers: folderWith(files) });
const handled = (files: Record<string, string>) =>
  compiled(files).plan.operations.flatMap(({ operation, servedBy }) =>
    servedBy === 'handler' ? [operation.name] : [],
  );

test.each<Record<string, string>>([
  { 'books.ts': 'export const getBook = () => 1; const x = () => 2; export { x as delete }; export type T = 1;' },
  {
    'books.mjs': "export * from './more.js'; export function getBook() {}",
    'more.js': 'const x = 1; export { x as delete };',
  },
  { 'books.js': 'exports.getBook = () => 1; module.exports.delete = () => 2;' },
  { 'books.cjs': "module.exports = { getBook: async () => 1, async 'delete'() {} };" },
  {
    'books.js':
      "Object.defineProperty(exports, '__esModule', { value: true }); exports.getBook = exports.delete = void 0;",
  },
  { 'books/index.ts': 'export const getBook = 1; export { getBook as delete }' },
  {
    'books.ts': 'export const getBook = 1; export { getBook as delete }',
    'books.js': 'exports.old = 1',
    'books.test.ts': 'export const x = (',
  },
])('handlers are found in %j', (files) => {
  expect(handled(files)).toEqual(['getBook', 'delete']);
});

test.each(['Open loans.ts', 'Open-loans.ts'])('the module of a tag with a space may be %s', (name) => {
  expect(handled({ [name]: 'export const getLoan = () => 1;' })).toEqual(['getLoan']);
});

test.each<[Record<string, string>, RegExp]>([
  [
    { 'books.ts': 'export const getBok = () => 1;' },
    /books\.ts: The export "getBok" matches no operation\. Did you mean "getBook"\?/,
  ],
  [
    { 'books.ts': 'export const getLoan = () => 1;' },
    /"getLoan" has the tag "Open loans"\. Export it from Open-loans\.ts/,
  ],
  [{ 'book.ts': 'export const getBook = () => 1;' }, /Export it from books\.ts/],
  [{ 'books.ts': 'export default { getBook: () => 1 };' }, /"default" matches no operation/],
  [{ 'books.js': 'module.exports = { ...require("node:os") };' }, /cannot be told without running it/],
  [{ 'books.ts': '\nexport const getBook = (;' }, /books\.ts:2:25: Unexpected ";"/],
])('synth stops on %j', (files, message) => {
  expect(() => compiled(files)).toThrow(message);
});

test('synth stops on a missing folder, and on an import that cannot be found', () => {
  expect(() => compile({ spec, handlers: join(folderWith(), 'nowhere') })).toThrow('There is no handlers folder at');
  const handlers = { 'books.ts': "import pad from 'no-such-package'; export const getBook = () => pad();" };
  expect(() => stackFor(spec, { handlers })).toThrow(/books\.ts:1:17: Could not resolve "no-such-package"/);
  expect(() => stackFor(spec, { handlers, bundling: { externalModules: ['no-such-package'] } })).not.toThrow();
});

test('a module that nothing uses is pointed out', () => {
  const { warnings } = compiled({ 'boks.ts': 'export const other = 1;' }).plan;
  expect(warnings.find(({ code }) => code === 'unusedModule')!.message).toContain('Did you mean "books"?');
});

test('a function that never uses the store carries no SDK', () => {
  const withPing = petStoreSpec();
  Object.assign(withPing.paths, specWith({ 'GET /ping': { operationId: 'ping', tags: ['ping'] } }).paths);
  const app = newApp();
  stackFor(withPing, { handlers: { 'ping.ts': "// no store here\nexport const ping = () => 'pong';" } }, app);
  const bundles = readdirSync(app.outdir).map((asset) => readFileSync(join(app.outdir, asset, 'index.js'), 'utf8'));
  expect(bundles.map((code) => [code.includes('pong'), code.includes('DynamoDB_20120810')]).sort()).toEqual([
    ...Array(4).fill([false, true]),
    [true, false],
  ]);
});
