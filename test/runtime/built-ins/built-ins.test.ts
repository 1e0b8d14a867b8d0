import type { LocalApi } from 'cdk-openapi-stack/testing';
import { serve } from '../../support/serve';
import { library } from './spec';

let api: LocalApi;
beforeAll(async () => {
  api = await serve(library());
});
afterAll(() => api.stop());
afterEach(() => expect(api.logs.filter((line) => line.includes('ERROR'))).toEqual([]));

async function call(request: string, body?: unknown, headers: Record<string, string> = {}) {
  const [method, target] = request.split(' ');
  const response = await fetch(new URL(target, api.url), {
    method,
    headers: { 'content-type': 'application/json', ...headers },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  const text = await response.text();
  return { status: response.status, headers: response.headers, text, body: text && JSON.parse(text) };
}
const make = async (path: string, body: unknown, headers = {}) => {
  const response = await call(`POST ${path}`, body, headers);
  expect([response.status, response.text]).toEqual([201, expect.anything()]);
  return response.headers.get('location')!;
};
const statuses = (requests: string[], body?: unknown, headers = {}) =>
  Promise.all(
    requests.map(async (request) => (await call(request, request.startsWith('P') ? body : undefined, headers)).status),
  );

const as = async (sub: string, groups: string[] = []) => ({
  authorization: `Bearer ${await api.token({ sub, groups })}`,
});

/** Every page, by following `Link`. */
async function pages(start: string): Promise<any[]> {
  const bodies = [];
  for (let next: string | undefined = start; next;) {
    const { status, body, headers } = await call(`GET ${next}`);
    expect(status).toBe(200);
    bodies.push(body);
    next = /^<(.*)>; rel="next"$/.exec(headers.get('link') ?? '')?.[1];
  }
  return bodies;
}

describe('one item', () => {
  test("a client's id is kept exactly, once, and no body can change it", async () => {
    const body = '{"id":9223372036854775807,"title":"Far"}';
    expect(await make('/maps', body)).toBe('/maps/9223372036854775807');
    expect((await call('POST /maps', body)).status).toBe(409);
    expect((await call('PUT /maps/9223372036854775807', { id: 5000, title: 'Near' })).text).toContain(
      '"id":9223372036854775807,"title":"Near"',
    );
    expect(
      await statuses(['GET /maps/5000', 'PUT /maps/5000', 'PATCH /maps/5000', 'DELETE /maps/5000'], { title: 'x' }),
    ).toEqual([404, 404, 404, 404]);
  });

  test('PUT replaces what its schema can carry and keeps the rest; PATCH merges', async () => {
    const path = await make('/maps', { title: 'Coast', scale: 5, legend: { sea: 'blue', land: 'green' } });
    const patched = await call(`PATCH ${path}`, {
      keeper: 'Ann',
      legend: { sea: null, ice: 'white' },
      constructor: 'Bo',
    });
    expect(patched.body).toMatchObject({ title: 'Coast', scale: 5, keeper: 'Ann' });
    expect(patched.body.legend).toEqual({ land: 'green', ice: 'white' });
    const { id, updatedAt, ...replaced } = (await call(`PUT ${path}`, { title: 'Hills' })).body;
    expect(replaced).toEqual({ title: 'Hills', scale: 1000, keeper: 'Ann', constructor: 'Bo' });
    expect((await call(`PATCH ${path}`, { keeper: null })).body).not.toHaveProperty('keeper');
    expect((await call(`PATCH ${path}`, { title: null })).body).toMatchObject({
      status: 400,
      errors: [{ field: 'title' }],
    });
  });

  test.each([{ title: 'Far too long a title' }, { title: '#1' }, { scale: 0 }])(
    '%j is refused, as no response could show it',
    async (body) => {
      expect((await call('POST /maps', { title: 'Bay', ...body })).body).toMatchObject({
        status: 400,
        errors: [{ field: Object.keys(body)[0] }],
      });
    },
  );

  test('responses show their own view, and a body sets only what it declares', async () => {
    const path = await make('/maps', { title: 'Isle', hint: 'X marks it', keeper: 'smuggled', extra: 1 });
    const { body } = await call(`GET ${path}`);
    expect(Object.keys(body).sort()).toEqual(['id', 'scale', 'title', 'updatedAt']);
    expect((await call('GET /maps')).body).toContainEqual({ id: body.id, title: 'Isle' });
    expect((await call(`GET ${await make('/memos', { text: 'hidden id' })}`)).body).toEqual({ text: 'hidden id' });
  });

  test('a response may be only a receipt', async () => {
    expect((await call('POST /slips', { text: 'Due' })).body).toEqual({ data: { slipId: 1 }, success: true });
    expect((await call('DELETE /slips/1')).body).toEqual({ id: 1, deleted: true, message: 'Slip deleted.' });
  });

  test('a stale ETag gets 412, and a stale update stamp 409', async () => {
    const path = await make('/maps', { title: 'One' });
    const first = await call(`GET ${path}`);
    const stale = first.headers.get('etag')!;
    const second = await call(`PUT ${path}`, { ...first.body, title: 'Two' }, { 'if-match': stale });
    const fresh = second.headers.get('etag')!;
    expect([second.status, (await call(`GET ${path}`)).headers.get('etag')]).toEqual([200, fresh]);
    for (const tag of [stale, '', '"a", "b"']) {
      expect(
        await statuses([`PUT ${path}`, `PATCH ${path}`, `DELETE ${path}`], { title: 'Lost' }, { 'if-match': tag }),
      ).toEqual([412, 412, 412]);
    }
    expect((await call(`PUT ${path}`, first.body)).status).toBe(409);
    expect((await call(`PATCH ${path}`, { title: 'Three' }, { 'if-match': `${stale}, W/${fresh}` })).status).toBe(200);
    expect((await call(`DELETE ${path}`, undefined, { 'if-match': '*' })).status).toBe(204);
  });

  test('a natural key is unique, within its parent if it has one, and must fit in a path', async () => {
    expect(await make('/branches', { code: 'é #1' })).toBe('/branches/%C3%A9%20%231');
    expect(await make('/posts.json', { post: { title: 'Hi' } })).toMatch(/^\/posts\/\d+\.json$/);
    await make('/branches', { code: 'east' });
    await make('/branches', { code: 'west' });
    await make('/branches/east/rooms', { name: 'hall', seats: 1 });
    await make('/branches/west/rooms', { name: 'hall', seats: 2 });
    expect((await call('POST /branches/west/rooms', { name: 'hall' })).status).toBe(409);
    expect((await call('PUT /branches/east/rooms/hall', { name: 'attic', seats: 3 })).body).toEqual({
      name: 'hall',
      seats: 3,
    });
    for (const code of ['', '..', 'a/b', 'a?b']) expect((await call('POST /branches', { code })).status).toBe(400);
  });
});

describe('relations', () => {
  test('a child exists only through its own parents, and goes with them', async () => {
    const archive = await make('/tenants/a/archives', { name: 'A' });
    const [box, other] = [
      await make(`${archive}/boxes`, { label: '1' }),
      await make(`${archive}/boxes`, { label: '2' }),
    ];
    const letter = await make(`${box}/letters`, { text: 'Dear' });
    const all = (path: string) => statuses([`GET ${path}`, `PUT ${path}`, `DELETE ${path}`], { text: 'x' });
    expect(await all(letter.replace(box, other))).toEqual([404, 404, 404]);
    expect(await all(letter.replace('/tenants/a', '/tenants/b'))).toEqual([404, 404, 404]);
    expect((await call(`GET ${box}`)).body.letters).toEqual([
      { id: letter.split('/').at(-1), archiveId: archive.split('/').at(-1), text: 'Dear' },
    ]);
    expect([(await call(`GET ${other}/letters`)).body, (await call('GET /tenants/b/archives')).body]).toEqual([[], []]);
    await call(`DELETE ${archive}`);
    expect(await statuses([`GET ${letter}`, `GET ${box}/letters`, `POST ${box}/letters`], { text: 'x' })).toEqual([
      404, 404, 404,
    ]);
  });

  test('a reference must exist, shows its current state, and holds its target if required', async () => {
    const venue = await make('/venues', { name: 'Old' });
    const { id } = (await call(`GET ${venue}`)).body;
    expect((await call('POST /readings', { title: 'None', venue: { id: 9999 } })).status).toBe(400);
    const reading = await make('/readings', {
      title: 'Odes',
      venue: { id, name: 'ignored' },
      genres: [{ name: 'verse' }],
    });
    await call(`PUT ${venue}`, { name: 'New' });
    expect((await call(`GET ${reading}`)).body).toMatchObject({
      venue: { id, name: 'New' },
      genres: [{ name: 'verse' }],
    });
    expect((await call(`DELETE ${venue}`)).status).toBe(409);
  });

  test('children cannot be slipped into a create, to be lost', async () => {
    expect((await call('POST /api/Publishers', { Imprints: [{ Title: 'x' }] })).body).toMatchObject({
      status: 400,
      errors: [{ field: 'Imprints' }],
    });
  });
});

describe('lists', () => {
  const pads = Array.from({ length: 12 }, (_, n) => ({
    id: n + 1,
    colour: ['red', 'blue', 'green'][n % 3],
    size: n % 2,
    lined: n < 9,
  }));
  const ids = (bodies: any[]) => bodies.map((body) => (body.items ?? body).map(({ id }: any) => id));
  beforeAll(async () => {
    for (const pad of pads) await make('/pads', pad);
  });

  test.each([
    ['/pads?colour=red,green&size=0', [[1, 3, 7, 9]]],
    ['/pads?colour=red&colour=blue&lined=false', [[10, 11]]],
    [
      '/v2/pads?limit=5&offset=2',
      [
        [3, 4, 5, 6, 7],
        [8, 9, 10, 11, 12],
      ],
    ],
    [
      '/v2/pads?limit=2&size=1&lined=true',
      [
        [2, 4],
        [6, 8],
      ],
    ],
    ['/v2/pads?offset=1e30&limit=1e30', [[]]],
    [
      '/v3/pads?perPage=5&page=2',
      [
        [6, 7, 8, 9, 10],
        [11, 12],
      ],
    ],
    [
      '/v4/pads?maxItems=6',
      [
        [1, 2, 3, 4, 5, 6],
        [7, 8, 9, 10, 11, 12],
      ],
    ],
    ['/v4/pads?maxItems=1&colour=blue&size=0', [[5], [11]]],
  ])('%s', async (start, expected) => {
    expect(ids(await pages(start))).toEqual(expected);
  });

  test('totals count all that matches, not the page', async () => {
    expect((await pages('/v2/pads?limit=3&size=1&lined=true')).map(({ total }) => total)).toEqual([4, 4]);
    expect((await call('GET /v3/pads?perPage=5')).headers.get('x-total-count')).toBe('12');
  });

  test('a token goes on with its own query and no other', async () => {
    const { nextToken } = (await call('GET /v4/pads?maxItems=1&colour=red&size=0')).body;
    const [own, ...others] = ['colour=red&size=0', 'colour=red&size=1', 'colour=blue&size=0'].map(
      (query) => `GET /v4/pads?${query}&token=${nextToken}`,
    );
    expect((await call(own)).body).toEqual({ items: [pads[6]] });
    expect(await statuses(others)).toEqual([400, 400]);
  });

  test.each([
    'v2/pads?limit=0',
    'v2/pads?limit=1.5',
    'v2/pads?offset=-1',
    'v3/pads?page=0',
    'v4/pads?token=forged',
    'pads?_cursor=forged',
  ])('%s gets 400', async (target) => {
    expect((await call(`GET /${target}`)).status).toBe(400);
  });

  test("a list with no paging goes on in a Link where Lambda's envelope would burst", async () => {
    // A quote takes one byte in the table, two in the body and four in the envelope.
    for (let n = 0; n < 6; n++) await make('/scrolls', { text: '"'.repeat(300_000) });
    expect(ids(await pages('/scrolls'))).toEqual([
      [1, 2, 3, 4],
      [5, 6],
    ]);
  });
});

test('a flag starts false, and is found so; numbers filter', async () => {
  const { id } = (await call(`GET ${await make('/chores', { hours: 0.75 })}`)).body;
  const found = async (query: string) => (await call(`GET /chores?${query}`)).body;
  expect(await found('done=false&hours=0.75')).toEqual([{ id, done: false, hours: 0.75 }]);
  expect([await found('done=true&hours=0.75'), await found('hours=0.5')]).toEqual([[], []]);
});

describe('a PUT that may create', () => {
  test('creates once among rivals, at its own path, and honours conditions', async () => {
    const rivals = await statuses(Array(5).fill('PUT /lockers/a%20b'), { id: 'other', label: 'x' });
    expect(rivals.sort()).toEqual([200, 200, 200, 200, 201]);
    expect((await call('GET /lockers/a%20b')).body.id).toBe('a b');
    const hook = await call('PUT /lockers/a%20b/hooks/top', { name: 'other' });
    expect([hook.headers.get('location'), hook.body]).toEqual(['/lockers/a%20b/hooks/top', { name: 'top' }]);
    const requests = ['PUT /lockers/a%20b', 'PUT /lockers/new'];
    expect(await statuses(requests, { label: 'y' }, { 'if-match': '"old"' })).toEqual([412, 404]);
    expect(await statuses(requests, { label: 'y' }, { 'if-none-match': '*' })).toEqual([412, 201]);
    expect((await call('PUT /lockers/none/hooks/top', { name: 'top' })).status).toBe(404);
  });

  test("takes neither another owner's row nor a unique value", async () => {
    const [ann, bo] = [await as('ann'), await as('bo')];
    expect((await call('PUT /drafts/a', { text: 'mine', code: 'x' }, ann)).status).toBe(201);
    expect(await statuses(['PUT /drafts/a', 'PUT /drafts/b'], { code: 'x' }, bo)).toEqual([404, 409]);
    expect((await call('GET /drafts/a', undefined, ann)).body.text).toBe('mine');
  });
});

test("private rows and their children are their owner's alone, but for the named group", async () => {
  const [ann, bo, staff] = [await as('ann'), await as('bo'), await as('sam', ['staff'])];
  const diary = await make('/diaries', { userId: 'bo', mood: 'glad' }, ann);
  const entry = await make(`${diary}/entries`, { text: 'by staff', diaryId: 99 }, staff);
  const elsewhere = (await call(`GET ${await make('/diaries', {}, ann)}`, undefined, ann)).body.id;
  const { id } = (await call(`GET ${entry}`, undefined, ann)).body;

  expect((await call(`PUT ${diary}`, { userId: 'bo' }, ann)).body.userId).toBe('ann');
  expect((await call(`PUT ${entry}`, { diaryId: elsewhere }, ann)).body).toEqual({ id, diaryId: 1 });
  const requests = [diary, entry].flatMap((path) => [`GET ${path}`, `PUT ${path}`, `DELETE ${path}`]);
  requests.push(`GET ${diary}/entries`, `POST ${diary}/entries`, `GET /entries/${id}`);
  expect(await statuses(requests, {}, bo)).toEqual(requests.map(() => 404));
  const counts = (who: Record<string, string>) =>
    Promise.all(['/diaries', '/entries'].map(async (path) => (await call(`GET ${path}`, undefined, who)).body.length));
  expect([await counts(ann), await counts(bo), await counts(staff)]).toEqual([
    [2, 1],
    [0, 0],
    [2, 1],
  ]);
});
