import { startLocal } from 'cdk-openapi-stack/testing';
import { newApp } from '../../../test/support/serve';
import { runScenario } from '../scenario';
import { PetStoreStack } from '../stack';

let api: Awaited<ReturnType<typeof startLocal>>;
let staff: { authorization: string };
beforeAll(async () => {
  api = await startLocal({ stack: new PetStoreStack(newApp(), 'PetStore') });
  staff = { authorization: `Bearer ${await api.token({ sub: 'clerk-1' })}` };
});
afterAll(() => api.stop());

const json = async (path: string, init?: RequestInit): Promise<any> => (await fetch(api.url + path, init)).json();
const order = (body: object, headers = {}) =>
  fetch(`${api.url}/order`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });

test('a pet is added, found, updated, ordered and deleted', async () => {
  const steps: string[] = [];
  await runScenario(api.url, await api.token({ sub: 'clerk-1' }), (step) => steps.push(step));
  expect(steps).toEqual(expect.arrayContaining(['401 POST /pet', '200 POST /pet', '204 DELETE /pet/1']));
});

describe('with the sample pets', () => {
  beforeAll(async () => {
    const responses = await Promise.all([1, 2, 3].map(() => fetch(`${api.url}/pet/seedPets`)));
    expect(responses.map(({ status }) => status)).toEqual([200, 200, 200]);
  });

  test('seeding three times added each once', async () => {
    expect(await json('/order/inventory', { headers: staff })).toEqual({ available: 2, pending: 1, sold: 1 });
    expect((await json('/pet/findByTags?tags=calm')).map((pet: any) => pet.name)).toEqual(['Biscuit', 'Clover']);
    expect((await json('/pet/tags')).filter((tag: any) => tag.name === 'calm')).toHaveLength(1);
    expect((await json('/pet/categories')).map((category: any) => category.name)).toContain('rabbits');
  });

  test('a form changes the fields that it has', async () => {
    const post = (id: number, fields: string) =>
      fetch(`${api.url}/pet/${id}`, { method: 'POST', headers: staff, body: new URLSearchParams(fields) });
    expect(await (await post(1002, 'status=sold')).json()).toMatchObject({
      name: 'Pepper',
      petStatus: 'sold',
      tags: [{ name: 'playful' }],
    });
    expect(await (await post(1002, 'name=Salt')).json()).toMatchObject({ name: 'Salt', petStatus: 'sold' });
    expect([(await post(1002, 'status=lost')).status, (await post(9999, 'name=x')).status]).toEqual([400, 404]);
  });

  test('an order records the signed-in clerk, and never the one that the client names', async () => {
    const claimed = { petId: 1001, userId: 'someone-else' };
    const signed: any = await (await order(claimed, staff)).json();
    expect((await json(`/order/${signed.id}`)).userId).toBe('clerk-1');
    const anonymous: any = await (await order(claimed)).json();
    expect(await json(`/order/${anonymous.id}`)).toEqual({ ...anonymous, petId: 1001, userId: undefined });
    expect((await order(claimed, { authorization: 'Bearer junk' })).status).toBe(401);
    expect((await order({ petId: 9999 })).status).toBe(400);
  });

  test('no response broke the spec', () => expect(api.logs.filter((line) => line.includes('ERROR'))).toEqual([]));
});
