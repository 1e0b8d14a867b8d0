import { planApi, type PlanOptions } from '../../lib/model';
import { readSpec } from '../../lib/spec/read';
import { SCHEMES, specWith } from '../support/specs';

const plan = (operations: Record<string, object>, options?: PlanOptions) =>
  planApi(readSpec(specWith(operations, SCHEMES)), options);
const codes = (operations: Record<string, object>) => plan(operations).warnings.map(({ code }) => code);
const secure = { security: [{ bearer: [] }] };

test.each([
  ['/', 'GET /'],
  ['/shelves/', 'GET /shelves'],
  ['/a//b', 'GET /a/b'],
  ['/shelves/{shelf-code}/books', 'GET /shelves/{p2}/books'],
  ['/v1/events:batch', 'GET /v1/events:batch'],
  ['/files/{name}.json', 'GET /files/{p2}'],
  ['/{a}-{b}/x', 'GET /{p1}/x'],
  ['/users/@me', 'GET /users/{p2}'],
  ['/bücher', 'GET /{p1}'],
  ['/search?q=1', 'GET /search'],
])('%s is deployed as %s', (path, key) => {
  expect(plan({ [`GET ${path}`]: {} }).routes.map((route) => route.key)).toEqual([key]);
});

test('a fragment is dropped, unless it alone tells two operations apart', () => {
  const { operations } = plan({ 'GET /a': {}, 'GET /a#other': {}, 'PUT /a#write': {} });
  expect(operations.map(({ path }) => path)).toEqual(['/a', '/a%23other', '/a']);
  expect(operations[1].variables).toEqual([{ name: 'p1', parts: [{ literal: 'a#other' }] }]);
});

test('a base path goes before every route', () => {
  const { routes, operations } = plan({ 'GET /': {}, 'GET /a/{id}': {} }, { basePath: 'v1/' });
  expect(routes.map(({ key }) => key)).toEqual(['GET /v1', 'GET /v1/a/{p3}']);
  expect(operations.map(({ path }) => path)).toEqual(['/', '/a/{id}']);
  expect(() => plan({ 'GET /': {} }, { basePath: '/{tenant}' })).toThrow(
    'basePath "/{tenant}" must be a path such as /v1',
  );
});

test('on a shared route the most specific operation comes first, whatever the order of the spec', () => {
  const paths = ['/f/$all', '/f/{name}.tar.gz', '/f/{name}.gz', '/f/{name}'];
  for (const order of [paths, [...paths].reverse()]) {
    const [route] = plan(Object.fromEntries(order.map((path) => [`GET ${path}`, {}]))).routes;
    expect(route.operations.map(({ path }) => path)).toEqual(paths);
  }
});

test('a route shared across tags goes to the secure tag, and leaves tokens to the function', () => {
  const { routes, functions, warnings } = plan({
    'GET /f/{a}.csv': { tags: ['open'] },
    'GET /f/{a}.json': { tags: ['staff'], ...secure },
  });
  expect(routes).toMatchObject([{ tag: 'staff' }]);
  expect(routes[0].authorizer).toBeUndefined();
  expect(functions.map(({ tag }) => tag)).toEqual(['open', 'staff']);
  expect(warnings.map(({ code }) => code)).toContain('sharedRoute');
});

test('two paths that match the same requests are an error only if their security differs', () => {
  expect(codes({ 'GET /a/{x}': {}, 'GET /a/{y}': {} })).toContain('twinPath');
  expect(() => plan({ 'GET /a': {}, 'GET /a/': secure })).toThrow('match the same requests but differ in security');
});

test('a widened route that takes requests from another is reported', () => {
  expect(codes({ 'GET /files/{name}.json': {}, 'GET /{tenant}/config': {} })).toContain('hiddenPath');
  expect(codes({ 'GET /Me/Trips({id})': {}, "GET /People('{name}')/Trips": {} })).not.toContain('hiddenPath');
});

test('tags that differ only in case or punctuation get modules that differ on any file system', () => {
  const tags = ['Books', 'books', 'a/b', 'a b', 'Bücher', '***'];
  const { functions } = plan(Object.fromEntries(tags.map((tag, index) => [`GET /${index}`, { tags: [tag] }])));
  expect(new Set(functions.map(({ module }) => module.toLowerCase())).size).toBe(tags.length);
  expect(functions.find(({ tag }) => tag === 'Bücher')!.module).toBe('Bücher');
});
