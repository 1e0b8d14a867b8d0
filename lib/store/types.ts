/** @module The store as handlers see it. `generate` supplies an `EntityTypes` for each entity of a spec. */

export interface EntityTypes {
  readonly id: unknown;
  /** What a read returns. */
  readonly item: object;
  /** What a create or replace takes. */
  readonly input: object;
  /** A union with one member per index: its fields, each with the type of one value. */
  readonly where: object;
  /** The indexed fields whose values are known beforehand. */
  readonly countable: string;
}

/** Each field takes one value, or several of which any may match. */
export type Where<T> = { readonly [K in keyof T]: T[K] | readonly T[K][] };

/** A JSON merge patch: `null` removes a field, objects merge, and arrays are replaced whole. */
export type Patch<T> = {
  readonly [K in keyof T]?:
    (NonNullable<T[K]> extends readonly unknown[] ? T[K] : Patch<T[K]>) | (undefined extends T[K] ? null : never);
};

export interface ListOptions {
  /**
   * The most items in a page. A `for await` loop goes on through every page.
   * @default 100
   */
  readonly limit?: number;
  /** The `cursor` of the page before, from the same query. */
  readonly cursor?: string;
  readonly descending?: boolean;
  /** The `sort` field of the index to use, where several have the same fields. */
  readonly sort?: string;
}

export interface Page<T> {
  readonly items: T[];
  /** Absent on the last page. */
  readonly cursor?: string;
}

/** Await it for one page, or loop with `for await` over every item. Nothing is read before either. */
export interface Listing<T> extends PromiseLike<Page<T>>, AsyncIterable<T> {}

export interface WriteOptions {
  /** Write only if the item is still at this revision, as `revisionOf` gave it. */
  readonly ifRevision?: string;
}

export interface EntityStore<T extends EntityTypes> {
  get(id: T['id']): Promise<T['item'] | undefined>;
  /** In the order asked for, without the ones that do not exist. */
  getMany(ids: readonly T['id'][]): Promise<T['item'][]>;
  create(input: T['input']): Promise<T['item']>;
  replace(id: T['id'], input: T['input'], options?: WriteOptions): Promise<T['item']>;
  patch(id: T['id'], changes: Patch<T['input']>, options?: WriteOptions): Promise<T['item']>;
  /** Returns the item as it was. */
  delete(id: T['id'], options?: WriteOptions): Promise<T['item']>;
  list(options?: ListOptions): Listing<T['item']>;
  /** Items by indexed fields. A relation is matched by the target's id. */
  find(where: Where<T['where']>, options?: ListOptions): Listing<T['item']>;
  /** The item that holds this value of a unique field. */
  getBy<K extends keyof T['item'] & string>(field: K, value: T['item'][K]): Promise<T['item'] | undefined>;
  count(where?: Where<T['where']>): Promise<number>;
  /** How many items have each value of an indexed enum. */
  countBy(field: T['countable']): Promise<Record<string, number>>;
  /** An opaque mark of the stored state of an item that this store returned. */
  revisionOf(item: T['item']): string;
}

/** The calls of a transaction. Writes return what will be stored, and take effect when the callback ends. */
export type EntityTransaction<T extends EntityTypes> = Pick<
  EntityStore<T>,
  'get' | 'create' | 'replace' | 'patch' | 'delete'
>;

export type Transaction<E extends Record<keyof E, EntityTypes>> = {
  readonly [Name in keyof E]: EntityTransaction<E[Name]>;
};

export type Store<E extends Record<keyof E, EntityTypes> = Record<string, EntityTypes>> = {
  readonly [Name in keyof E]: EntityStore<E[Name]>;
} & StoreMethods<E>;

export interface StoreMethods<E extends Record<keyof E, EntityTypes>> {
  /** Applies all of the callback's writes or none. The callback runs again if what it read changes meanwhile. */
  transaction<Result>(work: (transaction: Transaction<E>) => Promise<Result>): Promise<Result>;
  /** This store without its caller's limits: it reaches the private rows of every owner. */
  unrestricted(): Store<E>;
}

/** On whose behalf a store acts. */
export interface Caller {
  readonly sub: string;
  readonly groups: readonly string[];
}
