/** @module Brings a database's tables in line with the template's. */
import { setTimeout as sleep } from 'node:timers/promises';
import { ofType, type Resource } from '../template/resources';
import { DynamoError, type Database, type IndexDefinition, type KeySchema, type TableDefinition } from './protocol';

/** The service's default quota, and so at least as many as an imported table has. */
const INDEX_SLOTS = 20;
const ACTIVE_WITHIN_MS = 30_000;

/** @param used Names of tables that functions expect. One that the template lacks gets the standard keys and indexes. */
export function tablesOf(resources: readonly Resource[], used: readonly string[]): TableDefinition[] {
  const defined = ofType<TableDefinition>(resources, 'AWS::DynamoDB::Table', 'AWS::DynamoDB::GlobalTable').map(
    ({ ref, properties }): TableDefinition => ({
      TableName: ref,
      KeySchema: properties.KeySchema,
      AttributeDefinitions: properties.AttributeDefinitions,
      GlobalSecondaryIndexes: properties.GlobalSecondaryIndexes?.map(bareIndex),
      LocalSecondaryIndexes: properties.LocalSecondaryIndexes?.map(bareIndex),
    }),
  );
  const imported = [...new Set(used)].filter((name) => !defined.some(({ TableName }) => TableName === name));
  return [...defined, ...imported.map((name) => standardTable(name))];
}

/** Creates the table, or adds the global indexes that it lacks. Nothing is ever deleted. */
export async function ensureTable(database: Database, wanted: TableDefinition): Promise<void> {
  const { TableName } = wanted;
  const existing = await describe(database, TableName);
  if (!existing) {
    await database.call('CreateTable', { ...wanted, BillingMode: 'PAY_PER_REQUEST' });
    return untilActive(database, TableName);
  }
  checkSameKeys(`The table ${TableName}`, existing.KeySchema, wanted.KeySchema);
  for (const index of wanted.GlobalSecondaryIndexes ?? []) {
    const present = existing.GlobalSecondaryIndexes?.find(({ IndexName }) => IndexName === index.IndexName);
    if (present) {
      checkSameKeys(`The index ${index.IndexName} of ${TableName}`, present.KeySchema, index.KeySchema);
      continue;
    }
    await database.call('UpdateTable', {
      TableName,
      AttributeDefinitions: wanted.AttributeDefinitions.filter(({ AttributeName }) =>
        index.KeySchema.some((key) => key.AttributeName === AttributeName),
      ),
      GlobalSecondaryIndexUpdates: [{ Create: index }],
    });
    await untilActive(database, TableName);
  }
}

function bareIndex({ IndexName, KeySchema, Projection }: IndexDefinition): IndexDefinition {
  return { IndexName, KeySchema, Projection };
}

export function standardTable(TableName: string, indexCount = INDEX_SLOTS): TableDefinition {
  const keys = (prefix: string): KeySchema => [
    { AttributeName: `${prefix}pk`, KeyType: 'HASH' },
    { AttributeName: `${prefix}sk`, KeyType: 'RANGE' },
  ];
  const slots = Array.from({ length: indexCount }, (_, position) => `gsi${position + 1}`);
  return {
    TableName,
    KeySchema: keys(''),
    AttributeDefinitions: ['', ...slots]
      .flatMap(keys)
      .map(({ AttributeName }) => ({ AttributeName, AttributeType: 'S' })),
    GlobalSecondaryIndexes: slots.map((IndexName) => ({
      IndexName,
      KeySchema: keys(IndexName),
      Projection: { ProjectionType: 'ALL' },
    })),
  };
}

async function describe(database: Database, TableName: string): Promise<TableDefinition | undefined> {
  try {
    return (await database.call('DescribeTable', { TableName })).Table as TableDefinition;
  } catch (error) {
    if (error instanceof DynamoError && error.type === 'ResourceNotFoundException') return undefined;
    throw error;
  }
}

async function untilActive(database: Database, name: string): Promise<void> {
  for (const deadline = Date.now() + ACTIVE_WITHIN_MS; Date.now() < deadline; await sleep(50)) {
    const table = await describe(database, name);
    const indexes = table?.GlobalSecondaryIndexes ?? [];
    if (table?.TableStatus === 'ACTIVE' && indexes.every(({ IndexStatus }) => IndexStatus !== 'CREATING')) return;
  }
  throw new Error(`The table ${name} did not become active.`);
}

function checkSameKeys(what: string, existing: KeySchema, wanted: KeySchema): void {
  const [has, needs] = [existing, wanted].map((keys) => keys.map(({ AttributeName }) => AttributeName).join(' and '));
  if (has !== needs) throw new Error(`${what} exists with the keys ${has}, but the template asks for ${needs}.`);
}
