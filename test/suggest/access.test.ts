/** @module What `suggest` decides about accounts, and about who reaches what. */
import { crud } from '../model/data/shorthand';
import { SECURED, suggestFor } from './support';

const credentials = { email: 'string !', password: 'string !' };
const signIn = {
  'POST /auth/register': { in: { ...credentials, name: 'string' }, out: 'User' },
  'POST /auth/login': { in: credentials, out: { token: 'string' } },
};
const User = { id: 'integer !', email: 'string !', name: 'string' };
const body = { text: 'string !' };
const secured = (path: string, view: string) => crud(path, view, { input: body, type: 'integer', ...SECURED });

test('the account, its own operations, and a group for those on others', () => {
  const { kind, access, action, model } = suggestFor(
    {
      ...signIn,
      'GET /users/me': { out: 'User', ...SECURED },
      'GET /users': { out: 'User[]', ...SECURED },
      'GET /users/{id}': { out: 'User', path: 'integer', ...SECURED },
      'POST /users': { in: credentials, out: 'User', ...SECURED },
    },
    { User },
  );
  expect(model('User').account).toBeTruthy();
  expect(['POST /auth/register', 'POST /auth/login', 'POST /users'].map(kind)).toEqual([
    'register',
    'login',
    'register',
  ]);
  expect(action('GET /users/me')).toEqual({ kind: 'read', item: '$caller' });
  for (const key of ['GET /users', 'GET /users/{id}', 'POST /users']) expect(access(key).groups).toEqual([['admin']]);
  for (const key of ['GET /users/me', 'POST /auth/register']) expect(access(key).groups).toEqual([]);
});

test('a user that no request sets is the owner, even as an integer', () => {
  const Memo = { id: 'integer !', user_id: 'integer !', ...body };
  const { model, unserved, decisions } = suggestFor({ ...signIn, ...secured('/memos', 'Memo') }, { User, Memo });
  expect(unserved).toEqual([]);
  expect(model('Memo').owner).toMatchObject({ field: 'user_id', byAccount: true, read: undefined });
  expect(decisions).toEqual(['Each Memo is private to its creator. No request sets "user_id".']);
});

test('where anyone can sign up, items are private, posts are read by all, and shared lists need a group to change', () => {
  const item = { id: 'integer !', ...body };
  const { model, access } = suggestFor(
    { ...signIn, ...secured('/kites', 'Kite'), ...secured('/posts', 'Post'), ...secured('/countries', 'Country') },
    { User, Kite: item, Post: item, Country: item },
  );
  expect([model('Kite').owner?.read, model('Post').owner?.read]).toEqual([undefined, 'all']);
  expect([model('Kite').owner?.field, model('Country').owner]).toEqual(['ownerId', undefined]);
  expect([access('GET /countries').groups, access('DELETE /countries/{id}').groups]).toEqual([[], [['admin']]]);
});

test('a spec with a sign-in and no security gets a token required, and one with neither stays open', () => {
  const kites = crud('/kites', 'Kite', { input: body, type: 'integer' });
  const schemas = { Kite: { id: 'integer !', ...body } };
  const { access } = suggestFor({ 'POST /auth/login': signIn['POST /auth/login'], ...kites }, schemas);
  expect([access('GET /kites').auth, access('POST /auth/login').auth]).toEqual(['required', 'none']);
  expect(suggestFor(kites, schemas).isChanged).toBe(false);
});

test('a token that a generator asks for everywhere is not asked of those who sign up or in', () => {
  const everywhere = Object.entries(signIn).map(([key, call]) => [key, { ...call, ...SECURED }]);
  for (const { access } of [
    suggestFor(Object.fromEntries(everywhere), { User }),
    suggestFor(signIn, { User }, SECURED),
  ]) {
    expect(Object.keys(signIn).map((key) => access(key).auth)).toEqual(['none', 'none']);
  }
});

test('a sign-up that alone needs a token is for administrators', () => {
  const calls = { ...signIn, 'POST /auth/register': { ...signIn['POST /auth/register'], ...SECURED } };
  expect(suggestFor(calls, { User }).access('POST /auth/register').groups).toEqual([['admin']]);
});

test('an account that would turn off what is served is given up, and no protection with it', () => {
  const optional = { security: [{ bearer: [] }, {}] };
  const users = crud('/users', 'User', { type: 'integer', ...SECURED });
  const { model, kind, access } = suggestFor(
    { ...users, 'POST /auth/login': signIn['POST /auth/login'], 'POST /auth/logout': optional },
    { User },
  );
  expect([model('User').account, kind('POST /users'), kind('POST /auth/logout')]).toEqual([
    undefined,
    'create',
    'logout',
  ]);
  expect([access('POST /auth/logout').auth, access('DELETE /users/{id}').groups]).toEqual(['required', [['admin']]]);
});

test('a second kind of user, and an answer that no account could give, are left', () => {
  const { unserved } = suggestFor(
    {
      ...signIn,
      'POST /admin/doctors/register': signIn['POST /auth/register'],
      'GET /me': { out: { ...User, clinicId: 'integer !' }, ...SECURED },
    },
    { User },
  );
  expect(unserved).toEqual(expect.arrayContaining(['POST /admin/doctors/register', 'GET /me']));
});

test('scopes that are roles become groups', () => {
  const as = (...roles: string[]) => ({ security: [{ bearer: roles }] });
  const calls = {
    ...signIn,
    ...secured('/parts', 'Part'),
    'GET /parts': { out: 'Part[]', ...as('admin', 'worker', 'client') },
    'POST /parts': { in: body, out: 'Part', ...as('admin', 'worker') },
  };
  const { access } = suggestFor(calls, {
    User: { ...User, role: 'admin|worker|client' },
    Part: { id: 'integer !', ...body },
  });
  expect(access('POST /parts')).toMatchObject({ groups: [['admin', 'worker']], admissions: [{ scopes: [] }] });
  expect(access('GET /parts')).toMatchObject({ auth: 'required', groups: [], admissions: [{ scopes: [] }] });
});

test("shipping is the staff's, from the state just before, and coupons are not for all to read", () => {
  const Order = { id: 'integer !', userId: 'integer', status: 'pending|paid|shipped|cancelled', ...body };
  const steps = Object.fromEntries(
    ['ship', 'cancel'].map((verb) => [`POST /orders/{id}/${verb}`, { path: 'integer', ...SECURED }]),
  );
  const { access, action, model } = suggestFor(
    { ...signIn, ...secured('/orders', 'Order'), ...steps, ...secured('/coupons', 'Coupon') },
    { User, Order, Coupon: { id: 'integer !', ...body } },
  );
  expect(action('POST /orders/{id}/ship').when).toEqual({ status: ['paid'] });
  expect(
    ['POST /orders/{id}/ship', 'POST /orders/{id}/cancel', 'GET /coupons'].map((key) => access(key).groups),
  ).toEqual([[['admin']], [], [['admin']]]);
  expect(model('Order').owner?.groups).toEqual(['admin']);
});

test("an organization's items are closed to the users of others", () => {
  const Desk = { id: 'integer !', organizationId: 'string' };
  const { access } = suggestFor(
    { ...signIn, ...crud('/desks', 'Desk', { type: 'integer', ...SECURED }) },
    { User: { ...User, organizationId: 'string', role: 'string' }, Desk },
  );
  expect(access('GET /desks/{id}').groups).toEqual([['admin']]);
});

test('a sign-up alone shows that callers sign in, and what stays open is said', () => {
  const countries = crud('/countries', 'Country', { input: body, type: 'integer' });
  const schemas = { User, Country: { id: 'integer !', ...body } };
  const { open, text } = suggestFor({ 'POST /auth/register': signIn['POST /auth/register'], ...countries }, schemas);
  expect(open).toEqual(['Any signed-in user can read every Country.']);
  expect(text).toContain(`# ${open[0]}`);
  expect(suggestFor(countries, schemas).open).toEqual(['Anyone, with no sign-in, can read and change every Country.']);
});

test('a response that requires the password of an embedded user is left', () => {
  const schemas = { User: { ...User, password: 'string !' }, Memo: { id: 'integer !', creator: 'User !', ...body } };
  const { reason } = suggestFor({ ...signIn, ...secured('/memos', 'Memo') }, schemas);
  expect(reason('GET /memos')).toMatch(/requires "creator.password".* writeOnly/);
});
