import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';

interface Item {
  readonly id: number;
  readonly [field: string]: unknown;
}

/**
 * Takes a pet through its life over plain HTTP, and throws at the first wrong answer. It suits a deployed API that
 * holds other data too, and leaves behind only one category and one tag, both named "scenario".
 */
export async function runScenario(
  url: string,
  token: string,
  report: (step: string) => void = () => {},
): Promise<void> {
  async function call<T = Item>(
    status: number,
    method: string,
    path: string,
    { body = undefined as unknown, signedIn = false } = {},
  ): Promise<T> {
    const response = await fetch(url.replace(/\/$/, '') + path, {
      method,
      headers: {
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...(signedIn && { authorization: `Bearer ${token}` }),
      },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(30_000),
    });
    const text = await response.text();
    assert.equal(response.status, status, `${method} ${path} answered ${response.status}, not ${status}: ${text}`);
    report(`${status} ${method} ${path}`);
    return (text === '' ? undefined : JSON.parse(text)) as T;
  }

  /** In AWS an index, and a read that is not consistent, trail the table by a moment. */
  async function soon(check: () => Promise<unknown>): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        return void (await check());
      } catch (error) {
        if (attempt === 10) throw error;
        await setTimeout(300);
      }
    }
  }

  const listed = (path: string, id: number, expected: boolean): Promise<void> =>
    soon(async () => {
      const isListed = (await call<Item[]>(200, 'GET', path)).some((pet) => pet.id === id);
      assert.equal(isListed, expected, `${path} ${expected ? 'does not list' : 'still lists'} pet ${id}`);
    });

  const name = `Scenario ${randomUUID()}`;
  const draft = {
    name,
    photoUrls: ['front.jpg'],
    petStatus: 'available',
    category: { name: 'scenario' },
    tags: [{ name: 'scenario' }],
  };
  await call(401, 'POST', '/pet', { body: draft });
  const pet = await call(200, 'POST', '/pet', { body: draft, signedIn: true });
  assert.equal(pet.name, name);

  await soon(async () => assert.deepEqual(await call(200, 'GET', `/pet/${pet.id}`), pet));
  await listed('/pet/findByStatus?petStatus=available', pet.id, true);
  await listed('/pet/findByTags?tags=scenario', pet.id, true);

  const updated = await call(200, 'PUT', '/pet', { body: { ...pet, petStatus: 'pending' }, signedIn: true });
  assert.equal(updated.petStatus, 'pending');
  await call(409, 'PUT', '/pet', { body: { ...pet, petStatus: 'sold' }, signedIn: true });
  await listed('/pet/findByStatus?petStatus=available', pet.id, false);
  await listed('/pet/findByStatus?petStatus=sold,pending', pet.id, true);

  const order = await call(200, 'POST', '/order', { body: { petId: pet.id, quantity: 1, orderStatus: 'placed' } });
  assert.deepEqual([order.petId, order.complete], [pet.id, false]);

  await call(204, 'DELETE', `/pet/${pet.id}`, { signedIn: true });
  await soon(() => call(404, 'GET', `/pet/${pet.id}`));
  await listed('/pet/findByTags?tags=scenario', pet.id, false);
  await call(204, 'DELETE', `/order/${order.id}`, { signedIn: true });
}
