import type { LocalApi } from 'cdk-openapi-stack/testing';
import { connect, PASSWORD } from '../local/cognito/support';
import { entity, spec } from '../model/data/shorthand';
import { serve } from '../support/serve';
import { act } from './specs';
import { caller } from './support';

const SIGNED_IN = { security: [{ token: [] }] };
const CREDENTIALS = { email: 'email !', password: 'password !' };

let api: LocalApi;
let pool: ReturnType<typeof connect>;
const call = caller(() => api);

beforeAll(async () => {
  const document = spec(
    {
      'POST /register': act('register', { in: CREDENTIALS, out: 'Member', status: 201 }),
      'POST /confirm': act('confirm', { in: { email: 'email !', code: 'string !' } }),
      'POST /login': act('login', { in: CREDENTIALS, out: { token: 'string !' } }),
      'GET /me': act({ kind: 'read', item: '$caller' }, { ...SIGNED_IN, out: 'Member' }),
    },
    { Member: entity({ id: 'integer !', email: 'email !', name: 'string' }, { account: true }) },
  );
  document.components.securitySchemes = { token: { type: 'apiKey', in: 'header', name: 'X-Auth-Token' } };
  api = await serve(document);
  pool = connect(api);
});
afterAll(async () => {
  pool.sdk.destroy();
  await api.stop();
});

async function readMe(headers: Record<string, string>) {
  const response = await fetch(`${api.url}/me`, { headers });
  return response.ok ? response.json() : response.status;
}

test("a token is read from the spec's own header, and from Authorization", async () => {
  const credentials = { email: 'ann@example.com', password: PASSWORD };
  const { body: member } = await call('POST /register', credentials);
  await call('POST /confirm', { email: credentials.email, code: pool.codeFor(credentials.email) });
  const { token } = (await call('POST /login', credentials)).body;

  expect(member).toEqual({ id: expect.any(Number), email: credentials.email });
  expect(await readMe({ 'x-auth-token': token })).toEqual(member);
  expect(await readMe({ authorization: `Bearer ${token}` })).toEqual(member);
  expect([await readMe({}), await readMe({ 'x-auth-token': token.slice(0, -8) })]).toEqual([401, 401]);
});

test("a user who signs up with Cognito's own calls, as Amplify does, gets an item on first use", async () => {
  const Username = 'bo@example.com';
  await pool.signUp(Username, { name: 'Bo' });
  await pool.sdk.confirmSignUp({ ClientId: pool.ClientId, Username, ConfirmationCode: pool.codeFor(Username) });
  const { AccessToken } = await pool.tokens(Username);
  const member = await readMe({ 'x-auth-token': AccessToken! });
  expect(member).toEqual({ id: expect.any(Number), email: Username, name: 'Bo' });
  expect(await readMe({ 'x-auth-token': AccessToken! })).toEqual(member);
});
