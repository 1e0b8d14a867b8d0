/** @module What built-in operations need beyond the store's public calls. Not exported from the package. */
import { standalone, writesOn, type Writes } from './calls';
import { join } from './join';
import type { Id } from './keys';
import { getRows, holders } from './reads';
import { revisionOf, type Row } from './rows';
import { entityNamed, isConfined, type Scope } from './scope';
import { bytesOf, type Fields } from './values';
import { walk, type Query } from './walk';
import { newWork } from './work';

export type { Fields, Id, Query };

/** An item as it is stored: its relations are ids, and nothing is joined. */
export interface Stored {
  readonly fields: Fields;
  readonly revision: string;
  /** Its size in the table. */
  readonly bytes: number;
  readonly row: Row;
}

export interface Entry extends Stored {
  /** Continues the same query after exactly this item. */
  cursor(): string;
}

/** All of these honour the store's caller. */
export interface Internals extends Writes {
  walk(query: Query): AsyncGenerator<Entry, void>;
  join(entries: readonly Stored[]): Promise<Fields[]>;
  peek(id: unknown): Promise<Stored | undefined>;
  /** The ids of the items that hold these values of a unique field. */
  idsBy(field: string, values: readonly unknown[]): Promise<Id[]>;
}

export const scopes = new WeakMap<object, Scope>();

export function internalsOf(store: object, entityName: string): Internals {
  const scope = scopes.get(store);
  if (!scope) throw new Error('This is not a store that openStore made.');
  const entity = entityNamed(scope, entityName);
  return {
    ...writesOn(entity, standalone(scope)),
    async *walk(query) {
      for await (const row of walk(scope, entity, query)) yield { ...stored(row), cursor: row.cursor };
    },
    join: (entries) =>
      join(
        newWork(scope),
        entries.map(({ row }) => row),
      ),
    peek: async (id) => (await getRows(newWork(scope), entity, [id])).map(stored)[0],
    async idsBy(field, values) {
      const ids = await holders(scope, entity, field, values);
      return isConfined(scope, entity) ? (await getRows(newWork(scope), entity, ids)).map(({ id }) => id) : ids;
    },
  };
}

function stored(row: Row): Stored {
  return { fields: row.fields, revision: revisionOf(row), bytes: bytesOf(row.item), row };
}
