import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { newApp } from '../../../test/support/serve';
import { createClient, type Client } from '../generated';
import { ConduitStack } from '../stack';

let api: LocalApi;
let guest: Client;
let ann: Client;
let bob: Client;

async function register(username: string): Promise<Client> {
  const { user } = await guest.register({
    body: { user: { username, email: `${username}@example.com`, password: 'long enough' } },
  });
  return createClient({ baseUrl: api.url, token: user.token });
}

async function publish(author: Client, title: string, tagList: string[] = []) {
  return (await author.createArticle({ body: { article: { title, description: 'About', body: 'Text', tagList } } }))
    .article;
}

const titles = ({ articles }: { articles: { title: string }[] }) => articles.map(({ title }) => title);

beforeAll(async () => {
  api = await startLocal({ stack: new ConduitStack(newApp(), 'Conduit') });
  guest = createClient({ baseUrl: api.url });
  [ann, bob] = [await register('ann'), await register('bob')];
});
afterAll(() => api.stop());

test('the client sends its token as Token, and gets it back with the user', async () => {
  const { user } = await guest.login({ body: { user: { email: 'ann@example.com', password: 'long enough' } } });
  const sent: unknown[] = [];
  const watched = createClient({
    baseUrl: api.url,
    token: user.token,
    fetch: (url, init) => (sent.push(new Headers(init?.headers).get('authorization')), fetch(url, init)),
  });
  expect(await watched.getUser()).toEqual({
    user: { username: 'ann', email: 'ann@example.com', bio: null, image: null, token: user.token },
  });
  expect(sent).toEqual([`Token ${user.token}`]);

  const statusWith = async (authorization: string) =>
    (await fetch(`${api.url}/user`, { headers: { authorization } })).status;
  expect(await statusWith(`Bearer ${user.token}`)).toBe(200);
  for (const wrong of [`Basic ${user.token}`, `Token ${user.token.slice(0, -4)}AAAA`, 'Token'])
    expect(await statusWith(wrong)).toBe(401);
});

test("refusals come in RealWorld's form", async () => {
  const again = guest.register({
    body: { user: { username: 'ANN', email: 'other@example.com', password: 'long enough' } },
  });
  await expect(again).rejects.toMatchObject({
    status: 422,
    body: { errors: { body: ['Field "username" is taken.'] } },
  });
  await expect(guest.getUser()).rejects.toMatchObject({
    status: 401,
    body: { errors: { body: [expect.any(String)] } },
  });
});

test('only its author changes an article, and a new title gives a new slug', async () => {
  const { slug } = await publish(ann, 'First try');
  const body = { article: { title: 'Second try' } };
  await expect(bob.updateArticle({ slug, body })).rejects.toMatchObject({ status: 403 });
  await expect(bob.deleteArticle({ slug })).rejects.toMatchObject({ status: 403 });
  await expect(guest.deleteArticle({ slug })).rejects.toMatchObject({ status: 401 });

  const { article } = await ann.updateArticle({ slug, body });
  expect(article).toMatchObject({ slug: expect.stringMatching(/^second-try-/), body: 'Text' });
  await expect(guest.getArticle({ slug })).rejects.toMatchObject({ status: 404 });
  await ann.deleteArticle({ slug: article.slug });
});

test("a comment is its writer's, and goes with its article", async () => {
  const { slug } = await publish(ann, 'Open for comments');
  const add = async () => (await bob.addComment({ slug, body: { comment: { body: 'Nice' } } })).comment;
  const [first, second] = [await add(), await add()];
  expect(first.author.username).toBe('bob');
  await expect(ann.deleteComment({ slug, id: first.id })).rejects.toMatchObject({ status: 403 });
  await bob.deleteComment({ slug, id: first.id });
  expect(await guest.listComments({ slug })).toEqual({ comments: [second] });
  await ann.deleteArticle({ slug });
  await expect(guest.listComments({ slug })).rejects.toMatchObject({ status: 404 });
});

test("a favourite is each reader's own, and counts once", async () => {
  const { slug } = await publish(ann, 'Loved');
  await bob.favorite({ slug });
  expect((await bob.favorite({ slug })).article).toMatchObject({ favorited: true, favoritesCount: 1 });
  expect((await ann.getArticle({ slug })).article).toMatchObject({ favorited: false, favoritesCount: 1 });
  expect(titles(await guest.listArticles({ favorited: 'bob' }))).toEqual(['Loved']);
  expect(titles(await guest.listArticles({ favorited: 'ann' }))).toEqual([]);
});

test('the feed has the articles of those whom the reader follows, the newest first', async () => {
  const [cy, di, reader] = [await register('cy'), await register('di'), await register('reader')];
  for (const [author, title] of [
    [cy, 'One'],
    [di, 'Two'],
    [bob, 'Unfollowed'],
    [cy, 'Three'],
  ] as const)
    await publish(author, title);
  expect(await reader.getFeed()).toEqual({ articles: [], articlesCount: 0 });

  for (const username of ['cy', 'di']) await reader.follow({ username });
  const feed = await reader.getFeed();
  expect(titles(feed)).toEqual(['Three', 'Two', 'One']);
  expect(feed.articles[0]!.author).toEqual({ username: 'cy', bio: null, image: null, following: true });
  expect(await reader.getFeed({ limit: 1, offset: 1 })).toMatchObject({
    articles: [{ title: 'Two' }],
    articlesCount: 3,
  });
  expect((await bob.getProfile({ username: 'cy' })).profile.following).toBe(false);

  await reader.unfollow({ username: 'cy' });
  expect(titles(await reader.getFeed())).toEqual(['Two']);
});

test('pages of a tag follow each other, and count all that match', async () => {
  for (const n of [1, 2, 3, 4, 5]) await publish(ann, `Part ${n}`, n === 3 ? ['series', 'rare'] : ['series']);
  const pages = await Promise.all([0, 2, 4].map((offset) => guest.listArticles({ tag: 'series', limit: 2, offset })));
  expect(pages.map(titles)).toEqual([['Part 5', 'Part 4'], ['Part 3', 'Part 2'], ['Part 1']]);
  expect(pages.map(({ articlesCount }) => articlesCount)).toEqual([5, 5, 5]);
  expect(await guest.listTags()).toEqual({ tags: ['series', 'rare'] });
});

test("a new user name shows on the author's earlier articles", async () => {
  const ed = await register('ed');
  const { slug } = await publish(ed, 'Early work');
  await ed.updateUser({ body: { user: { username: 'edward', bio: 'Writes', password: '' } } });
  expect((await guest.getArticle({ slug })).article.author).toMatchObject({ username: 'edward', bio: 'Writes' });
  expect(titles(await guest.listArticles({ author: 'edward' }))).toEqual(['Early work']);
  expect(api.logs.join('\n')).not.toContain('breaks the spec');
});
