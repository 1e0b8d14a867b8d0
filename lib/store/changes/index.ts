/** @module The decoder of stream records, for consumers of the user's own. */
import { withHistory, type Conversions } from '../history';
import type { DataModel } from '../model';
import type { EntityTypes } from '../types';
import { readChanges } from './decode';
import type { EntityChange, StreamRecord } from './types';

export type { Change, EntityChange, StreamRecord } from './types';

/**
 * @example
 * decodeChanges(record, { migrations: { 'Book.2': convert } });
 */
export interface DecodeOptions {
  /**
   * The `convert` function of each migration file, by the file's name. A record of an item that still needs one cannot
   * be read without it, and `migrate` writes such records.
   *
   * @default - none
   */
  readonly migrations?: Conversions;
}

/**
 * The changes of entities that one record of the table's stream stands for. There is none for the store's bookkeeping,
 * and there are two for a create that takes the place of an expired item. The generated `decodeChanges` calls this.
 *
 * @example
 * for (const { entity, kind, id } of decodeRecord(model, record)) console.log(entity, kind, id);
 */
export function decodeRecord<E extends Record<keyof E, EntityTypes> = Record<string, EntityTypes>>(
  model: DataModel,
  record: StreamRecord,
  options: DecodeOptions = {},
): EntityChange<E>[] {
  return readChanges(withHistory(model, options.migrations), record) as EntityChange<E>[];
}
