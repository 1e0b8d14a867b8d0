/** @module `paths: stated`, and the envelopes and conversions that a stated action reaches. */
import { newApp } from '../evolution/app';
import { crud, entity, planOf, raw, spec } from '../model/data/shorthand';
import { useBench } from '../store/bench';

const bench = useBench();
const deploy = async (calls: any, schemas: any) => (await newApp(bench, spec(calls, schemas))).deploy();
const act = (kind: string, rest: object = {}) => ({ path: 'integer', 'x-action': { kind, entity: 'Boat' }, ...rest });
const anything = raw({}, { type: undefined, properties: undefined, required: undefined });
const Boat = { id: 'integer !', name: 'string !' };

test('an entity of request bodies alone, in an envelope that leaves its data open', async () => {
  const out = { code: 'integer !', isSuccess: 'boolean', data: anything };
  const { call } = await deploy(
    {
      'POST /boat/add': act('create', { in: 'NewBoat', out }),
      'POST /boat/edit/{id}': act('patch', { in: { berth: 'string' }, out: 'boolean' }),
      'GET /boat/{id}': act('read', { out }),
      'GET /fleet': act('list', { out }),
      'DELETE /boat/{id}': act('delete', { out: 'string' }),
    },
    { NewBoat: entity({ name: 'string !' }, { name: 'Boat', paths: 'stated' }) },
  );
  expect((await call('POST /boat/add', { name: 'Tern' })).body).toEqual({
    code: 200,
    isSuccess: true,
    data: { id: 1, name: 'Tern' },
  });
  expect((await call('POST /boat/edit/1', { berth: 'B2' })).body).toBe(true);
  const stored = { id: 1, name: 'Tern', berth: 'B2' };
  expect([(await call('GET /boat/1')).body.data, (await call('GET /fleet')).body.data]).toEqual([stored, [stored]]);
  expect((await call('DELETE /boat/1')).body).toBe('Boat deleted.');
  expect((await call('GET /boat/1')).status).toBe('notFound');
});

test('an array of one, a number that is shown as text, and a narrower enum', async () => {
  const sent = { name: 'string !', price: 'number', rig: 'string' };
  const { call } = await deploy(
    { 'POST /boats': act('create', { in: sent, out: 'Boat' }), 'GET /boats/{id}': act('read', { out: 'Boat[]' }) },
    { Boat: entity({ ...Boat, price: 'string', rig: 'sloop|ketch' }, { paths: 'stated' }) },
  );
  expect((await call('POST /boats', { name: 'Tern', rig: 'oars' })).status).toBe(400);
  await call('POST /boats', { name: 'Tern', price: 9.5, rig: 'ketch' });
  expect((await call('GET /boats/1')).body).toEqual([{ id: 1, name: 'Tern', price: '9.5', rig: 'ketch' }]);
});

test('nothing is inferred for it, and none of this is inferred elsewhere', () => {
  const stated = { 'POST /boats': act('create', { in: 'Boat', out: 'Boat' }), 'GET /boats': { out: 'Boat[]' } };
  expect(planOf(spec(stated, { Boat: entity(Boat, { paths: 'stated' }) })).reason('GET /boats')).toMatch(
    /needs an x-action/,
  );
  const inferred = {
    ...crud('/boats', 'Boat', { type: 'integer' }),
    'DELETE /boats/{id}': { out: 'boolean', path: 'integer' },
  };
  expect(planOf(spec(inferred, { Boat })).kind('DELETE /boats/{id}')).toBeUndefined();
});

test('a flag that tells whether a field has a value', async () => {
  const sent = { name: 'string !', photo: 'string null' };
  const boats = crud('/boats', 'Boat', { input: sent, type: 'integer' });
  const marked = (of: string) => ({
    Boat: entity({ id: 'integer !', ...sent, hasPhoto: 'boolean !' }, { fields: { hasPhoto: { hasValue: of } } }),
  });
  const { call } = await deploy(boats, marked('photo'));
  for (const photo of ['tern.png', '', null, undefined]) await call('POST /boats', { name: 'Tern', photo });
  expect((await call('GET /boats')).body.map(({ hasPhoto }: any) => hasPhoto)).toEqual([true, false, false, false]);
  expect(() => planOf(spec(boats, marked('foto')))).toThrow(/stores no field "foto". Did you mean "photo"/);
});
