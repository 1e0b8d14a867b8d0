/** @module The indexes that an entity should have, in order of need. */
import type { ListConfig } from '../../runtime/built-ins/types';
import type { Diagnostics } from '../../spec/diagnostics';
import type { IndexModel } from '../../store/model';
import type { IndexWish } from '../layout/types';
import { fieldNamed, type Entity } from './entities/entity';
import { innermost } from './entities/parents';
import { byText } from './shapes/names';
import { isKeyable } from './shapes/shape';

export function indexWishes(entity: Entity, lists: readonly ListConfig[], diagnostics: Diagnostics): IndexWish[] {
  const { owner, relations, fields } = entity;
  const wishes = new Map<string, IndexWish>();
  const wish = (need: IndexWish['need'], names: readonly string[], sort?: string): void => {
    const rest = [...new Set(names)].filter((name) => name !== owner?.field);
    const seesAll = !owner || owner.groups.length > 0 || rest.length === 0;
    for (const variant of [...(seesAll ? [rest] : []), ...(owner ? [[owner.field, ...rest]] : [])]) {
      const key = JSON.stringify(variant.toSorted(byText));
      if (!wishes.has(key)) wishes.set(key, { fields: variant, sort, need });
    }
  };
  const isSingle = (name: string): boolean =>
    relations.has(name) ? !relations.get(name)!.many : isKeyable(fields.get(name)!.shape);
  const inOrder = (patterns: string[][]): string[][] =>
    patterns.sort((a, b) => a.length - b.length || byText(a.join(), b.join()));

  const stated = statedIndexes(entity, isSingle, diagnostics);
  wish('always', [], stated.find((index) => index.fields.length === 0)?.sort);
  for (const index of stated) wish('always', index.fields, index.sort);
  for (const scope of inOrder(lists.map(scopeFields))) wish('always', scope);
  const filters = lists.flatMap((list) => {
    const scope = scopeFields(list);
    const usable = list.filters.filter(({ field }) => isSingle(field) || (relations.has(field) && scope.length === 0));
    return usable.map(({ field }) => [...scope, field]);
  });
  for (const pattern of inOrder(filters)) wish('filter', pattern);
  for (const field of [...relations.keys()].sort()) wish('reference', [field]);
  for (const field of Object.keys(enumsOf(entity)).sort()) wish('enum', [field]);
  return [...wishes.values()];
}

/** The values of each field that has a fixed choice of them. */
export function enumsOf({ fields, id }: Entity): Record<string, (string | number | boolean)[]> {
  const entries = [...fields.values()].flatMap(({ name, shape }) => {
    const values = shape.schema.enum?.filter((value) => value !== null) ?? [];
    return values.length > 1 && isKeyable(shape) && name !== id.field ? [[name, values]] : [];
  });
  return Object.fromEntries(entries);
}

/** The indexes that a list can query, the narrowest first. The store adds the owner itself. */
export function indexesFor(list: ListConfig, entity: Entity, indexes: readonly IndexModel[]): string[][] {
  const scope = scopeFields(list);
  const given = new Set([...scope, ...list.filters.map(({ field }) => field)]);
  const owner = entity.owner?.field;
  const has = (fields: readonly string[]): boolean =>
    indexes.some(
      (index) => index.fields.length === fields.length && fields.every((field) => index.fields.includes(field)),
    );
  const always = scope.filter((field) => field !== owner);
  const narrower = indexes
    .filter(({ fields }) => owner === undefined || fields.includes(owner))
    .map(({ fields }) => fields.filter((field) => field !== owner))
    .filter((fields) => !entity.owner?.groups.length || has(fields))
    .filter(
      (fields) =>
        fields.length > always.length &&
        fields.every((field) => given.has(field)) &&
        always.every((field) => fields.includes(field)),
    );
  // A reference or a free value picks out fewer items than one of a handful of choices.
  const breadth = (fields: readonly string[]): number =>
    fields.filter(
      (name) => entity.fields.get(name)!.shape.schema.enum ?? entity.fields.get(name)!.shape.type === 'boolean',
    ).length;
  return [...narrower.sort((a, b) => b.length - a.length || breadth(a) - breadth(b)), always];
}

function scopeFields({ scopes }: ListConfig): string[] {
  return innermost(scopes).map(({ field }) => field);
}

function statedIndexes(
  entity: Entity,
  isSingle: (field: string) => boolean,
  diagnostics: Diagnostics,
): Omit<IndexWish, 'need'>[] {
  const seen = new Set<string>();
  return (entity.settings?.indexes ?? []).flatMap(({ fields, sort, at }) => {
    const fail = (message: string, place = at): [] => (diagnostics.error('invalidSetting', message, place), []);
    if ([...fields, ...(sort ? [sort] : [])].filter((field) => !fieldNamed(entity, field, diagnostics)).length > 0)
      return [];
    const odd = fields.find(({ name }) => !isSingle(name) && !(entity.relations.has(name) && fields.length === 1));
    if (odd)
      return fail(
        `"${odd.name}" cannot be indexed: that takes a string, an integer, a boolean or a relation, and an array of references only alone.`,
        odd.at,
      );
    const shape = sort && entity.fields.get(sort.name)!.shape;
    if (shape && !isKeyable(shape) && shape.type !== 'number')
      return fail(`"${sort.name}" cannot order an index: that takes a string, a number or a boolean.`, sort.at);
    const names = fields.map(({ name }) => name);
    const key = JSON.stringify(names.toSorted(byText));
    if (seen.has(key)) return fail(`${entity.name} already has an index on these fields.`);
    seen.add(key);
    return [{ fields: names, sort: sort?.name }];
  });
}
