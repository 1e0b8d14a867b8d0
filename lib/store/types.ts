/** @module The store as handlers see it. */
import type {
  Amounts,
  CheckedOptions,
  ConditionalOptions,
  Declared,
  EntityTypes,
  JoinOption,
  Joined,
  Joins,
  Listing,
  Member,
  Memberships,
  PageOptions,
  Patch,
  Query,
} from './call-types';

export type * from './call-types';

/** Each call that returns items has a form that takes `join`. */
export interface EntityStore<T extends EntityTypes> {
  get<J extends keyof Joins<T> = never>(id: T['id'], options: JoinOption<J>): Promise<Joined<T, J> | undefined>;
  /**
   * The item, or `undefined` if there is none.
   *
   * @example
   * const book = await store.Book.get(7);
   */
  get(id: T['id']): Promise<T['item'] | undefined>;
  getMany<J extends keyof Joins<T> = never>(ids: readonly T['id'][], options: JoinOption<J>): Promise<Joined<T, J>[]>;
  /**
   * In the order asked for, without the ones that do not exist.
   *
   * @example
   * const books = await store.Book.getMany([7, 8]);
   */
  getMany(ids: readonly T['id'][]): Promise<T['item'][]>;
  create<J extends keyof Joins<T> = never>(input: T['input'], options: JoinOption<J>): Promise<Joined<T, J>>;
  /**
   * Returns the new item, with its id, defaults and stamps.
   *
   * @example
   * const { id } = await store.Book.create({ title: 'Emma' });
   */
  create(input: T['input']): Promise<T['item']>;
  replace<J extends keyof Joins<T> = never>(
    id: T['id'],
    input: T['input'],
    options: ConditionalOptions<T> & JoinOption<J>,
  ): Promise<Joined<T, J>>;
  /**
   * The item then holds only the input and the defaults.
   *
   * @example
   * await store.Book.replace(7, { title: 'Emma' });
   */
  replace(id: T['id'], input: T['input'], options?: ConditionalOptions<T>): Promise<T['item']>;
  patch<J extends keyof Joins<T> = never>(
    id: T['id'],
    changes: Patch<T['input']>,
    options: ConditionalOptions<T> & JoinOption<J>,
  ): Promise<Joined<T, J>>;
  /**
   * Merges changes into the item. `null` removes a field.
   *
   * @example
   * await store.Book.patch(7, { year: 1815, subtitle: null });
   */
  patch(id: T['id'], changes: Patch<T['input']>, options?: ConditionalOptions<T>): Promise<T['item']>;
  delete<J extends keyof Joins<T> = never>(
    id: T['id'],
    options: ConditionalOptions<T> & JoinOption<J>,
  ): Promise<Joined<T, J>>;
  /**
   * Returns the item as it was.
   *
   * @example
   * const { title } = await store.Book.delete(7);
   */
  delete(id: T['id'], options?: ConditionalOptions<T>): Promise<T['item']>;
  list<J extends keyof Joins<T> = never, S extends string = never>(
    options: CheckedOptions<T, S> & JoinOption<J>,
  ): Listing<Joined<T, J>>;
  /**
   * All items.
   *
   * @example
   * const { items, cursor } = await store.Book.list({ limit: 20 });
   */
  list<S extends string = never>(options?: CheckedOptions<T, S>): Listing<T['item']>;
  find<J extends keyof Joins<T> = never, S extends string = never>(
    where: Query<T>,
    options: CheckedOptions<T, S> & JoinOption<J>,
  ): Listing<Joined<T, J>>;
  /**
   * The items that match. A relation is matched by the target's id.
   *
   * @example
   * for await (const book of store.Book.find({ authorId: 3 })) console.log(book.title);
   */
  find<S extends string = never>(where: Query<T>, options?: CheckedOptions<T, S>): Listing<T['item']>;
  getBy<K extends keyof T['item'] & Declared<T, 'unique', string>, J extends keyof Joins<T> = never>(
    field: K,
    value: T['item'][K],
    options: JoinOption<J>,
  ): Promise<Joined<T, J> | undefined>;
  /**
   * The item that holds this value of a unique field.
   *
   * @example
   * const book = await store.Book.getBy('isbn', '9780141439587');
   */
  getBy<K extends keyof T['item'] & Declared<T, 'unique', string>>(
    field: K,
    value: T['item'][K],
  ): Promise<T['item'] | undefined>;
  /**
   * How many items match. It reads each of them.
   *
   * @example
   * const novels = await store.Book.count({ genre: 'novel' });
   */
  count(where?: Query<T>): Promise<number>;
  /**
   * How many items have each value of an indexed enum.
   *
   * @example
   * const { novel, poetry } = await store.Book.countBy('genre');
   */
  countBy(field: T['countable']): Promise<Record<string, number>>;
  /**
   * As `create`, but stamps that the input has are kept.
   *
   * @example
   * await store.Book.import({ id: 7, title: 'Emma', createdAt: '2019-05-01T09:00:00Z' });
   */
  import(input: T['input']): Promise<T['item']>;
  /**
   * Creates the item with this id, or replaces the one that has it.
   *
   * @example
   * await store.Setting.upsert('theme', { value: 'dark' });
   */
  upsert(
    id: T['id'],
    input: Omit<T['input'], Declared<T, 'idField', never> & PropertyKey>,
    options?: ConditionalOptions<T>,
  ): Promise<T['item']>;
  /**
   * Adds to numbers, so that no concurrent addition is lost. A missing number counts as 0.
   *
   * @example
   * await store.Book.add(7, { copies: -1 }, { when: { copies: { gte: 1 } } });
   */
  add(id: T['id'], amounts: Amounts<T['input']>, options?: ConditionalOptions<T>): Promise<T['item']>;
  /**
   * Adds a member, unless it is one already. The item's stamps and revision stay as they are.
   *
   * @example
   * const { likes } = await store.Article.link(7, 'fans', user.sub);
   */
  link<M extends keyof Memberships<T>>(id: T['id'], membership: M, member: Member<T, M, 'id'>): Promise<T['item']>;
  /**
   * Removes a member, if it is one.
   *
   * @example
   * await store.Article.unlink(7, 'fans', user.sub);
   */
  unlink<M extends keyof Memberships<T>>(id: T['id'], membership: M, member: Member<T, M, 'id'>): Promise<T['item']>;
  /**
   * The members of an item. For the items that have a member, use `find`.
   *
   * @example
   * for await (const sub of store.Article.members(7, 'fans')) console.log(sub);
   */
  members<M extends keyof Memberships<T>>(
    id: T['id'],
    membership: M,
    options?: PageOptions,
  ): Listing<Member<T, M, 'item'>>;
  /**
   * An opaque version of an item that this store returned.
   *
   * @example
   * await store.Book.patch(book.id, { year: 1815 }, { ifRevision: store.Book.revisionOf(book) });
   */
  revisionOf(item: T['item'] | Joined<T, never>): string;
}

/** The calls of a transaction. Writes return what will be stored, and take effect when the callback ends. */
export type EntityTransaction<T extends EntityTypes> = Pick<
  EntityStore<T>,
  'get' | 'create' | 'import' | 'replace' | 'upsert' | 'patch' | 'add' | 'delete' | 'link' | 'unlink'
>;

export type Transaction<E extends Record<keyof E, EntityTypes>> = {
  readonly [Name in keyof E]: EntityTransaction<E[Name]>;
};

export type Store<E extends Record<keyof E, EntityTypes> = Record<string, EntityTypes>> = {
  readonly [Name in keyof E]: EntityStore<E[Name]>;
} & StoreMethods<E>;

export interface StoreMethods<E extends Record<keyof E, EntityTypes>> {
  /**
   * Applies all of the callback's writes or none. The callback runs again if what it read changes meanwhile.
   *
   * @example
   * await store.transaction(async ({ Book, Loan }) => {
   *   await Book.patch(7, { status: 'out' });
   *   await Loan.create({ bookId: 7 });
   * });
   */
  transaction<Result>(work: (transaction: Transaction<E>) => Promise<Result>): Promise<Result>;
  /**
   * This store without its caller's limits: it reaches the private rows of every owner.
   *
   * @example
   * const everyones = await store.unrestricted().Note.count();
   */
  unrestricted(): Store<E>;
}

/** On whose behalf a store acts. */
export interface Caller {
  readonly sub: string;
  readonly groups: readonly string[];
  /** The id of their item, where an entity has `account: true`. */
  readonly accountId?: string | number;
}
