import { join } from 'node:path';
import { startHandlers, type LocalHandlers } from 'cdk-openapi-stack/testing';
import type { Handlers } from '../generated';

let app: LocalHandlers<Handlers>;
beforeEach(async () => {
  app = await startHandlers<Handlers>({
    spec: join(__dirname, '../openapi.yaml'),
    handlers: join(__dirname, '../handlers'),
  });
});
afterEach(() => app.stop());

test('signing stores an entry', async () => {
  const { id } = await app.call('sign', { params: { visitor: 'Ada' }, body: 'What a view!' });
  expect(await app.store.Entry.get(id)).toMatchObject({ visitor: 'Ada', text: 'What a view!' });
});

test('a visitor need not give a name', async () => {
  expect(await app.call('sign', { body: 'Hello' })).toMatchObject({ visitor: 'Anonymous' });
});

test('blank text is refused, and nothing is stored', async () => {
  await expect(app.call('sign', { body: ' ' })).rejects.toMatchObject({ status: 400 });
  expect(await app.store.Entry.count()).toBe(0);
});
