/** @module Gives each index its slot, leaving all that is pinned where it is. */
import type { IndexModel } from '../../store/model';
import type { IndexRequest, LayoutRequest } from './types';

/** CloudFormation adds only one index per update, and an empty one costs nothing. */
export const MIN_SLOTS = 5;
/** DynamoDB's quota. */
export const MAX_SLOTS = 20;
/** Each index is one more write for each change, so inference stops well short of the quota. */
const INFERRED_SLOTS = 10;

/**
 * @param pinned The entity's indexes, if it is pinned.
 * @param tableSlots How many the table has, if that is pinned.
 */
export function placeIndexes(
  requests: readonly IndexRequest[],
  pinned: readonly IndexModel[] | undefined,
  tableSlots = INFERRED_SLOTS,
): IndexModel[] {
  const ceilings = { always: Infinity, filter: INFERRED_SLOTS, reference: tableSlots, enum: MIN_SLOTS };
  // A slot that this very change frees stays empty, since the deployed code is still reading it.
  const taken = new Set(pinned?.map(({ slot }) => slot));
  const placed = requests.flatMap(({ fields, sort, need }): IndexModel[] => {
    const known = pinned?.find((index) => index.sort === sort && isSameSet(index.fields, fields));
    if (known) return [known];
    let slot = 1;
    while (taken.has(slot)) slot++;
    if (slot > ceilings[need]) return [];
    taken.add(slot);
    return [{ fields, sort, slot, filling: pinned ? true : undefined }];
  });
  return placed.sort((a, b) => a.slot - b.slot);
}

/** Each index takes the slot that it would have beside the spares, so that without a layout file none moves with them. */
export function placeNewIndexes({ indexes, spares }: LayoutRequest, tableSlots: number | undefined): IndexModel[] {
  const usual = spares && tableSlots === undefined ? placeIndexes(spares, undefined) : undefined;
  return placeIndexes(indexes, usual, tableSlots).map((index) => ({ ...index, filling: undefined }));
}

export function isSameSet(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((field) => b.includes(field));
}
