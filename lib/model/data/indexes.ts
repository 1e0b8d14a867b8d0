/** @module The indexes that an entity should have, in order of need. */

import type { QueryConfig } from '../../runtime/built-ins/types';
import type { Api } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import type { IndexModel } from '../../store/model';
import { isSameSet } from '../layout/indexes';
import type { IndexRequest } from '../layout/types';
import { fieldNamed, isStored, type Entities, type Entity } from './entities/entity';
import type { Inference, QueryFields } from './types';
import { byText } from './conventions/names';
import { isKeyable, type Shape } from './shapes/shape';

type Choice = string | number | boolean;

export interface ListQuery extends QueryFields {
  /** Those of `filters` whose parameters every call must send. */
  readonly required: readonly string[];
}

/** How each built-in list or count selects the items of an entity. */
export function listQueries(entity: Entity, api: Api, inferences: ReadonlyMap<string, Inference>): ListQuery[] {
  return api.operations.flatMap(({ name, parameters }) => {
    const { action } = inferences.get(name) ?? {};
    if (action?.entity !== entity.name || !action.query) return [];
    const required = (action.config as QueryConfig).filters
      .filter(({ operator = 'eq', search }) => operator === 'eq' && !search)
      .filter(({ parameter }) => parameters.some(({ key, required }) => required && key === parameter))
      .map(({ field }) => field);
    return [{ ...action.query, required: action.query.filters.filter((field) => required.includes(field)) }];
  });
}

export function requestIndexes(
  entity: Entity,
  queries: readonly ListQuery[],
  entities: Entities,
  diagnostics: Diagnostics,
  hasSpares = !entity.settings.savings.noSpareIndexes,
): IndexRequest[] {
  const { relations } = entity;
  // Where all may read, the owner is a field like any other.
  const owner = entity.owner?.read ? undefined : entity.owner;
  const listsAll = hasSpares || isReachedBySet(entity, entities);
  const requests: IndexRequest[] = [];
  const request = (need: IndexRequest['need'], names: readonly string[], sort?: string, isLate = false): void => {
    const rest = [...new Set(names)].filter((name) => name !== owner?.field && (isLate || name !== owner?.inheritedAs));
    const isShared = !owner || owner.groups.length > 0 || (listsAll && rest.length === 0 && sort === undefined);
    for (const fields of [...(isShared ? [rest] : []), ...(owner ? [[owner.field, ...rest]] : [])]) {
      const serves = (other: IndexRequest): boolean =>
        isSameSet(other.fields, fields) && (sort === undefined || other.sort === sort);
      if (!requests.some(serves)) requests.push({ fields, sort, need });
    }
  };
  // Without a layout file this order decides the slots, so a renamed field sorts under its first name.
  const firstName = (name: string): string =>
    [...entity.renamed].findLast(([, current]) => current === name)?.[0] ?? name;
  const inOrder = (patterns: string[][]): string[][] =>
    patterns.sort((a, b) => a.length - b.length || byText(a.map(firstName).join(), b.map(firstName).join()));
  const filters = queries.flatMap(({ fixed, where, filters: given }) => [
    ...(hasSpares ? [[...fixed, ...where]] : []),
    ...given.map((field) => [...fixed, ...where, field]),
  ]);
  // Without spares, the index that a list can always use is the narrowest that every call has values for.
  const toLeast = ({ fixed, where, required }: ListQuery): string[] => {
    const narrower = [...required.map((field) => [...fixed, ...where, field]), [...fixed, ...where]];
    return (!hasSpares && narrower.find((pattern) => !unindexable(entity, pattern))) || [...fixed];
  };

  // Whatever else comes and goes, this index holds every item, and can answer for one that is still filling.
  if (listsAll) request('always', []);
  const stated = statedIndexes(entity, diagnostics);
  for (const { fields, sort } of stated) request('always', fields, sort);
  for (const fields of inOrder(queries.map(toLeast))) request('always', fields);
  for (const pattern of inOrder(filters)) if (!unindexable(entity, pattern)) request('filter', pattern);
  for (const pattern of inOrder([...relations.keys()].map((field) => [field]))) request('reference', pattern);
  if (entity.owner?.read && !entity.account) request('reference', [entity.owner.field]);
  for (const { name, shape } of [...entity.fields.values()].sort((a, b) =>
    byText(firstName(a.name), firstName(b.name)),
  )) {
    if (shape.type !== 'boolean' && listChoices(shape).length > 1 && name !== entity.id.field && isStored(entity, name))
      request('enum', [name]);
  }
  // Stated indexes on a field that has taken the owner's name come last, so that the others keep the slots of 0.1.0.
  for (const { fields, sort } of stated.filter((index) => index.fields.includes(owner?.inheritedAs ?? ''))) {
    request('always', fields, sort, true);
  }
  return requests.filter(({ need }) => hasSpares || need === 'always' || need === 'filter');
}

/** A query by a membership falls back on the index of all items. */
function isReachedBySet({ name, memberships }: Entity, entities: Entities): boolean {
  const all = entities.all.flatMap((holder) => [...holder.memberships.values()]);
  return memberships.size > 0 || all.some(({ target }) => target === name);
}

/** The values of each indexed field that has a fixed choice of them. */
export function listEnums(
  { fields, owner }: Entity,
  indexes: readonly Pick<IndexModel, 'fields'>[],
): Record<string, Choice[]> {
  const patterns = indexes.map((index) => index.fields.filter((field) => field !== owner?.field));
  const entries = patterns.flatMap(([field, ...others]) =>
    field === undefined || others.length > 0 ? [] : [[field, listChoices(fields.get(field)!.shape)] as const],
  );
  return Object.fromEntries(entries.filter(([, choices]) => choices.length > 0));
}

function listChoices(shape: Shape): Choice[] {
  const values = shape.schema.enum ?? (shape.type === 'boolean' ? [true, false] : []);
  return isKeyable(shape) ? (values.filter((value) => value !== null && typeof value !== 'bigint') as Choice[]) : [];
}

/** The field that keeps a pattern from being an index, if there is one. Only a stated index takes an array of values. */
function unindexable({ relations, fields }: Entity, pattern: readonly string[], isStated = false): string | undefined {
  const [, secondArray] = pattern.filter((field) => fields.get(field)?.shape.type === 'array');
  const isKey = (shape: Shape | undefined): boolean =>
    shape !== undefined && isKeyable(isStated ? shape.element : shape);
  return secondArray ?? pattern.find((field) => !relations.has(field) && !isKey(fields.get(field)?.shape));
}

function statedIndexes(entity: Entity, diagnostics: Diagnostics): Pick<IndexRequest, 'fields' | 'sort'>[] {
  return entity.settings.indexes.flatMap(({ fields, sort, at }) => {
    const found = [...fields, ...(sort ? [sort] : [])].map((field) => fieldNamed(entity, field, diagnostics));
    if (found.includes(undefined)) return [];
    const names = fields.map(({ name }) => name);
    const odd = unindexable(entity, names, true);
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
