/** @module Calls and capacity units, beside two hand-made ElectroDB models on the same embedded database. */
import { join } from 'node:path';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { startLocal } from 'cdk-openapi-stack/testing';
import { startDatabase } from '../lib/local/database';
import { attachMeter, type Meter, type Usage } from '../lib/local/database/meter';
import { serveDynamo } from '../lib/local/database/protocol';
import { standardTable } from '../lib/local/database/tables';
import { openStore } from '../lib/store';
import { startTable, TABLE_NAME } from '../lib/testing/table';
import { modelOf, ourStack, petStoreSpec, petStoreWith, type Spec } from './functions';
import { printTable, printTarget } from './measure';

const NAMED = { category: { name: 'dogs' }, tags: [{ name: 'calm' }, { name: 'trained' }] };
const NEW_PET = { name: 'Rex', petStatus: 'available', photoUrls: [], ...NAMED };
const OPERATIONS = ['addPet', 'getPetById', 'placeOrder'] as const;

interface Shop {
  addPet(pet: object): Promise<{ id: number }>;
  getPetById(id: number): Promise<{ tags: unknown[] }>;
  placeOrder(order: object): Promise<unknown>;
}

type Costs = Record<(typeof OPERATIONS)[number], Usage>;

async function measure(shop: Shop, meter: Meter): Promise<Costs> {
  let id = 0;
  return {
    addPet: await meter(async () => ({ id } = await shop.addPet(NEW_PET))),
    getPetById: await meter(async () => {
      if ((await shop.getPetById(id)).tags.length !== 2) throw new Error('The pet has lost its tags.');
    }),
    placeOrder: await meter(() => shop.placeOrder({ petId: id, quantity: 1, orderStatus: 'placed' })),
  };
}

/** Through the real bundles. */
async function measureOurs(scratch: string, spec: Spec, endpoint: string, meter: Meter): Promise<Costs> {
  const api = await startLocal({ stack: ourStack(scratch, { spec }).stack, dynamodbEndpoint: endpoint });
  try {
    const headers = { authorization: `Bearer ${await api.token()}`, 'content-type': 'application/json' };
    const send = async <T>(method: string, path: string, body?: object): Promise<T> => {
      const response = await fetch(api.url + path, { method, headers, body: JSON.stringify(body) });
      if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
      return (await response.json()) as T;
    };
    const shop: Shop = {
      addPet: (pet) => send('POST', '/pet', pet),
      getPetById: (id) => send('GET', `/pet/${id}`),
      placeOrder: (order) => send('POST', '/order', order),
    };
    await shop.addPet(NEW_PET);
    return await measure(shop, meter);
  } finally {
    await api.stop();
  }
}

async function measureElectroDb(isStrict: boolean, endpoint: string, meter: Meter): Promise<Costs> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- its package is installed only for the benchmark
  const { openShop } = require(join(__dirname, 'peers/electrodb.cjs'));
  const credentials = { accessKeyId: 'bench', secretAccessKey: 'bench' };
  const client = new DynamoDBClient({ endpoint, region: 'us-east-1', credentials, defaultsMode: 'legacy' });
  const shop = openShop(client, 'Peer', isStrict) as Shop & { addLabel(kind: string, name: string): Promise<void> };
  await shop.addLabel('category', NAMED.category.name);
  for (const { name } of NAMED.tags) await shop.addLabel('tag', name);
  return measure(shop, meter).finally(() => client.destroy());
}

async function onNewDatabase(run: (endpoint: string, meter: Meter) => Promise<Costs>): Promise<Costs> {
  const database = await startDatabase();
  await database.call('CreateTable', { ...standardTable('Peer', 1), BillingMode: 'PAY_PER_REQUEST' });
  const meter = attachMeter(database);
  const server = await serveDynamo((operation, input) => database.call(operation, input));
  return run(server.url, meter).finally(() => Promise.all([server.close(), database.stop()]));
}

export async function capacity(scratch: string): Promise<void> {
  const ours = (spec: Spec) => onNewDatabase((...rest) => measureOurs(scratch, spec, ...rest));
  const peer = (isStrict: boolean) => onNewDatabase((...rest) => measureElectroDb(isStrict, ...rest));
  const unchanged = { Pet: { spareIndexes: false }, Order: { spareIndexes: false, unlinked: ['petId'] } };
  const costs = {
    'ours, with no settings': await ours(petStoreWith({})),
    'ours, with no guarantee given up': await ours(petStoreWith(unchanged)),
    'ElectroDB, with our guarantees': await peer(true),
    'ours, as in the example': await ours(petStoreSpec()),
    'ElectroDB, unchecked and eventual': await peer(false),
  };
  printTable(
    'Calls / read units / write units',
    ['', ...OPERATIONS],
    Object.entries(costs).map(([name, cost]) => [
      name,
      ...OPERATIONS.map((one) => Object.values(cost[one]).join(' / ')),
    ]),
  );
  for (const name of OPERATIONS) {
    const [own, other] = [
      costs['ours, with no guarantee given up'][name],
      costs['ElectroDB, with our guarantees'][name],
    ];
    const excess = Math.max(own.readUnits - other.readUnits, own.writeUnits - other.writeUnits);
    printTarget(`${name}, units beyond ElectroDB's with equal guarantees`, excess, 'at most', 0);
  }
  const example = costs['ours, as in the example'];
  printTarget("the example's addPet, write units", example.addPet.writeUnits, 'at most', 12);
  printTarget("the example's getPetById, read units", example.getPetById.readUnits, 'at most', 2);
  printTarget("the example's placeOrder, write units", example.placeOrder.writeUnits, 'at most', 5);
}

/** `countBy` over three statuses, with and without a count that is kept. */
export async function counts(): Promise<void> {
  const { database, attach } = await startTable(5);
  const meter = attachMeter(database);
  const open = (settings: object) =>
    attach(openStore(modelOf(petStoreWith({ Pet: { spareIndexes: false, ...settings } })), { tableName: TABLE_NAME }));
  const [read, kept] = [open({}), open({ counts: ['petStatus'] })];
  const toPet = (id: number) => ({ id, name: 'x'.repeat(1100), petStatus: ['available', 'pending', 'sold'][id % 3] });
  const rows: (string | number)[][] = [];
  try {
    let stored = 0;
    for (const size of [1000, 10_000]) {
      for (; stored < size; stored += 50) {
        await kept.transaction((all) =>
          Promise.all(Array.from({ length: 50 }, (_, at) => all.Pet?.create(toPet(stored + at + 1)))),
        );
      }
      const answers = new Set<string>();
      const units = async (store: typeof read): Promise<number> =>
        (await meter(async () => answers.add(JSON.stringify(await store.Pet?.countBy('petStatus' as never)))))
          .readUnits;
      rows.push([String(size), String(await units(read)), await units(kept)]);
      if (answers.size !== 1) throw new Error(`The counts differ: ${[...answers].join(' and ')}`);
    }
  } finally {
    await database.stop();
  }
  printTable('Read units of countBy, with items of 1.3 KB', ['Items', 'From the index', 'Kept'], rows);
}
