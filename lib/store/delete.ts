/**
 * @module Deletes a row under the rules of the relations that point at it.
 *
 * Referrers go before what they refer to. So when a cascade needs several transactions, each leaves whole items and
 * no orphans, the row itself goes last, and repeating the delete carries on from where it stopped.
 */
import { commit, MAX_ACTIONS, MAX_TRANSACTION_BYTES, tooManyActions, touched } from './commit';
import { readCounted } from './counts';
import { StoreError } from './errors';
import { fence } from './fences';
import { describe } from './ids';
import type { Address } from './keys';
import type { EntityModel } from './model';
import { referrerAt, referrers } from './referrers';
import { readHeld, referencesIn, type Row } from './rows';
import { rulesOn, type Incoming, type StoreContext } from './context';
import { stageRemoval, stageRow } from './stage';
import { countBytes, setField } from './values';
import { rowAt, type UnitOfWork } from './unit-of-work';
import { getFeatures } from './features';

/** How many of the rows above it each stage checks, so that it deletes nothing from under a row that has moved. */
const MAX_ANCESTORS = 10;

/** The referrers under one rule, with the first page already read. */
interface Opened {
  readonly incoming: Incoming;
  readonly first: IteratorResult<Row[], void>;
  readonly rest: AsyncGenerator<Row[], void>;
}

interface Cascade {
  readonly work: UnitOfWork;
  /** The rows known to go anyway, which therefore restrict nothing. */
  readonly deleting: ReadonlySet<Address>;
  readonly visited: Set<Address>;
  readonly opened: Map<Address, Promise<Opened[]>>;
  /** From the row that was asked for down to the one in hand. */
  readonly path: Address[];
}

export async function deleteRow(work: UnitOfWork, row: Row): Promise<void> {
  if (row.entity.neverDeleted)
    throw new StoreError(
      'forbidden',
      `A ${row.entity.name} is never deleted. To allow that, remove x-entity.neverDeleted.`,
    );
  const deleting = await checkRestrictRules(work, row);
  await erase({ work, deleting, visited: new Set(), opened: new Map(), path: [] }, row);
}

/** Finds any `restrict` rule that stands in the way, at any depth, before anything is written. */
async function checkRestrictRules(work: UnitOfWork, root: Row): Promise<Set<Address>> {
  const cascading = cascadesFrom(work.context, root.entity);
  const rules = [root.entity, ...cascading].flatMap((entity) => rulesOn(work.context, entity));
  const deleting = new Set([root.address]);
  if (!rules.some(({ relation }) => relation.onDelete === 'restrict')) return deleting;

  const obstacles = new Map<Address, StoreError>();
  const queue = [root];
  const visit = async (row: Row, incoming: Incoming): Promise<void> => {
    if (incoming.relation.onDelete === 'unlink') return;
    for await (const page of referrers(work, incoming, row)) {
      for (const referrer of page.filter(({ address }) => !deleting.has(address))) {
        if (incoming.relation.onDelete === 'cascade') {
          deleting.add(referrer.address);
          queue.push(referrer);
        } else if (cascading.has(incoming.source)) obstacles.set(referrer.address, stillReferenced(incoming, row));
        else throw stillReferenced(incoming, row);
      }
    }
  };
  while (queue.length > 0) {
    const rows = queue.splice(0, 50);
    await Promise.all(rows.flatMap((row) => rulesOn(work.context, row.entity).map((incoming) => visit(row, incoming))));
  }
  for (const [address, obstacle] of obstacles) if (!deleting.has(address)) throw obstacle;
  return deleting;
}

function cascadesFrom(context: StoreContext, entity: EntityModel, found = new Set<EntityModel>()): Set<EntityModel> {
  for (const { source, relation } of rulesOn(context, entity)) {
    if (relation.onDelete === 'cascade' && !found.has(source)) cascadesFrom(context, source, found.add(source));
  }
  return found;
}

async function erase(cascade: Cascade, row: Row): Promise<void> {
  const { work, visited, path } = cascade;
  visited.add(row.address);
  path.push(row.address);
  for (const { incoming, first, rest } of await open(cascade, row)) {
    for (let page = first; !page.done; page = await rest.next()) {
      if (incoming.relation.onDelete === 'cascade') await Promise.all(page.value.map((child) => open(cascade, child)));
      for (const { id } of page.value) {
        // Dealing with one referrer may have changed or removed the next.
        const referrer = referrerAt(work, incoming, id, row);
        if (referrer) await applyRule(cascade, incoming, referrer, row);
      }
    }
  }
  await getFeatures(work.context).memberships?.erase(work, row, (count) => makeRoom(cascade, row, count));
  const current = rowAt(work, row.entity, row.id) ?? row;
  await makeRoom(cascade, current);
  path.pop();
  stageRemoval(work, current);
}

/** Fences a row and starts on its referrers. Siblings are opened side by side, ahead of their turn. */
function open({ work, opened }: Cascade, row: Row): Promise<Opened[]> {
  const start = async (rules: Incoming[]): Promise<Opened[]> => {
    if (rules.length > 0) await fence(work, row);
    return Promise.all(
      rules.map(async (incoming) => {
        const rest = referrers(work, incoming, row);
        return { incoming, first: await rest.next(), rest };
      }),
    );
  };
  const opening = opened.get(row.address) ?? start(rulesOn(work.context, row.entity));
  opened.set(row.address, opening);
  return opening;
}

async function applyRule(cascade: Cascade, incoming: Incoming, referrer: Row, target: Row): Promise<void> {
  const { relation } = incoming;
  if (relation.onDelete === 'unlink') {
    await makeRoom(cascade, referrer);
    const fields = { ...referrer.fields };
    const others = referencesIn(fields, relation).filter((id) => id !== target.id);
    setField(fields, relation.field, relation.many ? others : undefined);
    await stageRow(cascade.work, referrer.entity, referrer.id, fields, referrer);
  } else if (!cascade.visited.has(referrer.address)) {
    if (relation.onDelete === 'restrict' && !cascade.deleting.has(referrer.address)) {
      throw stillReferenced(incoming, target);
    }
    await erase(cascade, referrer);
  }
}

/** Commits what is staged, if a change to `next` might not fit beside it. With a `count`, that many other items come next. */
async function makeRoom({ work, path }: Cascade, next: Row, count?: number): Promise<void> {
  const staged = touched(work);
  if (work.call.atomic) {
    if (staged.size > MAX_ACTIONS) throw tooManyActions(staged.size);
    return;
  }
  const ancestors = [...path.slice(0, 1), ...path.slice(1).slice(1 - MAX_ANCESTORS)];
  const needed = new Set([...staged, ...ancestors, ...(count ? [] : [next.address, ...readHeld(next).keys()])]);
  // It leaves some counts and, if it is only unlinked, enters others.
  const counts = readCounted(next.item).length + (next.entity.counts?.length ?? 0);
  const bytes = [...needed].reduce((sum, address) => sum + countBytes(work.seen.get(address)), 0);
  if (
    work.writes.size === 0 ||
    (needed.size + (count ?? counts) <= MAX_ACTIONS - (work.context.beforeCommit ? 1 : 0) &&
      bytes <= MAX_TRANSACTION_BYTES * 0.75)
  )
    return;

  for (const address of ancestors) if (staged.add(address).size <= MAX_ACTIONS) work.checked.add(address);
  await commit(work);
  work.call.begun = true;
  if (Date.now() > work.call.deadline) {
    throw new StoreError('unavailable', 'The delete has not reached all that depends on it. Repeat it to carry on.');
  }
}

function stillReferenced({ source, relation }: Incoming, target: Row): StoreError {
  const held = target.entity.owner ? `A ${target.entity.name}` : describe(target.entity, target.id);
  return new StoreError('stillReferenced', `${held} is still in use as the ${relation.field} of a ${source.name}.`);
}
