import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { LocalApi } from 'cdk-openapi-stack/testing';
import { specFromFile } from '../../lib/cli/init/spec-files';
import { readSpec } from '../../lib/spec/read';
import { folderWith, serve } from '../support/serve';
import { write } from './support';

const DOCUMENT = `{ openapi: '3.1.0', info: { title: 'Code', version: '1' }, paths: {} }`;

async function call(api: LocalApi, sub: string, method: string, path: string, body?: object) {
  const headers = { authorization: `Bearer ${await api.token({ sub })}`, 'content-type': 'application/json' };
  const response = await fetch(api.url + path, { method, headers, body: JSON.stringify(body) });
  return { status: response.status, body: (await response.json()) as any };
}

describe('a module as the spec', () => {
  test.each([
    ['api.cjs', `console.log('noise'); setInterval(() => {}, 1000); module.exports = ${DOCUMENT};`],
    ['api.mjs', `export default await Promise.resolve(${DOCUMENT});`],
    ['api.ts', `export default async (): Promise<object> => (${DOCUMENT});`],
  ])('%s gives its document', (name, text) => {
    expect(readSpec(write({ [name]: text })).title).toBe('Code');
  });

  test('its imports are its files, its overlay applies, and a change is seen', () => {
    const spec = write({
      'api.ts': `import { Tree } from '@/tree';\nexport default { ...${DOCUMENT}, components: { schemas: { Tree } } };`,
      'src/tree.ts': `export const Tree: any = { properties: {} };\nTree.properties.parent = Tree;`,
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'api.stack.yaml': 'overlay: 1.1.0\nactions:\n  - { target: $.info.title, update: Overlaid }',
    });
    const api = readSpec(spec);
    expect(api.files.map((file) => basename(file))).toEqual(['api.ts', 'tree.ts', 'api.stack.yaml']);
    expect(api.title).toBe('Overlaid');
    expect(api.schemas.get('Tree')?.properties?.parent).toEqual({ $ref: 'Tree' });
    writeFileSync(join(dirname(spec), 'src/tree.ts'), `export const Tree = { type: 'string' };`);
    expect(readSpec(spec).schemas.get('Tree')?.type).toEqual(['string']);
  });

  test.each([
    ['export default {\n  a: ;\n};', /api\.ts:2:6: Unexpected ";"/],
    ["const a: number = 1;\nthrow new Error('No title.');", /api\.ts:2:7: This module failed: No title\./],
    ["import 'no-such-package';", /This module failed: Cannot find module 'no-such-package'/],
    [`export const document = ${DOCUMENT};`, /It has document\. Write "export default document"/],
    ['process.exit(3);', /stopped before it gave a document\. It ended with code 3/],
    [`export default { ...${DOCUMENT}, tags: 1 };`, /api\.ts#\/tags: "tags" must be a list/],
  ])('%j is refused', (text, message) => {
    expect(() => readSpec(write({ 'api.ts': text }))).toThrow(message);
  });
});

describe('zod-openapi', () => {
  const spec = join(__dirname, 'fixtures/zod/api.ts');

  test('its schemas validate requests, and carry our settings', async () => {
    const api = await serve(spec);
    try {
      expect((await call(api, 'ann', 'POST', '/notes', { text: '' })).status).toBe(400);
      const { body } = await call(api, 'ann', 'POST', '/notes', { text: 'Milk' });
      expect((await call(api, 'ann', 'GET', '/notes')).body).toEqual([{ id: body.id, text: 'Milk' }]);
      expect((await call(api, 'bob', 'GET', `/notes/${body.id}`)).status).toBe(404);
    } finally {
      await api.stop();
    }
  });

  test('init copies the module with its imports, and depends on its packages', () => {
    const names = ['api.ts', 'models.ts'];
    const folder = folderWith(
      Object.fromEntries(names.map((one) => [one, readFileSync(join(spec, '..', one), 'utf8')])),
    );
    symlinkSync(join(__dirname, '../../node_modules'), join(folder, 'node_modules'), 'junction');
    const { files, packages } = specFromFile(join(folder, 'api.ts'), join(folder, 'app'));
    expect([...files.keys()]).toEqual(['spec/api.ts', 'spec/models.ts']);
    expect(packages).toEqual({ zod: expect.stringMatching(/^\^4/), 'zod-openapi': expect.stringMatching(/^\^\d/) });
  });
});

// openapi.yaml is what @typespec/openapi3 1.11 emits for main.tsp.
test("TypeSpec's output gets an owner and a transition from an overlay", async () => {
  const api = await serve(join(__dirname, 'fixtures/typespec/openapi.yaml'));
  try {
    const { body } = await call(api, 'ann', 'POST', '/tasks', { title: 'Write' });
    const finish = (sub: string) => call(api, sub, 'POST', `/tasks/${body.id}/finish`);
    expect(body.status).toBe('open');
    expect((await finish('bob')).status).toBe(404);
    expect((await finish('ann')).body).toEqual({ ...body, status: 'done' });
    expect((await finish('ann')).status).toBe(409);
  } finally {
    await api.stop();
  }
});
