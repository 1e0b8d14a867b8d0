/** @module The capacity units that writes and transactions consume, with the share of each index. */
import { isDeepStrictEqual } from 'node:util';
import type { Change } from './draft';
import { indexActions } from './dynalite';
import { itemBytes } from './limits';
import type { IndexDefinition, Item, Message } from './protocol';

type IndexKind = 'GlobalSecondaryIndexes' | 'LocalSecondaryIndexes';
const INDEX_KINDS: readonly IndexKind[] = ['GlobalSecondaryIndexes', 'LocalSecondaryIndexes'];

export interface Charge {
  readonly tableName: string;
  readonly units: number;
  readonly index?: { readonly kind: IndexKind; readonly name: string };
}

/** A transaction costs double, on the table only: indexes are written afterwards. */
export function writeCharges(change: Change, factor: 1 | 2): Charge[] {
  const { table, before, after } = change;
  return [
    { tableName: table.TableName, units: factor * Math.max(writeUnits(before), writeUnits(after)) },
    ...INDEX_KINDS.flatMap((kind) =>
      (table[kind] ?? []).map((index) => ({
        tableName: table.TableName,
        units: indexUnits(index, change),
        index: { kind, name: index.IndexName },
      })),
    ).filter(({ units }) => units > 0),
  ];
}

export function transactionalReadCharge({ table, before }: Change): Charge {
  return { tableName: table.TableName, units: 2 * Math.max(1, Math.ceil(itemBytes(before) / 4096)) };
}

/** One `ConsumedCapacity` for each table, or nothing if the request did not ask. */
export function consumedCapacity(input: Message, charged: () => readonly Charge[]): Message[] | undefined {
  const detail = input.ReturnConsumedCapacity;
  if (detail !== 'TOTAL' && detail !== 'INDEXES') return undefined;
  const charges = charged();
  return [...new Set(charges.map(({ tableName }) => tableName))].map((TableName) => {
    const own = charges.filter(({ tableName }) => tableName === TableName);
    const sum = (counts: (charge: Charge) => boolean): Message => ({
      CapacityUnits: own.filter(counts).reduce((total, { units }) => total + units, 0),
    });
    const total = { TableName, ...sum(() => true) };
    if (detail === 'TOTAL') return total;
    const indexes: Partial<Record<IndexKind, Record<string, Message>>> = {};
    for (const { index } of own) {
      if (index) (indexes[index.kind] ??= {})[index.name] = sum((charge) => charge.index?.name === index.name);
    }
    return { ...total, Table: sum(({ index }) => !index), ...indexes };
  });
}

/** DynamoDB bills a query that finds nothing as one small read, and dynalite as none. */
export function withLeastCharge(input: Message, output: Message): Message {
  const consumed = output.ConsumedCapacity as Message | undefined;
  if (consumed?.CapacityUnits !== 0) return output;
  return { ...output, ConsumedCapacity: { ...consumed, CapacityUnits: input.ConsistentRead ? 1 : 0.5 } };
}

function writeUnits(item: Item | undefined): number {
  return Math.max(1, Math.ceil(itemBytes(item) / 1024));
}

function indexUnits(index: IndexDefinition, { table, before, after }: Change): number {
  const [old, fresh] = [before, after].map((item) => indexActions([index], undefined, item, table).puts[0]);
  if (old && fresh && old.key === fresh.key) {
    // Through JSON, because dynalite builds some objects without a prototype.
    const same = isDeepStrictEqual(JSON.parse(JSON.stringify(old.item)), JSON.parse(JSON.stringify(fresh.item)));
    return same ? 0 : Math.max(writeUnits(old.item), writeUnits(fresh.item));
  }
  return (old ? writeUnits(old.item) : 0) + (fresh ? writeUnits(fresh.item) : 0);
}
