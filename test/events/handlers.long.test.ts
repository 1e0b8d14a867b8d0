/** `startHandlers`: operations called in the test's own process. */
import { join } from 'node:path';
import { HttpError } from 'cdk-openapi-stack/runtime';
import { startHandlers, type LocalHandlers } from 'cdk-openapi-stack/testing';
import { spec as specWith } from '../model/data/shorthand';
import { entities, handlers, writeApp } from './app';

jest.mock('aws-cdk-lib', () => {
  throw new Error('CDK must not be loaded.');
});

// As ES modules with the extension `.js` in their imports, which this Jest cannot load, so they are bundled.
const { spec, options } = writeApp({ ...entities, ...handlers });
const [ann, bob] = [{ sub: 'ann' }, { sub: 'bob' }];

let app: LocalHandlers<any>;
let output: jest.SpyInstance;
beforeEach(async () => {
  output = jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  app = await startHandlers<any>({ spec, ...options });
});
afterEach(async () => {
  output.mockRestore();
  await app.stop();
});

test("a handler gets its user's store, and its built-in", async () => {
  expect(await app.call('addNote', { body: { text: ' a ' }, user: ann })).toEqual({ id: 1, by: 'ann', text: 'a' });
  await app.storeFor(bob).Note.create({ text: 'b' });
  expect(await app.call('countNotes', { user: ann })).toEqual({ total: 1 });
  expect(await app.store.Note.count()).toBe(2);
});

test('a built-in answers with its status and headers, through beforeWrite and the middleware', async () => {
  expect(await app.respond('addPost', { body: { title: 'Hi', views: 2n ** 60n } })).toMatchObject({
    status: 201,
    headers: { location: '/posts/1', 'x-served': 'posts addPost 201' },
    body: { slug: 'hi', views: 2n ** 60n },
  });
  expect((await app.respond('getPost', { params: { id: 2 } })).status).toBe(404);
  expect((await app.respond('bytes')).cookies).toEqual(['a=1', 'b=2']);
});

test('a refusal is an HttpError, and a crash is what was thrown', async () => {
  await app.call('addPost', { body: { title: 'Hi' } });
  const clash = await app.call('addPost', { body: { title: 'HI' } }).catch((error: unknown) => error);
  expect(clash).toBeInstanceOf(HttpError);
  expect(clash).toMatchObject({ status: 409, cause: { code: 'alreadyExists' } });
  await expect(app.call('countNotes', { user: { sub: 'eve', groups: ['banned'] } })).rejects.toThrow('Banned.');
  await expect(app.call('countNotes')).rejects.toMatchObject({ status: 401 });
  await expect(app.call('missing')).rejects.toMatchObject({ status: 501 });
  await expect(app.respond('crash')).rejects.toThrow('Out of range');
});

test('a mistake in the call is named', async () => {
  await expect(app.call('addPots')).rejects.toThrow('Did you mean "addPost"?');
  await expect(app.call('getPost')).rejects.toThrow('getPost needs the parameter "id"');
  await expect(app.call('getPost', { params: { ids: 1 } })).rejects.toThrow('Did you mean "id"?');
  await expect(app.call('crash', { user: ann })).rejects.toThrow('crash has no sign-in');
  await expect(app.call('countNotes', { user: {} })).rejects.toThrow('A user needs a sub');
  await expect(startHandlers<any>({ spec, handlers: { crsh() {} } })).rejects.toThrow('Did you mean "crash"?');
});

test('onChange runs when the test asks, and its failure or loop reaches the test', async () => {
  const { id } = await app.store.Post.create({ title: 'Talk' });
  await app.store.Comment.create({ postId: id, text: 'a' });
  expect(await app.store.Post.get(id)).not.toHaveProperty('comments');
  await app.settled();
  expect(await app.store.Post.get(id)).toMatchObject({ comments: 1 });

  await app.store.Post.create({ title: 'Poison' });
  await expect(app.settled()).rejects.toThrow('Cannot Poison');
  await app.store.Post.create({ title: 'Loop' });
  await expect(app.settled()).rejects.toThrow('must come to a point where it changes nothing');
});

test('handlers may be given as they were imported, also where there is no table', async () => {
  const echo = jest.fn(({ params, event }) => ({
    said: `${params.q} ${event.rawQueryString} ${event.headers['x-a']}`,
  }));
  const plain = await startHandlers<any>({
    spec: specWith({ 'GET /echo': { operationId: 'echo', query: { q: 'string' }, out: { said: 'string' } } }),
    handlers: { echo },
  });
  expect(await plain.call('echo', { params: { q: 'a' }, headers: { 'X-A': 'b' } })).toEqual({ said: 'a q=a b' });
  expect(() => plain.storeFor(ann)).toThrow('The spec has no entity');
  await plain.stop();
});

test("the runner's mocks apply to a module that it can load", async () => {
  const mocked = writeApp({
    'handlers/misc.js': "exports.crash = () => require('./risky').run();",
    'handlers/risky.js': 'exports.run = () => { throw new Error("Not mocked"); };',
  });
  const run = jest.fn();
  jest.doMock(join(mocked.folder, 'handlers/risky.js'), () => ({ run }));
  const other = await startHandlers<any>({ spec: mocked.spec, ...mocked.options });
  await other.call('crash');
  await other.stop();
  expect(run).toHaveBeenCalledTimes(1);
});
