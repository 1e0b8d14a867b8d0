/** Measures each PetStore operation through its real bundle, and holds docs/costs.md and `explain --cost` to the figures. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startLocal } from 'cdk-openapi-stack/testing';
import { PetStoreStack } from '../../examples/petstore/stack';
import { measureCosts } from '../../lib/cli/cost/measure';
import { startDatabase } from '../../lib/local/database';
import { toKey, keyPart } from '../../lib/store/keys';
import { planOf } from '../model/data/shorthand';
import { newApp } from '../support/serve';
import { PETSTORE } from '../support/specs';
import { range } from './bench';
import { startProxy } from './proxy';

type Cost = readonly [calls: number, read: number, write: number];

const stops: (() => unknown)[] = [];
const stocked: number[] = [];
let small: Map<string, Cost>;
let large: Map<string, Cost>;
let listed: Map<string, Cost>;

beforeAll(async () => {
  const database = await startDatabase();
  const proxy = await startProxy(database.endpoint);
  stops.push(database.stop, proxy.stop);
  const api = await startLocal({ stack: new PetStoreStack(newApp(), 'PetStore'), dynamodbEndpoint: proxy.endpoint });
  stops.push(api.stop);
  const TableName = api.tableName!;
  const authorization = `Bearer ${await api.token({ sub: 'clerk' })}`;

  async function send(method: string, path: string, body?: object): Promise<any> {
    const isForm = body instanceof URLSearchParams;
    const response = await fetch(api.url + path, {
      method,
      headers: { authorization, ...(body && !isForm && { 'content-type': 'application/json' }) },
      body: isForm ? body : JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  async function raw(operation: string, input: object): Promise<any> {
    const headers = { 'x-amz-target': `DynamoDB_20120810.${operation}` };
    return (await fetch(database.endpoint, { method: 'POST', headers, body: JSON.stringify(input) })).json();
  }

  /** Copies of one sold pet, written raw because the API would take minutes. */
  async function stock(from: number, count: number): Promise<void> {
    const { Item } = await raw('GetItem', { TableName, Key: toKey('Pet#5000 item') });
    const requests = range(count, 10_000 + from).map((id) => {
      const place = { S: keyPart(id) };
      const data = { M: { ...Item.data.M, id: { N: String(id) } } };
      return { PutRequest: { Item: { ...Item, pk: { S: `Pet#${id}` }, gsi2sk: place, data } } };
    });
    while (requests.length > 0) {
      await raw('BatchWriteItem', { RequestItems: { [TableName]: requests.splice(0, 25) } });
    }
  }

  let costs = new Map<string, Cost>();
  const count = async (name: string, ...request: Parameters<typeof send>): Promise<any> => {
    proxy.calls.length = 0;
    const result = await send(...request);
    const units = (reads: boolean): number =>
      proxy.calls.reduce((sum, call) => sum + (/Get|Query/.test(call.operation) === reads ? call.units : 0), 0);
    costs.set(name, [proxy.calls.length, units(true), units(false)]);
    return result;
  };

  async function measure(): Promise<Map<string, Cost>> {
    costs = new Map();
    const named = { category: { name: 'dogs' }, tags: [{ name: 'calm' }, { name: 'trained' }] };
    const pet = await count('addPet', 'POST', '/pet', { name: 'Rex', petStatus: 'available', photoUrls: [], ...named });
    await count('getPetById', 'GET', `/pet/${pet.id}`);
    await count('updatePet', 'PUT', '/pet', { ...pet, name: 'Max' });
    await count('updatePetWithForm', 'POST', `/pet/${pet.id}`, new URLSearchParams({ status: 'pending' }));
    await count('findPetsByStatus, 1 value', 'GET', '/pet/findByStatus?petStatus=pending');
    await count('findPetsByStatus, 2 values', 'GET', '/pet/findByStatus?petStatus=available,pending');
    await count('findPetsByTags, 1 value', 'GET', '/pet/findByTags?tags=calm');
    await count('findPetsByTags, 2 values', 'GET', '/pet/findByTags?tags=calm&tags=trained');
    await count('getPetCategories', 'GET', '/pet/categories');
    await count('getPetTags', 'GET', '/pet/tags');
    const order = await count('placeOrder', 'POST', '/order', { petId: pet.id, quantity: 1, orderStatus: 'placed' });
    await count('getOrderById', 'GET', `/order/${order.id}`);
    await count('deleteOrder', 'DELETE', `/order/${order.id}`);
    await count('deletePet', 'DELETE', `/pet/${pet.id}`);
    await count('seedPets, repeated', 'GET', '/pet/seedPets');
    const inventory = await count('getInventory', 'GET', '/order/inventory');
    stocked.push(inventory.available + inventory.pending + inventory.sold);
    return costs;
  }

  await send('GET', '/pet/seedPets');
  await send('POST', '/pet', { id: 5000, name: 'Stock', petStatus: 'sold', photoUrls: [] });
  await stock(5, 995);
  small = await measure();
  await stock(1000, 9000);
  large = await measure();

  // What `explain --cost` assumes of a list: ten items, here with the same category and tags.
  const pet = { name: 'Rex', photoUrls: [], category: { name: 'mice' }, tags: [{ name: 'small' }, { name: 'shy' }] };
  for (const id of [1003, 1001, 1002]) await send('DELETE', `/pet/${id}`);
  for (const id of range(10, 101)) await send('POST', '/pet', { ...pet, id, petStatus: 'available' });
  listed = costs = new Map();
  await count('findPetsByStatus', 'GET', '/pet/findByStatus?petStatus=available');
  await count('findPetsByTags', 'GET', '/pet/findByTags?tags=small');
}, 240_000);

afterAll(async () => {
  for (const stop of stops.reverse()) await stop();
});

test('nothing but counting costs more with ten times the pets', () => {
  expect(stocked).toEqual([1000, 10_000]);
  const others = (costs: Map<string, Cost>): unknown => [...costs].filter(([name]) => name !== 'getInventory');
  expect(others(large)).toEqual(others(small));
});

test.each([
  ['getPetById', 2],
  ['getOrderById', 2],
  ['getPetTags', 2],
  ['getPetCategories', 2],
  ['findPetsByStatus, 1 value', 2],
  ['findPetsByStatus, 2 values', 3],
])('%s takes at most %i calls', (name, budget) => {
  expect(large.get(name)![0]).toBeLessThanOrEqual(budget);
});

test('the docs give the measured figures', () => {
  const documented = readFileSync(join(__dirname, '../../docs/costs.md'), 'utf8')
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()))
    .filter(([, name]) => small.has(name!))
    .map((cells) => cells.slice(1, -1));
  expect(documented).toEqual([...small].map(([name, cost]) => [name, cost.join(' / '), large.get(name)!.join(' / ')]));
});

test('explain --cost gives what the real bundles use, for every built-in', async () => {
  const plan = planOf(join(PETSTORE, 'openapi.yaml'), join(PETSTORE, 'openapi.layout.json'));
  const explained = [...(await measureCosts(plan, plan.operations))];
  expect(explained).toHaveLength(11);
  expect(explained.map(([name, { calls, readUnits, writeUnits }]) => [name, [calls, readUnits, writeUnits]])).toEqual(
    explained.map(([name]) => [name, listed.get(name) ?? small.get(name)]),
  );
});
