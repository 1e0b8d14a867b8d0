/** @module What each built-in costs, found by running it on sample items in the embedded database. */
import { attachMeter, type Meter, type Usage } from '../../local/database/meter';
import { standardTable } from '../../local/database/tables';
import { usesStore, type Action, type DataPlan } from '../../model/data/types';
import type { OperationPlan, Plan } from '../../model/plan';
import { findAccountId, manage } from '../../runtime/accounts/manage';
import { builtIns } from '../../runtime/built-ins';
import { buildQuery } from '../../runtime/built-ins/list/query';
import type { ListConfig, WriteConfig } from '../../runtime/built-ins/types';
import type { HttpEvent } from '../../runtime/event';
import { onlyReading } from '../../runtime/only-reading';
import type { BuiltIn, BuiltInCall } from '../../runtime/stages';
import { openInternals } from '../../store/internals';
import { memberships } from '../../store/memberships';
import type { DataModel } from '../../store/model';
import { openPlainStore } from '../../store/open';
import { readKeptCount } from '../../store/query/kept-count';
import { withOwner } from '../../store/query/plan';
import type { Store } from '../../store/types';
import { startTable } from '../../testing/table';
import { prepareRequest, SUBJECT } from './request';
import { Samples, SUB } from './samples';

/** `--json` prints this, so members may be added but never changed. */
export interface CostReport extends Partial<Usage> {
  /** For a list or a count: how many of the samples it was about. */
  readonly items?: number;
  /** What the figures leave out, or why there are none. */
  readonly notes: readonly string[];
}

const EVENT = { rawPath: '/', rawQueryString: '', headers: {}, requestContext: { domainName: 'localhost' } };

/** By the name of each of the operations that has a built-in. */
export async function measureCosts(
  { data }: Plan,
  operations: readonly OperationPlan[],
): Promise<Map<string, CostReport>> {
  const { database, attach } = await startTable(data.slots);
  const meter = attachMeter(database);
  const model = settle(data);
  const account = model.entities.find((entity) => entity.account);
  const costs = new Map<string, CostReport>();
  try {
    for (const planned of operations) {
      const { action } = planned.inference;
      if (!action) continue;
      const tableName = `Table${costs.size}`;
      await database.call('CreateTable', { ...standardTable(tableName, data.slots), BillingMode: 'PAY_PER_REQUEST' });
      const isOwn = action.entity === account?.name && action.effects.some((effect) => effect !== 'read');
      const isCaller = (action.config as Partial<WriteConfig>).item?.isCaller;
      const number = isCaller || (isOwn && !/link$/.test(action.kind)) ? SUBJECT : 1;
      const caller = { sub: SUB, groups: [], accountId: account && Samples.idOf(account, number) };
      const store = attach(openPlainStore(model, { tableName, caller }, { memberships }));
      const cost = await measure(planned, action, store, data, meter).catch((error: Error) => ({
        notes: [`Not measured, since the sample request failed: ${error.message}`],
      }));
      costs.set(planned.operation.name, cost);
    }
  } finally {
    await database.stop();
  }
  return costs;
}

async function measure(
  { operation, inference, accountUse, handler }: OperationPlan,
  action: Action,
  store: Store,
  data: DataPlan,
  meter: Meter,
): Promise<CostReport> {
  if (action.isAccountCall) return { notes: ['Not measured, since it needs the user pool.'] };
  if (!usesStore(action)) return { calls: 0, readUnits: 0, writeUnits: 0, notes: [] };

  const samples = new Samples(store, data);
  const account = data.entities.find(({ firstUse }) => firstUse);
  if (account) await samples.ensure(account.name, 1);
  const request = await prepareRequest(operation, action, store, samples);
  const call: BuiltInCall = { ...request, store, event: EVENT as HttpEvent };
  if (action.kind === 'unlink') await builtIns.link.build(action.config)(call);

  const builtIn = build(action);
  const usage = await meter(async () => {
    if (accountUse && account?.firstUse) await findAccountId(store, account.firstUse, SUB);
    await (inference.mayLag ? onlyReading(builtIn) : builtIn)(call);
  });
  const { items, grows = false } = action.query ? await inspectQuery(action, call) : {};
  const notes = [
    grows && 'Its total reads every match. x-entity.counts can keep it.',
    action.poolCalls?.length && 'It also calls the user pool, with the reads and writes that go with that.',
    inference.idempotencyKey && `A request with ${inference.idempotencyKey} costs more.`,
    handler && 'This is its builtIn() alone, without the handler.',
  ];
  return { ...usage, items, notes: notes.filter((note) => typeof note === 'string') };
}

function build({ kind, config, onAccount }: Action): BuiltIn {
  // Bounds cost no capacity, and samples need not keep to them.
  const { input } = config as Partial<WriteConfig>;
  const builtIn = builtIns[kind].build({ ...config, ...(input && { input: { ...input, bounds: [] } }) } as never);
  return onAccount?.isManaged ? manage(builtIn) : builtIn;
}

async function inspectQuery(action: Action, call: BuiltInCall): Promise<{ items?: number; grows?: boolean }> {
  const config = action.config as ListConfig;
  const { context, entity, count } = openInternals(call.store, config.entity);
  const query = await buildQuery(call, config);
  const kept = await readKeptCount(context, entity, withOwner(context, entity, query.conditions));
  return {
    items: await count(query, Infinity),
    grows: (action.kind === 'count' || config.counts) && kept === undefined,
  };
}

/** The model as it will be once every migration has run. The app's own hooks and conversions take no part. */
function settle({ entities }: DataPlan): DataModel {
  const left = new Set(['filling', 'migrationDue', 'unclaimed', 'beforeWrite']);
  const strip = <T extends object>(thing: T): T =>
    Object.fromEntries(Object.entries(thing).filter(([name]) => !left.has(name))) as T;
  return {
    entities: entities.map(({ model }) => ({
      ...strip(model),
      indexes: model.indexes.map(strip),
      relations: model.relations.map(strip),
      counts: model.counts?.map(strip),
    })),
  };
}
