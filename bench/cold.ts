/** @module The PetStore's real `pet` function against a hand-written one, both reading from a database on loopback. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, PutCommand } from '@aws-sdk/lib-dynamodb';
import { startLocal } from 'cdk-openapi-stack/testing';
import { eventFor, ourStack, peerBundle, PET, probe } from './functions';
import { interleave, PETSTORE, printTable, printTarget } from './measure';

export async function cold(scratch: string): Promise<void> {
  const { stack, bundleOf } = ourStack(scratch, {
    spec: join(PETSTORE, 'openapi.yaml'),
    handlers: join(PETSTORE, 'handlers'),
  });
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

    const env = {
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: 'bench',
      AWS_SECRET_ACCESS_KEY: 'bench',
      AWS_LAMBDA_FUNCTION_NAME: 'bench',
      AWS_ENDPOINT_URL_DYNAMODB: api.dynamodbEndpoint,
      TABLE_NAME: api.tableName!,
    };
    const event = eventFor('GET /pet/{p2}', '/pet/1', { pathParameters: { p2: '1' } });
    const bundles = { 'hand-written': peerBundle(scratch, 'hand-written'), ours: bundleOf('pet') };
    const contest = (rounds: number, calls: number) =>
      interleave(rounds, {
        'hand-written': () => probe({ bundle: bundles['hand-written'], event, calls }, env),
        ours: () => probe({ bundle: bundles.ours, event, calls }, env),
      });
    // The long runs go first, so that the database is warm when cold starts are timed.
    const later = await contest(1, 10_000);
    const first = await contest(61, 0);

    printTable(
      'getPetById from a database on loopback',
      [
        '',
        'Bundle, kB',
        'Cold, ms',
        'Warm, ms',
        'Resident after 10,000 calls, MB',
        'Heap growth over the last 5,000, MB',
      ],
      (['hand-written', 'ours'] as const).map((name) => {
        const { warm, megabytes, growth } = later[name];
        return [name, statSync(bundles[name]).size / 1000, first[name].cold, warm / 1000, megabytes, growth];
      }),
    );
    printTarget(
      'cold start, to the hand-written handler',
      first.ours.cold / first['hand-written'].cold,
      'at most',
      0.8,
    );
    printTarget(
      'resident memory, to the hand-written handler',
      later.ours.megabytes / later['hand-written'].megabytes,
      'at most',
      1.1,
    );
    printTarget('heap growth over 5,000 calls, MB', later.ours.growth, 'at most', 0.5);
  } finally {
    await api.stop();
  }
}
