import { join } from 'node:path';
import { writeLayout } from '../../lib/model/layout/file/write';
import { render } from '../../lib/runtime/built-ins/output';
import { entity, planOf, raw, spec, type Call, type Short } from '../model/data/shorthand';
import { folderWith } from '../support/serve';
import { act, club, journal, SIGNED_IN } from './specs';

const USER = { id: 'integer !', email: 'string !', username: 'string' };
const CREDENTIALS = { email: 'string !', password: 'string !' };
const account = (fields: object = {}, settings: object = {}) =>
  entity({ ...USER, ...fields }, { account: true, ...settings });
const plan = (calls: Record<string, Call>, schemas: Record<string, Short> = { User: account() }) =>
  planOf(spec(calls, schemas));
const actionOf = (call: Call, schemas?: Record<string, Short>, route = 'POST /x'): any =>
  plan({ [route]: call }, schemas).operations[0]!.inference.action;
const codes = ({ warnings }: ReturnType<typeof planOf>) => warnings.map(({ code }) => code.split(':')[0]);

describe('the response of login', () => {
  const KNOWN = {
    $accessToken: 'A',
    $idToken: 'I',
    $refreshToken: 'R',
    $expiresIn: 60,
    $expiresAt: 'T',
    $expiresAtSeconds: 9,
    id: 7,
    email: 'e',
    username: 'u',
  };
  const answer = (out: Short | undefined, rest: Call = {}) =>
    render(actionOf(act('login', { in: CREDENTIALS, out, status: 200, ...rest })).config.output.body, KNOWN);

  test.each<[Short | undefined, unknown]>([
    ['string', 'A'],
    [
      { access: 'string !', refresh: 'string !' },
      { access: 'A', refresh: 'R' },
    ],
    [{ id_token: 'string !' }, { id_token: 'A' }],
    [
      { idToken: 'string', accessToken: 'string' },
      { idToken: 'I', accessToken: 'A' },
    ],
    [
      { ticket: 'string !', message: 'string' },
      { ticket: 'A', message: 'Signed in.' },
    ],
    [
      { token: 'string !', user_id: 'integer !', email: 'string !' },
      { token: 'A', user_id: 7, email: 'e' },
    ],
    [
      { token: { access: 'string !', expiresAt: 'date-time', exp: 'integer' } },
      { token: { access: 'A', expiresAt: 'T', exp: 9 } },
    ],
    [
      { code: 'integer', data: { jwt: 'string', user: 'User' } },
      { data: { jwt: 'A', user: { id: 7, email: 'e', username: 'u' } } },
    ],
    [
      { token: 'string', user: { id: 'integer', password: 'string !', avatar: 'string' } },
      { token: 'A', user: { id: 7 } },
    ],
    [undefined, { accessToken: 'A', refreshToken: 'R', tokenType: 'Bearer', expiresIn: 60 }],
  ])('%j is %j', (out, expected) => expect(answer(out)).toEqual(expected));

  test('the token may be a header', () => {
    const headers = { Authorization: { required: true, schema: { type: 'string' } } };
    const { output } = actionOf(act('login', { in: CREDENTIALS, out: 'User', headers })).config;
    expect(output.headers).toEqual([['Authorization', 'authorization']]);
  });
});

test.each<[string, Call, RegExp]>([
  [
    'a login with no token',
    act('login', { in: CREDENTIALS, out: { a: 'string', b: 'string' } }),
    /has no token.*\$accessToken/,
  ],
  [
    'a login with no password',
    act('login', { in: { email: 'string !', word: 'string !' } }),
    /has no password.*\$password/,
  ],
  [
    'a captcha',
    act('login', { in: { ...CREDENTIALS, captcha: 'string !' }, out: 'string' }),
    /"captcha" in its request has no known meaning/,
  ],
  [
    'a stray name',
    act({ kind: 'login', fields: { emial: '$email' } }, { in: CREDENTIALS, out: 'string' }),
    /"emial".*Did you mean "email"/,
  ],
  [
    'an unknown role',
    act({ kind: 'login', fields: { email: '$mail' } }, { in: CREDENTIALS }),
    /Did you mean "\$email"/,
  ],
  [
    'a reset by a link alone',
    act('resetPassword', { in: { token: 'string !', password: 'string !' } }),
    /needs to know whose it is/,
  ],
  ['a plain create', act({ kind: 'create', entity: 'User' }, { in: 'User', out: 'User' }), /State x-action: register/],
  [
    'tokens for an administrator',
    act('register', { 'x-groups': ['admin'], in: CREDENTIALS, out: { token: 'string !' } }),
    /Nothing supplies "token"/,
  ],
  [
    'a stored answer',
    act('login', {
      in: CREDENTIALS,
      out: 'string',
      'x-idempotent': true,
      parameters: [{ name: 'Idempotency-Key', in: 'header', schema: { type: 'string' } }],
    }),
    /never stored/,
  ],
])('synth refuses %s', (_, call, message) => expect(() => actionOf(call)).toThrow(message));

test('register says what it ignores, prefers a password to a hash, and passes over no token that it requires', () => {
  const register = (body: object, out?: Short) =>
    plan({ 'POST /x': act('register', { in: { passwordHash: 'string', ...CREDENTIALS, ...body }, out }) });
  const configOf = (planned: ReturnType<typeof plan>): any => planned.operations[0]!.inference.action!.config;
  expect(register({ role: 'string' }).reason('POST /x')).toContain('ignoring "role"');
  expect(configOf(register({})).values.password.path).toEqual(['password']);
  expect(() => register({ token: 'string !' })).toThrow('"token" in its request has no known meaning');
  expect([{ key: 'string' }, { link: 'string' }].map((out) => configOf(register({}, out)).signsIn)).toEqual([
    true,
    false,
  ]);
});

test('a register with no account entity may have nothing that would be lost', () => {
  expect(actionOf(act('register', { in: CREDENTIALS }), {})).toMatchObject({ entity: undefined, effects: [] });
  expect(() => actionOf(act('register', { in: { ...CREDENTIALS, name: 'string' } }), {})).toThrow(
    'Nothing would store "name"',
  );
  expect(() => actionOf(act({ kind: 'read', item: '$caller' }, { out: USER }), {}, 'GET /me')).toThrow('account: true');
});

describe('privileges', () => {
  const schemas = (settings: object = {}) => ({
    User: account({ role: 'string', status: 'string', karma: 'integer' }, settings),
  });
  const written = (settings?: object) =>
    actionOf(
      act(
        { kind: 'patch', item: '$caller' },
        { in: { username: 'string', role: 'string', status: 'string', karma: 'integer' } },
      ),
      schemas(settings),
    ).written;

  test('setBy opens and closes a field', () => {
    expect(written()).toEqual(['username', 'karma']);
    expect(written({ fields: { status: { setBy: 'holder' }, karma: { setBy: 'group' } } })).toEqual([
      'username',
      'status',
    ]);
  });

  test.each<[string, object]>([
    ['POST /users/{id}/promote', { kind: 'patch', entity: 'User', set: { role: 'admin' } }],
    ['PUT /users/{id}/role/{role}', { kind: 'patch', entity: 'User', parameters: { role: 'role' } }],
    ['PUT /users/{id}/roles/{name}', { kind: 'link', entity: 'User', membership: 'roles', member: 'name' }],
  ])('%s takes a group', (route, action) => {
    const all = { ...schemas({ memberships: { roles: 'Role' } }), Role: entity({ name: 'string !' }, { id: 'name' }) };
    expect(() => actionOf(act(action), all, route)).toThrow('Restrict it with x-groups');
    expect(actionOf(act(action, { 'x-groups': ['admin'] }), all, route).onAccount.isManaged).toBe(true);
  });

  test('a flag bars an account unless its holder sets it, or every new account would be barred', () => {
    const flags = {
      active: raw('boolean', { default: false }),
      enabled: 'boolean',
      banned: 'boolean',
      locked: 'boolean',
    };
    const { data } = plan({ 'GET /x': {} }, { User: account(flags, { fields: { locked: { setBy: 'holder' } } }) });
    expect(data.entities[0]!.firstUse!.barredBy).toEqual([
      ['enabled', false],
      ['banned', true],
    ]);
  });

  test('a required role needs a first value', () => {
    const call = act('register', { in: { ...CREDENTIALS, role: 'admin|user !' } });
    expect(() => actionOf(call, { User: account({ role: 'admin|user !' }) })).toThrow('x-entity.fields.role.initial');
  });
});

test('a field that starts as $caller refers to the account, and fills the one that shows it', () => {
  const Post = entity(
    { id: 'integer !', authorId: 'integer ro', author: { username: 'string' } },
    { fields: { authorId: { initial: '$caller' } } },
  );
  const { model, operations } = plan(
    { 'GET /posts/{id}': act('read', { path: 'integer', out: 'Post' }) },
    { User: account(), Post },
  );
  expect(model('Post')).toMatchObject({
    initial: { authorId: { from: 'account' } },
    relations: [{ field: 'authorId', target: 'User' }],
  });
  expect(operations[0]!.inference.action!.config.output.joins).toMatchObject([{ field: 'author', from: 'authorId' }]);
});

test('nothing calls the pool unless it is stated', () => {
  const { kind, reason, model } = plan(
    {
      'POST /users': { in: 'User', out: 'User', status: 201 },
      'GET /users/{id}': { path: 'integer', out: 'User' },
      'PUT /users/{id}': { path: 'integer', in: 'User', out: 'User' },
      'DELETE /users/{id}': { path: 'integer' },
      'POST /login': { in: CREDENTIALS, out: { token: 'string' } },
    },
    { User: account({ password: 'string !' }) },
  );
  expect(kind('GET /users/{id}')).toBe('read');
  expect(kind('POST /login')).toBeUndefined();
  expect(reason('POST /users')).toContain('x-action: register');
  expect(reason('PUT /users/{id}')).toContain('x-action: replace');
  expect(reason('DELETE /users/{id}')).toContain('x-action: delete');
  expect(model('User').fields).not.toContain('password');
});

describe('access', () => {
  const calls = {
    'POST /login': act('login', { in: CREDENTIALS, out: 'string' }),
    'GET /me': act({ kind: 'read', item: '$caller' }, { out: 'User' }),
  };
  function withScheme(scheme: object, hasAccounts = true) {
    const document = hasAccounts ? spec(calls, { User: account() }) : spec({ 'GET /me': {} });
    return planOf({
      ...document,
      security: [{ own: [] }],
      components: { ...document.components, securitySchemes: { own: scheme } },
    });
  }
  const HEADER = { type: 'apiKey', in: 'header', name: 'Authorization' };
  const guardOf = ({ routes }: ReturnType<typeof planOf>) => {
    const route = routes.find(({ key }) => key === 'GET /me')!;
    return route.authorizer ?? route.operations[0]!.access.admissions[0]!.carrier;
  };

  test("login needs no token, whatever the document's security", () =>
    expect(withScheme({ type: 'http', scheme: 'bearer' }).operations.map(({ access }) => access.auth)).toEqual([
      'none',
      'required',
    ]));

  test.each<[object, boolean, unknown]>([
    [HEADER, false, 'cognito'],
    [HEADER, true, { header: 'authorization' }],
    [{ ...HEADER, 'x-token-prefix': 'Bearer' }, true, 'cognito'],
    [{ ...HEADER, 'x-token-prefix': 'JWT' }, false, { header: 'authorization', prefix: 'JWT' }],
    [{ ...HEADER, name: 'X-Auth-Token' }, true, { header: 'x-auth-token' }],
    [{ ...HEADER, name: 'X-Api-Key' }, true, 'cognito'],
    [{ type: 'http', scheme: 'Token' }, true, { header: 'authorization', prefix: 'Token' }],
    [{ type: 'http', scheme: 'basic' }, true, 'cognito'],
  ])('%j, with accounts: %s, is checked by %j', (scheme, hasAccounts, expected) =>
    expect(guardOf(withScheme(scheme, hasAccounts))).toEqual(expected),
  );

  test('a prefix is one word', () =>
    expect(() => withScheme({ ...HEADER, 'x-token-prefix': 'a b' })).toThrow('must be one word'));

  test('synth warns of what would not work, or would show too much', () => {
    const warned = plan({
      'POST /register': act('register', { ...SIGNED_IN, in: CREDENTIALS }),
      'POST /forgot': act('forgotPassword', { in: { email: 'string !' } }),
      'POST /login': act('login', { in: CREDENTIALS, out: 'string' }),
      'GET /users/{id}': { security: [{ bearer: ['read'] }], path: 'integer', out: 'User' },
    });
    expect(codes(warned)).toEqual(
      expect.arrayContaining(['needsSignIn', 'unverifiedEmails', 'unscopedTokens', 'emailShown']),
    );
    expect(codes(planOf(journal()))).toEqual([]);
    expect(codes(planOf(club()))).not.toContain('publicWrite');
  });
});

describe('an app that gains accounts', () => {
  const notes = (settings: object, user?: Short) =>
    spec(
      {
        'POST /notes': { ...SIGNED_IN, in: { text: 'string' }, out: 'Note', status: 201 },
        'GET /notes/{id}': { ...SIGNED_IN, out: 'Note' },
      },
      {
        Note: entity(
          { id: 'string !', text: 'string' },
          { owner: 'ownerId', memberships: { fans: '$user' }, ...settings },
        ),
        ...(user && { User: user }),
      },
    );
  function pin(document: object): string {
    const file = join(folderWith(), 'openapi.layout.json');
    writeLayout(file, planOf(document).data.layout);
    return file;
  }

  test('keeps the subs that its owners and members are stored by', () => {
    const { model } = planOf(notes({}, account()), pin(notes({})));
    expect(model('Note').owner).toEqual({ field: 'ownerId', groups: [] });
    expect(model('Note')).toMatchObject({
      memberships: [{ target: undefined }],
      relations: [],
    });
    expect(planOf(notes({}, account())).model('Note')).toMatchObject({
      owner: { byAccount: true },
      memberships: [{ target: 'User' }],
    });
  });

  test('is stopped where a setting would change what they mean', () => {
    expect(() => planOf(notes({ references: { ownerId: 'User' } }, account()), pin(notes({})))).toThrow(
      "held a user's sub and now holds an account id",
    );
    const plain = entity(USER, true);
    expect(() => planOf(notes({}, account()), pin(notes({}, plain)))).toThrow('User is now the account');
    expect(() => planOf(notes({}, plain), pin(notes({}, account())))).toThrow('User is no longer the account');
  });

  test('stays as it is with its own layout file', () => {
    for (const document of [club(), journal()])
      expect(planOf(document, pin(document)).data.entities.map(({ model }) => model)).toEqual(
        planOf(document).data.entities.map(({ model }) => model),
      );
  });
});

test.each<[string, Record<string, Short>, string]>([
  ['two accounts', { User: account(), Admin: account() }, 'cannot be the account too'],
  ['another owner', { User: account({}, { owner: 'email' }) }, 'the owner of User must be "id"'],
  [
    'setBy elsewhere',
    { User: entity(USER, { fields: { email: { setBy: 'group' } } }) },
    'setBy is for the fields of the account',
  ],
  ['an expiry', { User: account({ until: 'date-time' }, { fields: { until: { expires: true } } }) }, 'cannot expire'],
  [
    'items that a later holder of the name would own',
    {
      User: account({ username: raw('string !', {}) }, { id: 'username' }),
      Note: entity({ id: 'string !', by: 'string' }, { owner: 'by', onDelete: { by: 'keep' } }),
    },
    'cannot outlast their owner',
  ],
])('synth refuses %s', (_, schemas, message) => expect(() => plan({ 'GET /x': {} }, schemas)).toThrow(message));
