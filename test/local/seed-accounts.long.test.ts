import { join } from 'node:path';
import { startLocal } from 'cdk-openapi-stack/testing';
import { folderWith, stackFor } from '../support/serve';

const CONDUIT = join(__dirname, '../../examples/conduit');
const SEED = `export const seed = async ({ store, storeFor, createUser }) => {
  const { id } = await store.User.create({ username: 'ann', email: 'ann@example.com' });
  for (const [email, accountId] of [['ann@example.com', id], ['bob@example.com']]) {
    const user = await createUser({ email, password: 'Correct-horse-1', accountId });
    await storeFor(user).Article.create({ title: email, description: '', body: '', tagList: [] });
  }
};`;

it('gives a seeded user an account, which owns what is created for them', async () => {
  const stack = stackFor(join(CONDUIT, 'openapi.yaml'), { entities: join(CONDUIT, 'entities') });
  const api = await startLocal({ stack, seed: join(folderWith({ 'seed.ts': SEED }), 'seed.ts') });
  try {
    const { articles } = (await (await fetch(`${api.url}/articles`)).json()) as any;
    expect(Object.fromEntries(articles.map(({ title, author }: any) => [title, author.username]))).toEqual({
      'ann@example.com': 'ann',
      'bob@example.com': expect.stringMatching(/^user/),
    });
    const response = await fetch(`${api.url}/users/login`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ user: { email: 'ann@example.com', password: 'Correct-horse-1' } }),
    });
    expect(await response.json()).toMatchObject({ user: { username: 'ann' } });
  } finally {
    await api.stop();
  }
});
