/** @module The indexes that an entity should have, in order of need. */
import type { ListConfig } from '../../runtime/built-ins/types';
import type { Diagnostics } from '../../spec/diagnostics';
import type { IndexModel } from '../../store/model';
import { isSameSet } from '../layout/derive';
import type { IndexWish } from '../layout/types';
import { fieldNamed, type Entity } from './entities/entity';
import { innermost } from './entities/parents';
import { byText } from './shapes/names';
import { isKeyable, type Shape } from './shapes/shape';

type Choice = string | number | boolean;

export function indexWishes(entity: Entity, lists: readonly ListConfig[], diagnostics: Diagnostics): IndexWish[] {
  const { owner, relations } = entity;
  const wishes: IndexWish[] = [];
  const wish = (need: IndexWish['need'], names: readonly string[], sort?: string): void => {
    const rest = [...new Set(names)].filter((name) => name !== owner?.field);
    const isShared = !owner || owner.groups.length > 0 || (rest.length === 0 && sort === undefined);
    for (const fields of [...(isShared ? [rest] : []), ...(owner ? [[owner.field, ...rest]] : [])]) {
      const serves = (other: IndexWish): boolean =>
        isSameSet(other.fields, fields) && (sort === undefined || other.sort === sort);
      if (!wishes.some(serves)) wishes.push({ fields, sort, need });
    }
  };
  const inOrder = (patterns: string[][]): string[][] =>
    patterns.sort((a, b) => a.length - b.length || byText(a.join(), b.join()));
  const filters = lists.flatMap((list) => list.filters.map(({ field }) => [...scopeFields(list), field]));

  // Whatever else comes and goes, this index holds every item, and can answer for one that is still filling.
  wish('always', []);
  for (const { fields, sort } of statedIndexes(entity, diagnostics)) wish('always', fields, sort);
  for (const scope of inOrder(lists.map(scopeFields))) wish('always', scope);
  for (const pattern of inOrder(filters)) if (!unindexable(entity, pattern)) wish('filter', pattern);
  for (const field of [...relations.keys()].sort()) wish('reference', [field]);
  for (const { name, shape } of [...entity.fields.values()].sort((a, b) => byText(a.name, b.name))) {
    if (shape.type !== 'boolean' && choicesOf(shape).length > 1 && name !== entity.id.field) wish('enum', [name]);
  }
  return wishes;
}

/** The values of each indexed field that has a fixed choice of them. */
export function enumsOf({ fields, owner }: Entity, indexes: readonly IndexModel[]): Record<string, Choice[]> {
  const patterns = indexes.map((index) => index.fields.filter((field) => field !== owner?.field));
  const entries = patterns.flatMap(([field, ...others]) =>
    field === undefined || others.length > 0 ? [] : [[field, choicesOf(fields.get(field)!.shape)] as const],
  );
  return Object.fromEntries(entries.filter(([, choices]) => choices.length > 0));
}

/** The indexes that a list can query, the narrowest first. The store adds the owner itself. */
export function indexesFor(list: ListConfig, { owner, fields }: Entity, indexes: readonly IndexModel[]): string[][] {
  const scope = scopeFields(list).filter((field) => field !== owner?.field);
  const given = new Set([...scope, ...list.filters.map(({ field }) => field)]);
  // The store makes up for an index that is still filling, unless it has to keep that index's order.
  const complete = indexes.filter(({ filling, sort }) => !filling || sort === undefined);
  const has = (pattern: readonly string[]): boolean => complete.some((index) => isSameSet(index.fields, pattern));
  const isUsable = (pattern: readonly string[]): boolean =>
    (!owner || has([owner.field, ...pattern])) && (owner?.groups.length === 0 || has(pattern));
  const narrower = complete
    .map((index) => index.fields.filter((field) => field !== owner?.field))
    .filter((pattern) => pattern.length > scope.length && scope.every((field) => pattern.includes(field)))
    .filter((pattern) => pattern.every((field) => given.has(field)) && isUsable(pattern));
  // A reference or a free value picks out fewer items than one of a handful of choices.
  const breadth = (pattern: readonly string[]): number =>
    pattern.filter((field) => choicesOf(fields.get(field)!.shape).length > 0).length;
  return [...narrower.sort((a, b) => b.length - a.length || breadth(a) - breadth(b)), isUsable(scope) ? scope : []];
}

function choicesOf(shape: Shape): Choice[] {
  const values = shape.schema.enum ?? (shape.type === 'boolean' ? [true, false] : []);
  return isKeyable(shape) ? (values.filter((value) => value !== null && typeof value !== 'bigint') as Choice[]) : [];
}

/** The field that keeps a pattern from being an index, if there is one. */
function unindexable({ relations, fields }: Entity, pattern: readonly string[]): string | undefined {
  const [, secondArray] = pattern.filter((field) => relations.get(field)?.many);
  return secondArray ?? pattern.find((field) => !relations.has(field) && !isKeyable(fields.get(field)!.shape));
}

function scopeFields({ scopes }: ListConfig): string[] {
  return innermost(scopes).map(({ field }) => field);
}

function statedIndexes(entity: Entity, diagnostics: Diagnostics): Pick<IndexWish, 'fields' | 'sort'>[] {
  return (entity.settings?.indexes ?? []).flatMap(({ fields, sort, at }) => {
    const found = [...fields, ...(sort ? [sort] : [])].map((field) => fieldNamed(entity, field, diagnostics));
    if (found.includes(undefined)) return [];
    const names = fields.map(({ name }) => name);
    const odd = unindexable(entity, names);
    const order = sort && entity.fields.get(sort.name)!.shape;
    if (odd !== undefined) {
      const message = `"${odd}" cannot be indexed: an index takes strings, integers, booleans and references, at most one of them an array.`;
      diagnostics.error('invalidSetting', message, at);
    } else if (order && !isKeyable(order) && order.type !== 'number') {
      const message = `"${sort.name}" cannot order an index: that takes a string, a number or a boolean.`;
      diagnostics.error('invalidSetting', message, sort.at);
    } else return [{ fields: names, sort: sort?.name }];
    return [];
  });
}
