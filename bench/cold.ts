/** @module The PetStore's real `pet` function against hand-written ones, all reading from a database on loopback. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer, type Server } from 'node:tls';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, PutCommand } from '@aws-sdk/lib-dynamodb';
import { startLocal } from 'cdk-openapi-stack/testing';
import { buildReleased } from '../scripts/release/versions';
import { eventFor, ourStack, peerBundle, PET, probe, type Probed } from './functions';
import { interleave, printTable, printTarget } from './measure';

/** Lambda gives init a whole core, and a call one core for each 1,769 MB of memory. */
const SLOWDOWN_AT_512_MB = 1769 / 512;

type Name = 'hand-written' | 'self-warming' | '0.1.0' | 'ours';

interface Contest {
  readonly bundles: Readonly<Record<Name, string>>;
  readonly endpoint: string;
  run<N extends Name>(
    names: readonly N[],
    rounds: number,
    calls: number,
    env?: Record<string, string>,
  ): Promise<Record<N, Probed>>;
}

/** Both of our builds get the released example, which has no settings that would save them work. */
async function withContest(scratch: string, use: (contest: Contest) => Promise<void>): Promise<void> {
  const released = buildReleased();
  const example = join(released.root, 'examples/petstore');
  const props = { spec: join(example, 'openapi.yaml'), handlers: join(example, 'handlers') };
  const { stack, bundleOf } = ourStack(scratch, props);
  const api = await startLocal({ stack });
  try {
    const headers = { authorization: `Bearer ${await api.token()}`, 'content-type': 'application/json' };
    await fetch(`${api.url}/pet`, { method: 'POST', headers, body: JSON.stringify({ ...PET, id: 1 }) });
    const credentials = { accessKeyId: 'bench', secretAccessKey: 'bench' };
    const client = new DynamoDBClient({ endpoint: api.dynamodbEndpoint, region: 'us-east-1', credentials });
    await DynamoDBDocumentClient.from(client).send(
      new PutCommand({ TableName: api.tableName, Item: { ...PET, pk: 'Plain#1', sk: '#' } }),
    );
    client.destroy();

    const lambda = {
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: 'bench',
      AWS_SECRET_ACCESS_KEY: 'bench',
      AWS_LAMBDA_FUNCTION_NAME: 'bench',
      AWS_LAMBDA_RUNTIME_API: 'unused',
      AWS_ENDPOINT_URL_DYNAMODB: api.dynamodbEndpoint,
      TABLE_NAME: api.tableName!,
    };
    const event = eventFor('GET /pet/{p2}', '/pet/1', { pathParameters: { p2: '1' } });
    const bundles = {
      'hand-written': peerBundle(scratch, 'hand-written'),
      'self-warming': peerBundle(scratch, 'self-warming'),
      '0.1.0': ourStack(scratch, props, released).bundleOf('pet'),
      ours: bundleOf('pet'),
    };
    const run: Contest['run'] = (names, rounds, calls, env) => {
      const runs = names.map((name) => [
        name,
        () => probe({ bundle: bundles[name], event, calls }, { ...lambda, ...env }),
      ]);
      return interleave(rounds, Object.fromEntries(runs) as Record<Name, () => Promise<Probed>>);
    };
    // So that the database's own code is compiled before anything is timed.
    await run(['ours'], 1, 1500);
    await use({ bundles, endpoint: api.dynamodbEndpoint, run });
  } finally {
    await api.stop();
  }
}

export function cold(scratch: string): Promise<void> {
  return withContest(scratch, async ({ bundles, endpoint, run }) => {
    const names = Object.keys(bundles) as Name[];
    const at512 = ({ init, first }: Probed): number => init + first * SLOWDOWN_AT_512_MB;
    const print = (title: string, results: Record<Name, Probed>): void =>
      printTable(
        title,
        ['', 'Bundle, kB', 'Init, ms', 'First call, ms', 'As timed, ms', 'Modelled at 512 MB, ms'],
        names.map((name) => {
          const result = results[name];
          return [name, statSync(bundles[name]).size / 1000, result.init, result.first, result.cold, at512(result)];
        }),
      );

    const plain = await run(names, 41, 0);
    print('A cold getPetById, over plain HTTP', plain);
    const { ours, 'hand-written': hand } = plain;
    printTarget('cold start as timed, to the hand-written handler', ours.cold / hand.cold, 'at most', 0.85);
    printTarget('cold start at 512 MB, to the same', at512(ours) / at512(hand), 'at most', 0.6);

    const server = await startTls(scratch, endpoint);
    if (!server) return console.log('Without the openssl command, the same is not measured over TLS.');
    // Naming the certificate in NODE_EXTRA_CA_CERTS would have Node.js load its roots before the clock starts.
    const env = {
      AWS_ENDPOINT_URL_DYNAMODB: `https://127.0.0.1:${(server.address() as AddressInfo).port}`,
      NODE_TLS_REJECT_UNAUTHORIZED: '0',
      NODE_NO_WARNINGS: '1',
    };
    print('The same over TLS', await run(names, 21, 0, env).finally(() => server.close()));
  });
}

export function warm(scratch: string): Promise<void> {
  return withContest(scratch, async ({ run }) => {
    const results = await run(['hand-written', '0.1.0', 'ours'], 9, 3000);
    printTable(
      'A warm getPetById',
      ['', 'Warm, ms', 'Resident after 3,000 calls, MB', 'Heap growth over the last 1,500, MB'],
      Object.entries(results).map(([name, { warm, megabytes, growth }]) => [name, warm / 1000, megabytes, growth]),
    );
    const { ours, 'hand-written': hand, '0.1.0': released } = results;
    printTarget('warm call, to 0.1.0', ours.warm / released.warm, 'at most', 1.1);
    printTarget('resident memory, to the hand-written handler', ours.megabytes / hand.megabytes, 'at most', 1.1);
    printTarget('heap growth, MB', ours.growth, 'at most', 0.5);
  });
}

/** A loopback server that passes what it decrypts on to the database. */
async function startTls(scratch: string, endpoint: string): Promise<Server | undefined> {
  const [key, cert] = [join(scratch, 'key.pem'), join(scratch, 'cert.pem')];
  try {
    const args = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-subj', '/CN=localhost'];
    execFileSync('openssl', [...args, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  } catch {
    return undefined;
  }
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert), noDelay: true }, (socket) => {
    const database = connect({ port: Number(new URL(endpoint).port), host: '127.0.0.1', noDelay: true });
    pipeline(socket, database, socket, () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}
