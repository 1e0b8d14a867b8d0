import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Duration } from 'aws-cdk-lib';
import { SchemeAuthorizer } from 'cdk-openapi-stack';
import { fromIamAuthorizer } from '../../lib/runtime/access/gateway';
import { serveDocs } from '../../lib/runtime/docs';
import { folderWith, serve } from '../support/serve';
import { SCHEMES } from '../support/specs';
import { bundled, document, ok, ref } from './function';

const json = (schema: object) => ({ description: '', content: { 'application/json': { schema } } });
const id = [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }];
const item = { id: { type: 'integer' }, text: { type: 'string' } };
const resource = (name: string, more = {}) => {
  const [responses, requestBody] = [{ 200: json(ref(name)) }, json(ref(name))];
  const path = `/${name.toLowerCase()}s`;
  return {
    [path]: { post: { requestBody, responses, ...more } },
    [`${path}/{id}`]: {
      parameters: id,
      get: { operationId: `get${name}`, responses, ...more },
      put: { requestBody, responses, ...more },
    },
  };
};
const get = (operationId: string, more = {}) => ({
  [`/${operationId}`]: { get: { operationId, responses: ok, ...more } },
});

const schemas = {
  Book: { type: 'object', properties: item },
  Note: { type: 'object', 'x-entity': { owner: 'by' }, properties: { ...item, by: { type: 'string' } } },
};
const paths = {
  ...resource('Book'),
  ...resource('Note', { security: [{ key: [] }] }),
  ...get('context'),
  ...get('huge'),
  ...get('copy'),
  ...get('stall', { tags: ['slow'] }),
  ...get('lateWrite', { tags: ['slow'] }),
};

let api: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  api = await serve(
    { ...document(paths), components: { ...SCHEMES.components, schemas } },
    {
      authorizers: { key: SchemeAuthorizer.iam() },
      functions: { slow: { timeout: Duration.seconds(2) } },
      handlers: {
        'default.js': `
          export const context = ({ lambdaContext: c }) => ({ id: c.awsRequestId, left: c.getRemainingTimeInMillis() });
          export const copy = async ({ store }) => {
            const copy = { ...store, Book: { ...store.Book } };
            store.Note = 'replaced';
            return [Object.keys(copy), (await copy.Book.create({ id: 800 })).id, store.Note];
          };
          export const huge = () => 'x'.repeat(7_000_000);
          export const getBook = async ({ builtIn, event }) => {
            const book = await builtIn();
            if (event.headers['x-stock']) book.stock = event.headers['x-stock'];
            return book;
          };`,
        'slow.js': `
          let written;
          export const stall = ({ signal, store }) => {
            const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve));
            written = aborted.then(() => store.Book.create({ id: 900 })).then(() => 'stored', (error) => error.status);
            return new Promise(() => {});
          };
          export const lateWrite = async () => ({ outcome: await written });`,
      },
    },
  );
});
afterAll(() => api.stop());

async function send(request: string, headers: Record<string, string> = {}, body?: object) {
  const [method, path] = request.split(' ');
  const init = { method, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(body) };
  const response = await fetch(api.url + path, init);
  const text = await response.text();
  return { status: response.status, etag: response.headers.get('etag') ?? '', body: text && JSON.parse(text) };
}

test("a handler gets Lambda's context", async () => {
  const { body } = await send('GET /context');
  expect(body.id).toMatch(/^[\da-f-]{36}$/);
  expect(body.left).toBeGreaterThan(20_000);
});

test('a handler can copy its store, and replace a part of it', async () => {
  const keys = ['Book', 'Note', 'transaction', 'unrestricted'];
  expect((await send('GET /copy')).body).toEqual([keys, 800, 'replaced']);
});

test('the context of a function without a store can be logged', async () => {
  const { call } = bundled(document(get('show')), "{ show: (context) => context.log.info('Seen', { context }) }");
  expect((await call('show')).logs).toMatchObject([{ message: 'Seen', context: { store: {} } }]);
});

test('a response over 6 MB is refused with its cause and a remedy', async () => {
  expect(await send('GET /huge')).toMatchObject({
    status: 500,
    body: { detail: expect.stringMatching(/too large.*6 MB.*pages/), requestId: expect.any(String) },
  });
});

test('so is a published spec that fits only when compressed', async () => {
  const packed = join(folderWith(), 'spec.gz');
  writeFileSync(packed, gzipSync(Buffer.alloc(5_000_000)));
  const file = relative(join(__dirname, '../../lib/runtime'), packed);
  const handler = serveDocs({ 'GET /spec': { file, type: 'application/json' } });
  const read = (headers: object) => handler({ routeKey: 'GET /spec', headers } as never);
  expect(await read({})).toMatchObject({ statusCode: 500, body: expect.stringMatching(/6 MB.*gzip/) });
  expect(await read({ 'accept-encoding': 'gzip' })).toMatchObject({ statusCode: 200 });
});

describe('the deadline', () => {
  test('gives our own 503 before the function times out, and the store then writes nothing', async () => {
    expect(await send('GET /stall')).toMatchObject({
      status: 503,
      body: { title: 'Service Unavailable', detail: expect.stringContaining('ran out of time') },
    });
    expect((await send('GET /lateWrite')).body).toEqual({ outcome: 503 });
    expect((await send('GET /books/900')).status).toBe(404);
  });

  const { call } = bundled(
    document({ ...get('wait'), ...get('quick'), ...get('hang') }),
    `{
      wait: ({ signal }) => new Promise((_, reject) => signal.addEventListener('abort', () => reject(new Error()))),
      hang: () => new Promise(() => {}),
    }`,
  );
  const lambdaContext = { getRemainingTimeInMillis: () => 25 };

  test('aborts the signal, and logs once', async () => {
    expect(await call('wait', { lambdaContext })).toMatchObject({
      status: 503,
      headers: { 'retry-after': '1' },
      seen: { signal: { aborted: true } },
      logs: [{ level: 'ERROR', operation: 'wait', error: { stack: expect.not.stringContaining('\n') } }],
    });
  });

  test('ends with the request', async () => {
    const answer = await call('quick', { lambdaContext });
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect(answer).toMatchObject({ status: 200, seen: { signal: { aborted: false } } });
  });

  test('shows in a signal that is first read after it, also from a copy of the context', async () => {
    const { status, seen } = await call('hang', { lambdaContext });
    expect([status, { ...(seen as any) }.signal.reason.status]).toEqual([503, 503]);
    expect({ ...Object.assign(seen!, { signal: 'other' }) }.signal).toBe('other');
  });

  test('follows fake timers, also after a request with real ones', async () => {
    const lambdaContext = { getRemainingTimeInMillis: () => 900_000 };
    await call('quick', { lambdaContext });
    jest.useFakeTimers();
    try {
      const answer = call('hang', { lambdaContext });
      await jest.advanceTimersByTimeAsync(899_500);
      expect((await answer).status).toBe(503);
    } finally {
      jest.useRealTimers();
    }
  });
});

describe('callers through an IAM authorizer', () => {
  const as = (key: string) => ({ authorization: `AWS4-HMAC-SHA256 Credential=${key}/20260101/us-east-1` });

  test('own their rows one by one, though they share the role of an identity pool', async () => {
    const { body: note } = await send('POST /notes', as('us-east-1:alice'), { text: 'mine' });
    expect(note.by).toBe('us-east-1:alice');
    expect((await send(`GET /notes/${note.id}`, as('us-east-1:alice'))).status).toBe(200);
    expect((await send(`GET /notes/${note.id}`, as('us-east-1:bob'))).status).toBe(404);
  });

  const role = 'arn:aws:sts::123456789012:assumed-role/Staff';
  test.each([
    ['arn:aws:iam::123456789012:user/alice', 'arn:aws:iam::123456789012:user/alice'],
    [`${role}/alice@example.com`, `${role}/alice@example.com`],
    [`${role}/CognitoIdentityCredentials`, ''],
  ])('with no identity id, %s is the subject "%s"', async (userArn, sub) => {
    const event: any = { requestContext: { authorizer: { iam: { userArn, cognitoIdentity: null } } } };
    expect(await fromIamAuthorizer('iam')(event)).toMatchObject({ user: { sub } });
  });
});

describe('a conditional GET', () => {
  test('gives 304 until the item changes', async () => {
    const { body, etag } = await send('POST /books', {}, { text: 'Emma' });
    const read = () => send(`GET /books/${body.id}`, { 'if-none-match': etag });
    expect(await read()).toEqual({ status: 304, etag, body: '' });
    await send(`PUT /books/${body.id}`, {}, { text: 'Persuasion' });
    expect(await read()).toMatchObject({ status: 200, body: { text: 'Persuasion' } });
  });

  test('does not hide what a handler adds to a built-in', async () => {
    const { body } = await send('POST /books', {}, { text: 'Emma' });
    const read = (headers: Record<string, string>) => send(`GET /books/${body.id}`, headers);
    const { etag } = await read({ 'x-stock': '3' });
    expect((await read({ 'x-stock': '3', 'if-none-match': etag })).status).toBe(304);
    expect(await read({ 'x-stock': '2', 'if-none-match': etag })).toMatchObject({ status: 200, body: { stock: '2' } });
    expect(await read({ 'if-none-match': etag })).toMatchObject({ status: 200, body });
    expect((await send(`PUT /books/${body.id}`, { 'if-match': etag }, { text: 'Sanditon' })).status).toBe(200);
  });

  const operation = (operationId: string) => ({ operationId, responses: ok });
  const { call } = bundled(
    document({ '/a': { get: operation('read'), head: operation('peek'), put: operation('write') }, ...get('gone') }),
    `((tagged) => ({ read: tagged(200), peek: tagged(200), write: tagged(200), gone: tagged(410) }))(
      (status) => () => reply(status, { a: 1 }, { ETag: '"a,1"', 'cache-control': 'private', 'set-cookie': 'seen=1' }))`,
  );

  test.each([
    ['read', '"a,1"', 304],
    ['read', '"b", W/"a,1"', 304],
    ['read', '*', 304],
    ['peek', '"a,1"', 304],
    ['read', '"a"', 200],
    ['read', '"a,1.x"', 200],
    ['read', '', 200],
    ['write', '"a,1"', 200],
    ['gone', '"a,1"', 410],
  ])('%s with If-None-Match: %s gives %d', async (name, condition, status) => {
    expect((await call(name, { headers: { 'if-none-match': condition } })).status).toBe(status);
  });

  test('keeps the headers that a cache needs', async () => {
    const { headers, cookies, text } = await call('read', { headers: { 'if-none-match': '*' } });
    expect({ headers, cookies, text }).toEqual({
      headers: { etag: '"a,1"', 'cache-control': 'private' },
      cookies: ['seen=1'],
    });
  });
});
