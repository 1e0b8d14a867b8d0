/** @module Stores one row as the current model reads it, with the index keys, links and unique values that it asks for. */
import { isDeepStrictEqual } from 'node:util';
import { attempt } from '../commit';
import { relationAt, type StoreContext } from '../context';
import { listCountKeys, readCounted } from '../counts';
import { StoreError } from '../errors';
import { refer } from '../fences';
import { describe } from '../ids';
import { entityAddress, toAddress, type Address, type Id } from '../keys';
import type { EntityModel } from '../model';
import {
  indexKeysFor,
  isId,
  listAuxiliaryItems,
  newRevision,
  readHeld,
  readHolder,
  readRevision,
  toRow,
  type AuxiliaryItem,
  type Row,
} from '../rows';
import { stageItems } from '../stage';
import { itemAt, load, rowAt, type UnitOfWork } from '../unit-of-work';
import { unmarshal, type Attributes } from '../values';
import { checkWritable, readConverted, readVersion, versionAttributes } from '../versions';
import { inspect, type Expectations, type Findings } from './inspect';
import { findTaken, listAddresses } from '../claims';
import { isExpired, ttlAttributes } from '../expiry';

/** A new link takes two actions of a transaction, with the check on its target. */
const CHANGES_PER_ROUND = 45;

export interface RepairOptions {
  readonly expected?: Expectations;
  /** Set in a dry run: the unique values that the real run would have claimed by now. */
  readonly dryRunClaims?: Map<Address, Id>;
}

export interface Repair extends Findings {
  readonly changed: boolean;
}

interface Round extends Repair {
  readonly more: boolean;
}

/** The item cannot be read as the model has it, as when a newer spec has converted it. */
class Unreadable extends Error {}

export async function repair(
  context: StoreContext,
  entity: EntityModel,
  scanned: Attributes,
  options: RepairOptions,
): Promise<Repair> {
  const address = toAddress(scanned);
  const warnings = new Set<string>();
  let changed = false;
  const runRound = async (work: UnitOfWork): Promise<Round | undefined> => {
    if (!changed && work.call.failures === 0) work.seen.set(address, scanned);
    await load(work, [address]);
    const item = itemAt(work, address);
    const round = item && (await stageRound(work, readRow(entity, item), options));
    if (options.dryRunClaims) work.writes.clear();
    if (work.writes.size === 0) work.checked.clear();
    return round;
  };
  try {
    for (;;) {
      const round = await attempt(context, runRound);
      round?.warnings.forEach((warning) => warnings.add(warning));
      changed ||= Boolean(round?.changed);
      if (!round?.more) return { changed, problems: round?.problems ?? [], warnings: [...warnings] };
    }
  } catch (error) {
    const isOfItem = error instanceof Unreadable || (error instanceof StoreError && error.code !== 'unavailable');
    if (!isOfItem) throw error;
    const item = (scanned.pk?.S ?? '').replace(`${entity.key}#`, `${entity.name} `);
    return { changed, problems: [`${item}: ${error.message}`], warnings: [...warnings] };
  }
}

function readRow(entity: EntityModel, item: Attributes): Row {
  try {
    checkWritable(entity, item);
    const row = toRow(entity, item);
    if (isId(entity, row.id) && entityAddress(entity, row.id) === row.address) return row;
    throw new Error(`It is stored under another id than its ${entity.id.field}. Name the old id in x-entity.id.`);
  } catch (error) {
    throw new Unreadable(error instanceof Error ? error.message : String(error));
  }
}

async function stageRound(work: UnitOfWork, row: Row, options: RepairOptions): Promise<Round> {
  const { entity, id } = row;
  if (row.unconverted) return { problems: [row.unconverted.problem], warnings: [], changed: false, more: false };
  const findings = inspect(work.context, row, options.expected);
  // A conversion that went wrong must not replace the values that a better one will need.
  const isNewlyConverted = readConverted(row.item) < (entity.converted ?? 0);
  if (isNewlyConverted && findings.problems.length > 0) return { ...findings, changed: false, more: false };

  const held = readHeld(row);
  const wanted = await checkAuxiliaryItems(work, row, findings, options);
  // An item and those that it replaces change in the same round.
  const addresses = [...wanted.values()].flatMap(listAddresses);
  // What an expired row held may be another row's by now.
  if (isExpired(row, work.now) && row.item.expires) return { ...findings, changed: false, more: false };
  const obsolete = [...held.keys()].filter((address) => !addresses.includes(address));
  const differing = [...new Set([...obsolete, ...addresses])].filter(
    (address) => held.get(address) !== wanted.get(address)?.indexKeyDigest,
  );
  const countsAtStake = Math.max(entity.counts?.length ?? 0, readCounted(row.item).length);
  let count = options.dryRunClaims ? differing.length : CHANGES_PER_ROUND - countsAtStake;
  const isReplaced = (address = ''): boolean => addresses.includes(address) && !wanted.has(address);
  while (isReplaced(differing[count])) count++;
  const more = count < differing.length;
  const isDone = !more && findings.problems.length === 0;
  const version = isDone ? (entity.version ?? 1) : Math.min(readVersion(row.item), entity.version ?? 1);
  if (differing.length === 0 && isStoredAsRead(row, version)) return { ...findings, changed: false, more: false };

  const auxiliaries = new Map([...held].map(([address, digest]) => [address, keepAsItIs(address, digest)]));
  for (const address of differing.slice(0, count)) {
    const item = wanted.get(address);
    if (item) auxiliaries.set(address, item);
    else auxiliaries.delete(address);
    const target = item?.target && !held.has(address) && rowAt(work, item.target.entity, item.target.id);
    if (target) refer(work, target);
  }
  // Writers that read the row before must start over, but callers' revisions stay good, since it reads the same.
  const revision = `${readRevision(row)}.${newRevision()}`;
  const attributes = versionAttributes(entity, version);
  stageItems(
    work,
    { entity, id, fields: row.fields, auxiliaries: [...auxiliaries.values()], revision, attributes },
    row,
  );
  return { ...findings, changed: true, more };
}

/** The auxiliary items that the row can have. Adds to `findings` each clash and each missing target. */
async function checkAuxiliaryItems(
  work: UnitOfWork,
  row: Row,
  { problems, warnings }: Findings,
  { expected, dryRunClaims }: RepairOptions,
): Promise<Map<Address, AuxiliaryItem>> {
  const { entity, id } = row;
  const held = readHeld(row);
  // An expired row needs only its TTL.
  const all = isExpired(row, work.now) ? [] : listAuxiliaryItems(work.context, entity, id, row.fields);
  const isParent = (field: string): boolean => Boolean(expected?.parents.includes(field));
  const unsure = all.filter(({ address, field, target }) => !held.has(address) || (target && isParent(field)));
  await load(
    work,
    unsure.map(({ address, target }) => (target ? entityAddress(target.entity, target.id) : address)),
  );

  const wanted = new Map(all.map((item) => [item.address, item]));
  const taken = await findTaken(
    work,
    entity,
    id,
    unsure.filter(({ isClaim }) => isClaim),
  );
  for (const item of unsure) {
    const { address, formerAddresses, field, target } = item;
    if (target) {
      const isMissing = !itemAt(work, entityAddress(target.entity, target.id));
      const fault = `The ${field} of ${describe(entity, id)} refers to ${describe(target.entity, target.id)}, which does not exist.`;
      if (isMissing && relationAt(entity, field)?.onDelete !== 'keep')
        (isParent(field) ? problems : warnings).push(fault);
      continue;
    }
    if (!item.isClaim) continue;
    const claim = taken.includes(item) ? itemAt(work, address) : undefined;
    const holder = claim ? readHolder(claim) : (dryRunClaims?.get(address) ?? id);
    dryRunClaims?.set(address, holder);
    if (holder === id) continue;
    problems.push(`${describe(entity, id)} has the same ${field} as ${describe(entity, holder)}.`);
    wanted.delete(address);
    for (const former of formerAddresses) if (held.has(former)) wanted.set(former, keepAsItIs(former, ''));
  }
  return wanted;
}

function keepAsItIs(address: Address, indexKeyDigest: string): AuxiliaryItem {
  return { address, formerAddresses: [], indexKeyDigest, field: '', indexKeys: {} };
}

function isStoredAsRead({ entity, id, fields, item }: Row, version: number): boolean {
  const wanted = {
    ...indexKeysFor(entity, id, fields),
    ...versionAttributes(entity, version),
    ...ttlAttributes(entity, fields),
  };
  const stored = Object.entries(item).filter(([name]) => /^(gsi\d+[ps]k|layout|converted|expires)$/.test(name));
  const toText = (entries: [string, Attributes[string]][]): string => JSON.stringify(entries.sort());
  if (toText(stored) !== toText(Object.entries(wanted))) return false;
  if (!isDeepStrictEqual(readCounted(item), listCountKeys(entity, fields))) return false;
  return item.data !== undefined && isDeepStrictEqual(unmarshal(item.data), fields);
}
