/** @module Opens a store: the entities of a data model, kept in one DynamoDB table. */
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { show, standalone, writesOn, type BeforeCommit, type Joining } from './calls';
import { contexts, getContext } from './internals';
import { revisionShown } from './join';
import type { DataModel, EntityModel } from './model';
import { count, countBy, getBy, getMany, listing, listMembers } from './reads';
import type { StoreContext } from './context';
import { transaction } from './transaction';
import type { Caller, EntityStore, EntityTypes, FindOptions, Store, StoreMethods } from './types';
import type { Features } from './features';
import { readWhere } from './query/where';

export interface PlainStoreOptions {
  readonly tableName: string;
  /**
   * On whose behalf the store acts.
   * @default - nobody, so private rows are out of reach except through `unrestricted()`
   */
  readonly caller?: Caller;
  /** @default - one client for the process, configured from the environment */
  readonly client?: DynamoDBClient;
  /**
   * Once it is aborted, the store makes no further request, and its calls fail with the signal's reason.
   * @default - none
   */
  readonly signal?: Pick<AbortSignal, 'throwIfAborted'>;
}

type AnyEntities = Record<string, EntityTypes>;

/** If an entity has a history, the model must come from `withHistory`. */
export function openPlainStore(
  model: DataModel,
  { tableName, caller, client, signal }: PlainStoreOptions,
  features?: Features,
): Store {
  return storeIn({ model, tableName, caller, client, signal, features }) as Store;
}

/** The same store, with a step that runs before the commit of each single write. */
export function withBeforeCommit(store: Store, beforeCommit: BeforeCommit): Store {
  return storeIn({ ...getContext(store), beforeCommit }) as Store;
}

export function storeIn(context: StoreContext): unknown {
  const methods: StoreMethods<AnyEntities> = {
    transaction: (callback) => transaction(context, callback),
    unrestricted: () => storeIn({ ...context, unrestricted: true }) as Store,
  };
  const store = {};
  // A store is opened for each request, which uses few of its entities.
  for (const entity of context.model.entities) {
    let opened: unknown;
    Object.defineProperty(store, entity.name, {
      enumerable: true,
      configurable: true,
      get: () => (opened ??= entityStore(context, entity)),
      set: (other: unknown) => (opened = other),
    });
  }
  contexts.set(store, context);
  return Object.assign(store, methods);
}

function entityStore(writing: StoreContext, entity: EntityModel): Record<keyof EntityStore<EntityTypes>, unknown> {
  const writes = writesOn(entity, standalone(writing), show);
  const context = { ...writing, onlyReads: true };
  return {
    ...writes,
    create: (input: unknown, options?: Joining) => writes.create(input, { join: options?.join }),
    get: async (id: unknown, options?: Joining) => (await getMany(context, entity, [id], options))[0],
    getMany: (ids: readonly unknown[], options?: Joining) => getMany(context, entity, ids, options),
    getBy: (field: string, value: unknown, options?: Joining) => getBy(context, entity, field, value, options),
    list: (options?: FindOptions) => listing(context, entity, () => [], options),
    members: (id: unknown, name: string, options?: FindOptions) => listMembers(context, entity, id, name, options),
    find: (where: object, options?: FindOptions) =>
      listing(context, entity, () => readWhere(context, entity, where), options),
    count: (where?: object) => count(context, entity, where),
    countBy: (field: string) => countBy(context, entity, field),
    revisionOf: revisionShown,
  };
}
