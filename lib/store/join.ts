/** @module From rows to the items that callers see: embedded references and collections are filled, level by level. */
import { canSee, entityNamed, relationAt } from './context';
import { StoreError } from './errors';
import { entityAddress, type Address, type Id } from './keys';
import type { CollectionModel, EntityModel, JoinField, RelationModel } from './model';
import { linkedIds } from './referrers';
import { isId, readRevision, referencesIn, type Row } from './rows';
import { load, rowAt, type UnitOfWork } from './unit-of-work';
import { countBytes, getField, setField, type Fields } from './values';
import { warnOfOtherVersion } from './versions';
import { getFeatures } from './features';

const MAX_DEPTH = 6;
/** How often a chain of single references, such as a parent's parent, may go round. */
const MAX_REPEATS = 2;
/** What a bounded join may read. Both are well beyond what one response can show. */
const MAX_ROWS = 50_000;
const MAX_BYTES = 24_000_000;
const BATCH = 100;

export interface JoinOptions {
  /** The fields to fill. The others are left out. Without it, all are filled, as far as `mayFollow` allows. */
  readonly select?: readonly JoinField[];
  /** Whether every virtual field is filled, and not only those that `select` names. */
  readonly allVirtual?: boolean;
  /** Whether to throw a `JoinTooLarge` rather than read without end. */
  readonly bounded?: boolean;
}

export class JoinTooLarge extends Error {}

const revisions = new WeakMap<object, string>();

type Via = RelationModel | CollectionModel;

interface Node {
  readonly row: Row;
  readonly shown: Fields;
  readonly select?: readonly JoinField[];
  /** The nodes above, from the top. */
  readonly above: readonly Node[];
  /** The fields that led here. */
  readonly trail: readonly Via[];
}

/** A field to fill, once the rows with these ids are loaded. */
interface Gap {
  readonly node: Node;
  readonly join: JoinField;
  readonly via: Via;
  readonly entity: EntityModel;
  readonly ids: readonly Id[];
}

interface Budget {
  rows: number;
  bytes: number;
}

export async function join(work: UnitOfWork, rows: readonly Row[], options: JoinOptions = {}): Promise<Fields[]> {
  const budget = options.bounded ? { rows: MAX_ROWS, bytes: MAX_BYTES } : undefined;
  const top = rows.map((row) => newNode(row, options.select, [], []));
  const nodes: Node[] = [];
  const embedded: Node[] = [];
  for (let level = top; level.length > 0;) {
    for (const node of level) if (node.row.entity.virtual) nodes.push(node);
    const gaps = await Promise.all(level.flatMap((node) => findGaps(work, node, budget)));
    const addresses = gaps.flatMap(({ entity, ids }) => ids.map((id) => entityAddress(entity, id)));
    await (budget ? loadWithin(budget, work, [...new Set(addresses)]) : load(work, addresses));
    level = fillGaps(work, gaps);
    if (options.allVirtual) for (const node of level) if (node.row.entity.account) embedded.push(node);
  }
  if (nodes.length > 0) await fillVirtual(work, nodes, options);
  embedded.forEach(cutAccount);
  return top.map(({ shown }) => shown);
}

function cutAccount({ shown, trail }: Node): void {
  const { only } = trail.at(-1) as Partial<RelationModel>;
  for (const field of Object.keys(shown)) if (only?.includes(field) === false) setField(shown, field, undefined);
}

async function fillVirtual(work: UnitOfWork, nodes: readonly Node[], { allVirtual }: JoinOptions): Promise<void> {
  const { memberships, modules } = getFeatures(work.context);
  const items = nodes.map(({ row, shown, select }) => {
    const wanted = allVirtual || !select ? (row.entity.virtual ?? []) : select;
    return { row, shown, fields: wanted.map(({ field }) => field) };
  });
  for (const { row, shown, fields } of items) {
    for (const { field, of } of row.entity.virtual ?? []) {
      if (of !== undefined && fields.includes(field))
        setField(shown, field, Object.hasOwn(row.fields, of) && (row.fields[of] ?? '') !== '');
    }
  }
  await Promise.all([memberships?.fill(work, items), modules?.fill(work, items)]);
}

export function revisionShown(item: object): string {
  const revision = revisions.get(item);
  if (revision !== undefined) return revision;
  throw new StoreError('invalidValue', 'revisionOf takes the very object that the store returned, not a copy.');
}

function newNode(row: Row, select: Node['select'], above: Node['above'], trail: Node['trail']): Node {
  const shown = { ...row.fields };
  revisions.set(shown, readRevision(row));
  warnOfOtherVersion(row.entity, row.item);
  return { row, shown, select, above, trail };
}

function findGaps(work: UnitOfWork, node: Node, budget: Budget | undefined): Promise<Gap>[] {
  const { entity, fields } = node.row;
  const embedded = entity.relations.filter((via) => via.shows === 'item' && referencesIn(fields, via).length > 0);
  const vias: Via[] = [...embedded, ...entity.collections];
  const joins: readonly JoinField[] = node.select ?? vias.filter((via) => mayFollow(node, via));
  // Leaving a field out keeps the item true to its schema, which a bare id would not.
  for (const { field } of vias) if (!joins.some((one) => one.field === field)) setField(node.shown, field, undefined);

  return joins.flatMap((join) => {
    const via =
      join.from === undefined ? vias.find(({ field }) => field === join.field) : relationAt(entity, join.from);
    return via ? [findGap(work, node, join, via, budget)] : [];
  });
}

/** Arrays multiply, so none is followed twice on one trail, and none from an item that is already shown above. */
function mayFollow({ row, above, trail }: Node, via: Via): boolean {
  if (trail.length >= MAX_DEPTH) return false;
  const metBefore = above.some((node) => node.row.address === row.address);
  if ('source' in via || via.many) return !metBefore && !trail.includes(via);
  return !trail.includes(via) || (!metBefore && trail.length - new Set(trail).size < MAX_REPEATS);
}

async function findGap(work: UnitOfWork, node: Node, join: JoinField, via: Via, budget?: Budget): Promise<Gap> {
  if ('target' in via) {
    const entity = entityNamed(work.context, via.target);
    return { node, join, via, entity, ids: referencesIn(node.row.fields, via).filter((id) => isId(entity, id)) };
  }
  const entity = entityNamed(work.context, via.source);
  const ids: Id[] = [];
  for await (const page of linkedIds(work, { source: entity, relation: findInverse(entity, via) }, node.row)) {
    ids.push(...page);
    if (budget && (budget.rows -= page.length) < 0) throw new JoinTooLarge();
  }
  return { node, join, via, entity, ids };
}

function findInverse(source: EntityModel, { via }: CollectionModel): RelationModel {
  const relation = relationAt(source, via);
  if (!relation) throw new Error(`${source.name} has no relation ${via}.`);
  return relation;
}

/** The size of a row is known only once it is read, so rounds grow while rows are small. */
async function loadWithin(budget: Budget, work: UnitOfWork, addresses: Address[]): Promise<void> {
  for (let size = BATCH; addresses.length > 0;) {
    const round = addresses.splice(0, size);
    await load(work, round);
    const bytes = round.reduce((sum, address) => sum + countBytes(work.seen.get(address)), 0);
    budget.bytes -= bytes;
    if (budget.bytes < 0) throw new JoinTooLarge();
    if (bytes * 16 < budget.bytes) size = Math.min(size * 4, BATCH * 16);
  }
}

/** Returns the nodes of the next level. */
function fillGaps(work: UnitOfWork, gaps: readonly Gap[]): Node[] {
  const next: Node[] = [];
  const shared = new Map<JoinField, Map<Id, Node>>();
  for (const gap of gaps) {
    const { node, join, via, entity } = gap;
    // What a selection shows of a row is the same wherever it stands, so each row is decoded once.
    const nodes = (node.select && shared.get(join)) || new Map<Id, Node>();
    shared.set(join, nodes);
    const reach = (id: Id): Node | undefined => {
      const row = nodes.has(id) ? undefined : rowAt(work, entity, id);
      if (row && canSee(work.context, entity, row.fields)) {
        const child = newNode(row, node.select && (join.select ?? []), [...node.above, node], [...node.trail, via]);
        nodes.set(id, child);
        next.push(child);
      }
      return nodes.get(id);
    };
    setField(node.shown, join.field, 'target' in via ? showTargets(gap, via, reach) : showReferrers(gap, via, reach));
  }
  return next;
}

function showTargets(
  { node, join, entity }: Gap,
  relation: RelationModel,
  reach: (id: Id) => Node | undefined,
): unknown {
  const isEmbedded = join.from === undefined;
  const shown = referencesIn(node.row.fields, relation).flatMap((id) => {
    // Written before the field became a relation.
    if (!isId(entity, id)) return isEmbedded ? [id] : [];
    const target = reach(id)?.shown;
    if (target) return [target];
    return isEmbedded && relation.onDelete === 'keep' ? [{ [entity.id.field]: id }] : [];
  });
  return Array.isArray(getField(node.row.fields, relation.field)) ? shown : shown[0];
}

function showReferrers(
  { node, entity, ids }: Gap,
  via: CollectionModel,
  reach: (id: Id) => Node | undefined,
): Fields[] {
  const relation = findInverse(entity, via);
  const referrers = ids.flatMap((id) => reach(id) ?? []);
  // A row may have moved since its link was read.
  return referrers
    .filter(({ row }) => referencesIn(row.fields, relation).includes(node.row.id))
    .map(({ shown }) => shown);
}
