import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'yaml';
import { SpecError } from '../../lib/spec/diagnostics';
import { Budget } from '../../lib/spec/limits';
import { readSpec } from '../../lib/spec/read';
import { parseJson } from '../../lib/spec/source/json';
import { Source } from '../../lib/spec/source/node';
import { bare, codesOf, errorsOf, linesOf, ref, withSchemas, write, yaml } from './support';

const TEXT = `openapi: 3.0.3
info:
  title: Bücherei 📚
  version: '1'
  description: |
    Two
    lines
paths:
  /books:
    get: { tags: [Bücher], responses: { 200: { description: OK } } }
`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const utf32 = (text: string) => Buffer.from(Uint32Array.from([...text], (one) => one.codePointAt(0)!).buffer);

describe('files as editors save them', () => {
  const clean = bare(readSpec(yaml(TEXT)));

  test('the clean file', () => {
    expect(clean).toMatchObject({ title: 'Bücherei 📚', description: 'Two\nlines\n' });
    expect(clean.operations).toMatchObject([{ tags: ['Bücher'], responses: [{ status: '200' }] }]);
  });

  test.each<[string, string, string | Buffer]>([
    ['a byte-order mark', 'a.yaml', `\uFEFF${TEXT}`],
    ['CRLF', 'a.yaml', TEXT.replaceAll('\n', '\r\n')],
    ['CR', 'a.yaml', TEXT.replaceAll('\n', '\r')],
    ['UTF-16', 'a.yaml', utf16(`\uFEFF${TEXT}`)],
    ['UTF-16 without a mark', 'a.yaml', utf16(TEXT)],
    ['big-endian UTF-16', 'a.yaml', utf16(`\uFEFF${TEXT}`).swap16()],
    ['UTF-32', 'a.yaml', utf32(`\uFEFF${TEXT}`)],
    ['YAML named as JSON', 'a.JSON', TEXT],
    ['JSON named as YAML', 'a.yml', JSON.stringify(parse(TEXT), null, '\t')],
    ['document markers', 'a', `%YAML 1.1\n---\n${TEXT}---\n`],
    ['a decomposed accent in a tag', 'a.yaml', TEXT.replace('[Bücher]', '[Bu\u0308cher]')],
  ])('%s', (_, name, content) => {
    expect(bare(readSpec(write({ [name]: content })))).toEqual(clean);
  });

  test.each<[string | Buffer, RegExp]>([
    [Buffer.from(TEXT, 'latin1'), /^3:11 .*not UTF-8/],
    [Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 0xff]), /not a text file/],
    ['', /is empty/],
    ['name: Dune', /not an OpenAPI document/],
    ['openapi: 4.0.0', /^1:1 .*not a supported version/],
    [`${TEXT}---\n${TEXT}`, /^11:1 A second YAML document/],
    ['```yaml\n' + TEXT + '```', /^1:1 .*code fence/],
    [TEXT.replace('openapi: ', 'openapi:\u00A0'), /^1:9 .*no-break space/],
    [TEXT.replace('  title', '\ttitle'), /^3:1 .*Indent with spaces/],
    ['openapi: 3.0.3\npaths: *none', /^2:8 No anchor &none/],
    ['openapi: 3.0.3\nx-a: &a [*a]', /^2:10 .*inside its own anchor/],
    ['{"openapi": "3.0.3",\n}', /^1:20 .*trailing comma/],
    ['{"openapi": "3.0.3",\n // why\n "security": []}', /^2:2 .*a comment/],
    ['{"openapi": "3.0', /^1:13 .*no closing quote/],
  ])('names the cause of fault %#', (content, cause) => {
    expect(linesOf(write({ 'a.yaml': content }))).toEqual([expect.stringMatching(cause)]);
  });

  test('a path that is no file', () => {
    const folder = dirname(yaml(TEXT));
    expect(errorsOf(join(folder, 'openapi.yml'))[0].message).toMatch(/does not exist. Did you mean "openapi.yaml"/);
    expect(errorsOf(folder)[0].message).toMatch(/is not a file/);
    expect(errorsOf('https://example.com/openapi.yaml')[0].message).toMatch(/never fetched/);
  });
});

describe('YAML', () => {
  test.each(['1.10', '2019-10-13', '007'])('an unquoted version %s stays as written', (version) => {
    const api = readSpec(yaml(`openapi: 3.0\ninfo: { version: ${version} }`));
    expect(api.version).toBe(version);
    expect(api.document()).toEqual({ openapi: '3.0.0', info: { version } });
  });

  test('own keys win over merged ones, and earlier merged ones over later', () => {
    const { schemas } = readSpec(
      yaml(`openapi: 3.0.3
x-a: &a { type: string, minLength: 1, maxLength: 9 }
x-b: &b { <<: *a, minLength: 2, format: email }
components: { schemas: { Name: { maxLength: 5, <<: [*b, *a], enum: [no, 1.50, 2020-01-02] } } }`),
    );
    expect(bare(schemas).Name).toEqual({
      type: ['string'],
      format: 'email',
      minLength: 2,
      maxLength: 5,
      enum: ['no', '1.50', '2020-01-02'],
    });
  });
});

test.each([
  'openapi: 3.0.3\ncomponents: { schemas: { Id: { maximum: 9223372036854775807, enum: [-9007199254740993, 1] } } }',
  '{"openapi":"3.0.3","components":{"schemas":{"Id":{"maximum":9223372036854775807,"enum":[-9007199254740993,1]}}}}',
])('large integers stay exact: %s', (text) => {
  const api = readSpec(yaml(text));
  expect(bare(api.schemas).Id).toEqual({ maximum: 9223372036854775807n, enum: [-9007199254740993n, 1] });
  expect(JSON.stringify(api.document())).toContain('"maximum":9223372036854776000');
});

test('a repeated key is an error where it would lose something', () => {
  const json = '{"openapi": "3.0.3", "security": [{"a": []}],\n"security": []}';
  expect(linesOf(yaml(json))).toEqual(['2:1 The key "security" is already on line 1. Keep one of the two.']);
  expect(codesOf(readSpec(yaml('openapi: 3.0.3\ninfo: { title: A, title: B }')))).toEqual(['duplicateKey']);
});

describe('our JSON parser', () => {
  const parsed = (text: string) => parseJson(new Source(new Budget(''), 'a.json', text)).data;
  const rounded = (value: unknown) => JSON.stringify(value, (_, one) => (typeof one === 'bigint' ? Number(one) : one));

  test('agrees with JSON.parse, on whole texts and on damaged ones', () => {
    const damage = fc.option(fc.tuple(fc.nat(), fc.constantFrom('', '"', '\\', ',', '}', '0', '\n', '-')));
    fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), damage, (whole, change) => {
        const at = (change?.[0] ?? 0) % whole.length;
        const text = change ? whole.slice(0, at) + change[1] + whole.slice(at + 1) : whole;
        let expected;
        try {
          expected = JSON.parse(text);
        } catch {
          return expect(() => parsed(text)).toThrow(SpecError);
        }
        expect(rounded(parsed(text))).toBe(JSON.stringify(expected));
      }),
      { seed: 1, numRuns: 1500 },
    );
  });
});

describe('a document given as an object', () => {
  test('may be frozen, cyclic and hold dates', () => {
    const book: any = { type: 'object', properties: { since: { type: 'string', default: new Date('2020-01-02') } } };
    const tree: any = { type: 'array' };
    tree.items = tree;
    Object.assign(book.properties, { sequel: book, tree, nothing: undefined });
    const document = { ...withSchemas({ Book: book }), info: { version: new Date('2019-10-13') } };
    [document, book, book.properties, tree].forEach(Object.freeze);

    const api = readSpec(document);
    expect(api).toMatchObject({ version: '2019-10-13', files: [] });
    expect(bare(api.schemas).Book.properties).toEqual({
      since: { type: ['string'], default: '2020-01-02' },
      sequel: { $ref: 'Book' },
      tree: { type: ['array'], items: { $ref: 'BookTree' } },
    });
    expect(JSON.parse(JSON.stringify(api.document())).components.schemas.Book.properties.sequel).toEqual(ref('Book'));
  });

  test('has its faults placed by pointer', () => {
    expect(() => readSpec(withSchemas({ Book: ref('None') }))).toThrow(/^#\/components\/schemas\/Book\/\$ref: /);
  });
});
