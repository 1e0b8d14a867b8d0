/** @module An empty table in the embedded database, with a client that calls it without a network. */
import { DynamoDBClient, type DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';
import { startDatabase, type Database } from '../local/database';
import { DynamoError, TARGET_PREFIX, type Message } from '../local/database/protocol';
import { standardTable } from '../local/database/tables';
import { getContext } from '../store/internals';
import { storeIn } from '../store/open';
import type { Store } from '../store/types';
import { quietly } from './environment';

export const TABLE_NAME = 'Table';

export interface TestTable {
  readonly database: Database;
  /** The same store, on this table. */
  attach(store: Store): Store;
}

interface SdkRequest {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | Uint8Array;
}

export async function startTable(slots: number): Promise<TestTable> {
  const database = await startDatabase();
  await database.call('CreateTable', { ...standardTable(TABLE_NAME, slots), BillingMode: 'PAY_PER_REQUEST' });
  const config: DynamoDBClientConfig = {
    endpoint: database.endpoint,
    region: 'us-east-1',
    credentials: { accessKeyId: 'local', secretAccessKey: 'local' },
    // The developer's own AWS settings must play no part. With `auto` the SDK would look for a metadata service.
    defaultsMode: 'legacy',
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    requestHandler: { handle: async (request: SdkRequest) => ({ response: await answer(database, request) }) },
  };
  const client = quietly(() => new DynamoDBClient(config));
  return { database, attach: (store) => storeIn({ ...getContext(store), client }) as Store };
}

async function answer(database: Database, { headers, body }: SdkRequest): Promise<object> {
  const respond = (statusCode: number, message: Message): object => ({
    statusCode,
    headers: {},
    body: Buffer.from(JSON.stringify(message)),
  });
  const operation = headers['x-amz-target']?.slice(TARGET_PREFIX.length) ?? '';
  try {
    const text = typeof body === 'string' ? body : new TextDecoder().decode(body);
    return respond(200, await database.call(operation, JSON.parse(text) as Message));
  } catch (error) {
    if (!(error instanceof DynamoError)) throw error;
    return respond(error.status, { __type: error.type, message: error.message, ...error.details });
  }
}
