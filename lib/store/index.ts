/** @module Opens a store: the entities of a data model, kept in one DynamoDB table. */
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { standalone, writesOn } from './calls';
import { scopes } from './internals';
import { revisionShown } from './join';
import type { DataModel, EntityModel } from './model';
import { countBy, getBy, getMany, listing } from './reads';
import type { Scope } from './scope';
import { transaction } from './transaction';
import type { Caller, EntityStore, EntityTypes, Store, StoreMethods } from './types';
import { count } from './walk';

export interface StoreOptions {
  readonly tableName: string;
  /**
   * On whose behalf the store acts.
   * @default - nobody, so private rows are out of reach except through `unrestricted()`
   */
  readonly caller?: Caller;
  /** @default - one client for the process, configured from the environment */
  readonly client?: DynamoDBClient;
}

type AnyEntities = Record<string, EntityTypes>;

/**
 * Contacts nothing, so it is cheap enough to call for each request.
 *
 * @example
 * const store = openStore(model, { tableName: 'library' });
 * const book = await store.Book.create({ title: 'Emma' });
 */
export function openStore<E extends Record<keyof E, EntityTypes> = AnyEntities>(
  model: DataModel,
  { tableName, caller, client }: StoreOptions,
): Store<E> {
  return storeIn({ model, tableName, caller, client }) as Store<E>;
}

function storeIn(scope: Scope): unknown {
  const methods: StoreMethods<AnyEntities> = {
    transaction: (callback) => transaction(scope, callback),
    unrestricted: () => storeIn({ ...scope, unrestricted: true }) as Store,
  };
  const entities = scope.model.entities.map((entity) => [entity.name, entityStore(scope, entity)]);
  const store = Object.assign(Object.fromEntries(entities), methods);
  scopes.set(store, scope);
  return store;
}

function entityStore(scope: Scope, entity: EntityModel): EntityStore<EntityTypes> {
  const writes = writesOn(entity, standalone(scope));
  return {
    create: (input) => writes.create(input),
    replace: writes.replace,
    patch: writes.patch,
    delete: writes.delete,
    get: async (id) => (await getMany(scope, entity, [id]))[0],
    getMany: (ids) => getMany(scope, entity, ids),
    getBy: (field, value) => getBy(scope, entity, field, value),
    list: (options) => listing(scope, entity, {}, options),
    find: (where, options) => listing(scope, entity, where, options),
    count: (where) => count(scope, entity, where),
    countBy: (field) => countBy(scope, entity, field),
    revisionOf: revisionShown,
  };
}
