/** The middleware and `startHandlers` in an app that has accounts. */
import { join } from 'node:path';
import { startHandlers } from 'cdk-openapi-stack/testing';
import { entity, spec } from '../model/data/shorthand';
import { folderWith, serve } from '../support/serve';

const signedIn = { security: [{ bearer: [] }] };
const document = spec(
  {
    'POST /register': {
      ...{ operationId: 'register', in: { email: 'email !', password: 'password !' }, out: 'Member' },
      'x-action': { kind: 'register' },
    },
    'POST /login': {
      ...{ in: { email: 'email !', password: 'password !' }, out: { accessToken: 'string !' } },
      'x-action': { kind: 'login' },
    },
    'GET /me': { operationId: 'me', ...signedIn, out: 'Member', 'x-action': { kind: 'read', item: '$caller' } },
    'GET /ping': {
      tags: ['ping'],
      ...signedIn,
      out: { ok: 'boolean' },
      'x-action': { kind: 'constant', body: { ok: true } },
    },
  },
  { Member: entity({ id: 'integer ro !', email: 'email !' }, { account: true }) },
);
const handlers = join(
  folderWith({
    'handlers/_middleware.js': `exports.middleware = async ({ user, next }) => {
      const response = await next();
      response.headers['x-account'] = user?.accountId;
      return response;
    };`,
  }),
  'handlers',
);
const ann = { email: 'ann@example.com', password: 'Correct-horse-1' };

test("a middleware that names accountId gets it, also around a built-in that doesn't need it", async () => {
  const api = await serve(document, { handlers });
  try {
    const post = (path: string) =>
      fetch(api.url + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(ann),
      });
    await post('/register');
    const { accessToken } = (await (await post('/login')).json()) as { accessToken: string };
    const response = await fetch(`${api.url}/ping`, { headers: { authorization: `Bearer ${accessToken}` } });
    expect([response.status, response.headers.get('x-account')]).toEqual([200, '1']);
  } finally {
    await api.stop();
  }
});

test('a test chooses the account of its user, and no call goes to a pool', async () => {
  const output = jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  const app = await startHandlers<any>({ spec: document, handlers });
  try {
    const { id } = await app.store.Member.create({ email: ann.email });
    expect(await app.call('me', { user: { sub: 'ann', accountId: id } })).toEqual({ id, email: ann.email });
    await expect(app.call('register', { body: { ...ann, email: 'bob@example.com' } })).rejects.toThrow(
      'Test it with startLocal',
    );
  } finally {
    output.mockRestore();
    await app.stop();
  }
});
