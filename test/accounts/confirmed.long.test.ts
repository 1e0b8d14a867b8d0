import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { openStore } from 'cdk-openapi-stack/store';
import type { LocalApi } from 'cdk-openapi-stack/testing';
import { claimsOf, connect, NEW_PASSWORD, PASSWORD } from '../local/cognito/support';
import { planOf } from '../model/data/shorthand';
import { serve } from '../support/serve';
import { journal } from './specs';
import { caller } from './support';

let api: LocalApi;
let pool: ReturnType<typeof connect>;
const call = caller(() => api);

beforeAll(async () => {
  api = await serve(journal());
  pool = connect(api);
});
afterAll(() => (pool.sdk.destroy(), api.stop()));

const logIn = (who: string, secret = PASSWORD) => call('POST /login', { who, secret });
const seen = ({ status, body }: { status: number; body: unknown }) => ({ status, body });

async function user(email: string) {
  await call('POST /signup', { email, password: PASSWORD });
  await call('POST /confirm', { email, code: pool.codeFor(email) });
  return (await logIn(email)).body.session;
}

test('an account works once its code is confirmed', async () => {
  const email = 'ann@example.com';
  const { body } = await call('POST /signup', { email, password: PASSWORD });
  expect(await logIn(email)).toMatchObject({ status: 403, body: { message: 'Confirm the email first.' } });
  expect((await logIn(email, 'wrong')).status).toBe(401);
  expect((await call('POST /confirm', { email, code: '0' })).status).toBe(400);

  expect((await call('POST /resend', { email })).status).toBe(204);
  expect(api.messages.filter(({ to }) => to === email)).toHaveLength(2);
  expect((await call('POST /confirm', { email, code: pool.codeFor(email) })).status).toBe(204);
  const { key } = (await logIn(email)).body.session;
  expect((await call('GET /me', undefined, key)).body).toEqual({ id: body.userId, email, emailVerified: true });
  expect(claimsOf(key).sub).toBe(body.userId);
});

test('a mistyped email can be put right with the same password, and a refusal mails nothing', async () => {
  const signUp = (email: string, password = PASSWORD) => call('POST /signup', { username: 'bob', email, password });
  await signUp('bob@exmaple.com');
  expect((await signUp('thief@example.com', NEW_PASSWORD)).status).toBe(409);
  expect(pool.codeFor('thief@example.com')).toBeUndefined();

  const { userId } = (await signUp('bob@example.com')).body;
  expect((await call(`GET /confirm?userId=${userId}&code=${pool.codeFor('bob@example.com')}`)).status).toBe(204);
  expect((await signUp('third@example.com')).status).toBe(409);
  expect([(await logIn('bob@exmaple.com')).status, (await logIn('bob@example.com')).status]).toEqual([401, 200]);
});

test('a code resets the password once', async () => {
  const email = 'bea@example.com';
  await user(email);
  await call('POST /forgot', { email });
  const reset = (password: string) => call('POST /reset', { email, token: pool.codeFor(email), password });
  expect((await reset('weak')).status).toBe(400);
  expect((await reset(NEW_PASSWORD)).status).toBe(204);
  expect((await reset(PASSWORD)).status).toBe(400);
  expect([(await logIn(email)).status, (await logIn(email, NEW_PASSWORD)).status]).toEqual([401, 200]);
});

test('no answer tells whether an account exists', async () => {
  await user('known@example.com');
  await call('POST /signup', { email: 'waiting@example.com', password: PASSWORD });
  const ask = async (email: string) => [
    seen(await call('POST /reset', { email, token: '1', password: NEW_PASSWORD })),
    seen(await call('POST /forgot', { email })),
    seen(await call('POST /reset', { email, token: '1', password: NEW_PASSWORD })),
    seen(await call('POST /reset', { email, token: '1', password: 'weak' })),
    seen(await call('POST /resend', { email })),
    seen(await call('POST /confirm', { email, code: '1' })),
    seen(await logIn(email, 'wrong')),
  ];
  const unknown = await ask('unknown@example.com');
  expect(unknown.map(({ status }) => status)).toEqual([400, 200, 400, 400, 204, 400, 401]);
  expect(await ask('known@example.com')).toEqual(unknown);
  expect(await ask('waiting@example.com')).toEqual(unknown);
});

test('a new email takes the current password, and counts only once it is confirmed', async () => {
  const [old, newEmail] = ['cy@example.com', 'cy2@example.com'];
  const { key } = await user(old);
  for (const address of [newEmail, old])
    expect((await call('POST /me/email', { newEmail: address, password: 'wrong' }, key)).status).toBe(400);
  expect((await call('POST /me/email', { newEmail, password: PASSWORD }, key)).body.email).toBe(old);
  expect((await logIn(newEmail)).status).toBe(401);
  await call('POST /resend', { email: newEmail }, key);
  expect(api.messages.filter(({ to }) => to === newEmail)).toHaveLength(2);

  expect((await call('POST /confirm', { email: newEmail, code: pool.codeFor(newEmail) }, key)).status).toBe(204);
  expect((await call('GET /me', undefined, key)).body).toMatchObject({ email: newEmail, emailVerified: true });
  expect([(await logIn(old)).status, (await logIn(newEmail)).status]).toEqual([401, 200]);
});

test('logout revokes the one refresh token that it is given', async () => {
  const [first, second] = [await user('di@example.com'), (await logIn('di@example.com')).body.session];
  for (const token of [first.refreshToken, 'nonsense'])
    expect((await call('POST /logout', { refresh_token: token })).status).toBe(204);
  expect((await call('POST /refresh', { token: first.refreshToken })).status).toBe(401);
  const renewed = await call('POST /refresh', { token: second.refreshToken });
  expect((await call('GET /me', undefined, renewed.body)).status).toBe(200);
});

test('a delete that asks for the password checks it', async () => {
  const { key } = await user('ed@example.com');
  expect((await call('DELETE /me', { password: 'wrong' }, key)).status).toBe(400);
  expect((await call('DELETE /me', { password: PASSWORD }, key)).status).toBe(204);
  expect((await logIn('ed@example.com')).status).toBe(401);
});

test('an imported item goes only to a user who has verified its email', async () => {
  const client = new DynamoDBClient({ endpoint: api.dynamodbEndpoint });
  const model = { entities: planOf(journal()).data.entities.map((one) => one.model) };
  const store = openStore(model, { tableName: api.tableName!, client });
  await expect(store.User!.create({ email: 'x@example.com' })).rejects.toMatchObject({ code: 'noCaller' });
  for (const email of ['old@example.com', 'claimed@example.com'])
    await store.unrestricted().User!.create({ email, motto: 'Kept' });
  client.destroy();

  await pool.createUser({}, 'claimed@example.com');
  expect((await logIn('claimed@example.com')).status).toBe(409);
  await pool.createUser({ email_verified: 'true' }, 'old@example.com');
  const { key } = (await logIn('old@example.com')).body.session;
  expect((await call('GET /me', undefined, key)).body).toMatchObject({ motto: 'Kept', emailVerified: true });
});
