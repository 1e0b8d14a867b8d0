/** @module The settings of `x-entity` that trade a convenience or a guarantee for capacity. See docs/costs.md. */
import type { Diagnostics, Location } from '../../spec/diagnostics';
import { didYouMean } from '../../spec/suggest';
import type { RelationModel } from '../../store/model';
import { isSameSet } from '../layout/indexes';
import type { FieldLayout, IndexRequest, LayoutRequest } from '../layout/types';
import { fieldNamed, isStored, type Entities, type Entity } from './entities/entity';
import type { Savings } from './settings/savings';
import { isKeyable } from './shapes/shape';
import { onlyReads, usesStore, type Inference } from './types';

/** Each is up to two more items in a write's transaction. */
const MAX_COUNTS = 5;

/**
 * The links of an array of references already list the items that hold each id, in the order of an index without a
 * sort. A UUID is left out, since an older target may be stored in another case than the one that is asked for.
 */
export function findIndexesInLinks(
  { settings, relations }: Entity,
  requests: readonly IndexRequest[],
  layouts: ReadonlyMap<string, FieldLayout>,
): IndexRequest[] {
  const { noSpareIndexes, unlinked } = settings.savings;
  return requests.filter(({ fields: [field = '', ...others], sort }) => {
    const isPlain = others.length === 0 && sort === undefined && !layouts.get(field)?.compare;
    return noSpareIndexes && isPlain && relations.get(field)?.many && !unlinked.some(({ name }) => name === field);
  });
}

/** Marks the relations whose links serve as an index, and those that need none: as stated, or as nothing reads them. */
export function markRelations(
  entity: Entity,
  entities: Entities,
  inLinks: readonly IndexRequest[],
  diagnostics: Diagnostics,
): LayoutRequest['relations'][number][] {
  const findCollection = ({ field, target }: RelationModel): string | undefined =>
    [...entities.get(target).collections.values()].find(({ source, via }) => source === entity.name && via === field)
      ?.field;

  const stated = entity.settings.savings.unlinked.flatMap(({ name, at }) => {
    const relation = entity.relations.get(entity.joins.get(name)?.from ?? name);
    const fail = (message: string): [] => (diagnostics.error('invalidSetting', message, at), []);
    if (!relation) return fail(`${entity.name} has no relation "${name}".${didYouMean(name, entity.relations.keys())}`);
    const { target, onDelete } = relation;
    const collection = findCollection(relation);
    if (collection !== undefined) return fail(`"${name}" needs its links: ${target}.${collection} is read from them.`);
    if (onDelete === 'keep' || entities.get(target).settings.savings.neverDeleted) return [relation];
    return fail(
      `"${name}" needs its links for its delete rule, ${onDelete}. Give it the rule keep in x-entity.onDelete, or ` +
        `give ${target} x-entity.neverDeleted.`,
    );
  });
  return [...entity.relations.values()].map((relation) => {
    if (inLinks.some(({ fields }) => fields.includes(relation.field))) return { ...relation, indexed: true };
    const isIdle =
      entities.get(relation.target).settings.savings.neverDeleted && findCollection(relation) === undefined;
    return isIdle || stated.includes(relation) ? { ...relation, unlinked: true } : relation;
  });
}

/** The fields of each count to keep. Private rows are counted for each owner, as they are indexed. */
export function requestCounts(entity: Entity, diagnostics: Diagnostics): string[][] {
  const { counts } = entity.settings.savings;
  const fail = (message: string, at?: Location): [] => (diagnostics.error('invalidSetting', message, at), []);
  if (counts.length > MAX_COUNTS) return fail(`An entity can have ${MAX_COUNTS} counts.`, counts[MAX_COUNTS]?.at);
  if (counts.length > 0 && entity.expires) {
    return fail(
      `${entity.name} expires, and nothing would take an expired item out of a count. Remove x-entity.counts: its totals are then read from an index.`,
      counts[0]?.at,
    );
  }
  const owner = entity.owner?.read ? undefined : entity.owner;
  const patterns = counts.flatMap(({ fields }) => {
    for (const named of fields) {
      const { shape } = fieldNamed(entity, named, diagnostics) ?? {};
      if (!shape) return [];
      const relation = entity.relations.get(named.name);
      if (isStored(entity, named.name) && (relation ? !relation.many : isKeyable(shape))) continue;
      return fail(
        `"${named.name}" cannot be counted by: that takes one string, integer, boolean or reference.`,
        named.at,
      );
    }
    const rest = [...new Set(fields.map(({ name }) => name))].filter((name) => name !== owner?.field).sort();
    return [...(!owner || owner.groups.length > 0 ? [rest] : []), ...(owner ? [[owner.field, ...rest]] : [])];
  });
  return patterns.filter((fields, at) => patterns.findIndex((other) => isSameSet(other, fields)) === at);
}

/** A built-in that writes reads consistently throughout, or it might not find the item that it is to change. */
export function markLagging(inferences: Map<string, Inference>, entities: Entities): void {
  if (!entities.all.some(({ settings }) => settings.savings.eventualReads)) return;
  for (const [name, inference] of inferences) {
    const { action } = inference;
    if (action && usesStore(action) && onlyReads(action)) inferences.set(name, { ...inference, mayLag: true });
  }
}

/** Refuses what contradicts `neverDeleted` or `consistentReads`. */
export function checkSavings(
  entity: Entity,
  entities: Entities,
  inferences: ReadonlyMap<string, Inference>,
  diagnostics: Diagnostics,
): void {
  const { neverDeleted, eventualReads }: Savings = entity.settings.savings;
  if (eventualReads && entity.account) {
    const message = `${entity.name} is the account, which each call must find as soon as it exists. Its reads stay consistent.`;
    diagnostics.error('invalidSetting', message, eventualReads);
  }
  if (!neverDeleted) return;
  const fail = (reason: string): void =>
    diagnostics.error('invalidSetting', `${entity.name} is never deleted, but ${reason}`, neverDeleted);
  if (entity.account) fail('it is the account, whose item goes when its user does.');
  if (entity.expires) fail(`it expires by "${entity.expires.field}".`);
  for (const [name, { action }] of inferences) {
    if (action?.entity === entity.name && action.effects.includes('delete'))
      fail(`${name} deletes it. Remove that operation, or give it another x-action.`);
  }
  for (const { field, target, onDelete } of entity.relations.values()) {
    if (onDelete === 'cascade' && !entities.get(target).settings.savings.neverDeleted)
      fail(`deleting its ${target} would delete it. Give "${field}" another rule in x-entity.onDelete.`);
  }
}
