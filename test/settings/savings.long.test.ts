import { readFileSync, writeFileSync } from 'node:fs';
import { newApp } from '../evolution/app';
import { crud, entity, planOf, spec } from '../model/data/shorthand';
import { scanItems } from '../../lib/store/migrate/scan';
import { all, ids, range, refused, useBench } from '../store/bench';
import { conflict, times } from '../store/proxy';

const bench = useBench();
const integer = { type: 'integer' };

/** Posts in a topic, with labels. */
function forum({ post = {}, topic = {}, label = {}, calls = {}, status = 'draft|live' } = {}) {
  const { 'GET /posts': _, ...posts } = crud('/posts', 'Post', integer);
  const byState = [{ name: 'state', in: 'query', required: true, schema: { type: 'string' } }];
  return spec(
    {
      ...posts,
      'GET /posts': { out: 'Post[]', parameters: byState },
      'POST /topics': { in: 'Topic', out: 'Topic' },
      'POST /labels': { in: 'Label', out: 'Label' },
      ...calls,
    },
    {
      Post: entity(
        { id: 'integer ro', state: status, topicId: 'integer', labels: 'Label[]', text: 'string' },
        { references: { topicId: 'Topic' }, onDelete: { topicId: 'cascade' }, ...post },
      ),
      Topic: entity({ id: 'integer ro', mood: 'calm|heated' }, { id: 'id', ...topic }),
      Label: entity({ id: 'integer ro', name: 'string' }, { id: 'id', ...label }),
    },
  );
}

async function start(document: object) {
  const app = await newApp(bench, document);
  const api = app.deploy();
  await api.store.Topic.create({});
  await api.store.Label.create({ name: 'new' });
  const edit = async (next: object) => {
    app.edit(next);
    await app.layout();
    return app.deploy();
  };
  return { ...api, app, edit };
}

async function record(step: () => Promise<unknown>) {
  bench.proxy.calls.length = 0;
  await step();
  return [...bench.proxy.calls];
}

const POST = { state: 'draft', topicId: 1, labels: [{ id: 1 }] };
const links = async ({ table }: { table: { dump(): Promise<any[]> } }) =>
  (await table.dump()).map(({ sk }) => sk.S).filter((sk) => sk.startsWith('link#'));

describe('spareIndexes: false', () => {
  const lean = { spareIndexes: false };
  const fieldsOf = (document: object, name: string) =>
    planOf(document)
      .model(name)
      .indexes.map(({ fields }) => fields.join());

  test('keeps only what is stated or used', () => {
    expect(fieldsOf(forum(), 'Post')).toEqual(['', 'state', 'labels', 'topicId']);
    expect(fieldsOf(forum({ post: lean }), 'Post')).toEqual(['state']);
    expect(fieldsOf(forum({ post: { ...lean, indexes: [[], 'topicId'] } }), 'Post')).toEqual(['', 'topicId', 'state']);
    expect(fieldsOf(forum({ topic: lean }), 'Topic')).toEqual([]);
    expect(fieldsOf(forum({ topic: lean, calls: { 'GET /topics': { out: 'Topic[]' } } }), 'Topic')).toEqual(['']);
  });

  test('reads an array of references from its links, with pages, ranges and counts as from an index', async () => {
    const { store, edit, app } = await start(forum());
    await store.Label.create({ name: 'old' });
    for (const labels of [[1], [1, 2], [2]]) await store.Post.create({ labels });
    const { Post } = (await edit(forum({ post: { ...lean, indexes: ['labels'] } }))).store;
    for (const labels of [[1], [], [2, 1]]) await Post.create({ labels });
    expect((await app.table.dump()).filter((item) => item.id?.N === '6' && item.gsi3pk)).toEqual([]);

    expect(ids(await all(Post.find({ labels: [1, 2] }, { limit: 2 })))).toEqual([1, 2, 3, 4, 6]);
    const { cursor } = await Post.find({ labels: 1 }, { limit: 1, descending: true });
    expect(ids((await Post.find({ labels: 1 }, { cursor, descending: true })).items)).toEqual([4, 2, 1]);
    expect(ids((await Post.find({ labels: 1, id: { gt: 1, lte: 4 } })).items)).toEqual([2, 4]);
    expect([await Post.count({ labels: 2 }), await Post.count({ labels: [1, 2] })]).toEqual([3, 5]);
    expect((await record(() => Post.find({ labels: 1 }))).filter(({ input }) => input.IndexName)).toEqual([]);
    await app.migrate();
  });

  test('can be turned on at once, and off with a migration', async () => {
    const { store, edit, app } = await start(forum());
    await store.Post.create(POST);
    const without = await edit(forum({ post: lean }));
    expect(without.plan.model('Post').migrationDue).toBeUndefined();
    await without.store.Post.create(POST);
    expect(ids((await without.call('GET /posts?state=draft')).body)).toEqual([1, 2]);
    const message = 'No index of Post serves this query. Give a value for state.';
    await expect(without.store.Post.list()).rejects.toMatchObject(refused('invalidValue', { message }));
    const first = await scanItems(without.store, 'Post', { limit: 1 });
    const second = await scanItems(without.store, 'Post', { limit: 1, cursor: first.cursor });
    expect([ids([...first.items, ...second.items]).sort(), second.cursor]).toEqual([[1, 2], undefined]);

    const again = await edit(forum());
    await expect(again.store.Post.list()).rejects.toMatchObject(refused('unavailable'));
    await app.migrate();
    expect(ids((await app.deploy().store.Post.list()).items)).toEqual([1, 2]);
  });
});

test('consistentReads: false halves reads, but not those on which a write rests', async () => {
  const eventual = { consistentReads: false };
  const { call, store } = await start(forum({ post: eventual, label: eventual }));
  await store.Post.create(POST);
  const units = async (step: () => Promise<unknown>) =>
    (await record(step)).filter(({ operation }) => /Get/.test(operation)).map((one) => one.units);
  expect(await units(() => call('GET /posts/1'))).toEqual([0.5, 0.5]);
  expect(await units(() => store.Post.get(1))).toEqual([0.5, 0.5]);
  expect(await units(() => store.Topic.get(1))).toEqual([1]);
  expect(await units(() => call('PUT /posts/1', POST))).toEqual([3]);
  expect(await units(() => store.transaction((tx: any) => tx.Post.get(1)))).toEqual([1, 1]);
});

describe('neverDeleted', () => {
  const never = { neverDeleted: true };

  test('saves the checks and the links that no index needs, and still refuses a missing target', async () => {
    const { store, app } = await start(forum({ topic: never, label: never }));
    const [{ input }] = (await record(() => store.Post.create(POST))).slice(-1);
    expect(input.TransactItems.map((action: object) => Object.keys(action)[0])).toEqual(['Put', 'Put']);
    expect(await links(app)).toEqual(['link#Post#labels#!p5011']);
    expect(ids((await store.Post.find({ labels: 1 })).items)).toEqual([1]);
    await expect(store.Post.create({ topicId: 9 })).rejects.toMatchObject(refused('missingReference'));
    await expect(store.Topic.delete(1)).rejects.toMatchObject(refused('forbidden'));
  });

  test('when it is taken back, a delete finds the items without links, before and after the migration', async () => {
    const { store, edit, app } = await start(forum({ topic: never }));
    await store.Topic.create({});
    for (const topicId of [1, 2]) await store.Post.create({ topicId });
    expect(readFileSync(app.layoutFile, 'utf8')).toMatch(/"topicId", .* "unlinked": true/);

    const after = await edit(forum());
    expect(after.plan.model('Post').migrationDue).toBe(true);
    await after.store.Topic.delete(1);
    expect(await app.stored('Post')).toHaveLength(1);
    await app.migrate();
    expect(await links(app)).toHaveLength(1);
    await app.deploy().store.Topic.delete(2);
    expect(await app.stored('Post')).toEqual([]);
  });
});

test('unlinked makes a write with a kept reference a plain put, and drops an older link with the next write', async () => {
  const keep = { onDelete: { topicId: 'keep' } };
  const { store, edit, app } = await start(forum({ post: keep }));
  await store.Post.create({ topicId: 1 });
  const after = await edit(forum({ post: { ...keep, unlinked: ['topicId'] } }));
  expect((await record(() => after.store.Post.create({ topicId: 1 }))).at(-1)?.operation).toBe('PutItem');
  await after.store.Post.patch(1, { text: 'Hello' });
  expect(await links(app)).toEqual([]);
  await after.store.Topic.delete(1);
  expect((await after.store.Post.get(2)).topicId).toBe(1);
});

test.each([
  [{ post: { neverDeleted: true } }, /Post is never deleted, but deletePostsById deletes it/],
  [{ post: { neverDeleted: true } }, /deleting its Topic would delete it/],
  [{ post: { unlinked: 'topicId' } }, /"topicId" needs its links for its delete rule, cascade/],
  [{ post: { unlinked: 'topic' } }, /no relation "topic"/],
  [{ post: { counts: ['labels'] } }, /"labels" cannot be counted by/],
  [{ post: { counts: ['stat'] } }, /no field "stat"/],
  [{ post: { spareIndexes: 'no' } }, /must be true or false/],
])('synth refuses %j', (settings, message) => {
  expect(() => planOf(forum(settings))).toThrow(message);
});

describe('the layout file', () => {
  test.each([
    [{ post: { counts: ['state'] } }, {}, 'a count'],
    [{}, { topic: { neverDeleted: true } }, 'links'],
    [{}, { post: { spareIndexes: false } }, 'an index'],
  ])('must record the edit from %j to %j before anything runs', async (from, to, lost) => {
    const app = await newApp(bench, forum(from));
    app.edit(forum(to));
    expect(app.plan).toThrow(`Post would stop keeping ${lost} that the layout file says it has`);
    await app.layout();
    app.edit(forum(from));
    expect(app.plan().model('Post').migrationDue).toBe(true);
  });

  test('when there is none, indexes keep their slots and synth names the settings', async () => {
    const app = await newApp(bench, forum(), { pinned: false });
    await app.deploy().store.Post.create({ state: 'draft' });
    app.edit(forum({ post: { spareIndexes: false, counts: [[]] } }));
    const { call, plan } = app.deploy();
    expect(ids((await call('GET /posts?state=draft')).body)).toEqual([1]);
    expect(plan.warnings.map(({ message }) => message).join()).toContain('Post (spareIndexes, counts)');
  });

  test('when an older one is restored, migrate makes up what items lack', async () => {
    const before = forum({ post: { counts: [[]] } });
    const { edit, app } = await start(before);
    const older = readFileSync(app.layoutFile);
    await (
      await edit(forum({ post: { spareIndexes: false }, topic: { neverDeleted: true } }))
    ).store.Post.create({ topicId: 1 });
    app.edit(before);
    writeFileSync(app.layoutFile, older);
    await app.migrate();
    const { Post } = app.deploy().store;
    expect([await Post.count(), ids((await Post.list()).items), (await links(app)).length]).toEqual([1, [1], 1]);
  });
});

describe('counts', () => {
  const counts = { counts: [[], 'state', ['topicId', 'state']] };
  const usesIndex = async (step: () => Promise<unknown>) => (await record(step)).some(({ input }) => input.IndexName);

  test('stay exact through racing writes, conflicts, a failed transaction and a cascade in stages', async () => {
    const { store } = await start(forum({ post: counts }));
    await store.Topic.create({});
    bench.proxy.fault = times(5, /Transact/, (call) => conflict(call));
    await Promise.all(range(70).map((n) => store.Post.create({ state: 'draft', topicId: n > 60 ? 2 : 1 })));
    await Promise.all(range(6).map((n) => store.Post.patch((n % 3) + 1, { state: 'live', topicId: 2 })));
    await store.Post.create({});
    await store.transaction(async (tx: any) => {
      await tx.Post.delete((await tx.Post.create({ state: 'live' })).id);
      await tx.Post.create({ state: 'live', topicId: 9 }).catch(() => undefined);
    });
    expect(await store.Post.countBy('state')).toEqual({ draft: 67, live: 3 });
    expect(await store.Post.count()).toBe(71);
    expect(await store.Post.count({ state: ['live', 'live', 'draft'] })).toBe(70);

    await store.Topic.delete(1);
    const { items } = await store.Post.list();
    expect(await store.Post.count()).toBe(items.length);
    expect(await store.Post.count({ topicId: 2, state: ['draft', 'live'] })).toBe(items.length - 1);
    expect(await store.Post.count({ topicId: 1, state: 'draft' })).toBe(0);
    expect(await record(() => store.Post.count())).toMatchObject([{ operation: 'Query', units: 1 }]);
    expect(await usesIndex(() => store.Post.countBy('state'))).toBe(false);
  });

  test('are spread over many items, and cost nothing in a write that moves none', async () => {
    const { store, app } = await start(forum({ post: { counts: [[]] } }));
    for (const n of range(20)) await store.Post.create({ text: `Post ${n}` });
    expect((await app.table.dump()).filter(({ total }) => total).length).toBeGreaterThan(8);
    expect((await record(() => store.Post.patch(1, { text: 'Hello' }))).at(-1)?.operation).toBe('PutItem');
  });

  test('count each stored item once, whether a write, older code or the migration gets to it first', async () => {
    const { store: older, edit, app } = await start(forum());
    for (const id of range(4)) await older.Post.create({ id, state: 'draft' });
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const { store } = await edit(forum({ post: counts }));
    for (const id of [1, 2, 3]) await store.Post.patch(id, { state: 'live' });
    await older.Post.patch(2, { text: 'Hello' });
    await older.Post.delete(3);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('written by a newer layout'));
    warn.mockRestore();
    expect(await store.Post.countBy('state')).toEqual({ draft: 1, live: 2 });
    expect(await usesIndex(() => store.Post.count())).toBe(true);

    await app.migrate();
    await app.migrate({ restart: '' });
    const { Post } = app.deploy().store;
    expect([await Post.count(), await Post.countBy('state')]).toEqual([3, { draft: 1, live: 2 }]);
    expect(await usesIndex(() => Post.count())).toBe(false);
  });

  test('begin anew when a value is renamed', async () => {
    const { store, edit, app } = await start(forum({ post: counts }));
    await store.Post.create({ state: 'live' });
    const fields = { state: { renamedValues: { live: 'public' } } };
    const renamed = await edit(forum({ post: { ...counts, fields }, status: 'draft|public' }));
    expect(await renamed.store.Post.countBy('state')).toEqual({ draft: 0, public: 1 });
    await app.migrate();
    const { Post } = app.deploy().store;
    expect([await Post.count(), await Post.countBy('state')]).toEqual([1, { draft: 0, public: 1 }]);
  });

  test("of private rows are each owner's own", async () => {
    const document = spec(crud('/notes', 'Note', integer), {
      Note: entity({ id: 'integer ro', by: 'string ro' }, { owner: 'by', counts: [[]] }),
    });
    const { open } = (await newApp(bench, { ...document, security: [{ bearer: [] }] })).deploy();
    for (const sub of ['ann', 'ann', 'bob']) await open(sub).Note.create({});
    expect(await usesIndex(() => open('ann').Note.count())).toBe(false);
    expect([await open('ann').Note.count(), await open('bob').Note.count()]).toEqual([2, 1]);
    expect(await open('bob').Note.count({ by: 'ann' })).toBe(0);
    expect(await open().unrestricted().Note.count()).toBe(3);
  });
});

test('a commit that meets a conflict is sent again without new reads, more than ten times', async () => {
  const { store } = await start(forum());
  const random = jest.spyOn(Math, 'random').mockReturnValue(0);
  bench.proxy.fault = times(15, /Transact/, (call) => conflict(call));
  const calls = await record(() => store.Post.create({ topicId: 1 })).finally(() => random.mockRestore());
  expect(calls.map(({ operation }) => operation)).toEqual([
    'GetItem',
    'UpdateItem',
    ...range(16).map(() => 'TransactWriteItems'),
  ]);
});
