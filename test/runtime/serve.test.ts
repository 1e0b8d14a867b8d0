import { serve } from '../support/serve';
import { document, ok, ref } from './function';

const json = (schema: object) => ({ 'application/json': { schema } });
const path = (name: string, type = 'string') => [{ name, in: 'path', required: true, schema: { type } }];
const book = { description: '', content: json(ref('Book')) };
const requestBody = { required: true, content: { ...json(ref('Book')), 'application/xml': { schema: ref('Book') } } };
const report = (operationId: string, more = {}) => ({
  get: { operationId, tags: ['report'], parameters: path('name'), responses: ok, ...more },
});

const spec = document(
  {
    '/books': { post: { operationId: 'addBook', tags: ['book'], requestBody, responses: { 201: book } } },
    '/books/{id}': {
      parameters: path('id', 'integer'),
      get: { operationId: 'getBook', tags: ['book'], responses: { 200: book } },
      delete: { operationId: 'delete', tags: ['book'], responses: { 204: { description: '' } } },
    },
    '/reports/{name}.json': report('jsonReport'),
    '/reports/{name}.csv': report('csvReport'),
    '/reports/{name}.pdf': report('pdfReport'),
    '/vault': {
      options: { operationId: 'describe', tags: ['vaultSecure'], responses: ok },
      post: { operationId: 'lock', tags: ['vaultSecure'], requestBody, responses: ok },
    },
  },
  {
    Book: {
      type: 'object',
      required: ['title'],
      properties: {
        id: { type: 'integer', format: 'int64' },
        title: { type: 'string' },
        supplier: { type: 'string', writeOnly: true },
      },
    },
  },
);

let api: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  api = await serve(spec, {
    cors: { allowOrigins: ['https://books.example'] },
    handlers: {
      'book.ts': `
        export const addBook = async ({ body, builtIn }) => {
          const added = await builtIn(typeof body === 'string' ? {} : { body: { ...body, title: body.title.trim() } });
          return { ...added, greeting: 'new' };
        };
        const remove = async ({ params, store }) => void (await store.Book.delete(params.id));
        export { remove as delete };`,
      'report.js': `
        exports.jsonReport = ({ params }) => ({ json: params.name });
        exports.csvReport = ({ params }) => ({ csv: params.name });`,
      'vaultSecure.ts': 'export const lock = ({ user }) => ({ by: user.sub });',
    },
  });
});
afterAll(() => api.stop());

const post = (to: string, body: string, headers = {}) =>
  fetch(api.url + to, { method: 'POST', body, headers: { 'content-type': 'application/json', ...headers } });

test("a handler that wraps builtIn keeps its status and headers, and the store's errors become statuses", async () => {
  const added = await post('/books', '{"id":9223372036854775807,"title":" Emma ","supplier":"x"}');
  expect([added.status, added.headers.get('location')]).toEqual([201, '/books/9223372036854775807']);
  expect(await added.text()).toBe('{"id":9223372036854775807,"title":"Emma","greeting":"new"}');

  const url = api.url + added.headers.get('location');
  const read = await fetch(url);
  expect(read.headers.get('etag')).toBe(added.headers.get('etag') ?? 'an ETag');
  expect(await read.text()).not.toContain('supplier');
  expect((await fetch(url, { method: 'DELETE' })).status).toBe(204);
  expect((await fetch(url, { method: 'DELETE' })).status).toBe(404);
});

test('a built-in refuses a body that is not parsed', async () => {
  expect((await post('/books', '<book/>', { 'content-type': 'application/xml' })).status).toBe(415);
});

test('operations that share a route are told apart', async () => {
  const get = (name: string) => fetch(`${api.url}/reports/${name}`);
  expect(await (await get('q1.2024.json')).json()).toEqual({ json: 'q1.2024' });
  expect(await (await get('50%25.csv')).json()).toEqual({ csv: '50%' });
  expect([(await get('q1.pdf')).status, (await get('q1.txt')).status, (await get('.csv')).status]).toEqual([
    501, 404, 404,
  ]);
});

test('the guard gives the handler its user', async () => {
  const authorization = `Bearer ${await api.token({ sub: 'reader-1' })}`;
  expect(await (await post('/vault', '{"title":"Emma"}', { authorization })).json()).toEqual({ by: 'reader-1' });
});

test('a preflight passes a secure OPTIONS operation, and nothing else does', async () => {
  const options = async (headers = {}) => (await fetch(`${api.url}/vault`, { method: 'OPTIONS', headers })).status;
  const origin = 'https://books.example';
  expect(await options({ origin, 'access-control-request-method': 'POST' })).toBe(204);
  expect(await options({ origin })).toBe(401);
});
