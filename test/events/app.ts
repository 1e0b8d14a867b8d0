/** A blog whose entity modules, middleware and handlers the tests of this folder share. */
import { join } from 'node:path';
import { crud, entity, raw, spec } from '../model/data/shorthand';
import { folderWith } from '../model/data/folder';

const signedIn = { security: [{ bearer: [] }] };
const named = (operationId: string, tag: string) => ({ operationId, tags: [tag], path: 'integer' });

export const document = spec(
  {
    ...crud('/posts', 'Post', { type: 'integer', tags: ['posts'] }),
    'POST /posts': {
      ...{ ...named('addPost', 'posts'), in: 'Post', out: 'Post', status: 201 },
      parameters: [{ name: 'Idempotency-Key', in: 'header', schema: { type: 'string' } }],
    },
    'GET /posts/{id}': { ...named('getPost', 'posts'), out: 'Post' },
    'PUT /posts/{id}/like': {
      ...{ ...named('like', 'posts'), ...signedIn, out: 'Post' },
      'x-action': { kind: 'link', membership: 'fans' },
    },
    ...crud('/posts/{postId}/comments', 'Comment', { type: 'integer', tags: ['posts'] }),
    ...crud('/notes', 'Note', { type: 'integer', tags: ['notes'], ...signedIn }),
    'POST /notes': { ...named('addNote', 'notes'), ...signedIn, in: 'Note', out: 'Note', status: 201 },
    'GET /note-count': { ...named('countNotes', 'notes'), ...signedIn, out: { total: 'integer !' } },
    ...crud('/holds', 'Hold', { key: 'code', tags: ['holds'] }),
    'GET /crash': named('crash', 'misc'),
    'GET /missing': named('missing', 'misc'),
    'GET /bytes': { ...named('bytes', 'misc'), out: 'binary', mediaType: 'image/png' },
  },
  {
    Post: entity(
      {
        ...{ id: 'integer ro !', title: 'string !', slug: 'string ro', comments: 'integer ro', views: 'int64' },
        updatedAt: 'date-time ro',
      },
      { unique: ['slug'], memberships: { fans: '$user' } },
    ),
    Comment: { id: 'integer ro !', text: 'string !' },
    Note: entity({ id: 'integer ro !', by: 'string ro', text: 'string !' }, { owner: { field: 'by' } }),
    Hold: entity(
      { code: 'string !', until: raw('date-time', {}, ' !') },
      { id: 'code', fields: { until: { expires: true } } },
    ),
  },
);

export const entities = {
  'entities/Post.ts': `
import type { BeforeWrite, OnChange } from '../generated/index.js';
import { announce } from './announce.js';

export const beforeWrite: BeforeWrite<'Post'> = ({ after }) => ({ ...after, slug: after.title.toLowerCase() });

let flakes = 0;
export const onChange: OnChange<'Post'> = async ({ kind, id, before, after, changeId, store, log }) => {
  if (kind === 'delete') return announce(log, 'Post', { kind, id, before: before.title });
  if (after.title === 'Poison' || (after.title === 'Flaky' && ++flakes < 3)) throw new Error('Cannot ' + after.title);
  if (after.title === 'Loop') await store.Post.add(id, { views: 1 });
  // It changes nothing but the stamp, so it ends.
  if (after.title === 'Touch') await store.Post.patch(id, { title: 'Touch' });
  const views = after.views?.toString();
  announce(log, 'Post', { kind, id, before: before?.title, after: after.title, views, changeId });
};`,
  'entities/announce.ts': `
export function announce(log: { info(message: string, fields: object): void }, entity: string, change: object): void {
  log.info('only onChange says this', { change: { entity, ...change } });
}`,
  'entities/Comment.ts': `
import type { OnChange } from '../generated/index.js';
import { announce } from './announce.js';

export const onChange: OnChange<'Comment'> = async ({ kind, id, after, store, log }) => {
  if (after) await store.Post.patch(after.postId, { comments: await store.Comment.count({ postId: after.postId }) });
  announce(log, 'Comment', { kind, id });
};`,
  'entities/Note.ts': `
import type { OnChange } from '../generated/index.js';
import { announce } from './announce.js';

export const onChange: OnChange<'Note'> = async ({ after, store, log }) =>
  announce(log, 'Note', { by: after?.by, total: await store.Note.count() });`,
  'entities/Hold.ts': `
import type { OnChange } from '../generated/index.js';
import { announce } from './announce.js';

export const onChange: OnChange<'Hold'> = ({ kind, id, expired, log }) => announce(log, 'Hold', { kind, id, expired });`,
};

export const handlers = {
  'handlers/notes.ts': `
import type { Handlers } from '../generated/index.js';

export const countNotes: Handlers['countNotes'] = async ({ store }) => ({ total: await store.Note.count() });
export const addNote: Handlers['addNote'] = ({ body, builtIn }) => builtIn({ body: { text: body.text.trim() } });`,
  'handlers/misc.ts': `
import { reply } from 'cdk-openapi-stack/runtime';
import type { Handlers } from '../generated/index.js';

export const crash: Handlers['crash'] = () => {
  throw new RangeError('Out of range');
};
export const bytes: Handlers['bytes'] = () => reply(200, Uint8Array.of(0, 255), { 'set-cookie': ['a=1', 'b=2'] });`,
  'handlers/_middleware.ts': `
import { HttpError, reply } from 'cdk-openapi-stack/runtime';
import type { Middleware } from '../generated/index.js';

export const middleware: Middleware = async ({ operation, tag, user, body, event, next }) => {
  const mode = event.headers['x-mode'];
  if (user?.groups.includes('banned')) throw new HttpError(403, 'Banned.');
  if (mode === 'answer') return reply(503, { closed: true });
  if (mode === 'forget') return undefined as never;
  if (operation === 'addPost' && mode === 'shout') return next({ body: { ...body, title: body.title.toUpperCase() } });

  const response = await next();
  if (mode === 'copy') return reply(response.status, response.body, { ...response.headers, 'x-copy': 'yes' });
  if (mode === 'wrap') return reply(response.status, { data: response.body }, response.headers);
  if (mode === 'edit') Object.assign(response.body as object, { title: 'Edited' });
  if (mode === 'set') response.body = ['Set'];
  if (mode === 'map' && response.error instanceof RangeError) throw new HttpError(422, response.error.message);
  response.headers['cache-control'] = 'no-store';
  response.headers['x-served'] = [tag, operation, response.status].join(' ');
  return response;
};`,
};

export function writeApp(files: Record<string, string> = { ...entities, ...handlers }) {
  const folder = folderWith({ 'openapi.json': JSON.stringify(document), ...files });
  const has = (name: string) => Object.keys(files).some((file) => file.startsWith(`${name}/`));
  return {
    folder,
    spec: join(folder, 'openapi.json'),
    options: {
      entities: has('entities') ? join(folder, 'entities') : undefined,
      handlers: has('handlers') ? join(folder, 'handlers') : undefined,
    },
  };
}
