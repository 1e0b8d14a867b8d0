import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { startLocal } from 'cdk-openapi-stack/testing';
import { buildSync } from 'esbuild';
import createFetchClient from 'openapi-fetch';
import { collect } from '../../../test/codegen/generated';
import { newApp } from '../../../test/support/serve';
import { ApiError, createClient, type Client } from '../generated';
import { PetStoreStack } from '../stack';

let api: Awaited<ReturnType<typeof startLocal>>;
let clerk: Client;
let visitor: Client;
beforeAll(async () => {
  api = await startLocal({ stack: new PetStoreStack(newApp(), 'PetStore') });
  clerk = createClient({ baseUrl: api.url, token: () => api.token({ sub: 'clerk-1' }) });
  visitor = createClient({ baseUrl: api.url });
});
afterAll(() => api.stop());

test('the generated client reaches every operation', async () => {
  const id = 9223372036854775807n;
  const body = { id, name: 'Rex', photoUrls: [], category: { name: 'dogs' }, tags: [{ name: 'a, b' }] };
  await expect(visitor.addPet({ body })).rejects.toMatchObject({ status: 401, body: { message: 'Unauthorized' } });
  await clerk.addPet({ body });

  const pet = await visitor.getPetById({ petId: id });
  expect(pet).toMatchObject({ ...body, updateUtcTick: expect.any(BigInt) });
  await clerk.updatePet({ body: { ...pet, petStatus: 'pending' } });
  await expect(clerk.updatePet({ body: pet })).rejects.toMatchObject({ status: 409 });
  await clerk.updatePetWithForm({ petId: id, body: { name: 'Rex & Co' } });

  const found = [{ id, name: 'Rex & Co' }];
  expect(await collect(visitor.findPetsByStatus.items({ petStatus: ['pending', 'sold'] }))).toMatchObject(found);
  expect(await visitor.findPetsByTags({ tags: ['a, b'] })).toMatchObject(found);
  expect(await visitor.getPetTags()).toMatchObject([{ name: 'a, b' }]);
  expect(await visitor.getPetCategories()).toMatchObject([{ name: 'dogs' }]);

  expect(await visitor.placeOrder({ body: { petId: id } })).not.toHaveProperty('userId');
  const order = await clerk.placeOrder({ body: { petId: id } });
  expect(await visitor.getOrderById({ orderId: order.id! })).toMatchObject({ petId: id, userId: 'clerk-1' });
  expect(await clerk.deleteOrder({ orderId: order.id! })).toBeUndefined();
  expect((await clerk.deletePet.withResponse({ petId: id })).status).toBe(204);
  await expect(visitor.getPetById({ petId: id })).rejects.toBeInstanceOf(ApiError);

  await visitor.seedPets();
  expect(await clerk.getInventory()).toEqual({ available: 2, pending: 1, sold: 1 });
});

test('openapi-fetch, which knows nothing of this project, works too', async () => {
  const headers = { authorization: `Bearer ${await api.token({ sub: 'clerk-2' })}` };
  const client: any = createFetchClient({ baseUrl: api.url, headers });
  const added = await client.POST('/pet', { body: { name: 'Wren', photoUrls: [], tags: [{ name: 'small bird' }] } });
  const params = { path: { petId: added.data.id } };

  // It rounds the int64 update stamp, which is chosen to survive that.
  const updated = await client.PUT('/pet', { body: { ...added.data, name: 'Robin' } });
  expect(updated.response.status).toBe(200);
  const form = { 'Content-Type': 'application/x-www-form-urlencoded' };
  const bodySerializer = (body: Record<string, string>) => new URLSearchParams(body).toString();
  await client.POST('/pet/{petId}', { params, body: { status: 'sold' }, headers: form, bodySerializer });
  const found = await client.GET('/pet/findByTags', { params: { query: { tags: ['small bird', 'other'] } } });
  expect(found.data).toMatchObject([{ name: 'Robin', petStatus: 'sold' }]);

  expect((await client.DELETE('/pet/{petId}', { params })).response.status).toBe(204);
  expect((await client.GET('/pet/{petId}', { params })).error).toMatchObject({ status: 404 });
});

test('bundled for a browser, the client is one file of at most 4 kB gzipped', () => {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [join(__dirname, '../generated/index.ts')],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  expect(Object.keys(metafile.inputs)).toHaveLength(1);
  expect(gzipSync(outputFiles[0]!.contents).length).toBeLessThanOrEqual(4000);
});
