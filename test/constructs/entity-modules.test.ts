import { join } from 'node:path';
import { findEntityModules } from '../../lib/constructs/entity-modules';
import { Diagnostics } from '../../lib/spec/diagnostics';
import { folderWith } from '../support/serve';

function find(files: Record<string, string>, folder = folderWith(files)) {
  const diagnostics = new Diagnostics();
  const modules = findEntityModules(folder, undefined, diagnostics);
  diagnostics.finish();
  return modules;
}

const FIELDS = "{ minutes: ({ item }) => item.words, 'is-long'() {} }";

test.each<Record<string, string>>([
  { 'Book.ts': `export const computed = ${FIELDS} satisfies object as any; export function beforeWrite() {}` },
  {
    'Book.mjs': `\ufeffconst a = ${FIELDS};\r\nconst b = a, beforeWrite = 1;\r\nexport { b as computed, beforeWrite };`,
  },
  { 'Book.ts': "export * from './rules';", 'rules.ts': `export const computed = ${FIELDS}, beforeWrite = () => 1;` },
  { 'Book.cjs': `const computed = ${FIELDS}; module.exports = { computed, beforeWrite() {} };` },
  { 'Book.js': `exports.computed = exports.beforeWrite = void 0; exports.computed = ${FIELDS};` },
  {
    'Book.ts': `export const computed = ${FIELDS}, beforeWrite = () => 1, slugify = () => 2;`,
    'Book.js': 'exports.old = 1;',
    'Book.test.ts': 'export const x = (',
    'Other.d.ts': '',
  },
])('a module is read from %j', (files) => {
  expect([...find(files)]).toMatchObject([['Book', { beforeWrite: true, computed: ['minutes', 'is-long'] }]]);
});

test('its words include those of the files that it imports, and none of its comments', () => {
  const { words, ...module } = find({
    'Book.ts': "import { slug } from './text'; // isbn\nexport const beforeWrite = ({ after }) => slug(after.title);",
    'text.ts': "export const slug = (text) => ({ 'short-name': text[`kind`] });",
  }).get('Book')!;
  expect(module).toEqual({ file: expect.stringMatching(/Book\.ts$/), beforeWrite: true, computed: [] });
  expect(['title', 'short-name', 'kind', 'isbn'].filter((word) => words.has(word))).toEqual([
    'title',
    'short-name',
    'kind',
  ]);
});

test('its words leave out what only onChange names', () => {
  const { words, onChange } = find({
    'Book.ts': `import { mail } from './mail';
      export const onChange = ({ after }) => mail(after.isbn), beforeWrite = ({ after }) => ({ slug: after.title });`,
    'mail.ts': 'export const mail = (text) => ({ subject: text });',
  }).get('Book')!;
  expect(onChange).toBe(true);
  expect(['slug', 'title', 'isbn', 'subject'].filter((word) => words.has(word))).toEqual(['slug', 'title']);
});

test.each<[Record<string, string>, RegExp]>([
  [{ 'Book.ts': 'export const beforeWrit = () => 1;' }, /Book\.ts: .*Did you mean "beforeWrite"\?/],
  [{ 'Book.js': 'exports.compute = {};' }, /Did you mean "computed"\?/],
  [{ 'Book.ts': 'export const onChanged = () => 1;' }, /Did you mean "onChange"\?/],
  [{ 'Book.ts': 'export default { beforeWrite() {} };' }, /default export is not used/],
  [{ 'Book.ts': 'export const computed = make();' }, /Write it as an object literal/],
  [{ 'Book.ts': 'export const computed = { ...more };' }, /Write it as an object literal/],
  [{ 'Book.cjs': 'exports.computed = { [name]: 1 };' }, /Write it as an object literal/],
  [{ 'book.ts': 'export const beforeWrite = () => 1;' }, /starting with a capital/],
  [{ 'Book.ts': '\nexport const computed = (;' }, /Book\.ts:2:26: Unexpected ";"/],
])('synth stops on %j', (files, message) => {
  expect(() => find(files)).toThrow(message);
});

test('synth stops on a missing folder', () => {
  expect(() => find({}, join(folderWith(), 'nowhere'))).toThrow('There is no entities folder at');
});
