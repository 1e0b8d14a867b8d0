/** @module The command, its file, and what a second run does to it. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../../lib/cli/command';
import { command as explain } from '../../lib/cli/explain';
import { command as layout } from '../../lib/cli/layout';
import { command as suggest } from '../../lib/cli/suggest';
import { crud, spec } from '../model/data/shorthand';
import { saved, SECURED, suggestAt } from './support';

async function run(command: Command, file: string, ...flags: string[]): Promise<string> {
  const spies = [jest.spyOn(console, 'log'), jest.spyOn(process.stdout, 'write'), jest.spyOn(console, 'error')];
  for (const spy of spies) spy.mockImplementation(() => true);
  try {
    expect(
      await command.run({ positionals: [file], option: () => undefined, has: (flag) => flags.includes(flag) }),
    ).toBe(0);
    return spies
      .slice(0, 2)
      .flatMap((spy) => spy.mock.calls.flat())
      .join('\n');
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

const schemas = { Memo: { id: 'integer !', userId: 'string', text: 'string !' }, NewMemo: { text: 'string !' } };
const search = { out: 'Memo[]', query: { q: 'string' }, ...SECURED };
const calls = {
  ...crud('/memos', 'Memo', { input: 'NewMemo', type: 'integer', ...SECURED }),
  'GET /memos/search': search,
};
const further = { 'GET /memos/count': { out: 'integer', ...SECURED } };
const overlayOf = (file: string) => join(file, '../api.stack.yaml');
const edit = (file: string, change: (text: string) => string) => {
  const before = readFileSync(overlayOf(file), 'utf8');
  expect(change(before)).not.toBe(before);
  writeFileSync(overlayOf(file), change(before));
  return change(before);
};

test('it prints, writes only when told to, and then has nothing to add', async () => {
  const file = saved(spec(calls, schemas));
  const printed = await run(suggest, file);
  expect(existsSync(overlayOf(file))).toBe(false);
  expect(printed.indexOf('owner: userId')).toBeLessThan(printed.indexOf('x-action'));
  expect(await run(suggest, file, 'write')).toMatch(/6 of 6 operations are served \(1 more\)[^]*Each Memo is private/);
  expect(await run(suggest, file, 'write')).toMatch(/nothing new/);
  expect(readFileSync(overlayOf(file), 'utf8')).toBe(printed);
});

test('edits and comments stay, what was deleted stays out, and what is new is added', async () => {
  const file = saved(spec(calls, schemas));
  await run(suggest, file, 'write');
  const edited = edit(file, (text) =>
    text
      .replace(/ {2}- target: .*Memo\n.*owner.*\n/, '')
      .replace('search: [ text ] } } } }', 'search:   [text] } }, order: -id } } # mine'),
  );
  expect(suggestAt(file).isChanged).toBe(false);

  writeFileSync(file, JSON.stringify(spec({ ...calls, ...further }, schemas)));
  const { text, model, action, kind } = suggestAt(file);
  expect(text.startsWith(edited.slice(0, edited.indexOf('# mine') + 7))).toBe(true);
  expect([model('Memo').owner, action('GET /memos/search').order, kind('GET /memos/count')]).toEqual([
    undefined,
    '-id',
    'count',
  ]);
});

test('a deleted action comes back only once its entry is removed too', async () => {
  const file = saved(spec(calls, schemas));
  await run(suggest, file, 'write');
  edit(file, (text) => text.replace(/ {2}- target: .*search.*\n.*\n/, ''));
  expect(suggestAt(file).reason('GET /memos/search')).toMatch(/removed from the overlay/);
  edit(file, (text) => text.replace('GET /memos/search,', ''));
  expect(suggestAt(file).kind('GET /memos/search')).toBe('list');
});

test.each([
  ['no actions', 'overlay: 1.0.0\ninfo: { title: Mine, version: "1" }\nactions: []\n'],
  [
    'actions first',
    'actions:\n- target: $.info\n  update:\n    description: |\n      Mine\n# the end\noverlay: 1.1.0\ninfo: { title: Mine, version: "1" }',
  ],
  [
    'JSON',
    '{"overlay":"1.0.0","info":{"title":"Mine","version":"1"},"actions":[{"target":"$.info","update":{"description":"Mine"}}]}',
  ],
  [
    'CRLF',
    'overlay: 1.0.0\r\ninfo: { title: Mine, version: "1" }\r\nactions:\r\n    - { target: $.info, update: { description: Mine } }\r\n',
  ],
])("it adds to an overlay of the user's own: %s", async (_, text) => {
  const file = saved(spec(calls, schemas));
  writeFileSync(overlayOf(file), text);
  await run(suggest, file, 'write');
  const { isChanged, unserved, overlay, plan } = suggestAt(file);
  expect([isChanged, unserved, overlay.info.title]).toEqual([false, [], 'Mine']);
  expect(plan.api.description?.trim()).toBe(text.includes('description') ? 'Mine' : undefined);
});

test('pinned items get no owner, and what is new on them needs a group instead', async () => {
  const file = saved(spec(calls, schemas));
  await run(layout, file);
  const { model, access, plan } = suggestAt(file);
  expect(model('Memo').owner).toBeUndefined();
  expect([access('GET /memos').groups, access('GET /memos/search').groups]).toEqual([[], [['admin']]]);
  expect(plan.warnings.map(({ code }) => code)).not.toContain('migrationDue');
});

test('text from the spec cannot break out of a comment or a target', () => {
  const path = "/it's: #1\n/memos/search";
  const document = spec(calls, schemas);
  document.info.title = 'A\nremove: true';
  document.paths[path.replace('\n', '')] = document.paths['/memos/search'];
  document.components.schemas.Memo.properties['no\nte: name'] = { type: 'string' };
  document.components.schemas.NewMemo.properties['no\nte: name'] = { type: 'string' };
  const { overlay, action } = suggestAt(saved(document));
  expect(Object.keys(overlay)).toEqual(['overlay', 'info', 'actions', 'x-suggested']);
  expect(action('GET /memos/search').parameters.q.search).toEqual(['text', 'no\nte: name']);
});

test('explain counts what suggest would serve, and its next steps work', async () => {
  const all = { ...calls, 'POST /memos/remove/{id}': { path: 'integer', summary: 'Soft delete', ...SECURED } };
  const file = saved(spec(all, schemas));
  expect(await run(explain, file)).toContain(`"cdk-openapi-stack suggest ${file}" would serve 1 more.`);
  const [found, doubted] = JSON.parse(await run(explain, file, 'json')).operations.slice(-2);
  expect(found).toMatchObject({ suggested: true, reason: expect.stringContaining(`suggest ${file} --write`) });
  expect(doubted.reason).toMatch(
    /keeps the Memo.* export "postMemosRemoveById" .* x-action: \{ kind: delete, entity: Memo \}/,
  );

  const stated = { ...all['POST /memos/remove/{id}'], 'x-action': { kind: 'delete', entity: 'Memo' } };
  expect(suggestAt(saved(spec({ ...all, 'POST /memos/remove/{id}': stated }, schemas))).unserved).toEqual([]);
});

test('a new sign-up closes the pinned writes that it would open to anyone, among the earlier decisions', async () => {
  const tags = crud('/tags', 'Tag', { input: 'NewMemo', type: 'integer', ...SECURED });
  const all = { ...schemas, Tag: { id: 'integer !', text: 'string !' } };
  const file = saved(spec({ ...calls, ...tags }, all));
  await run(suggest, file, 'write');
  await run(layout, file);
  const register = { in: { email: 'string !', password: 'string !' } };
  writeFileSync(file, JSON.stringify(spec({ ...calls, ...tags, 'POST /register': register }, all)));
  const { access, text } = suggestAt(file);
  expect([access('DELETE /tags/{id}').groups, access('GET /tags').groups]).toEqual([[['admin']], []]);
  expect(text.match(/---- Who reaches what/g)).toHaveLength(1);
  expect(text.indexOf('x-groups')).toBeLessThan(text.indexOf('x-action'));
});

test("explain gives one hint for all sorts, and says that an account read only as one's own is that", async () => {
  const User = { id: 'integer !', email: 'string !' };
  const more = {
    'GET /memos': { out: 'Memo[]', query: { sort: 'string' }, ...SECURED },
    'POST /login': { in: { email: 'string !', password: 'string !' }, out: { token: 'string' } },
    'GET /me': { out: 'User', ...SECURED },
  };
  const fields = { text: 'string !', title: 'string' };
  const file = saved(spec({ ...calls, ...more }, { User, Memo: { ...schemas.Memo, ...fields }, NewMemo: fields }));
  await run(suggest, file, 'write');
  const text = (await run(explain, file)).replace(/\s+/g, ' ');
  expect(text).toContain('access each user reaches only their own');
  expect(text.match(/To fix that/g)).toHaveLength(1);
  expect(text).toContain('With sort by text, sort by title:');
});
