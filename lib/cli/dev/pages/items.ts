/** @module The stored items of an entity, a page at a time. */
import { modelFor } from '../../../codegen/built-in';
import type { Plan } from '../../../model/plan';
import type { EntityModel } from '../../../store/model';
import type { Page, Store } from '../../../store/types';
import type { Fields } from '../../../store/values';
import { loadConversions } from '../../conversions';
import type { ItemPage } from './answers';

const PAGE_SIZE = 25;

export function createItemReader(
  plan: Plan,
  endpoint: string,
  tableName: string | undefined,
): (query: URLSearchParams) => Promise<ItemPage> {
  let store: Store | undefined;
  return async (query) => {
    const entity = plan.data.entities.find(({ name }) => name === query.get('entity'));
    if (!entity) throw new Error('There is no such entity.');
    if (tableName === undefined) return { columns: [], rows: [] };
    store ??= open(plan, endpoint, tableName);
    const cursor = query.get('cursor') ?? undefined;
    const isListed = entity.model.indexes.some(({ fields, filling }) => fields.length === 0 && !filling);
    const page = await (isListed
      ? store[entity.name]?.list({ limit: PAGE_SIZE, cursor })
      : scanPage(store, entity.model, Number(cursor ?? 0)));
    const items = (page?.items ?? []).map((item) => new Map(Object.entries(item as object)));
    const stored = new Set(items.flatMap((item) => [...item.keys()]));
    const declared = entity.fields.map(({ name }) => name).filter((name) => stored.has(name));
    const columns = [...new Set([entity.model.id.field, ...declared, ...stored])];
    const rows = items.map((item) => columns.map((column) => toCell(item.get(column))));
    return { columns, rows, cursor: page?.cursor };
  };
}

/** For an entity that no index lists. A scan has no order, so all items are read to sort them by id. */
async function scanPage(store: Store, { name, id }: EntityModel, offset: number): Promise<Page<unknown>> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it brings the SDK
  const { scanItems } = require('../../../store/migrate/scan') as typeof import('../../../store/migrate/scan');
  const { items } = await scanItems(store, name, { limit: Infinity });
  const readId = (item: Fields): string | number => item[id.field] as string | number;
  const sorted = items.toSorted((one, other) => (readId(one) < readId(other) ? -1 : 1));
  const end = offset + PAGE_SIZE;
  return { items: sorted.slice(offset, end), cursor: end < items.length ? String(end) : undefined };
}

function open(plan: Plan, endpoint: string, tableName: string): Store {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  /* eslint-disable @typescript-eslint/no-require-imports -- the SDK is slow to load, and most runs do without it */
  const { DynamoDBClient } = require('@aws-sdk/client-dynamodb') as typeof import('@aws-sdk/client-dynamodb');
  const { openStore } = require('../../../store') as typeof import('../../../store');
  /* eslint-enable @typescript-eslint/no-require-imports */
  const client = new DynamoDBClient({
    endpoint,
    region: process.env.AWS_REGION ?? process.env.AWS_DEFAULT_REGION ?? 'us-east-1',
    credentials: { accessKeyId: 'local', secretAccessKey: 'local' },
    defaultsMode: 'legacy',
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    requestHandler: { httpAgent: { keepAlive: false } },
  });
  const model = { entities: modelFor(plan).entities.map(asStored) };
  return openStore(model, { tableName, client, migrations: loadConversions(plan.data.migrations) }).unrestricted();
}

/** Without what is joined or worked out on read. */
function asStored(entity: EntityModel): EntityModel {
  const relations = entity.relations.map((relation) => ({ ...relation, shows: 'id' as const }));
  return { ...entity, relations, collections: [], virtual: undefined };
}

function toCell(value: unknown): string | null {
  return value === undefined ? null : typeof value === 'string' ? value : toJson(value);
}

function toJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Uint8Array) return `(${value.length} bytes)`;
  if (Array.isArray(value) || value instanceof Set) return `[${Array.from(value, toJson).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value).map(([name, member]) => `${JSON.stringify(name)}: ${toJson(member)}`);
  return `{${members.join(', ')}}`;
}
