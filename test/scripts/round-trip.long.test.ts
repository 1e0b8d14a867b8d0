import { compile } from '../../lib/constructs/compile';
import { roundTrip } from '../../scripts/floors/round-trip';
import { describeResult } from '../../scripts/floors/run';
import { allHabits } from '../model/data/habits';
import { planOf } from '../model/data/shorthand';
import { library } from '../runtime/built-ins/spec';
import { serve } from '../support/serve';
import { specWith } from '../support/specs';

const text = { type: 'string' };
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ description: 'OK', content: { 'application/json': { schema } } });
const object = (properties: object) => ({ type: 'object', required: Object.keys(properties), properties });
const texts = (...names: string[]) => object(Object.fromEntries(names.map((name) => [name, text])));

const operation = (action: object | string, body?: object, answer?: object, rest?: object) => ({
  'x-action': action,
  requestBody: body && json(body),
  responses: answer ? { 200: json(answer) } : { 204: { description: 'Done' } },
  ...rest,
});
const open = { security: [] };
const [note, user, tokens] = [ref('Note'), ref('User'), texts('accessToken', 'refreshToken')];
const notes = { type: 'array', items: note };
const fans = { entity: 'Note', membership: 'fans' };

const NOTES = {
  'POST /notes': operation('create', note, note),
  'GET /notes': operation(
    { kind: 'list', order: '-title', parameters: { q: { search: ['title'] } } },
    undefined,
    notes,
    {
      parameters: ['q', 'title'].map((name) => ({ name, in: 'query', schema: text })),
    },
  ),
  'GET /notes/count': operation({ kind: 'count', entity: 'Note', where: { status: 'done' } }, undefined, {
    type: 'integer',
  }),
  'GET /notes/{id}': operation('read', undefined, note),
  'PUT /notes/{id}': operation('replace', note, note),
  'DELETE /notes/{id}': operation('delete', undefined, undefined, { 'x-groups': ['staff'] }),
  'POST /notes/{id}/finish': operation(
    { kind: 'patch', when: { status: ['open'] }, set: { status: 'done' } },
    undefined,
    note,
  ),
};
const OTHERS = {
  'PUT /notes/{id}/like': operation({ kind: 'link', ...fans }),
  'DELETE /notes/{id}/like': operation({ kind: 'unlink', ...fans }),
  'GET /notes/{id}/fans': operation({ kind: 'members', ...fans }, undefined, { type: 'array', items: text }),
  'PUT /labels/{id}': operation('upsert', ref('Label'), ref('Label')),
  'GET /health': operation({ kind: 'constant', body: { status: 'ok' } }, undefined, texts('status'), open),
  'POST /register': operation({ kind: 'register', entity: 'User' }, texts('email', 'name', 'password'), user, open),
  'POST /confirm': operation('confirm', texts('email', 'code'), undefined, open),
  'POST /login': operation('login', texts('email', 'password'), tokens, open),
  'POST /refresh': operation('refresh', texts('refreshToken'), tokens, open),
  'POST /logout': operation('logout'),
  'POST /password': operation('changePassword', texts('currentPassword', 'newPassword')),
  'POST /forgot': operation('forgotPassword', texts('email'), undefined, open),
  'POST /reset': operation('resetPassword', texts('email', 'code', 'newPassword'), undefined, open),
  'GET /me': operation({ kind: 'read', item: '$caller' }, undefined, user),
  'PATCH /me': operation({ kind: 'patch', item: '$caller' }, texts('name', 'password'), user),
  'DELETE /me': operation({ kind: 'delete', entity: 'User', item: '$caller' }),
};

function build(operations: Record<string, object>, entity: object, schemas: object = {}) {
  const properties = { id: text, title: text, status: { enum: ['open', 'done'], readOnly: true } };
  const Note = { 'x-entity': { fields: { status: { initial: 'open' } }, ...entity }, type: 'object', properties };
  const securitySchemes = { signIn: { type: 'http', scheme: 'bearer' } };
  const components = { securitySchemes, schemas: { Note, ...schemas } };
  return specWith(operations, { security: [{ signIn: [] }], components });
}

/** Holds the API of `served` to what `claimed` promises. */
async function drive(claimed: object, served = claimed) {
  const api = await serve(served);
  return roundTrip(compile({ spec: claimed }).plan, api).finally(api.stop);
}

test('every kind of built-in passes', async () => {
  const results = await drive(
    build(
      { ...NOTES, ...OTHERS },
      { owner: 'userId', memberships: { fans: '$user' } },
      {
        User: { 'x-entity': { account: true }, ...texts('id', 'email', 'name') },
        Label: { 'x-entity': true, ...texts('id', 'colour') },
      },
    ),
  );
  expect(results.filter(({ fault }) => fault).map(describeResult)).toEqual([]);
  expect(new Set(results.map(({ planned }) => planned.inference.action?.kind)).size).toBe(20);
}, 240_000);

test('an API that keeps less than its plan promises fails', async () => {
  const weaker = {
    ...NOTES,
    'GET /notes': { ...NOTES['GET /notes'], 'x-action': { kind: 'list', parameters: { q: false } } },
    'GET /notes/count': { ...NOTES['GET /notes/count'], 'x-action': { kind: 'count', entity: 'Note' } },
    'DELETE /notes/{id}': operation('delete'),
    'POST /notes/{id}/finish': operation({ kind: 'patch', set: { status: 'done' } }, undefined, note),
  };
  const results = await drive(
    build(NOTES, { owner: 'userId' }),
    build(weaker, { owner: { field: 'userId', read: 'all' } }),
  );
  expect(results.map(({ fault }) => fault)).toEqual([
    undefined,
    expect.stringMatching(/It should list 2, not 3/),
    expect.stringMatching(/The total should be 1/),
    expect.stringMatching(/As a second user: expected 404, but .* 200/),
    expect.stringMatching(/As a second user: expected 404, but .* 403/),
    expect.stringMatching(/With no group: expected 403/),
    expect.stringMatching(/As a second user: expected 404, but .* 403/),
  ]);
});

test('every operation of each habit passes', async () => {
  const plan = planOf(allHabits());
  const api = await serve(library());
  const results = await roundTrip(plan, api).finally(api.stop);
  expect(results.filter(({ fault }) => fault).map(describeResult)).toEqual([]);
  expect(results).toHaveLength(plan.operations.length);
}, 300_000);
