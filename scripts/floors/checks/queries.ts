/** @module The checks of lists and counts. Each answer is compared with the rows that should be in it. */
import { ok } from 'node:assert/strict';
import type { Filter, ListConfig } from '../../../lib/runtime/built-ins/types';
import type { Schema } from '../../../lib/spec/api';
import { compare, expectShown, holds, listDifferences, readContent, readValues, resolveSource } from '../compare';
import { give, makeRow, meet, place } from '../fixtures';
import { expectStatus, pick, type Answer, type Item, type User } from '../http';
import type { Row } from '../table';
import { asCaller, findEntity, nameUser, type BuiltIn, type Check, type Trial } from '../trial';
import { checkDoor, isKeptOut } from './access';
import { reload } from './items';

type Query = BuiltIn<'list' | 'count'>;

export const checkQuery: Check<'list' | 'count'> = async (trial, builtIn) => {
  const { owner, other, send } = trial;
  const { entity, parents, filters, where = [], output } = builtIn.action.config;
  const maker = { user: owner };
  // Rows that a condition, a filter or their owner should rule out.
  await makeRow(trial, entity, { user: other });
  const made = await meet(trial, await makeRow(trial, entity, maker), where, maker);
  const { row, params } = await place(trial, builtIn, made, parents, maker);
  if (!findEntity(trial, entity).model.unique.some((field) => row.model.enums?.[field]))
    await makeRow(trial, entity, maker);

  const isRequired = ({ parameter }: Filter): boolean =>
    builtIn.operation.parameters.some(({ key, required }) => key === parameter && required);
  for (const filter of filters) {
    const { default: fallback } = findSchema(trial, builtIn, filter.parameter);
    if (isRequired(filter) || fallback != null)
      params[filter.parameter] = await chooseValue(trial, builtIn, filter, row);
  }
  if (builtIn.action.kind === 'list') Object.assign(params, choosePage(trial, builtIn, builtIn.action.config));

  const ask = async (user: User, given: Item): Promise<Row[]> => {
    const answer = expectStatus(await send(builtIn, asCaller(builtIn, user), { params: given }), output.status);
    return expectRows(builtIn, answer, await select(trial, builtIn, user, given));
  };
  await checkDoor(trial, builtIn, { params });
  ok(
    (await ask(owner, params)).some(({ id }) => id === row.id),
    `The ${entity} that was made for it is not listed.`,
  );

  const hasPrivateParent = parents.some(
    ({ parent }) => parent && isKeptOut(findEntity(trial, parent.entity).model, builtIn, other, 'read'),
  );
  if (hasPrivateParent) expectStatus(await send(builtIn, other, { params }), 404, 'As a second user');
  else await ask(other, params);

  for (const filter of filters.filter(({ parameter }) => !(parameter in params))) {
    await ask(owner, { ...params, [filter.parameter]: await chooseValue(trial, builtIn, filter, row) });
  }
  if (builtIn.action.kind === 'list') await checkOrder(trial, builtIn, builtIn.action.config, params, ask);
};

async function checkOrder(
  trial: Trial,
  builtIn: Query,
  { order, sorting, paging, output }: ListConfig,
  params: Item,
  ask: (user: User, params: Item) => Promise<Row[]>,
): Promise<void> {
  const expectOrder = async (given: Item, field: string, descending = false): Promise<void> => {
    const values = (await ask(trial.owner, given)).flatMap(({ fields }) => fields[field] ?? []);
    const isSorted = values
      .slice(1)
      .every((value, index) => compare(values[index], value) * (descending ? -1 : 1) <= 0);
    ok(isSorted, `With ${JSON.stringify(given)}, ${field} comes in the order ${values.join(', ')}.`);
  };
  const { sort, direction, fields = [] } = sorting ?? {};
  const fits = (key: string, value: string): boolean => fitsParameter(trial, builtIn, key, value);
  if (order && !sorting) await expectOrder(params, order.field, order.descending);
  for (const field of fields.filter((name) => sort && fits(sort.key, name)).slice(0, 2)) {
    for (const words of direction
      ? [
          ['asc', 'ASC', 'Asc'],
          ['desc', 'DESC', 'Desc'],
        ]
      : [[]]) {
      const word = words.find((one) => direction && fits(direction.key, one));
      if (direction && word === undefined) continue;
      const given = { ...params, [sort?.key ?? '']: field, ...(direction && { [direction.key]: word }) };
      await expectOrder(given, field, /^d/i.test(word ?? ''));
    }
  }
  if (paging.limit && fitsParameter(trial, builtIn, paging.limit.key, 1)) {
    const answer = await trial.send(builtIn, trial.owner, { params: { ...params, [paging.limit.key]: 1 } });
    const items = readContent(output, expectStatus(answer, output.status)) as unknown[];
    ok(items.length <= 1, `A page of one holds ${items.length}: ${answer.summary}`);
  }
}

/** Gives the rows in the order of the answer. */
function expectRows({ action }: Query, answer: Answer, wanted: readonly Row[]): Row[] {
  const { output } = action.config;
  const total = pick(output.body, answer.body, (part) => 'fact' in part && part.fact === 'total');
  ok(total === undefined || Number(total) === wanted.length, `The total should be ${wanted.length}: ${answer.summary}`);
  if (action.kind === 'count') return [...wanted];

  const items = readContent(output, answer) as Item[];
  ok(items.length === wanted.length, `It should list ${wanted.length}, not ${items.length}: ${answer.summary}`);
  const left = new Set(wanted);
  return items.map((item) => {
    const row = [...left].find(({ fields }) => listDifferences(item, fields).length === 0);
    ok(row, `It lists an item that it should not: ${answer.summary}`);
    left.delete(row);
    expectShown(output, answer, row, item);
    return row;
  });
}

/** The rows that this user should get for these parameters. */
async function select(trial: Trial, builtIn: Query, user: User, params: Item): Promise<Row[]> {
  const { entity, parents, filters, where = [] } = builtIn.action.config;
  const findIds = async (target: string, field: string, values: unknown[]): Promise<Row[]> =>
    (await trial.table.list(target)).filter(({ fields }) => holds([fields[field]], 'eq', values));

  // The nearest parent stands for those above it.
  const nearest = parents.slice(
    Math.max(
      0,
      parents.findLastIndex(({ parent }) => parent),
    ),
  );

  async function matches(row: Row): Promise<boolean> {
    const tests = [
      !isKeptOut(row.model, builtIn, user, 'read') ||
        row.fields[row.model.owner?.field ?? ''] === nameUser(user, row.model.owner?.byAccount),
    ];
    for (const { field, parameter, parent, membership } of nearest) {
      const holders = parent && (await findIds(parent.entity, parent.field, [params[parameter]]));
      const [holder] = membership === 'members' ? (holders ?? []) : [];
      const ids = holders?.map(({ id }) => id) ?? [params[parameter]];
      tests.push(holds(await readValues(trial, holder ?? row, field), 'eq', holder ? [row.id] : ids));
    }
    for (const { field, operator, values } of where) {
      tests.push(
        holds(
          await readValues(trial, row, field),
          operator,
          values.map((one) => resolveSource(one, user)),
        ),
      );
    }
    for (const { parameter, field, operator = 'eq', search, target } of filters) {
      const given = [params[parameter] ?? []].flat();
      if (given.length === 0) continue;
      const text = search
        ?.map((name) => row.fields[name] ?? '')
        .join(' ')
        .toLowerCase();
      const wanted = target ? (await findIds(target.entity, target.by, given)).map(({ id }) => id) : given;
      tests.push(
        text?.includes(String(given[0]).toLowerCase()) ?? holds(await readValues(trial, row, field), operator, wanted),
      );
    }
    return tests.every(Boolean);
  }

  const rows: Row[] = [];
  for (const row of await trial.table.list(entity)) if (await matches(row)) rows.push(row);
  return rows;
}

/** A value for a filter that the row passes. Where the row has none that the parameter allows, it is given one. */
async function chooseValue(trial: Trial, builtIn: Query, filter: Filter, stale: Row): Promise<unknown> {
  const { parameter, operator = 'eq', search, target } = filter;
  const field = search?.[0] ?? filter.field;
  const maker = { user: trial.owner };
  const { element } = trial.shapeOf(findSchema(trial, builtIn, parameter));
  let row = await reload(trial, stale);
  const { relations, memberships = [], stamps, id, owner } = row.model;
  const refersTo = [
    ...relations.filter((one) => one.field === field),
    ...memberships.filter(({ name }) => name === field),
  ];
  const isFixed =
    [...stamps, id, owner].some((one) => one?.field === field) ||
    builtIn.action.config.where?.some((one) => one.field === field);

  let [held] = await readValues(trial, row, field);
  const isTime = /^\d{4}-\d\d-\d\d/.test(String(held)) && /^[gl]t/.test(operator);
  const fits = isTime || refersTo.length > 0 || fitsParameter(trial, builtIn, parameter, held);
  if (!isFixed && (held === undefined || !fits)) {
    const { schema } = findEntity(trial, row.model.name).fields.find(({ name }) => name === field) ?? {};
    const own = schema && trial.sample(trial.shapeOf(schema).element);
    const plain = fitsParameter(trial, builtIn, parameter, own) ? own : trial.sample(element);
    const entity = refersTo[0]?.target;
    row = await give(trial, row, field, entity ? (await makeRow(trial, entity, maker)).id : plain, maker);
    [held] = await readValues(trial, row, field);
  }
  if (target) return (await trial.table.get(target.entity, held))?.fields[target.by];
  if (operator === 'ne') return trial.sample(element);
  if (/^[gl]t/.test(operator) && /^\d{4}-\d\d-\d\d/.test(String(held))) {
    const time = new Date(Date.parse(String(held)) + (operator.startsWith('g') ? -2 : 2) * 86_400_000).toISOString();
    return element.schema.format === 'date-time' || (!element.schema.format && String(held).length > 10)
      ? time
      : time.slice(0, 10);
  }
  if (typeof held === 'number' && (operator === 'gt' || operator === 'lt')) return held + (operator === 'gt' ? -1 : 1);
  return held;
}

/** The first page, with room for every row. */
function choosePage(trial: Trial, builtIn: Query, { paging, sorting }: ListConfig): Item {
  const { limit, offset, page } = paging;
  const wanted = [
    [limit, 20],
    [offset, 0],
    [page, page?.first],
    [sorting?.sort, sorting?.fields[0]],
    [sorting?.direction, 'asc'],
  ] as const;
  const isRequired = (key: string): boolean =>
    builtIn.operation.parameters.some((one) => one.required && (one.key === key || key.startsWith(`${one.key}.`)));
  const given = wanted.flatMap(([parameter, value]) =>
    parameter && isRequired(parameter.key) && fitsParameter(trial, builtIn, parameter.key, value)
      ? [[parameter.key, value]]
      : [],
  );
  return Object.fromEntries(given);
}

function findSchema({ shapeOf }: Trial, { operation }: Query, key: string): Schema {
  const parameter = operation.parameters.find((one) => one.key === key);
  if (parameter !== undefined) return parameter.schema;
  const holder = operation.parameters.find((one) => key.startsWith(`${one.key}.`));
  return (holder && shapeOf(holder.schema).properties.get(key.slice(holder.key.length + 1))?.schema) ?? {};
}

function fitsParameter(trial: Trial, builtIn: Query, key: string, value: unknown): boolean {
  const { schema, type } = trial.shapeOf(findSchema(trial, builtIn, key)).element;
  return value !== undefined && !trial.findBreach(schema, type === 'string' ? String(value) : value);
}
