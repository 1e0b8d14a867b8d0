/** @module One attempt at a call: what it has read, and what it means to write if all that still stands. */
import { entityAddress, type Address, type Id } from './keys';
import type { EntityModel } from './model';
import { toRow, type Row } from './rows';
import { canSee, type StoreContext } from './context';
import { getItems } from './table';
import type { Attributes } from './values';
import { isExpired } from './expiry';

/** What outlasts the attempts of one call. */
export interface Call {
  readonly deadline: number;
  /** Whether all must fit in one transaction. If not, a large delete commits in stages. */
  readonly atomic: boolean;
  /** Ids that the counters gave, by entity. Later attempts use them again, to leave no gaps. */
  readonly drawn: Map<EntityModel, Id[]>;
  failures: number;
  conflicts: number;
  /** Whether a stage has been committed. */
  begun: boolean;
}

export interface UnitOfWork {
  readonly context: StoreContext;
  readonly call: Call;
  /** The moment against which rows are expired, so that none goes in the middle of the attempt. */
  readonly now: number;
  /** What to add to the `total` of count items, whatever they hold. */
  increments: Map<Address, number>;
  /** From 0 to 1, at random. It picks the part of each kept count that this attempt changes. */
  readonly spread: number;
  /** Items as first read, `undefined` if absent. A write to one is conditional on its still being so. */
  readonly seen: Map<Address, Attributes | undefined>;
  /** Items to put, `undefined` to delete. Later reads of this attempt see them. */
  writes: Map<Address, Attributes | undefined>;
  /** Items that must be unchanged at the commit. */
  readonly checked: Set<Address>;
  /** Items that gain a link, and so must exist, unfenced, at the commit. */
  referred: Set<Address>;
  /** The fences that must still stand when their items are deleted. */
  readonly fences: Map<Address, string>;
  /** The drawn ids that this attempt has given out. */
  readonly assigned: Set<Address>;
}

/** Leaves time to answer before API Gateway gives up. */
const RETRY_DEADLINE_MS = 20_000;

export function newCall(atomic = true): Call {
  return {
    deadline: Date.now() + RETRY_DEADLINE_MS,
    atomic,
    drawn: new Map(),
    failures: 0,
    conflicts: 0,
    begun: false,
  };
}

export function newUnitOfWork(context: StoreContext, call = newCall()): UnitOfWork {
  return {
    context,
    call,
    now: Date.now(),
    increments: new Map(),
    spread: Math.random(),
    seen: new Map(),
    writes: new Map(),
    checked: new Set(),
    referred: new Set(),
    fences: new Map(),
    assigned: new Set(),
  };
}

/** Reads, in one call, those of the items that this attempt does not know yet. */
export async function load(work: UnitOfWork, addresses: readonly Address[]): Promise<void> {
  const unknown = addresses.filter((address) => !work.seen.has(address) && !work.writes.has(address));
  const items = await getItems(work.context, unknown);
  for (const address of unknown) if (!work.seen.has(address)) work.seen.set(address, items.get(address));
}

/** A loaded item, as this attempt would leave it. */
export function itemAt(work: UnitOfWork, address: Address): Attributes | undefined {
  return (work.writes.has(address) ? work.writes : work.seen).get(address);
}

/** A loaded row, whoever owns it, unless it has expired. Each call gives a copy of its own. */
export function rowAt(work: UnitOfWork, entity: EntityModel, id: Id): Row | undefined {
  const item = itemAt(work, entityAddress(entity, id));
  const row = item && toRow(entity, item);
  return row && !isExpired(row, work.now) ? row : undefined;
}

/** A loaded row, unless it is private to someone else. */
export function visibleRowAt(work: UnitOfWork, entity: EntityModel, id: Id): Row | undefined {
  const row = rowAt(work, entity, id);
  return row && canSee(work.context, entity, row.fields) ? row : undefined;
}
