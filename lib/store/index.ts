/** @module What generated code imports, as `cdk-openapi-stack/store`. */
import { withHistory, type Conversions } from './history';
import type { DataModel } from './model';
import { openPlainStore, type PlainStoreOptions } from './open';
import type { EntityTypes, Store } from './types';
import { memberships } from './memberships';
import { useModules, type EntityModule } from './modules';

export * from './changes';

export interface StoreOptions extends PlainStoreOptions {
  /**
   * The `convert` function of each migration file, by the file's name. An item that still needs one cannot be read
   * without it.
   *
   * @example { 'Book.2': convert }
   * @default - none, which is enough once `migrate` has run
   */
  readonly migrations?: Conversions;
  /**
   * The module of each entity that has one. Its items cannot be written without its `beforeWrite`, nor read without
   * its `computed`.
   *
   * @example { Article: await import('../entities/Article.js') }
   * @default - none
   */
  readonly entities?: Readonly<Record<string, EntityModule>>;
}

/**
 * Opens the entities of a data model, kept in one DynamoDB table. It contacts nothing, so it is cheap enough to call
 * for each request.
 *
 * @example
 * const store = openStore(model, { tableName: 'library' });
 * const book = await store.Book.create({ title: 'Emma' });
 */
export function openStore<E extends Record<keyof E, EntityTypes> = Record<string, EntityTypes>>(
  model: DataModel,
  options: StoreOptions,
): Store<E> {
  const features = { memberships, modules: useModules(options.entities ?? {}) };
  return openPlainStore(withHistory(model, options.migrations), options, features) as unknown as Store<E>;
}
