/** @module Which index serves each way of calling a list, by the store's own choice. */
import type { Action } from '../../model/data/types';
import type { Criterion, Filter, ListConfig, QueryConfig } from '../../runtime/built-ins/types';
import type { EntityModel } from '../../store/model';
import { chooseIndex, isRange } from '../../store/query/choose-index';
import type { Condition, Order } from '../../store/query/types';
import { comparesWithNull } from '../../model/data/actions/criteria';

export interface QueryReport {
  /** The parameter or the sort that makes this case. Absent for a call with no optional parameter. */
  readonly given?: string;
  /** The index that is read, or `membership`. */
  readonly index: string;
  /** Whether it reads only what it returns, more than that, or every item of the entity. */
  readonly reads: 'matches' | 'more' | 'everything';
  /** The entry of `x-entity.indexes` that would make it read less. */
  readonly fix?: string;
}

export function describeQueries(action: Action, entity: EntityModel): QueryReport[] | undefined {
  if (!action.query) return undefined;
  const config: QueryConfig & Partial<ListConfig> = action.config as QueryConfig;
  const toCondition = ({
    field,
    operator = 'eq',
    search,
  }: Pick<Filter, 'field' | 'operator' | 'search'> | (Criterion & { search?: never })): Condition => {
    const isMembership = !search && !entity.fields?.includes(field);
    const [via = field] = field.split('.');
    if (isMembership)
      return via === field ? { field, operator: 'in', values: [] } : { field: via, operator: 'eq', values: [] };
    const isElement =
      operator === 'contains' &&
      entity.indexes.some(({ fields }) => fields.includes(field)) &&
      entity.arrays?.includes(field);
    return { field, operator: search ? 'search' : isElement ? 'eq' : operator, values: [] };
  };
  const always: Condition[] = [
    ...(entity.owner && entity.owner.read !== 'all' ? [toCondition({ field: entity.owner.field })] : []),
    ...action.query.fixed.map((field) => ({ ...toCondition({ field }), selective: true })),
    ...config.parents
      .filter(({ membership }) => membership)
      .map(({ field }): Condition => ({ field, operator: 'in', values: [] })),
    ...(config.where ?? []).map((one): Condition =>
      comparesWithNull(one) ? { field: one.field, operator: 'absent', values: [] } : toCondition(one),
    ),
  ];
  // Without spare indexes, a list may have an index only for the parameters that it requires.
  const describe = (given: string | undefined, conditions: Condition[], order?: Order): QueryReport[] => {
    const isGiven = (name: string): boolean => conditions.some((one) => one.field === name && one.operator === 'eq');
    const isServed = entity.indexes.some(({ fields, filling }) => !filling && fields.every(isGiven));
    return isServed ? [{ ...(given !== undefined && { given }), ...describeQuery(entity, conditions, order) }] : [];
  };
  // A caller's private rows all have the same owner.
  const constant = entity.owner?.read === 'all' ? undefined : entity.owner?.field;
  const sorts = config.sorting?.sort ? config.sorting.fields.filter((field) => field !== constant) : [];
  return [
    ...describe(undefined, always, config.order),
    ...config.filters.flatMap((filter) => describe(filter.parameter, [...always, toCondition(filter)], config.order)),
    ...sorts.flatMap((field) => describe(`sort by ${field}`, always, { field })),
  ];
}

function describeQuery(entity: EntityModel, conditions: readonly Condition[], order: Order | undefined): QueryReport {
  const { index, sort } = chooseIndex(entity, { conditions, order, builtIn: true });
  if (conditions.some(({ operator }) => operator === 'in')) {
    const isPlain = conditions.length === 1 && (order?.field ?? entity.id.field) === entity.id.field;
    return { index: 'membership', reads: isPlain ? 'matches' : 'more' };
  }
  const isBound = (one: Condition): boolean => isRange(one) && one.field === (index.sort ?? entity.id.field);
  const left = conditions.filter(
    (one) => !isBound(one) && !(one.operator === 'eq' && index.fields.includes(one.field)),
  );
  const name = index.slot > 0 ? `gsi${index.slot}` : 'links';
  if (left.length === 0 && sort === index.sort) return { index: name, reads: 'matches' };

  const isOwner = (field: string): boolean => field === entity.owner?.field && entity.owner.read !== 'all';
  const equal = conditions
    .filter(({ field, operator }) => operator === 'eq' && !isOwner(field))
    .map(({ field }) => field);
  const wanted = order?.field ?? conditions.find(isRange)?.field;
  const sortBy = wanted === entity.id.field || equal.includes(wanted ?? '') ? undefined : wanted;
  const members = [
    equal.length > 0 && `fields: [${[...new Set(equal)].join(', ')}]`,
    sortBy && `sort: ${sortBy}`,
  ].filter(Boolean);
  const helps = left.some(({ operator }) => operator === 'eq') || (wanted !== undefined && sortBy !== index.sort);
  const isWhole = index.fields.length === 0 && !conditions.some(isBound);
  return {
    index: name,
    reads: isWhole ? 'everything' : 'more',
    fix: helps && members.length > 0 ? `{ ${members.join(', ')} }` : undefined,
  };
}
