import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from '../../lib/codegen/generate';
import { compile, readInputs } from '../../lib/constructs/compile';
import { copyParts } from '../../lib/codegen/client/library';
import { publishedDocument } from '../../lib/codegen/published-document';
import { typeNames } from '../../lib/codegen/types/names';
import { planApi } from '../../lib/model';
import { readSpec } from '../../lib/spec/read';
import { typeCheck } from '../../scripts/type-check';
import { filesOf, json, object, ref, specOf, text } from './generated';

describe('names', () => {
  const keys = ['Desk.Loan.Model', 'Post.Loan.Model', 'loan_state', 'class', 'page-size', '404', 'Bücher', '書.籍'];

  test('are the schema’s own, or as near as TypeScript allows', () => {
    const names = typeNames(keys);
    expect(keys.map((key) => names.get(key))).toEqual([
      'DeskLoanModel',
      'PostLoanModel',
      'loan_state',
      'Class',
      'PageSize',
      'Schema404',
      'Bücher',
      '書籍',
    ]);
  });

  test('do not change when schemas are added', () => {
    const grown = typeNames(['Model', 'Loan.Model', 'Air.Loan.Model', 'LoanState', 'Desk.Loan.ModelInput', ...keys]);
    for (const [key, name] of typeNames(keys)) expect(grown.get(key)).toBe(name);
  });

  test('stay apart where the spelling would be the same, in whatever order they come', () => {
    const twins = ['DueDate', 'due-date', 'due.date', 'due date', '!', '?'];
    expect(new Set(typeNames(twins).values()).size).toBe(twins.length);
    expect(typeNames(twins).get('DueDate')).toBe('DueDate');
    expect(typeNames([...twins].reverse())).toEqual(typeNames(twins));
  });
});

describe('the output', () => {
  const schemas = {
    Book: {
      ...object({ isbn: { ...text, description: 'As printed.', deprecated: true } }),
      description: 'Ask @desk */',
    },
    Author: object({ name: text }),
  };
  const paths = {
    '/featured': {
      get: { operationId: 'featured', summary: 'Of the week', deprecated: true, responses: { 200: json(ref('Book')) } },
    },
  };
  const files = filesOf(specOf(paths, schemas));

  test('carries descriptions and deprecations as harmless comments', () => {
    expect(files.get('schemas.ts')).toContain(
      [
        '/** Ask \\@desk *\\/ */',
        'export type Book = {',
        '  /**',
        '   * As printed.',
        '   * @deprecated',
        '   */',
        '  isbn?: string;',
        '};',
      ].join('\n'),
    );
    for (const name of ['operations.ts', 'server.ts']) {
      expect(files.get(name)).toMatch(/\* Of the week\n[^]*`GET \/featured`\n +\* @deprecated\n +\*\/\n +featured:/);
    }
  });

  test('does not depend on the order of the schemas', () => {
    expect(filesOf(specOf(paths, { Author: schemas.Author, Book: schemas.Book }))).toEqual(files);
  });

  test('holds only the helpers that the spec needs', () => {
    expect(files.get('index.ts')).toContain('function withRetries');
    expect(files.get('index.ts')).not.toMatch(/exactJson|asMultipart|asForm|inPath|inQuery|paged|withKey/);
    expect([...files.keys()]).not.toContain('store.ts');
  });
});

test('the published document keeps apart operations that differ by the query of their paths', () => {
  const get = (operationId: string) => ({ get: { operationId, responses: { 200: json(text) } } });
  const paths = { '/lights?turn=on': get('on'), '/lights?turn=off': get('off') };
  expect(publishedDocument(planApi(readSpec(specOf(paths)))).paths).toMatchObject(paths);
});

test('ASP.NET’s number or string is typed as a number', () => {
  const pattern = '^-?(?:0|[1-9]\\d*)$';
  const schemas = {
    Count: { type: ['integer', 'string'], format: 'int32', pattern },
    Ticks: { type: ['null', 'integer', 'string'], format: 'int64', pattern },
  };
  const files = filesOf(specOf({ '/ticks': { get: { responses: { 200: json(ref('Ticks')) } } } }, schemas));
  expect(files.get('schemas.ts')).toContain('export type Count = number;');
  expect(files.get('schemas.ts')).toMatch(/export type Ticks = (null \| )?number \| bigint( \| null)?;/);
  expect(files.get('index.ts')).toContain('const json = exactJson(');
});

describe('the client’s parts', () => {
  const folder = join(__dirname, '../../lib/codegen/client/parts');
  const exported = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(join(folder, file), 'utf8'))
    .map((source) => Array.from(source.matchAll(/^export (?:async )?\w+ (\w+)/gm), ([, name]) => name!));

  test('compile in any company, with nothing missing, unused or declared twice', () => {
    const core = ['connect', 'MethodFor', 'ClientRoute'];
    const companies = [...exported.map((names) => [...new Set([...core, ...names])]), exported.flat()];
    const modules = companies.map((names, index): [string, string] => {
      // A way to page is only ever an argument of `paged`.
      const used = names.some((name) => /^by(Cursor|Link|Offset|Page)$/.test(name))
        ? new Set([...names, 'paged'])
        : names;
      return [`${index}.ts`, [...copyParts([...used]), `export type { ${[...used].join(', ')} };`].join('\n')];
    });
    expect(typeCheck(new Map(modules))).toEqual([]);
  });

  test('are asked for by names that exist', () => {
    expect(() => copyParts(['asYaml'])).toThrow('No part of the client exports asYaml.');
  });
});

test.each(['petstore', 'guestbook', 'conduit'])('examples/%s/generated is up to date', (example) => {
  const folder = join(__dirname, '../../examples', example);
  const committed = readdirSync(join(folder, 'generated')).map((name) => [
    name,
    readFileSync(join(folder, 'generated', name), 'utf8').replaceAll('\r\n', '\n'),
  ]);
  const [handlers, entities] = ['handlers', 'entities'].map((name) => [join(folder, name)].find(existsSync));
  const { plan } = compile(readInputs({ spec: join(folder, 'openapi.yaml'), handlers, entities }));
  expect(Object.fromEntries(committed)).toEqual(Object.fromEntries(generate(plan)));
});
