import type { LocalApi } from 'cdk-openapi-stack/testing';
import { connect, failure, NEW_PASSWORD, PASSWORD } from '../local/cognito/support';
import { folderWith, serve } from '../support/serve';
import { club } from './specs';
import { caller, dumpTable, startFaults } from './support';

let api: LocalApi;
let pool: ReturnType<typeof connect>;
let faults: Awaited<ReturnType<typeof startFaults>>;
let admin: string;
const call = caller(() => api);

const MEMBER = `import { HttpError } from 'cdk-openapi-stack/runtime';
export const beforeWrite = ({ after }) => {
  if (Object.values(after).includes(${JSON.stringify(PASSWORD)})) throw new Error('The hook was given a password.');
  if (after.name === 'Refused') throw new HttpError(403, 'Not that name.');
};`;

beforeAll(async () => {
  faults = await startFaults(() => api.cognitoEndpoint);
  api = await serve(club(), {
    entities: folderWith({ 'Member.ts': MEMBER }),
    handlers: {
      'default.ts': `export const whoami = ({ user }) => ({ id: user.accountId });
 export const tell = ({ store }) => store.Story.create({});`,
    },
    functionDefaults: { environment: { AWS_ENDPOINT_URL_COGNITO_IDENTITY_PROVIDER: faults.url } },
  });
  pool = connect(api);
  admin = await api.token({ sub: 'root', groups: ['admin'] });
});
afterAll(async () => {
  pool.sdk.destroy();
  await Promise.all([api.stop(), faults.stop()]);
});

const signUp = (username: string, rest = {}) =>
  call('POST /register', { username, email: `${username}@example.com`, password: PASSWORD, ...rest });
const logIn = (username: string, password = PASSWORD) =>
  call('POST /token', new URLSearchParams({ grant_type: 'password', username, password }));
const isInPool = async (name: string) => !/UserNotFound/.test(await failure(pool.read(`${name}@example.com`)));

async function member(name: string) {
  const { body } = await signUp(name);
  const { access_token: token, refresh_token: refreshToken } = (await logIn(name)).body;
  return { id: body.id as number, token, refreshToken };
}

describe('register', () => {
  test('makes an account that works at once, with its email unverified', async () => {
    const made = await signUp('ann', { name: 'Ann' });
    expect(made).toMatchObject({ status: 201 });
    expect(made.body).toEqual({
      id: expect.any(Number),
      username: 'ann',
      email: 'ann@example.com',
      name: 'Ann',
      role: 'member',
      isAdmin: false,
      emailVerified: false,
    });
    const user = await pool.read('ann@example.com');
    expect(user.status).toBe('CONFIRMED');
    expect(user.email_verified).not.toBe('true');
    expect((await call('GET /me', undefined, (await logIn('ann')).body.access_token)).body).toEqual(made.body);
  });

  test('takes no id, role, flag or undeclared field from the caller', async () => {
    const { body } = await signUp('mallory', {
      id: 777,
      role: 'admin',
      isAdmin: true,
      emailVerified: true,
      groups: ['smuggled'],
    });
    expect(body).toMatchObject({ role: 'member', isAdmin: false, emailVerified: false });
    expect(body.id).not.toBe(777);
    expect(await dumpTable(api)).not.toContain('smuggled');
  });

  test('for a named group, takes a role and is closed to others', async () => {
    const body = {
      username: 'boss',
      email: 'boss@example.com',
      password: PASSWORD,
      role: 'admin',
      emailVerified: true,
    };
    expect((await call('POST /admin/members', body, (await member('pretender')).token)).status).toBe(403);
    expect((await call('POST /admin/members', body, admin)).body).toMatchObject({
      role: 'admin',
      emailVerified: false,
    });
  });

  test('refuses a taken email, even with its own password, and leaves that account as it is', async () => {
    await signUp('bea');
    expect(await signUp('bea2', { email: 'BEA@example.com', password: NEW_PASSWORD })).toMatchObject({
      status: 409,
      body: { message: 'Field "email" is taken.' },
    });
    expect((await signUp('bea')).status).toBe(409);
    expect((await logIn('bea')).status).toBe(200);
  });

  test('cannot take over a user who has no item yet', async () => {
    await pool.createUser({}, 'invited@example.com');
    expect((await signUp('invited', { password: NEW_PASSWORD })).status).toBe(409);
    expect((await logIn('invited@example.com')).status).toBe(200);
  });

  test.each([
    ['weak', { password: 'short' }, 400, /"password" is not long enough/],
    ['spaced', { password: ` ${PASSWORD}` }, 400, /"password"/],
    ['noaddress', { email: 'not an address' }, 400, /"email" must be an email/],
    ['second', { username: 'ann' }, 409, /username/],
    ['hooked', { name: 'Refused' }, 403, /Not that name/],
  ])('a refusal (%s) leaves nothing that blocks a retry', async (name, change, status, message) => {
    expect(await signUp(name, change)).toMatchObject({ status, body: { message: expect.stringMatching(message) } });
    expect(await isInPool(name)).toBe(false);
    expect((await signUp(name)).status).toBe(201);
  });

  test.each([
    ['undone', ['AdminSetUserPassword'], false],
    ['stranded', ['AdminSetUserPassword', 'AdminDeleteUser'], true],
  ])('a retry succeeds after the pool has failed halfway (%s)', async (name, calls, isLeft) => {
    expect((await faults.during(calls, () => signUp(name))).status).toBe(503);
    expect(await isInPool(name)).toBe(isLeft);
    expect((await signUp(name)).status).toBe(201);
    expect((await logIn(name)).status).toBe(200);
  });

  test('a retry succeeds after the table has refused and the user could not be deleted', async () => {
    expect((await faults.during(['AdminDeleteUser'], () => signUp('stuck', { name: 'Refused' }))).status).toBe(403);
    expect(await isInPool('stuck')).toBe(true);
    expect((await signUp('stuck')).body).toMatchObject({ username: 'stuck' });
  });

  test('of two at once for one user name, one wins and the other leaves no user', async () => {
    const answers = await Promise.all(['twin1', 'twin2'].map((name) => signUp(name, { username: 'twin' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
    expect([await isInPool('twin1'), await isInPool('twin2')]).toEqual(answers.map(({ status }) => status === 201));
  });
});

describe('sessions', () => {
  test('login takes a form with a user name or an email', async () => {
    await signUp('cy');
    for (const name of ['cy', 'CY@example.com']) {
      const { body, headers } = await logIn(name);
      expect(body).toMatchObject({ token_type: 'Bearer', refresh_token: expect.any(String) });
      expect(body.expires_in).toBeGreaterThan(3500);
      expect(headers.get('cache-control')).toBe('no-store');
      expect((await call('GET /me', undefined, body.access_token)).body.username).toBe('cy');
    }
  });

  test("a user name that looks like another's email does not stand in its way", async () => {
    await signUp('squatter', { username: 'dot@example.com', password: NEW_PASSWORD });
    await signUp('dot');
    for (const [password, email] of [
      [PASSWORD, 'dot@example.com'],
      [NEW_PASSWORD, 'squatter@example.com'],
    ])
      expect(
        (await call('GET /me', undefined, (await logIn('dot@example.com', password)).body.access_token)).body.email,
      ).toBe(email);
  });

  test('login answers alike for a wrong password and for a user who is unknown or disabled', async () => {
    await signUp('gone');
    await pool.sdk.adminDisableUser({ UserPoolId: pool.UserPoolId, Username: 'gone@example.com' });
    const tries = [['ann', 'wrong'], ['nobody'], ['nobody@example.com'], ['gone'], ['two words@x'], ['x'.repeat(3000)]];
    for (const [name, password] of tries) {
      const { status, body } = await logIn(name!, password);
      expect({ status, body }).toEqual({
        status: 401,
        body: { success: false, message: 'The name or the password is wrong.' },
      });
    }
  });

  test('refresh gives a token and the account, until logout', async () => {
    const { id, token, refreshToken } = await member('di');
    const { body } = await call('POST /refresh', { refreshToken });
    expect(body).toMatchObject({ success: true, data: { member: { id, username: 'di' } } });
    expect((await call('GET /me', undefined, body.data.jwt)).status).toBe(200);
    expect((await call('POST /logout', undefined, token)).status).toBe(204);
    expect((await call('POST /refresh', { refreshToken })).status).toBe(401);
  });

  test('changePassword needs the current one, and a repetition that agrees', async () => {
    const { token } = await member('ed');
    const change = (rest: object) =>
      call('POST /password', { oldPassword: PASSWORD, newPassword: NEW_PASSWORD, ...rest }, token);
    for (const wrong of [
      { oldPassword: 'no' },
      { oldPassword: '' },
      { confirmPassword: 'other' },
      { newPassword: 'weak' },
    ])
      expect((await change(wrong)).status).toBe(400);
    expect((await logIn('ed')).status).toBe(200);
    expect((await change({ confirmPassword: NEW_PASSWORD })).status).toBe(204);
    expect([(await logIn('ed')).status, (await logIn('ed', NEW_PASSWORD)).status]).toEqual([401, 200]);
  });
});

describe('changing an account', () => {
  test('its holder changes the email, the password and the name, and nothing that is not theirs to set', async () => {
    const { token } = await member('flo');
    await pool.sdk.adminUpdateUserAttributes({
      UserPoolId: pool.UserPoolId,
      Username: 'flo@example.com',
      UserAttributes: [{ Name: 'email_verified', Value: 'true' }],
    });
    await logIn('flo');
    expect((await call('GET /me', undefined, token)).body.emailVerified).toBe(true);

    const changes = {
      email: 'flo2@example.com',
      password: NEW_PASSWORD,
      username: 'flo2',
      role: 'admin',
      emailVerified: true,
      sub: 'root',
    };
    const { body } = await call('PATCH /me', changes, token);
    expect(body).toMatchObject({ email: 'flo2@example.com', username: 'flo2', role: 'member', emailVerified: false });
    expect((await pool.read('flo2@example.com')).email_verified).toBe('false');
    expect((await call('GET /me', undefined, token)).body).toEqual(body);
    for (const name of ['flo', 'flo@example.com']) expect((await logIn(name, NEW_PASSWORD)).status).toBe(401);
    for (const name of ['flo2', 'flo2@example.com']) expect((await logIn(name, NEW_PASSWORD)).status).toBe(200);
  });

  test('a change that either side refuses changes neither', async () => {
    const { token } = await member('gus');
    const before = (await call('GET /me', undefined, token)).body;
    const all = { name: 'New', email: 'gus2@example.com', password: NEW_PASSWORD };
    for (const [fault, status] of [
      [{ email: 'ann@example.com' }, 409],
      [{ username: 'ann' }, 409],
      [{ password: 'weak' }, 400],
      [{ email: 'no address' }, 400],
      [{ name: 'Refused' }, 403],
    ] as const)
      expect((await call('PATCH /me', { ...all, ...fault }, token)).status).toBe(status);
    expect((await call('GET /me', undefined, token)).body).toEqual(before);
    expect((await logIn('gus@example.com')).status).toBe(200);
  });

  test('one that a named group has made inactive can neither sign in nor use its tokens', async () => {
    const { id, token, refreshToken } = await member('idle');
    const setActive = (isActive: boolean) => call(`PATCH /admin/members/${id}`, { isActive }, admin);
    const tryAll = async () =>
      [
        await logIn('idle'),
        await call('POST /refresh', { refreshToken }),
        await call('PATCH /me', { isActive: true }, token),
        await call('POST /loans', { memberId: id }, token),
      ].map(({ status }) => status);
    await setActive(false);
    expect(await tryAll()).toEqual([403, 403, 403, 403]);
    await setActive(true);
    expect(await tryAll()).toEqual([200, 200, 200, 201]);
  });

  test('by its id, only the holder or a named group changes it', async () => {
    const [hal, ivy] = [await member('hal'), await member('ivy')];
    for (const changes of [{ name: 'x' }, { password: NEW_PASSWORD }, { email: 'ivy2@example.com' }])
      expect((await call(`PUT /members/${hal.id}`, changes, ivy.token)).status).toBe(403);
    expect((await logIn('hal@example.com')).status).toBe(200);
    expect((await call(`PUT /members/${hal.id}`, { name: 'Hal', role: 'admin' }, hal.token)).body).toMatchObject({
      name: 'Hal',
      role: 'member',
    });
    expect(
      (await call(`PATCH /admin/members/${hal.id}`, { role: 'admin', password: NEW_PASSWORD }, admin)).body.role,
    ).toBe('admin');
    expect((await logIn('hal', NEW_PASSWORD)).status).toBe(200);
  });
});

describe('what refers to an account', () => {
  test('owners, $caller and memberships hold its integer id', async () => {
    const [jo, kim] = [await member('jo'), await member('kim')];
    expect((await call('GET /whoami', undefined, jo.token)).body).toEqual({ id: jo.id });
    expect((await call('POST /notes', { text: 'Mine', memberId: kim.id }, jo.token)).body.memberId).toBe(jo.id);
    expect((await call('GET /notes', undefined, jo.token)).body).toHaveLength(1);
    expect((await call('GET /notes', undefined, kim.token)).body).toEqual([]);

    const post = (await call('POST /posts', { title: 'Hello' }, jo.token)).body;
    expect(post.author).toEqual({ id: jo.id, username: 'jo' });
    expect((await call('GET /my/posts', undefined, jo.token)).body).toEqual([post]);
    expect((await call('GET /my/posts', undefined, kim.token)).body).toEqual([]);
    expect((await call(`PUT /posts/${post.id}/like`, undefined, kim.token)).body).toMatchObject({
      likes: 1,
      liked: true,
    });
    expect((await call(`GET /posts/${post.id}`, undefined, kim.token)).body.liked).toBe(true);
    expect((await call(`GET /posts/${post.id}`)).body).toMatchObject({
      likes: 1,
      liked: false,
      author: { username: 'jo' },
    });
    expect((await call(`GET /posts/${post.id}/fans`)).body).toEqual([kim.id]);
  });

  test("a handler's store shows no more of an embedded account than its schema has, and the id", async () => {
    const { id, token } = await member('teller');
    expect((await call('POST /stories', undefined, token)).body.teller).toEqual({ id, username: 'teller' });
  });

  test('only its holder adds what lies beneath it', async () => {
    const [lee, max] = [await member('lee'), await member('max')];
    expect((await call(`POST /members/${lee.id}/badges`, { label: 'Fake' }, max.token)).status).toBe(403);
    expect((await call(`POST /members/${lee.id}/badges`, { label: 'Own' }, lee.token)).status).toBe(201);
    expect((await call(`GET /members/${lee.id}/badges`, undefined, max.token)).body).toMatchObject([
      { label: 'Own', memberId: lee.id },
    ]);
  });

  test('a user from the console gets one item on first use, however many requests come at once', async () => {
    const email = await pool.createUser({ name: 'Nell', preferred_username: 'ann' });
    const { AccessToken } = await pool.tokens(email);
    const answers = await Promise.all([1, 2, 3, 4].map(() => call('GET /me', undefined, AccessToken)));
    expect(answers[0]!.body).toMatchObject({
      email,
      name: 'Nell',
      role: 'member',
      username: expect.stringMatching(/^user[\da-f]{12}$/),
    });
    expect(answers.map(({ body }) => body)).toEqual(Array(4).fill(answers[0]!.body));
  });
});

describe('deleting an account', () => {
  test('deletes its user and what it owns, and its token makes no new one', async () => {
    const [oz, pat] = [await member('oz'), await member('pat')];
    await call('POST /notes', { text: 'Private to oz' }, oz.token);
    const [own, other] = [
      (await call('POST /posts', { title: 'A' }, oz.token)).body,
      (await call('POST /posts', { title: 'B' }, pat.token)).body,
    ];
    await call(`PUT /posts/${other.id}/like`, undefined, oz.token);

    expect((await call('DELETE /me', undefined, oz.token)).status).toBe(204);
    expect(await isInPool('oz')).toBe(false);
    expect((await call('GET /me', undefined, oz.token)).status).toBe(401);
    expect((await call(`GET /posts/${own.id}`)).status).toBe(404);
    expect((await call(`GET /posts/${other.id}`)).body.likes).toBe(0);
    expect(await dumpTable(api)).not.toMatch(/Private to oz|oz@example/);
    expect((await signUp('oz')).body.id).not.toBe(oz.id);
  });

  test('keeps the user when a rule refuses, and the item when the pool fails', async () => {
    const [quin, rae] = [await member('quin'), await member('rae')];
    await call('POST /loans', { memberId: quin.id }, quin.token);
    expect((await call('DELETE /me', undefined, quin.token)).status).toBe(409);
    expect(await isInPool('quin')).toBe(true);

    const remove = () => call(`DELETE /admin/members/${rae.id}`, undefined, admin);
    expect((await faults.during(['AdminDeleteUser'], remove)).status).toBe(503);
    expect((await call('GET /me', undefined, rae.token)).body.id).toBe(rae.id);
    expect((await remove()).status).toBe(204);
    expect(await isInPool('rae')).toBe(false);
  });
});

test('no password has reached the table or a log, and every response fitted the spec', async () => {
  const headers = { 'content-type': 'application/json' };
  const torn = await fetch(`${api.url}/register`, { method: 'POST', headers, body: `{"password":"${PASSWORD}" oops}` });
  const written = [await dumpTable(api), await torn.text(), ...api.logs].join('\n');
  expect(written).toContain('ann@example.com');
  expect(written).not.toMatch(/horse-1|staple-2|breaks the spec/i);
});
