/**
 * @module The only file that knows dynalite's insides. Its server offers no way to make writes atomic, so we call its
 * validators and actions ourselves.
 */
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { remember } from '../remember';
import { DynamoError, type IndexDefinition, type Item, type Message, type TableDefinition } from './protocol';

type Callback<T = void> = (error?: unknown, value?: T) => void;

/** One table's items, or one index's. */
interface Keyspace {
  get(key: string, callback: Callback<Item>): void;
  put(key: string, value: Item, callback: Callback): void;
  del(key: string, callback: Callback): void;
  lock(key: string, holder: (release: <T>(callback: T) => T) => void): void;
}

export type Write =
  | { readonly type: 'put'; readonly key: string; readonly value: Item | TableDefinition }
  | { readonly type: 'del'; readonly key: string };

export interface Storage {
  readonly db: {
    open(): Promise<void>;
    close(): Promise<void>;
    get: Keyspace['get'];
    getSync(key: string): Item | undefined;
    /** Atomic, also on disk. */
    batch(writes: readonly Write[]): Promise<void>;
    keys(range: object): AsyncIterable<string>;
    values(range: object): AsyncIterable<Item>;
    createValueStream(range: object): Readable;
  };
  getTable(name: string, callback: Callback<TableDefinition>, ...rest: unknown[]): void;
  getItemDb(table: string): Keyspace;
  getIndexDb(kind: string, table: string, index: string): Keyspace;
}

interface IndexActions {
  readonly puts: readonly { readonly index: string; readonly key: string; readonly item: Item }[];
  readonly deletes: readonly { readonly index: string; readonly key: string }[];
}

const load = createRequire(__filename);
const db = load('dynalite/db') as {
  create(options: object): Storage;
  itemSize(item: Item): number;
  getIndexActions(
    indexes: readonly IndexDefinition[],
    before: Item | undefined,
    after: Item | undefined,
    table: TableDefinition,
  ): IndexActions;
};
const validations = load('dynalite/validations') as {
  checkTypes(input: Message, types: unknown): Message;
  checkValidations(input: Message, types: unknown, custom: unknown, storage: Storage): void;
};

const OPERATIONS = new Set(
  `BatchGetItem BatchWriteItem CreateTable DeleteItem DeleteTable DescribeTable DescribeTimeToLive GetItem ListTables
   ListTagsOfResource PutItem Query Scan TagResource UntagResource UpdateItem UpdateTable`.split(/\s+/),
);

const loadPart = remember((path) => load(`dynalite/${path.replace(/\/./, (first) => first.toLowerCase())}`));

// Parsing conditions takes a fifth of the database's time, and most are the same few, with no names or values.
const conditions = load('dynalite/db/conditionParser') as { parse(text: string, options: object): unknown };
const { parse } = conditions;
const parsed = remember<{ tree?: unknown }>(() => ({}));
conditions.parse = (text, options) =>
  /[#:]/.test(text) ? parse(text, options) : (parsed(text).tree ??= parse(text, options));

export const { getIndexActions: indexActions, itemSize: sizeInCharacters } = db;

/** Where each kind of record lies in the one key-value store underneath. */
export const prefixes = {
  table: 'table~',
  items: (table: string): string => `item-${table}~`,
  index: (kind: string, table: string, index: string): string => `index-${kind.toLowerCase()}~${table}~${index}~`,
};

export async function openStorage(path: string | undefined): Promise<Storage> {
  const storage = db.create({ path, createTableMs: 0, updateTableMs: 0, deleteTableMs: 0 });
  // dynalite's own streams never close their iterators, so each query would pin a snapshot for good.
  storage.db.createValueStream = (range) => Readable.from(storage.db.values(range));
  // A trip through the thread pool costs far more than the read, and every other request waits for it.
  storage.db.get = (key, done) => done(undefined, storage.db.getSync(key));
  await storage.db.open();
  return storage;
}

/** Reads each table's definition once, where dynalite would read and parse it for every item. */
export function cacheTables(storage: Storage): Storage {
  const tables = new Map<string, TableDefinition>();
  const getTable: Storage['getTable'] = (name, done, ...rest) => {
    // DescribeTable passes a flag before its callback.
    if (rest.length > 0) return storage.getTable(name, done, ...rest);
    if (tables.has(name)) return done(undefined, tables.get(name));
    storage.getTable(name, (error, table) => {
      if (table) tables.set(name, table);
      done(error, table);
    });
  };
  return { ...storage, getTable };
}

/** Checks a request, and gives it back with its expressions parsed, ready for `perform`. */
export function validate(storage: Storage, operation: string, input: Message): Message {
  const { types, custom } = part('validations', operation) as { types: unknown; custom: unknown };
  try {
    const checked = validations.checkTypes({ ...input }, types);
    validations.checkValidations(checked, types, custom, storage);
    return checked;
  } catch (error) {
    throw translate(error);
  }
}

export function perform(storage: Storage, operation: string, checked: Message): Promise<Message> {
  const action = part('actions', operation) as (storage: Storage, input: Message, done: Callback<Message>) => void;
  return settle((done) => action(storage, checked, done));
}

export function describeTable(storage: Storage, name: string): Promise<TableDefinition> {
  return settle((done) => storage.getTable(name, done));
}

function part(folder: string, operation: string): unknown {
  if (!OPERATIONS.has(operation)) {
    throw new DynamoError('UnknownOperationException', `The local database does not support ${operation}`);
  }
  return loadPart(`${folder}/${operation}`);
}

function settle<T>(start: (done: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) =>
    start((error, value) => (error ? reject(translate(error)) : resolve(value!))),
  );
}

function translate(error: unknown): unknown {
  const { statusCode, body } = error as { statusCode?: number; body?: Message };
  return statusCode && body ? DynamoError.fromBody(body, statusCode) : error;
}
