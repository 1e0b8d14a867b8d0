import { spawn } from 'node:child_process';
import { readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Ready } from '../../lib/cli/dev/banner';
import { crud, spec } from '../model/data/shorthand';
import { DEV, follow } from '../support/dev';
import { folderWith } from '../support/serve';

const document = spec(
  { ...crud('/books', 'Book'), 'GET /books/search': { query: { q: 'string' }, out: 'Book[]' } },
  { Book: { id: 'string ro', title: 'string' } },
);

let dev: ReturnType<typeof follow>;
afterEach(() => dev.stop());

const newProject = () => realpathSync(folderWith({ 'openapi.json': JSON.stringify(document) }));

async function start(cwd: string, ...flags: string[]) {
  dev = follow(spawn(process.execPath, [...DEV, 'openapi.json', '--port', '0', '--json', ...flags], { cwd }));
  const { url }: Ready = JSON.parse((await dev.next(/^\{.*\n/m))[0]);
  const headers = { 'content-type': 'application/json' };
  return {
    add: (title: string) => fetch(`${url}/books`, { method: 'POST', headers, body: JSON.stringify({ title }) }),
    /** The titles, or the status of a failure. */
    async find(path: string) {
      const response = await fetch(url + path);
      return response.ok ? ((await response.json()) as any[]).map(({ title }) => title) : response.status;
    },
  };
}

test('--suggest serves the guesses, writes no file, and keeps its data apart', async () => {
  const root = newProject();
  const guessed = await start(root, '--suggest');
  await Promise.all(['Emma', 'Persuasion'].map(guessed.add));
  expect(await guessed.find('/books/search?q=emma')).toEqual(['Emma']);
  await dev.stop();
  expect(readdirSync(root).filter((name) => !name.startsWith('.'))).toEqual(['openapi.json']);

  const plain = await start(root);
  expect([await plain.find('/books/search?q=emma'), await plain.find('/books')]).toEqual([501, []]);
  await dev.next(/suggest" would serve 1 more operation\./);
});

test('an overlay takes effect when it is added or removed, and a broken one changes nothing', async () => {
  const root = newProject();
  const { add, find } = await start(root);
  await add('Emma');
  const file = join(root, 'openapi.stack.yaml');
  const write = (field: string) => {
    const update = { 'x-action': { kind: 'list', entity: 'Book', parameters: { q: { search: [field] } } } };
    const actions = [{ target: "$.paths['/books/search'].get", update }];
    writeFileSync(file, JSON.stringify({ overlay: '1.0.0', info: { title: 'Settings', version: '1' }, actions }));
  };

  write('title');
  await dev.next(/Reloaded in .*openapi\.stack\.yaml/);
  expect(await find('/books/search?q=emma')).toEqual(['Emma']);

  write('missing');
  await dev.next(/Reload failed[^]*missing/);
  expect(await find('/books/search?q=emma')).toEqual(['Emma']);

  rmSync(file);
  await dev.next(/Reloaded in /);
  expect([await find('/books/search?q=emma'), await find('/books')]).toEqual([501, ['Emma']]);
});
