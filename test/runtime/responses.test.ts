import { bundled, document, ok, ref, taking } from './function';

const string = { type: 'string' };
const object = (properties: object, required: string[] = []) => ({ type: 'object', properties, required });
const as = (schema: object, type = 'application/json', more = {}) => ({
  description: '',
  content: { [type]: { schema } },
  ...more,
});
const get = (name: string, responses: object, method = 'get') => ({
  [`/${name}`]: { [method]: { operationId: name, responses } },
});
const pin = { type: 'string', writeOnly: true };

const spec = document(
  {
    ...get('lowest', { 202: as(string), 201: as(string, 'application/vnd.book+json') }),
    ...get('undeclared', { 404: { description: '' } }),
    ...get('members', {
      200: as({ type: 'array', items: ref('Member') }, undefined, {
        headers: { 'X-Total': { required: true, schema: { type: 'integer' } } },
      }),
    }),
    ...get('cards', { 200: as({ type: 'array', items: { anyOf: [ref('Card'), { type: 'null' }] } }) }),
    ...get('report', {
      200: {
        description: '',
        content: { 'text/csv': { schema: string }, 'image/png': {}, 'application/json': { schema: object({}) } },
      },
    }),
    ...get('count', { 200: as({ type: 'integer' }, 'text/plain') }),
    ...get('peek', ok, 'head'),
    ...taking('join', ref('Member'), { responses: { 400: { description: '' } } }),
    ...taking('own', object({}, ['title']), {
      responses: {
        ...ok,
        default: as(
          object({ code: { type: 'integer' }, message: string }, ['code', 'message']),
          'application/vnd.error+json',
        ),
      },
    }),
    ...taking('listed', object({}, ['title', 'year']), {
      responses: {
        ...ok,
        422: as(object({ errors: { type: 'array', items: object({ field: string, reason: string }) } })),
      },
    }),
    ...taking('exotic', object({}, ['title']), {
      responses: { ...ok, 400: as(object({ message: string, ticket: string }, ['ticket'])) },
    }),
  },
  {
    Member: object(
      { id: { type: 'integer', readOnly: true }, pin, family: { type: 'object', additionalProperties: ref('Member') } },
      ['id', 'pin'],
    ),
    Card: { oneOf: [ref('Key'), ref('Pass')], discriminator: { propertyName: 'kind' } },
    Key: object({ kind: string, code: pin }),
    Pass: object({ kind: string, code: string }),
  },
);

// Each handler runs whatever the test has put here.
const names = ['lowest', 'undeclared', 'members', 'cards', 'report', 'count', 'peek', 'join', 'own', 'listed'];
const handlers = `{ ${names.map((name) => `${name}: (context) => globalThis.act({ reply, HttpError, StoreError, ...context })`)} }`;
const plain = bundled(spec, handlers);
const checked = bundled(spec, handlers, { validateResponses: true });

function answer(
  name: string,
  act: (tools: any) => unknown,
  { call } = plain,
  json: unknown = { title: 1, year: 1, pin: 'x' },
) {
  (globalThis as any).act = act;
  return call(name, { json });
}
const thrower = (make: (tools: any) => unknown) => (tools: any) => Promise.reject(make(tools));

describe('a plain return', () => {
  test('is the body of the lowest declared success, in its media type', async () => {
    expect(await answer('lowest', () => 'a')).toMatchObject({
      status: 201,
      text: '"a"',
      headers: { 'content-type': 'application/vnd.book+json' },
    });
  });

  test('is 200 or 204 where none is declared', async () => {
    expect(await answer('undeclared', () => ({ id: 2n ** 63n - 1n }))).toMatchObject({
      status: 200,
      text: '{"id":9223372036854775807}',
    });
    expect(await answer('undeclared', () => undefined)).toMatchObject({ status: 204, text: undefined });
  });

  test.each([
    ['report', { a: 1 }, 'application/json', '{"a":1}'],
    ['report', 'a,b', 'text/csv; charset=utf-8', 'a,b'],
    ['report', Uint8Array.of(9, 0, 255).subarray(1), 'image/png', 'AP8='],
    ['count', 3, 'text/plain; charset=utf-8', '3'],
    ['peek', { a: 1 }, 'application/json', undefined],
  ])('of %s with %p goes out as %s', async (name, body, type, text) => {
    expect(await answer(name, () => body)).toMatchObject({
      headers: { 'content-type': type },
      text,
      base64: type === 'image/png' || undefined,
    });
  });
});

describe('writeOnly', () => {
  test("is removed at any depth, without touching the handler's objects", async () => {
    const child = Object.freeze({ toJSON: () => ({ id: 2, pin: 'b' }) });
    const members = Object.freeze([Object.freeze({ id: 1, pin: 'a', family: Object.freeze({ child }) })]);
    expect((await answer('members', () => members)).json).toEqual([{ id: 1, family: { child: { id: 2 } } }]);
  });

  test('follows the tag, and without one is removed if any branch says so', async () => {
    const cards = [{ kind: 'Key', code: 'a' }, { kind: 'Pass', code: 'b' }, { code: 'c' }, null];
    expect((await answer('cards', () => cards)).json).toEqual([{ kind: 'Key' }, { kind: 'Pass', code: 'b' }, {}, null]);
  });

  test('is removed from a success that the spec does not describe', async () => {
    expect((await answer('members', ({ reply }) => reply(206, [{ pin: 'a' }]))).json).toEqual([{}]);
    expect((await answer('join', ({ body }) => body)).json).toEqual({ title: 1, year: 1 });
  });
});

describe('headers', () => {
  test('cookies are set apart, and no value can start another header', async () => {
    const headers = {
      Location: '/é\r\nx-evil: 1',
      'Set-Cookie': ['a=1', 'b=2\n'],
      Vary: ['a', 'b'],
      Age: 3,
      'Content-Length': 99,
    };
    const result = await answer('undeclared', ({ reply }) => reply(303, undefined, headers));
    expect(result.headers).toEqual({ location: '/%C3%A9%0D%0Ax-evil: 1', vary: 'a, b', age: '3' });
    expect(result.cookies).toEqual(['a=1', 'b=2%0A']);
  });

  test('a chosen content type wins', async () => {
    const result = await answer('lowest', ({ reply }) => reply(201, '<p>', { 'Content-Type': 'text/html' }));
    expect(result).toMatchObject({ text: '<p>', headers: { 'content-type': 'text/html' } });
  });
});

describe('errors', () => {
  test('an HttpError is sent with its headers and not logged, even from another copy of the class', async () => {
    const { HttpError } = require('../../lib/runtime');
    const result = await answer(
      'lowest',
      thrower(() => new HttpError(429, 'Slow down.', { headers: { 'retry-after': 5 } })),
    );
    expect(result).toMatchObject({ status: 429, headers: { 'retry-after': '5' }, logs: [] });
    expect(result.json).toEqual({
      title: 'Too Many Requests',
      status: 429,
      detail: 'Slow down.',
      requestId: 'request-1',
    });
  });

  test.each(
    Object.entries({
      notFound: 404,
      alreadyExists: 409,
      staleStamp: 409,
      stillReferenced: 409,
      staleRevision: 412,
      missingReference: 400,
      invalidValue: 400,
      invalidCursor: 400,
      tooLarge: 413,
      noCaller: 401,
      unavailable: 503,
    }),
  )("the store's %s is %i", async (code, status) => {
    const result = await answer(
      'lowest',
      thrower(({ StoreError }) => new StoreError(code, 'Refused.')),
    );
    expect(result.json).toMatchObject({ status, detail: 'Refused.' });
    expect(result.headers['retry-after']).toBe(status === 503 ? '1' : undefined);
  });

  test("they fill the spec's own schema, with its media type", async () => {
    const result = await answer('own', () => 1, plain, {});
    expect(result.headers['content-type']).toBe('application/vnd.error+json');
    expect(result.json).toEqual({ code: 400, message: 'Field "title" is required.' });
    expect(
      (
        await answer(
          'own',
          thrower(() => 1),
        )
      ).json,
    ).toEqual({ code: 500, message: expect.stringContaining('request-1') });
  });

  test('bad input is 422 where the spec declares only that, also when the store finds it', async () => {
    const result = await answer('listed', () => 1, plain, {});
    expect(result.status).toBe(422);
    expect(result.json.errors).toEqual(
      ['title', 'year'].map((field) => ({ field, reason: `Field "${field}" is required.` })),
    );
    const late = await answer(
      'listed',
      thrower(({ StoreError }) => new StoreError('missingReference', 'names no author', 'authorId')),
    );
    expect(late).toMatchObject({ status: 422, json: { errors: [{ field: 'authorId' }] } });
  });

  test('a schema that cannot be filled is left alone', async () => {
    expect((await plain.call('exotic', { json: {} })).headers['content-type']).toBe('application/problem+json');
  });

  test.each([
    ["over Lambda's limit", () => '"'.repeat(4_000_000)],
    ['from 200 to 599', ({ reply }: any) => reply(99)],
    ['name that HTTP does not allow', thrower(({ HttpError }) => new HttpError(400, '', { headers: { 'a\nb': 1 } }))],
    ['bundled without the store', ({ store }: any) => store.Book],
    ['has no built-in behaviour', ({ builtIn }: any) => builtIn()],
  ])('the log of a 500 says "%s"', async (text, act) => {
    expect(await answer('undeclared', act)).toMatchObject({
      status: 500,
      logs: [{ error: { message: expect.stringContaining(text) } }],
    });
  });
});

describe('response validation', () => {
  const total = { 'x-total': 1 };

  test('is silent when off, and about a response that conforms', async () => {
    expect((await answer('members', () => [{ id: 'x' }])).logs).toEqual([]);
    expect(
      (await answer('members', ({ reply }) => reply(200, [{ id: 2n ** 60n, pin: 'a' }], total), checked)).logs,
    ).toEqual([]);
    expect((await answer('undeclared', () => 1, checked)).logs).toEqual([]);
    expect((await answer('members', ({ reply }) => reply(404, {}), checked)).logs).toEqual([]);
  });

  test.each([
    [200, [{ id: 'secret' }], total, 'Field "[0].id" must be an integer.'],
    [200, [{}], {}, 'Header "x-total" is required. Field "[0].id" is required.'],
    [200, undefined, { 'x-total': 'many' }, 'Header "x-total" must be an integer. The body is missing.'],
    [201, [], total, 'The spec declares 200 instead.'],
  ])('reports %i %j in one line, and sends it all the same', async (status, body, headers, breach) => {
    const result = await answer('members', ({ reply }) => reply(status, body, headers), checked);
    expect(result).toMatchObject({ status, text: JSON.stringify(body) });
    expect(result.logs).toMatchObject([
      { level: 'ERROR', message: `The ${status} response of members breaks the spec. ${breach}` },
    ]);
  });
});
