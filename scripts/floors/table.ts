/** @module The table behind a local run: what is really stored, and a way to arrange what no operation can. */
import { DeleteItemCommand, DynamoDBClient, ScanCommand } from '@aws-sdk/client-dynamodb';
import type { LocalApi } from '../../lib/local';
import type { Plan } from '../../lib/model/plan';
import { syncAccount } from '../../lib/runtime/accounts/items';
import type { PoolUser } from '../../lib/runtime/accounts/pool';
import { openStore } from '../../lib/store';
import { openInternals, type Internals } from '../../lib/store/internals';
import type { EntityModel } from '../../lib/store/model';
import { listMembers } from '../../lib/store/reads';
import type { Store } from '../../lib/store/types';
import type { Item, User } from './http';
import { nameUser } from './trial';

/** An item as it is stored: references are ids, and hidden fields are there. */
export interface Row {
  readonly model: EntityModel;
  readonly id: unknown;
  readonly fields: Item;
}

export class Table {
  private readonly client: DynamoDBClient;

  constructor(
    private readonly plan: Plan,
    private readonly api: LocalApi,
  ) {
    const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
    this.client = new DynamoDBClient({ endpoint: api.dynamodbEndpoint, region: 'us-east-1', credentials });
  }

  async list(entity: string): Promise<Row[]> {
    const items = this.open(entity);
    const rows: Row[] = [];
    for await (const { fields, row } of items.read({ conditions: [] })) {
      rows.push({ model: items.entity, id: row.id, fields });
    }
    return rows;
  }

  async get(entity: string, id: unknown): Promise<Row | undefined> {
    const items = this.open(entity);
    const stored = await items.peek(id);
    return stored && { model: items.entity, id: stored.row.id, fields: stored.fields };
  }

  async seed(entity: string, fields: Item, user: User): Promise<Row> {
    const { owner } = this.open(entity).entity;
    const owned = owner ? { ...fields, [owner.field]: nameUser(user, owner.byAccount) } : fields;
    return this.write(entity, user).create(owned);
  }

  /** A user who has none gets one, as on their first request. */
  async findAccount(user: PoolUser): Promise<Row | undefined> {
    const config = this.plan.data.entities.find(({ firstUse }) => firstUse)?.firstUse;
    if (config === undefined) return undefined;
    return this.get(config.entity, (await syncAccount(this.openStore(user), config, user)).row.id);
  }

  async patch({ model, id }: Row, changes: Item): Promise<Row> {
    return this.write(model.name).patch(id, changes);
  }

  async link({ model, id }: Row, membership: string, member: unknown): Promise<Row> {
    return this.write(model.name).link(id, membership, member);
  }

  async listMembers({ model, id }: Row, membership: string): Promise<unknown[]> {
    const { context, entity } = this.open(model.name);
    const { items } = await listMembers(context, entity, id, membership);
    const target = model.memberships?.find(({ name }) => name === membership)?.target;
    const idField = target === undefined ? undefined : this.open(target).entity.id.field;
    return items.map((item: unknown) => (idField && typeof item === 'object' ? (item as Item)[idField] : item));
  }

  /** The counters stay, so that no id comes twice. */
  async clear(): Promise<void> {
    const { tableName: TableName } = this.api;
    if (TableName === undefined) return;
    const { Items = [] } = await this.client.send(new ScanCommand({ TableName }));
    for (const { pk, sk } of Items) {
      if (pk && sk && sk.S !== 'counter') await this.client.send(new DeleteItemCommand({ TableName, Key: { pk, sk } }));
    }
  }

  close(): void {
    this.client.destroy();
  }

  private write(entity: string, user?: User) {
    const items = this.open(entity, user);
    return items.writes(async ({ fields, row }): Promise<Row> => ({ model: items.entity, id: row.id, fields }));
  }

  private open(entity: string, user?: User): Internals {
    return openInternals(this.openStore(user), entity);
  }

  private openStore({ sub, accountId }: User = { sub: 'round-trip' }): Store {
    const model = { entities: this.plan.data.entities.map((each) => each.model) };
    const options = {
      tableName: this.api.tableName ?? '',
      client: this.client,
      caller: { sub, accountId: accountId as string, groups: [] },
    };
    return openStore(model, options).unrestricted();
  }
}
