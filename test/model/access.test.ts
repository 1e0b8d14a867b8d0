import { planApi, type PlanOptions } from '../../lib/model';
import { readSpec } from '../../lib/spec/read';
import { SCHEMES, specWith } from '../support/specs';

const plan = (operation: object, rest: object = {}, options?: PlanOptions) =>
  planApi(readSpec(specWith({ 'GET /a': { operationId: 'getA', ...operation } }, { ...SCHEMES, ...rest })), options);
const bearer = [{ bearer: [] }];
const own = (kind: 'jwt' | 'lambda' | 'iam'): PlanOptions => ({ authorizers: { key: { name: 'scheme:key', kind } } });

test.each<[string, object, object, string]>([
  ['nothing', {}, {}, 'none'],
  ['a secure tag', { tags: ['aSecure'] }, {}, 'required'],
  ['a secure second tag', { tags: ['a', 'bSecure'] }, {}, 'required'],
  ['a secure tag, under an empty global security', { tags: ['aSecure'] }, { security: [] }, 'required'],
  ['a secure tag, under an optional global security', { tags: ['aSecure'] }, { security: [{}, ...bearer] }, 'required'],
  ['global security', {}, { security: bearer }, 'required'],
  ['its own security', { security: bearer }, {}, 'required'],
  ['security: [] under global security', { security: [] }, { security: bearer }, 'none'],
  ['security: [{}]', { security: [{}] }, { security: bearer }, 'none'],
  ['an empty alternative', { security: [{}, ...bearer] }, {}, 'optional'],
  ['x-groups alone', { 'x-groups': ['admin'] }, {}, 'required'],
  ['x-groups on its tag', { tags: ['a'] }, { tags: [{ name: 'a', 'x-groups': ['admin'] }] }, 'required'],
])('an operation with %s', (_, operation, rest, auth) => {
  const { operations, routes } = plan(operation, rest);
  expect(operations[0].access.auth).toBe(auth);
  expect(routes[0].authorizer).toBe(auth === 'required' ? 'cognito' : undefined);
});

test('secureTags secures a tag, and the tag of untagged operations', () => {
  expect(plan({ tags: ['a'] }, {}, { secureTags: ['a'] }).operations[0].access.auth).toBe('required');
  expect(plan({}, {}, { secureTags: ['default'] }).operations[0].access.auth).toBe('required');
});

test.each<[object, PlanOptions, string]>([
  [
    { tags: ['aSecure'], security: [] },
    {},
    'getA lets anonymous callers in by its "security", but its tag "aSecure" is secure',
  ],
  [{ tags: ['a'], security: [{}, ...bearer] }, { secureTags: ['a'] }, 'but its tag "a" is secure'],
  [{ 'x-groups': ['admin'], security: [] }, {}, 'but x-groups applies to it'],
  [{ tags: ['orders'] }, { secureTags: ['order'] }, 'no operation has that tag. Did you mean "orders"?'],
  [{ 'x-groups': [] }, {}, 'x-groups is empty'],
  [{ 'x-groups': ['shop staff'] }, {}, 'with no spaces'],
  [{ 'x-groups': ['{{resolve:ssm:a}}'] }, {}, 'or braces'],
  [{}, { authorizers: { kee: { name: 'scheme:kee', kind: 'iam' } } }, 'Did you mean "key"?'],
  [{ security: [{ key: [], bearer: [] }] }, own('lambda'), 'requires "key" and "bearer" together'],
  [{ security: [{ key: [] }, ...bearer] }, own('lambda'), 'also accepts another authorizer'],
  [{ security: [{}, { key: [] }] }, own('iam'), 'also accepts anonymous callers'],
  [{ security: [{ key: ['read'] }] }, own('iam'), 'demands scopes'],
  [{ security: [{ key: [] }], 'x-groups': ['admin'] }, own('jwt'), 'demands groups'],
])('synth stops on %j with %j', (operation, options, message) => {
  expect(() => plan(operation, {}, options)).toThrow(message);
});

test.each(['key', 'basic'])('the %s scheme needs a Cognito token, with a warning', (scheme) => {
  const { routes, warnings } = plan({ security: [{ [scheme]: [] }] });
  expect(routes[0].authorizer).toBe('cognito');
  expect(warnings.find(({ code }) => code === 'schemeReplaced')!.message).toContain(`"${scheme}"`);
});

describe('scopes', () => {
  const many = (count: number, prefix = 's') => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
  const withScopes = (...requirements: string[][]) => plan({ security: requirements.map((oauth) => ({ oauth })) });

  test('a route lists only scopes that no rightful caller can lack', () => {
    expect(withScopes(['a', 'b'], ['c']).routes[0].scopes).toEqual(['api/a', 'api/b', 'api/c']);
    expect(withScopes(['a'], []).routes[0].scopes).toEqual([]);
    expect(withScopes(many(11)).routes[0].scopes).toEqual(['api/s0']);
    expect(withScopes(...many(11).map((scope) => [scope])).routes[0].scopes).toEqual([]);
  });

  test('each gets a distinct name that Cognito can issue', () => {
    const { scopes } = withScopes([
      'read',
      'api/read',
      'https://example.com/auth/books',
      'a b',
      'a%20b',
      'end/',
      'é',
      'openid',
      '{{resolve:ssm:a/b}}',
    ]).security;
    expect(Object.fromEntries(scopes.map(({ name, issued }) => [name, issued]))).toEqual({
      read: 'api/read',
      'api/read': 'api/api%2fread',
      'https://example.com/auth/books': 'https://example.com/auth/books',
      'a b': 'api/a%20b',
      'a%20b': 'api/a%2520b',
      'end/': 'api/end%2f',
      é: 'api/%c3%a9',
      openid: 'openid',
      '{{resolve:ssm:a/b}}': 'api/%7b%7bresolve:ssm:a%2fb%7d%7d',
    });
  });

  test('many are spread over servers and clients, and no requirement is split', () => {
    const requirements = many(6, 'r').map((prefix) => many(20, `${prefix}-`));
    const { scopes, clientScopes } = withScopes(...requirements).security;
    expect(scopes.filter(({ custom }) => custom!.server === 'api')).toHaveLength(100);
    expect(Math.max(...clientScopes.map(({ length }) => length))).toBeLessThanOrEqual(47);
    for (const names of requirements) {
      expect(clientScopes.some((client) => names.every((name) => client.some((scope) => scope.name === name)))).toBe(
        true,
      );
    }
  });
});
