import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { startLocal } from 'cdk-openapi-stack/testing';
import { newApp } from '../../../test/support/serve';
import { createClient, type Client } from '../generated';
import { createStore } from '../generated/store';
import { GuestbookStack } from '../stack';

const TEXTS = ['What a view!', '{"not": "parsed"}', 'Grüße 👋\nand a second line', '4', 'Back next year'];

let api: Awaited<ReturnType<typeof startLocal>>;
let client: Client;
beforeAll(async () => {
  api = await startLocal({ stack: new GuestbookStack(newApp(), 'Guestbook') });
  client = createClient({ baseUrl: api.url });
  for (const body of TEXTS) await client.sign({ body });
});
afterAll(() => api.stop());

test('following the token gives every entry once', async () => {
  const requested: string[] = [];
  const watched = createClient({ baseUrl: api.url, fetch: (url, init) => (requested.push(url), fetch(url, init)) });
  const texts: string[] = [];
  for await (const entry of watched.listEntries.items({ limit: 2 })) texts.push(entry.text);
  expect(texts).toEqual(TEXTS);
  expect(requested.map((url) => new URL(url).searchParams.has('pageToken'))).toEqual([false, true, true]);
});

test('an entry is stored with its visitor and time', async () => {
  expect(await client.sign.withResponse({ visitor: 'Ada', body: 'Lovely' })).toMatchObject({
    status: 201,
    body: { id: 6, visitor: 'Ada', text: 'Lovely', createdAt: expect.stringMatching(/^\d{4}-.*Z$/) },
  });
  expect((await client.listEntries({ limit: 1 })).entries).toMatchObject([{ visitor: 'Anonymous' }]);
});

test("blank text and a damaged token are refused in the spec's own form", async () => {
  const blank = await client.sign({ body: '  ' }).catch((error: unknown) => error);
  expect(client.sign.isError(blank)).toBe(true);
  expect(blank).toMatchObject({ status: 400, body: { message: 'Write something first.' } });
  await expect(client.listEntries({ pageToken: 'torn' })).rejects.toMatchObject({ status: 400 });
});

test('a script reaches the same table through createStore', async () => {
  const database = new DynamoDBClient({ endpoint: api.dynamodbEndpoint });
  const store = createStore({ tableName: api.tableName, client: database });
  expect(await store.Entry.get(1)).toMatchObject({ text: TEXTS[0] });
  database.destroy();
  expect(() => createStore()).toThrow('TABLE_NAME');
});
