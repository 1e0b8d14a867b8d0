/** @module Creates and deletes a global index of an existing table, which dynalite's UpdateTable ignores. */
import { describeTable, indexActions, prefixes, type Storage, type Write } from './dynalite';
import { DynamoError, invalid, type IndexDefinition, type Message, type TableDefinition } from './protocol';

interface IndexUpdate {
  readonly Create?: IndexDefinition;
  readonly Delete?: { readonly IndexName: string };
}

export function indexUpdates({ GlobalSecondaryIndexUpdates: updates }: Message): IndexUpdate[] {
  return Array.isArray(updates) ? updates.filter((update?: IndexUpdate) => update?.Create ?? update?.Delete) : [];
}

export async function updateIndex(storage: Storage, input: Message): Promise<Message> {
  const [update, ...others] = indexUpdates(input);
  if (others.length > 0) {
    const message = 'Subscriber limit exceeded: Only 1 online index can be created or deleted simultaneously per table';
    throw new DynamoError('LimitExceededException', message);
  }
  const current = await describeTable(storage, String(input.TableName));
  const { table, writes } = update!.Create
    ? await create(storage, current, update!.Create, input as Partial<TableDefinition>)
    : await remove(storage, current, update!.Delete!.IndexName);
  await storage.db.batch([...writes, { type: 'put', key: prefixes.table + table.TableName, value: table }]);
  return { TableDescription: table };
}

async function create(
  storage: Storage,
  current: TableDefinition,
  index: IndexDefinition,
  { AttributeDefinitions: given = [] }: Partial<TableDefinition>,
): Promise<{ table: TableDefinition; writes: Write[] }> {
  const indexes = current.GlobalSecondaryIndexes ?? [];
  if (indexes.some(({ IndexName }) => IndexName === index.IndexName)) {
    throw invalid('Attempting to create an index which already exists');
  }
  const definitions = new Map([...given, ...current.AttributeDefinitions].map((each) => [each.AttributeName, each]));
  if (!index.KeySchema.every(({ AttributeName }) => definitions.has(AttributeName))) {
    throw invalid('One or more parameter values were invalid: Some index key attributes are not defined');
  }
  const table: TableDefinition = {
    ...current,
    AttributeDefinitions: [...definitions.values()],
    GlobalSecondaryIndexes: [...indexes, { ...index, IndexStatus: 'ACTIVE' }],
  };
  const prefix = prefixes.index('global', table.TableName, index.IndexName);
  const writes: Write[] = [];
  for await (const item of storage.db.values(startingWith(prefixes.items(table.TableName)))) {
    const fits = index.KeySchema.every(
      ({ AttributeName }) => definitions.get(AttributeName)!.AttributeType in (item[AttributeName] ?? {}),
    );
    const entry = fits && indexActions([index], undefined, item, table).puts[0];
    if (entry) writes.push({ type: 'put', key: prefix + entry.key, value: entry.item });
  }
  return { table, writes };
}

async function remove(
  storage: Storage,
  current: TableDefinition,
  name: string,
): Promise<{ table: TableDefinition; writes: Write[] }> {
  const indexes = current.GlobalSecondaryIndexes ?? [];
  const kept = indexes.filter(({ IndexName }) => IndexName !== name);
  if (kept.length === indexes.length) {
    throw new DynamoError('ResourceNotFoundException', `Requested resource not found: Index ${name}`);
  }
  const writes: Write[] = [];
  for await (const key of storage.db.keys(startingWith(prefixes.index('global', current.TableName, name)))) {
    writes.push({ type: 'del', key });
  }
  return { table: { ...current, GlobalSecondaryIndexes: kept.length > 0 ? kept : undefined }, writes };
}

function startingWith(prefix: string): object {
  return { gte: prefix, lt: `${prefix}\xff` };
}
