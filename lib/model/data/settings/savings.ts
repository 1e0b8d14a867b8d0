/** @module Reads the settings of `x-entity` that save capacity. */
import type { Location } from '../../../spec/diagnostics';
import type { Named, SettingReader } from './reader';

/** A switch that is set gives its place in the spec. */
export interface Savings {
  readonly noSpareIndexes?: Location;
  readonly eventualReads?: Location;
  readonly neverDeleted?: Location;
  readonly unlinked: readonly Named[];
  readonly counts: readonly { readonly fields: readonly Named[]; readonly at: Location }[];
}

export const SAVING_KEYS = ['spareIndexes', 'consistentReads', 'neverDeleted', 'unlinked', 'counts'];
export const NO_SAVINGS: Savings = { unlinked: [], counts: [] };

export function readSavings(read: SettingReader): Savings {
  const where = (key: string, value: boolean): Location | undefined =>
    read.flag([key]) === value ? read.locate([key]) : undefined;
  return {
    noSpareIndexes: where('spareIndexes', false),
    eventualReads: where('consistentReads', false),
    neverDeleted: where('neverDeleted', true),
    unlinked: read.names(['unlinked']),
    counts: read.list(['counts']).map((path) => ({ fields: read.names(path), at: read.locate(path) })),
  };
}
