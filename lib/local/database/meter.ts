/** @module Adds up the calls to a database, and the capacity units that DynamoDB would bill for them. */
import type { Database, Message } from './protocol';

export interface Usage {
  calls: number;
  readUnits: number;
  /** With those of indexes. */
  writeUnits: number;
}

/** Gives what is used while `step` runs. */
export type Meter = (step: () => Promise<unknown>) => Promise<Usage>;

/** Replaces the database's `call`. Its own endpoint goes on without the meter. */
export function attachMeter(database: Database): Meter {
  const { call } = database;
  let usage: Usage | undefined;
  database.call = async (operation, input) => {
    const current = usage;
    if (!current) return call(operation, input);
    current.calls++;
    const output = await call(operation, { ...input, ReturnConsumedCapacity: 'TOTAL' });
    for (const { CapacityUnits } of [output.ConsumedCapacity ?? []].flat() as Message[]) {
      current[/Get|Query|Scan/.test(operation) ? 'readUnits' : 'writeUnits'] += Number(CapacityUnits);
    }
    return output;
  };
  return async (step) => {
    const current = (usage = { calls: 0, readUnits: 0, writeUnits: 0 });
    await step().finally(() => (usage = undefined));
    return current;
  };
}
