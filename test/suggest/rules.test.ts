/** @module What `suggest` guesses of entities and operations, and what it leaves to a handler. */
import { writeFileSync } from 'node:fs';
import { crud, raw, spec } from '../model/data/shorthand';
import { saved, suggestAt, suggestFor } from './support';

const NewBoat = { name: 'string !', price: 'number' };
const Boat = { id: 'integer !', ...NewBoat };
const boats = crud('/boats', 'Boat', { input: 'NewBoat', type: 'integer' });
const byId = { path: 'integer' };

describe('entities', () => {
  test.each([
    ['/boats/add', '/boats/all', 'GET /boats/get/{id}', 'PUT /boats/edit/{id}', 'DELETE /boats/delete/{id}'],
    [
      '/api/Boat/Create',
      '/api/Boat/GetAll',
      'GET /api/Boat/GetById/{id}',
      'POST /api/Boat/Update/{id}',
      'POST /api/Boat/Delete/{id}',
    ],
    ['/addBoat', '/getAllBoats', 'GET /getBoatById/{id}', 'PUT /updateBoat/{id}', 'DELETE /removeBoat/{id}'],
  ])('verbs in paths, as in %s', (create, list, read, update, remove) => {
    const keys = [`POST ${create}`, `GET ${list}`, read, update, remove];
    const calls = [
      { in: 'NewBoat', out: 'Boat' },
      { out: 'Boat[]' },
      { out: 'Boat' },
      { in: 'NewBoat', out: 'Boat' },
      {},
    ];
    const { kind, names } = suggestFor(Object.fromEntries(keys.map((key, at) => [key, { ...calls[at], ...byId }])), {
      Boat,
      NewBoat,
    });
    expect(keys.map(kind)).toEqual([
      'create',
      'list',
      'read',
      update.startsWith('PUT') ? 'replace' : 'patch',
      'delete',
    ]);
    expect(names).toEqual(['Boat']);
  });

  test('an envelope is not taken for the item', () => {
    const wrap = (data: string) => ({ isSuccess: 'boolean !', traceId: 'string', data });
    const { unserved, names } = suggestFor(
      {
        'POST /boats': { in: 'NewBoat', out: 'One' },
        'GET /boats': { out: 'Many' },
        'GET /boats/{id}': { out: 'One', ...byId },
      },
      { Boat, NewBoat, One: wrap('Boat'), Many: wrap('Boat[]') },
    );
    expect([unserved, names]).toEqual([[], ['Boat']]);
  });

  test('a catalogue is an entity, and a report or a message that is only sent is none', () => {
    const { names, unserved } = suggestFor(
      {
        'GET /ports': { out: 'Port[]' },
        'GET /stats': { out: 'Stat[]' },
        'POST /feedback': { in: { text: 'string' } },
      },
      { Port: { id: 'integer', name: 'string' }, Stat: { id: 'integer', mean: 'number' } },
    );
    expect([names, unserved]).toEqual([['Port'], ['GET /stats', 'POST /feedback']]);
  });

  test('a flag is filled from the field that it is named after, and otherwise its list is left', () => {
    const flagged = (name: string) =>
      suggestFor(
        { ...boats, 'GET /boats/all/simple': { out: 'Brief[]' }, 'GET /boats': { out: 'Brief[]' } },
        { Boat, NewBoat, Brief: { id: 'integer !', name: 'string !', [name]: raw('boolean', { default: false }) } },
      );
    expect(flagged('hasPrice').model('Boat').virtual).toEqual([{ field: 'hasPrice', kind: 'hasValue', of: 'price' }]);
    expect(flagged('hasCrew').reason('GET /boats/all/simple')).toMatch(/its default would be wrong/);
  });

  test('references, first values and stamps', () => {
    const Race = { id: 'integer !', winningBoatId: 'integer', status: 'closed|pending !', listedAt: 'date-time !' };
    const races = crud('/races', 'Race', { input: { winningBoatId: 'integer' }, type: 'integer' });
    const { model, unserved } = suggestFor({ ...boats, ...races }, { Boat, NewBoat, Race });
    expect(unserved).toEqual([]);
    expect(model('Race')).toMatchObject({
      relations: [{ field: 'winningBoatId', target: 'Boat' }],
      initial: { status: { value: 'pending' } },
      stamps: [{ field: 'listedAt', on: 'create' }],
    });
  });
});

describe('lists', () => {
  const Full = { ...Boat, portId: 'integer', isActive: 'boolean', launchedOn: 'date', state: 'draft|listed' };
  const withList = (key: string, call: object) =>
    suggestFor(
      { ...crud('/boats', 'Boat', { type: 'integer' }), [key]: { out: 'Boat[]', ...byId, ...call } },
      { Boat: Full },
    );

  test('sorts, searches, ranges and flags', () => {
    const query = {
      q: 'string',
      sortBy: 'string',
      order: 'ASC|DESC',
      minPrice: 'number',
      from: 'date',
      to: 'date',
      active: 'boolean',
      expand: 'string',
    };
    expect(withList('GET /boats', { query }).action('GET /boats').parameters).toEqual({
      q: { search: ['name'] },
      sortBy: '$sort',
      order: '$direction',
      minPrice: { field: 'price', op: 'gte' },
      from: { field: 'launchedOn', op: 'gte' },
      to: { field: 'launchedOn', op: 'lte' },
      active: 'isActive',
      expand: '$unsupported',
    });
  });

  test('a sort by something that is no field makes only that parameter unsupported', () => {
    const { action } = withList('GET /boats', { query: { sort: 'newest|cheapest', q: 'string' } });
    expect(action('GET /boats').parameters).toEqual({ sort: '$unsupported', q: { search: ['name'] } });
  });

  test.each([
    ['GET /boats/port/{id}', { parameters: { id: 'portId' } }],
    ['GET /boats/listed', { where: { state: 'listed' } }],
    ['GET /boats/inactive', { where: { isActive: { ne: true } } }],
  ])('%s', (key, expected) => {
    expect(withList(key, {}).action(key)).toEqual({ kind: 'list', entity: 'Boat', ...expected });
  });

  test.each(['GET /boats/popular', 'GET /boats/price/above/{price}', 'GET /boats/older/{time}'])(
    '%s is left',
    (key) => {
      expect(withList(key, {}).unserved).toEqual([key]);
    },
  );
});

describe('changes of state and of members', () => {
  test('a verb that matches a value or a flag', () => {
    const Full = { ...Boat, status: 'pending|approved|cancelled|completed', isActive: 'boolean' };
    const verbs = ['approve', 'cancel', 'deactivate', 'paint'].map((verb) => [`POST /boats/{id}/${verb}`, byId]);
    const { action, unserved } = suggestFor({ ...boats, ...Object.fromEntries(verbs) }, { Boat: Full, NewBoat });
    expect(action('POST /boats/{id}/approve')).toMatchObject({
      when: { status: ['pending'] },
      set: { status: 'approved' },
    });
    expect(action('POST /boats/{id}/cancel').when).toEqual({ status: ['pending', 'approved'] });
    expect(action('POST /boats/{id}/deactivate').set).toEqual({ isActive: false });
    expect(unserved).toEqual(['POST /boats/{id}/paint']);
  });

  test('a like that can be taken back, with its count', () => {
    const like = { 'POST /boats/{id}/like': byId };
    const schemas = { Boat: { ...Boat, likes: 'integer !' }, NewBoat };
    const { model, unserved } = suggestFor({ ...boats, ...like, 'DELETE /boats/{id}/like': byId }, schemas);
    expect([unserved, model('Boat').virtual]).toEqual([
      [],
      [{ field: 'likes', kind: 'countOf', membership: 'likers' }],
    ]);
    expect(suggestFor({ ...boats, ...like }, schemas).reason('POST /boats/{id}/like')).toMatch(/toggle/);
  });
});

describe('what may hide business logic is left, with its reason', () => {
  const line = { boatId: 'integer', quantity: 'integer' };
  test.each([
    ['payments', { amount: 'number' }, {}, /effect outside the table/],
    [
      'orders',
      {
        lines: raw('array', {
          items: { type: 'object', properties: { boatId: { type: 'integer' }, quantity: { type: 'integer' } } },
        }),
      },
      {},
      /prices and stock/,
    ],
    ['orders', line, {}, /prices and stock/],
    ['quotes', { days: 'integer' }, { total: 'number' }, /No request sets "total"/],
    ['entries', { amount: 'number', purseId: 'integer' }, {}, /likely to change "balance" of Purse/],
  ])('%s of %j', (name, body, more, reason) => {
    const Purse = { id: 'integer', balance: 'number' };
    const own = { [`POST /${name}/add`]: { in: body, out: 'Thing' }, [`GET /${name}/{id}`]: { out: 'Thing', ...byId } };
    const result = suggestFor(
      { ...crud('/purses', 'Purse', { type: 'integer' }), ...own },
      { Purse, Thing: { id: 'integer', ...body, ...more } },
    );
    expect(result.unserved).toEqual([`POST /${name}/add`]);
    expect(result.reason(`POST /${name}/add`)).toMatch(reason);
  });

  test('a delete that keeps the item, or that takes many', () => {
    const calls = {
      ...boats,
      'POST /boats/remove/{id}': { ...byId, summary: 'Soft delete a boat' },
      'DELETE /boats/name/{name}/all': {},
    };
    expect(suggestFor(calls, { Boat, NewBoat }).unserved).toEqual([
      'POST /boats/remove/{id}',
      'DELETE /boats/name/{name}/all',
    ]);
  });

  test('a soft delete that inference serves is turned off, and explain says where and why', () => {
    const file = saved(
      spec({ ...boats, 'DELETE /boats/{id}': { ...byId, summary: 'Soft delete a boat' } }, { Boat, NewBoat }),
    );
    const { text, unserved, file: overlay } = suggestAt(file);
    expect(unserved).toEqual(['DELETE /boats/{id}']);
    writeFileSync(overlay!, text);
    expect(suggestAt(file).reason('DELETE /boats/{id}')).toMatch(
      /api\.stack\.yaml:\d+ turns the built-in off.* keeps the Boat/,
    );
  });

  test('a read with no schema that promises more than the item', () => {
    const bare = { status: 200, ...byId };
    const ports = {
      'POST /ports': { in: { name: 'string' } },
      'GET /ports/{id}': { ...bare, summary: 'A port with its boats' },
      'GET /ports': { ...bare, summary: 'All ports (paginated)' },
    };
    expect(suggestFor({ ...boats, ...ports }, { Boat, NewBoat }).unserved).toEqual(['GET /ports', 'GET /ports/{id}']);
  });

  test('an owner does not make inference serve what was left', () => {
    const Payment = { id: 'integer !', userId: 'string !', amount: 'number' };
    const calls = crud('/payments', 'Payment', {
      input: { amount: 'number' },
      type: 'integer',
      security: [{ bearer: [] }],
    });
    const { unserved, model } = suggestFor(calls, { Payment });
    expect(model('Payment').owner?.field).toBe('userId');
    expect(unserved).toEqual(['POST /payments', 'PUT /payments/{id}', 'DELETE /payments/{id}']);
  });
});

test('a health check is a constant, unless it reports on something', () => {
  const { action, unserved } = suggestFor({
    'GET /health': { out: { status: 'UP|DOWN !' } },
    'GET /status': { out: { database: 'string !' } },
    'GET /ready': { out: { status: 'string' } },
  });
  expect([action('GET /health'), unserved]).toEqual([
    { kind: 'constant', body: { status: 'UP' } },
    ['GET /status', 'GET /ready'],
  ]);
});

test('the children of an item, and a ranking that only looks like a catalogue', () => {
  const { action, unserved } = suggestFor(
    {
      ...crud('/boats', 'Boat', { type: 'integer' }),
      'GET /boats/{id}/children': { out: 'Boat[]', ...byId },
      'GET /boats/score': { out: 'ScoreRank[]' },
    },
    { Boat: { ...Boat, parentBoatId: 'integer' }, ScoreRank: { id: 'integer', mean: 'number' } },
  );
  expect([action('GET /boats/{id}/children').parameters, unserved]).toEqual([
    { id: 'parentBoatId' },
    ['GET /boats/score'],
  ]);
});

test('a response that no value can fit is left', () => {
  const document = spec({ ...boats, 'POST /boats/add': { in: 'NewBoat', out: 'Wide' } }, { Boat, NewBoat });
  const extra = {
    type: 'object',
    properties: { rig: { type: 'string', default: 'sloop' } },
    additionalProperties: false,
  };
  document.components.schemas.Wide = { allOf: [{ $ref: '#/components/schemas/Boat' }, extra] };
  expect(suggestAt(saved(document)).reason('POST /boats/add')).toMatch(/requires "id".* allOf forbids/);
});
