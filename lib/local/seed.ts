/** @module Runs a seed script as one more function of the stack, so that it has a handler's environment and limits. */
import type { Database, Item, TableDefinition } from './database/protocol';
import type { LambdaFunction } from './lambda/environment';
import { startFunctions, type FunctionHost } from './lambda/functions';
import { physical } from './template/physical';

/** The template does not define it, so it may do anything. */
export const SEED_ROLE = 'arn:aws:iam::123456789012:role/seed';
const TIMEOUT_SECONDS = 900;

export interface SeedTarget {
  /** The API's functions, whose variables the script gets. */
  readonly functions: readonly LambdaFunction[];
  readonly userPoolId?: string;
  readonly host: FunctionHost;
  /** Ends the script, which then counts as failed. */
  readonly signal?: AbortSignal;
}

/** Resolves to the reason if the script fails. Its stack trace is in the log by then. */
export async function runSeed(
  folder: string,
  { functions, userPoolId, host, signal }: SeedTarget,
): Promise<string | undefined> {
  const [model] = functions;
  if (!model) return 'The API has no function.';
  const variables = functions.flatMap(({ properties }) => Object.entries(properties.Environment?.Variables ?? {}));
  const seed: LambdaFunction = {
    ...model,
    ...physical(model.type, 'seed', model.stack, () => undefined),
    stack: { ...model.stack, assemblyDir: folder, assets: new Map([['seed', folder]]) },
    properties: {
      Code: { S3Key: 'seed' },
      Role: SEED_ROLE,
      Handler: 'index.handler',
      Runtime: model.properties.Runtime,
      Timeout: TIMEOUT_SECONDS,
      Layers: model.properties.Layers,
      Environment: { Variables: { ...(userPoolId && { USER_POOL_ID: userPoolId }), ...Object.fromEntries(variables) } },
    },
  };
  if (signal?.aborted) return 'Stopped';
  const running = startFunctions([seed], host);
  signal?.addEventListener('abort', running.stop);
  try {
    const outcome = await running.invoke(seed.attribute('Arn'), undefined, JSON.stringify({ userPoolId }));
    return 'error' in outcome ? outcome.error : undefined;
  } finally {
    signal?.removeEventListener('abort', running.stop);
    await running.stop();
  }
}

export async function isEmpty(database: Database, TableName: string): Promise<boolean> {
  return (await database.call('Scan', { TableName, Limit: 1 })).Count === 0;
}

export async function deleteItems(database: Database, TableName: string): Promise<void> {
  const { KeySchema } = (await database.call('DescribeTable', { TableName })).Table as TableDefinition;
  const toKey = (item: Item): object => Object.fromEntries(KeySchema.map(({ AttributeName: key }) => [key, item[key]]));
  for (;;) {
    const items = (await database.call('Scan', { TableName, Limit: 25 })).Items as Item[];
    if (items.length === 0) return;
    const requests = items.map((item) => ({ DeleteRequest: { Key: toKey(item) } }));
    await database.call('BatchWriteItem', { RequestItems: { [TableName]: requests } });
  }
}
