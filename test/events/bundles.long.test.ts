/** `onChange` and the middleware, through the template, the real bundles and the embedded table. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Stage } from 'aws-cdk-lib';
import { Code, FilterCriteria, Function, Runtime, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { decodeRecord } from 'cdk-openapi-stack/store';
import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { modelFor } from '../../lib/codegen/built-in';
import { compile, readInputs } from '../../lib/constructs/compile';
import { startDatabase } from '../../lib/local/database';
import { stackFor } from '../support/serve';
import { writeApp } from './app';

const { spec, options } = writeApp();
const stack = stackFor(spec, { ...options, onChange: { retryAttempts: 3 } });
new Function(stack, 'Own', {
  runtime: Runtime.NODEJS_24_X,
  handler: 'index.handler',
  code: Code.fromInline(`exports.handler = async ({ Records }) => console.log('own', Records[0].dynamodb.Keys.pk.S);`),
}).addEventSource(
  new DynamoEventSource(stack.table!, {
    startingPosition: StartingPosition.LATEST,
    batchSize: 1,
    filters: [
      FilterCriteria.filter({ eventName: ['INSERT'], dynamodb: { Keys: { pk: { S: [{ prefix: 'Note#' }] } } } }),
    ],
  }),
);

let api: LocalApi;
let read = 0;
beforeAll(async () => (api = await startLocal({ stack })));
afterAll(() => api?.stop());
beforeEach(() => takeChanges());

async function send(request: string, body?: unknown, headers: Record<string, string> = {}, to = api) {
  const [method, path] = request.split(' ');
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  return fetch(to.url + path, { method, body: text, headers: { 'content-type': 'application/json', ...headers } });
}
const add = async (title: string) => ((await (await send('POST /posts', { title })).json()) as { id: number }).id;
const as = async (sub: string, groups: string[] = []) => ({
  authorization: `Bearer ${await api.token({ sub, groups })}`,
});
const parse = (lines: readonly string[]) => lines.flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []));

/** What the hooks have announced since the last call. */
async function takeChanges() {
  await api.settled();
  const lines = api.logs.slice(read, (read = api.logs.length));
  return parse(lines).flatMap(({ change }) => change ?? []);
}

describe('onChange', () => {
  test("gets each item's changes in order, with exact numbers, and nothing for bookkeeping", async () => {
    const id = await add('One');
    await send(`PUT /posts/${id}`, '{"title":"Two","views":9007199254740993}');
    await send(`PUT /posts/${id}`, '{"title":"Two","views":9007199254740993}');
    expect((await send(`PUT /posts/${id}/like`, undefined, await as('ann'))).status).toBe(200);
    await send(`DELETE /posts/${id}`);
    expect(await takeChanges()).toEqual([
      { entity: 'Post', kind: 'create', id, after: 'One', changeId: expect.any(String) },
      {
        ...{ entity: 'Post', kind: 'update', id, before: 'One', after: 'Two' },
        views: '9007199254740993',
        changeId: expect.any(String),
      },
      { entity: 'Post', kind: 'delete', id, before: 'Two' },
    ]);
  });

  test('settled waits for a chain, and a cascade deletes each child', async () => {
    const id = await add('Talk');
    for (const text of ['a', 'b']) await send(`POST /posts/${id}/comments`, { text });
    expect((await takeChanges()).at(-1)).toMatchObject({ entity: 'Post', kind: 'update' });
    expect(await (await send(`GET /posts/${id}`)).json()).toMatchObject({ comments: 2 });
    await send(`DELETE /posts/${id}`);
    expect((await takeChanges()).map(({ entity, kind }) => `${kind} ${entity}`).sort()).toEqual([
      'delete Comment',
      'delete Comment',
      'delete Post',
    ]);
  });

  test('one that sets its own item to what it is does not run again', async () => {
    await add('Touch');
    expect(await takeChanges()).toMatchObject([{ kind: 'create' }]);
  });

  test("its store reaches every owner's rows, and the app's own consumer runs beside it", async () => {
    await send('POST /notes', { text: 'a' }, await as('ann'));
    await api.settled();
    await send('POST /notes', { text: 'b' }, await as('bob'));
    await send('DELETE /notes/1', undefined, await as('eve'));
    expect(await takeChanges()).toMatchObject([
      { by: 'ann', total: 1 },
      { by: 'bob', total: 2 },
    ]);
    expect(api.logs.flatMap((line) => /own (\S+?)\b(#\d)/.exec(line)?.slice(1).join('') ?? [])).toEqual([
      'Note#1',
      'Note#2',
    ]);
  });

  test('a failure is retried, and one that lasts is given up alone', async () => {
    const titles = ['Before', 'Flaky', 'Poison', 'Later', 'Last'];
    const ids = [];
    for (const title of titles) ids.push(await add(title));
    expect((await takeChanges()).map(({ after }) => after)).toEqual(['Before', 'Flaky', 'Later', 'Last']);
    expect(api.deadLetters).toMatchObject([
      {
        destination: expect.stringMatching(/^arn:aws:sqs:[\w-]+:\d{12}:[\w-]*DeadLetters\w*$/),
        attempts: 4,
        records: [{ dynamodb: { Keys: { pk: { S: `Post#${ids[2]}` } } } }],
      },
    ]);
    expect(parse(api.logs)).toContainEqual(
      expect.objectContaining({
        operation: 'Post.onChange',
        message: `Failed on the create of Post ${ids[2]}`,
        error: expect.objectContaining({ stack: expect.stringMatching(/Cannot Poison\n.*entities\/Post\.ts:\d/) }),
      }),
    );
    expect(api.logs.join('\n')).toContain(`Gave up on the create of Post ${ids[2]} after 4 tries`);
    const model = modelFor(compile(readInputs({ spec, ...options })).plan);
    expect(api.deadLetters[0].records.flatMap((record) => decodeRecord(model, record))).toMatchObject([
      { entity: 'Post', kind: 'create', id: ids[2], after: { title: 'Poison' } },
    ]);
  });

  test('expiry is a delete, also when a new item takes the id before TTL has run', async () => {
    await sleep(1000 - (Date.now() % 1000));
    await send('POST /holds', { code: 'b', until: new Date(Date.now() + 100).toISOString() });
    await send('POST /holds', { code: 'a', until: new Date(Date.now() - 1).toISOString() });
    await send('POST /holds', { code: 'a', until: '2999-01-01T00:00:00Z' });
    await sleep(100);
    const changes = await takeChanges();
    const of = (code: string) => changes.filter(({ id }) => id === code).map(({ kind, expired }) => [kind, expired]);
    expect(of('a')).toEqual([
      ['create', false],
      ['delete', true],
      ['create', false],
    ]);
    expect(of('b')).toEqual([
      ['create', false],
      ['delete', true],
    ]);
  });

  test('runs on another engine too', async () => {
    const engine = await startDatabase();
    const other = await startLocal({ stack, dynamodbEndpoint: engine.endpoint });
    try {
      await send('POST /posts', { title: 'Elsewhere' }, {}, other);
      await send('POST /posts/1/comments', { text: 'a' }, {}, other);
      await other.settled();
      expect(parse(other.logs).map(({ change }) => `${change.kind} ${change.entity}`)).toEqual([
        'create Post',
        'create Comment',
        'update Post',
      ]);
    } finally {
      await other.stop();
      await engine.stop();
    }
  });

  test('is in no bundle of the API', () => {
    const { outdir } = Stage.of(stack)!;
    const bundles = readdirSync(outdir)
      .filter((name) => name.startsWith('asset.'))
      .map((name) => readFileSync(join(outdir, name, 'index.js'), 'utf8'));
    expect(bundles).toHaveLength(5);
    expect(bundles.filter((code) => code.includes('only onChange says this'))).toHaveLength(1);
    expect(bundles.filter((code) => code.includes('batchItemFailures'))).toHaveLength(1);
  });
});

describe('the middleware', () => {
  const mode = (name: string) => ({ 'x-mode': name });

  test('wraps built-ins, handlers, failures and operations that nothing serves', async () => {
    const served = async (request: string) => (await send(request)).headers.get('x-served');
    expect(await served(`GET /posts/${await add('Wrapped')}`)).toBe('posts getPost 200');
    expect(await served('GET /posts/999')).toBe('posts getPost 404');
    expect(await served('GET /crash')).toBe('misc crash 500');
    expect(await served('GET /missing')).toBe('misc missing 501');
    expect(await served('GET /posts/x')).toBeNull();
  });

  test('can refuse, answer, change the request and turn an error into another', async () => {
    expect((await send('GET /notes', undefined, await as('eve', ['banned']))).status).toBe(403);
    expect(await (await send('GET /posts', undefined, mode('answer'))).json()).toEqual({ closed: true });
    expect(await (await send('POST /posts', { title: 'loud' }, mode('shout'))).json()).toMatchObject({ title: 'LOUD' });
    expect(await (await send('GET /crash', undefined, mode('map'))).json()).toMatchObject({ status: 422 });
  });

  test('one that returns nothing fails closed', async () => {
    expect((await send('POST /posts', { title: 'Never' }, mode('forget'))).status).toBe(500);
    expect(await takeChanges()).toEqual([]);
  });

  test('a body that it passes on stays as it was, with its tag and cookies', async () => {
    const created = await send('POST /posts', '{"title":"Exact","views":9007199254740993}');
    const request = `GET ${created.headers.get('location')}`;
    const copy = await send(request, undefined, mode('copy'));
    expect(await copy.text()).toBe(await created.text());
    expect([copy.headers.get('etag'), copy.headers.get('x-copy')]).toEqual([created.headers.get('etag'), 'yes']);

    for (const headers of [{}, mode('copy')]) {
      const bytes = await send('GET /bytes', undefined, headers);
      expect([...new Uint8Array(await bytes.arrayBuffer())]).toEqual([0, 255]);
      expect([bytes.headers.get('content-type'), ...bytes.headers.getSetCookie()]).toEqual(['image/png', 'a=1', 'b=2']);
    }
  });

  test('a body that it changes is not hidden by a 304', async () => {
    const request = `GET /posts/${await add('Tagged')}`;
    const held = { 'if-none-match': (await send(request)).headers.get('etag')! };
    expect((await send(request, undefined, held)).status).toBe(304);
    const read = async (name: string) => (await send(request, undefined, { ...held, ...mode(name) })).json();
    expect(await read('wrap')).toMatchObject({ data: { title: 'Tagged' } });
    expect(await read('set')).toEqual(['Set']);
    expect(await read('edit')).toMatchObject({ title: 'Edited' });
  });

  test('a repeat with an idempotency key passes through it', async () => {
    const repeat = (more = {}) => send('POST /posts', { title: 'Once' }, { 'idempotency-key': 'k', ...more });
    const [first, second] = [await repeat(), await repeat()];
    expect(second.headers.get('x-served')).toBe('posts addPost 201');
    expect(await second.json()).toEqual(await first.json());
    expect((await repeat(mode('answer'))).status).toBe(503);
  });
});
