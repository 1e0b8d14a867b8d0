/** @module Chooses the index and the partitions that answer a query. */
import { StoreError } from './errors';
import { toId } from './ids';
import { indexPartition, part } from './keys';
import type { EntityModel, IndexModel } from './model';
import { checkCaller, entityNamed, isConfined, relationAt, type Scope } from './scope';
import { checkScalar, fieldOf, isObject, isScalar, type Fields, type Scalar } from './values';

const MAX_PARTITIONS = 1000;

export interface Criteria {
  /** By field: one value, or an array of which any may match. */
  readonly where?: object;
  /** The `sort` of the index to use. */
  readonly sort?: string;
  /** Prefer an index without a `sort`, which holds every item even while a newer one is filling. */
  readonly byId?: boolean;
}

export interface Search {
  readonly index: IndexModel;
  readonly partitions: readonly string[];
  /** Whether the partitions hold links, whose rows must be fetched. */
  readonly linked: boolean;
  /** Whether each entry of the partitions is one match, so that DynamoDB can count them. */
  readonly exact: boolean;
  /** The same for every way of asking the same question. */
  readonly identity: unknown;
  readonly matches: (fields: Fields) => boolean;
}

export function planSearch(scope: Scope, entity: EntityModel, criteria: Criteria): Search {
  checkCaller(scope, entity);
  const wanted = readWhere(scope, entity, criteria.where ?? {});
  const asked = [...wanted.keys()];
  if (entity.owner && isConfined(scope, entity)) {
    const sub = scope.caller!.sub;
    const owners = [...(wanted.get(entity.owner.field) ?? [[part(sub), sub] as const])];
    wanted.set(entity.owner.field, new Map(owners.filter(([, owner]) => owner === sub)));
  }
  const index = chooseIndex(entity, asked, [...wanted.keys()], criteria);

  const valueLists = index.fields.map((field) => [...wanted.get(field)!.values()]);
  const combinations = valueLists.reduce((count, values) => count * values.length, 1);
  if (combinations * entity.shards > MAX_PARTITIONS) {
    throw new StoreError('tooLarge', `The query has too many values: its limit is ${MAX_PARTITIONS} index partitions.`);
  }
  const partitions = valueLists
    .reduce<Scalar[][]>((rows, values) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]])
    .flatMap((row) => Array.from({ length: entity.shards }, (_, shard) => indexPartition(entity, index, row, shard)));
  const via = index.fields.find((field) => relationAt(entity, field)?.many);
  return {
    index,
    partitions,
    linked: via !== undefined,
    exact: index.fields.length === wanted.size && (via === undefined || wanted.get(via)?.size === 1),
    identity: [
      entity.key,
      index.sort,
      [...wanted].map(([field, values]) => [field, ...[...values.keys()].sort()]).sort(),
    ],
    matches: (fields) =>
      [...wanted].every(([field, values]) => [fieldOf(fields, field)].flat().some((value) => values.has(part(value)))),
  };
}

/** The distinct values of each field, by their form in keys. */
function readWhere(scope: Scope, entity: EntityModel, where: object): Map<string, Map<string, Scalar>> {
  if (!isObject(where)) throw new StoreError('invalidValue', 'A query must be an object of fields and values.');
  const read = (field: string, value: unknown): Scalar => {
    const relation = relationAt(entity, field);
    if (relation) return toId(entityNamed(scope, relation.target), value, field);
    // Dropping an undefined value instead would widen the query in silence.
    if (!isScalar(value)) throw new StoreError('invalidValue', `${field} needs a string, number or boolean.`, field);
    checkScalar(value, [field]);
    return value;
  };
  return new Map(
    Object.entries(where).map(([field, given]) => {
      const values = [given].flat().map((value) => read(field, value));
      return [field, new Map(values.map((value) => [part(value), value]))];
    }),
  );
}

/** `asked` are the caller's fields; `known` adds the owner field where the store supplies it. */
function chooseIndex(entity: EntityModel, asked: string[], known: string[], { sort, byId }: Criteria): IndexModel {
  const rank = (index: IndexModel): number => (index.filling ? 2 : 0) + Number((index.sort === undefined) !== !!byId);
  const on = (fields: readonly string[]): IndexModel | undefined =>
    entity.indexes
      .filter((index) => index.fields.length === fields.length && fields.every((field) => index.fields.includes(field)))
      .filter((index) => sort === undefined || index.sort === sort)
      .sort((a, b) => rank(a) - rank(b))[0];
  const index = on(known) ?? on(asked);
  if (index && (!index.filling || index.sort !== undefined)) return index;

  // Reading a wider index and filtering is slow but complete. That beats an index with items still missing from it,
  // and it lets an unrestricted store search rows that are indexed only under their owners.
  const declared = index ?? (entity.owner && on([...new Set([entity.owner.field, ...asked])]));
  const wider = entity.indexes
    .filter((other) => !other.filling && (sort === undefined || other.sort === sort))
    .filter(({ fields }) => fields.every((field) => field === entity.owner?.field && known.includes(field)))
    .sort((a, b) => b.fields.length - a.fields.length)[0];
  const chosen = declared && (wider ?? index);
  if (chosen) return chosen;
  const pattern = `${asked.join(' and ') || 'all items'}${sort === undefined ? '' : ` sorted by ${sort}`}`;
  throw new StoreError('invalidValue', `${entity.name} has no index for ${pattern}.`, asked[0]);
}
