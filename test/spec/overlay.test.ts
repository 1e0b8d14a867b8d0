import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { publishedDocument } from '../../lib/codegen/published-document';
import { compile } from '../../lib/constructs/compile';
import { findTarget } from '../../lib/spec/overlay/targets';
import { readSpec } from '../../lib/spec/read';
import { specWith } from '../support/specs';
import { codesOf, errorsOf, ref, write } from './support';

const json = (schema: object) => ({ description: 'OK', content: { 'application/json': { schema } } });
const book = { type: 'object', required: ['id'], properties: { id: { type: 'string' }, title: { type: 'string' } } };
const SPEC = specWith(
  {
    'POST /books': { tags: ['a', 'b', 'c'], requestBody: json(ref('Book')), responses: { 201: json(ref('Book')) } },
    'GET /books/{id}': { summary: 'Old', responses: { 200: json(ref('Book')) } },
  },
  { components: { schemas: { Book: book } } },
);

const overlay = (actions: object[], version = '1.1.0') => ({ overlay: version, actions });
const apply = (...actions: object[]): any => readSpec(SPEC, { overlays: [overlay(actions)] }).document();
const beside = (text: string): string => write({ 'api.json': JSON.stringify(SPEC), 'api.stack.yaml': text });
const faultsOf = (spec: string): string[] =>
  errorsOf(spec).map(({ at, message }) => `${basename(at?.file ?? '')}:${at?.line} ${message}`);
const HEAD = 'overlay: 1.1.0\nactions:\n';

describe('actions', () => {
  test('update merges objects, joins lists and replaces single values', () => {
    const update = { required: ['title'], properties: { title: { type: 'integer', minimum: 1 } } };
    expect(apply({ target: '$.components.schemas.Book', update }).components.schemas.Book).toEqual({
      type: 'object',
      required: ['id', 'title'],
      properties: { id: { type: 'string' }, title: { type: 'integer', minimum: 1 } },
    });
    expect(book.required).toEqual(['id']);
  });

  test('a list as the target gains an item or a list, and a single value is replaced', () => {
    const { paths } = apply(
      { target: '$..tags', update: 'd' },
      { target: '$..tags', update: ['e', 'f'] },
      { target: "$.paths.*[?@.summary == 'Old'].summary", update: 'New' },
    );
    expect(paths['/books'].post.tags).toEqual([...'abcdef']);
    expect(paths['/books/{id}'].get.summary).toBe('New');
  });

  test('remove takes out members and items, and later actions see the result', () => {
    const { paths } = apply(
      { target: "$..tags[?match(@, 'a|b')]", remove: true },
      { target: '$..tags[0]', update: 'z' },
      { target: "$.paths['/books/{id}']", remove: true },
    );
    expect(Object.keys(paths)).toEqual(['/books']);
    expect(paths['/books'].post.tags).toEqual(['z']);
  });

  test('copy merges a node into its target, even into itself', () => {
    const { schemas } = apply(
      { target: '$.components.schemas', update: { Draft: {} } },
      { target: '$.components.schemas.Draft', copy: '$.components.schemas.Book' },
      { target: '$.components.schemas.Draft.properties.title', copy: '$.components.schemas.Draft' },
    ).components;
    expect(schemas.Book).toEqual(book);
    expect(schemas.Draft.properties.title).toEqual(book);
  });

  test('filters compare and measure objects', () => {
    const { schemas } = apply(
      { target: '$.components.schemas', update: { Other: { properties: { title: { type: 'string' } } } } },
      { target: '$.components.schemas[?length(@.properties) == 1]', update: { title: 'Small' } },
      {
        target: '$.components.schemas.Book.properties[?@ == $.components.schemas.Other.properties.title]',
        remove: true,
      },
    ).components;
    expect([schemas.Book.title, schemas.Other.title, schemas.Book.properties]).toEqual([undefined, 'Small', {}]);
  });

  test('a member of another kind is replaced in 1.0, and refused in 1.1', () => {
    const actions = [{ target: '$.info', update: { title: { en: 'A' } } }];
    expect(readSpec(SPEC, { overlays: [overlay(actions, '1.0.0')] }).document().info).toMatchObject(actions[0].update);
    expect(() => apply(...actions)).toThrow('This is an object, but #/info/title is a single value');
  });

  test('an update beside remove is reported', () => {
    const overlays = [overlay([{ target: '$..summary', remove: true, update: 'x' }])];
    expect(codesOf(readSpec(SPEC, { overlays }))).toEqual(['ignoredValue']);
  });

  test('an overlay can mend a spec that cannot be read without it', () => {
    const broken = specWith({ 'GET /a': { responses: { 200: json(ref('Book')) } } });
    const overlays = [overlay([{ target: '$', update: { components: SPEC.components } }])];
    expect([...readSpec(broken, { overlays }).schemas.keys()]).toEqual(['Book']);
  });

  test('a property may have the name of a setting', () => {
    const { Book } = apply({ target: '$..properties', update: { owner: { type: 'string' } } }).components.schemas;
    expect(Book.properties.owner).toEqual({ type: 'string' });
  });

  test('Swagger 2.0 is targeted as it is written', () => {
    const swagger = { swagger: '2.0', paths: {}, definitions: { Book: book, 'models.Art': {}, 'models.Book': {} } };
    const read = (target: string) => readSpec(swagger, { overlays: [overlay([{ target, update: { title: 'B' } }])] });
    expect(read('$.definitions.Book').schemas.get('Book')?.title).toBe('B');
    expect(() => read('$.definitions.models.Book')).toThrow("$.definitions['models.Book']");
    expect(() => read('$.components.schemas.Book')).toThrow('Swagger 2.0 has $.definitions.');
  });
});

describe('which overlays apply', () => {
  const tagging = (tag: string) => stringify(overlay([{ target: '$..tags', update: tag }]));
  const spec = beside(tagging('own'));
  const [own, other] = [join(dirname(spec), 'api.stack.yaml'), join(dirname(spec), 'other.yaml')];
  writeFileSync(other, tagging('other'));
  const added = (options: object) => readSpec(spec, options).operations[0].tags.slice(3);

  test('the one beside the spec comes first, unless it is listed', () => {
    expect(added({})).toEqual(['own']);
    expect(added({ overlays: [other] })).toEqual(['own', 'other']);
    expect(added({ overlays: [other, own] })).toEqual(['other', 'own']);
    expect(readSpec(spec, { overlays: [other] }).files).toEqual([spec, own, other]);
  });

  test('a draft stands in for it', () => {
    expect(added({ draftOverlay: tagging('draft'), overlays: [other] })).toEqual(['draft', 'other']);
  });

  test('a missing one and a near name are errors', () => {
    expect(() => added({ overlays: [`${other}x`] })).toThrow('does not exist');
    const near = write({ 'api.json': JSON.stringify(SPEC), 'api.stack.yml': tagging('x') });
    expect(() => readSpec(near)).toThrow('Rename it to api.stack.yaml');
  });

  test('the JSONPath library is loaded only for an overlay', () => {
    jest.isolateModules(() => {
      jest.doMock('json-p3', () => {
        throw new Error('loaded');
      });
      const fresh = require('../../lib/spec/read');
      expect(fresh.readSpec(SPEC).operations).toHaveLength(2);
      expect(() => fresh.readSpec(spec)).toThrow('loaded');
      jest.dontMock('json-p3');
    });
  });
});

describe('faults point at the line of the overlay', () => {
  test.each([
    ['- target: $.components.schemas.Bok\n  update: {}', 3, 'has no "Bok". Did you mean "Book"?'],
    ["- target: $.paths['/gone']\n  remove: true", 3, 'matches nothing'],
    ["- target: $.paths.*[?@.operationId == 'x']\n  remove: true", 3, 'matches nothing. Nothing in $.paths[*] passes'],
    ['- target: $..schema.properties\n  update: {}', 3, 'It is a $ref'],
    ['- target: $.paths./books\n  update: {}', 3, 'is not a valid JSONPath'],
    ['- target: $.info\n  updates: {}', 4, 'Did you mean "update"?'],
    ['- target: $.info\n  update:\n  x-entity: {}', 5, 'Indent it under'],
    ['- target: $.info\n  update:', 4, '"update" is empty'],
    ['- target: $.info', 3, 'needs "update", "copy" or "remove"'],
    ['- target: $.components.schemas.Book\n  update:\n    owner: userId', 5, 'inside "x-entity" on a schema'],
    ['- target: $.components.schemas.Book\n  update:\n    id: title', 5, 'inside "x-entity" on a schema'],
    ['- target: $.paths.*.get\n  update:\n    when: { a: b }', 5, 'inside "x-action" on an operation'],
    ["- target: $.paths['/book']\n  remove: true", 3, '"/books"? Correct it, or delete this action'],
    ['- update: {}', 3, 'needs a "target"'],
    ['- target: $.info\n  remove: title', 4, 'true or false'],
    ['- target: $.info\n  copy: $.paths.*', 4, 'this selects 2'],
    ['- target: $.info\n  update: {}\n  copy: $.info', 5, 'not both'],
    ['- target: $\n  remove: true', 3, 'A whole file'],
    ['- target: $.info\n  update:\n    x-entity: {}', 5, 'Put it on a schema'],
    ['- target: $..parameters[0].in\n  update: pth', 4, 'pth'],
    ['- target: $..properties\n  update:\n    a:\n      $ref: "#/nope"', 6, 'leads nowhere'],
  ])('%j', (actions, line, message) => {
    const faults = faultsOf(beside(HEAD + actions));
    expect(faults).toEqual([expect.stringContaining(message)]);
    expect(faults[0]).toMatch(new RegExp(`^api.stack.yaml:${line} `));
  });

  test.each([
    ['', 'This file is empty'],
    ['openapi: 3.1.0', 'not an OpenAPI Overlay'],
    ['overlay: 2.0.0', 'not supported'],
    ['overlay: 1.0.0', 'needs "actions"'],
  ])('a document of %j', (text, message) => {
    expect(faultsOf(beside(text))).toEqual([expect.stringContaining(message)]);
  });

  test('a wrong setting is found at its own line, and a right one stays out of the published spec', () => {
    const setting = `${HEAD}- target: $.components.schemas.Book\n  update:\n    x-entity:\n`;
    expect(() => compile({ spec: beside(`${setting}      id: id\n      uniqe: [title]`) })).toThrow(
      /api\.stack\.yaml:7:7: .*uniqe/,
    );
    const { plan } = compile({ spec: beside(`${setting}      unique: [title]`) });
    expect(plan.api.schemas.get('Book')?.entity?.value).toEqual({ unique: ['title'] });
    expect(JSON.stringify(publishedDocument(plan))).not.toContain('x-entity');
  });
});

describe('a spec of several files', () => {
  const split = (actions: object[]): string =>
    write({
      'api.yaml': stringify({
        openapi: '3.0.3',
        paths: { '/books': { $ref: 'paths/books.yaml' } },
        components: { schemas: { Shelf: { $ref: 'schemas/rack.yaml' } } },
      }),
      'api.stack.yaml': stringify(overlay(actions)),
      'paths/books.yaml': stringify({ get: { responses: { 200: json({ $ref: '../schemas/Book.yaml' }) } } }),
      'schemas/Book.yaml': stringify({ type: 'object', properties: { sequel: { $ref: 'Book.yaml' } } }),
      'schemas/rack.yaml': stringify({ type: 'object' }),
    });

  test('is targeted as one document', () => {
    const api = readSpec(
      split([
        { target: "$.paths['/books'].get", update: { 'x-groups': ['admin'] } },
        { target: '$.components.schemas.Book.properties', update: { shelf: ref('Shelf') } },
        { target: "$..[?@.type == 'object']", update: { required: ['id'] } },
      ]),
    );
    expect(api.operations[0].groups?.value).toEqual(['admin']);
    expect(api.operations[0].groups?.locate().file).toMatch(/api\.stack\.yaml$/);
    expect(api.schemas.get('Book')?.properties?.shelf).toMatchObject({ $ref: 'Shelf' });
    expect([...api.schemas].map(([name, { required }]) => [name, required])).toEqual([
      ['Shelf', ['id']],
      ['Book', ['id']],
    ]);
  });

  test('each operation and schema has a target', () => {
    const api = readSpec(split([]));
    const [operation] = api.operations;
    const parts = [operation, operation.responses[0].content[0].schema!, ...api.schemas.values()];
    expect(parts.map((part) => findTarget(api, part))).toEqual([
      "$.paths['/books'].get",
      "$.paths['/books'].get.responses['200'].content['application/json'].schema",
      '$.components.schemas.Shelf',
      '$.components.schemas.Book',
    ]);
  });

  test('a copy keeps the meaning of its $refs', () => {
    const api = readSpec(
      split([
        { target: '$.paths', update: { '/novels': {} } },
        { target: "$.paths['/novels']", copy: "$.paths['/books']" },
        { target: "$.paths['/books'].get", remove: true },
      ]),
    );
    expect(api.operations.map(({ path }) => path)).toEqual(['/novels']);
    expect(api.operations[0].responses[0].content[0].schema).toMatchObject({ $ref: 'Book' });
  });
});
