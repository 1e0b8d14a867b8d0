/** @module The calls that only read. */
import { checkedId, readJoining, show, type Joining } from './calls';
import { StoreError } from './errors';
import { join } from './join';
import { uniqueAddress, type Address, type Id } from './keys';
import type { EntityModel } from './model';
import { listClaims, readHolder, type Row } from './rows';
import { checkCaller, nameCaller, entityNamed, type StoreContext } from './context';
import { getItems } from './table';
import type { FindOptions, Listing, PageOptions } from './types';
import { getField, type Fields, type Scalar } from './values';
import { getMemberships } from './features';
import { toListing, type Listed, type ListingSource } from './listing';
import { countRows, findRows, readRows, type ReadRow } from './query/run';
import { readValue, readWhere } from './query/where';
import { newUnitOfWork, visibleRowAt, type UnitOfWork } from './unit-of-work';
import { compileMatcher } from './query/match';
import { equals, type Condition, type Order } from './query/types';
import { loadRows, storedId } from './lookup';

export async function getRows(work: UnitOfWork, entity: EntityModel, ids: readonly unknown[]): Promise<Row[]> {
  const keys = ids.map((id) => ({ entity, id: checkedId(work.context, entity, id) }));
  await loadRows(work, keys);
  return keys.flatMap((key) => visibleRowAt(work, entity, storedId(work, key)) ?? []);
}

export async function getMany(
  context: StoreContext,
  entity: EntityModel,
  ids: readonly unknown[],
  options?: Joining,
): Promise<Fields[]> {
  const work = newUnitOfWork(context);
  return join(work, await getRows(work, entity, ids), readJoining(entity, options));
}

export async function getBy(
  context: StoreContext,
  entity: EntityModel,
  field: string,
  value: unknown,
  options?: Joining,
): Promise<Fields | undefined> {
  if (field === entity.id.field) return (await getMany(context, entity, [value], options))[0];
  const work = newUnitOfWork(context);
  const rows = await getRows(work, entity, await findHolders(context, entity, field, [value]));
  // The holder may have given the value up between the two reads.
  const matches = compileMatcher(entity, [equals(field, value)]);
  const row = rows.find(({ fields }) => matches(fields));
  return row && show(work, row, options);
}

/** The ids of the rows that hold these values of a unique field, whoever owns them. */
export async function findHolders(
  context: StoreContext,
  entity: EntityModel,
  field: string,
  given: readonly unknown[],
): Promise<Id[]> {
  checkCaller(context, entity);
  if (!entity.unique.includes(field)) {
    throw new StoreError('invalidValue', `${field} is not a unique field of ${entity.name}.`, field);
  }
  const values = given.map((value) => readValue(context, entity, field, value));
  const owner = nameCaller(context, entity.owner?.byAccount);
  const isAsSent = (address: Address, value: Scalar): boolean => address === uniqueAddress(entity, { field, value });
  // Two older rows may hold equal values in different spellings. Each is found by its own.
  const claims = values.map((value) =>
    listClaims(entity, field, value, owner).toSorted((a, b) => Number(isAsSent(b, value)) - Number(isAsSent(a, value))),
  );
  const items = await getItems(context, claims.flat());
  const found = claims.map((addresses) => addresses.map((address) => items.get(address)).find(Boolean));
  const ids = found.flatMap((item) => (item ? [readHolder(item)] : []));

  const unfound = values.filter((_, position) => !found[position]);
  if (unfound.length === 0 || !entity.unclaimed?.includes(field)) return ids;
  const own = entity.owner && entity.uniquePerOwner?.includes(field) ? [equals(entity.owner.field, owner ?? '')] : [];
  const query = { conditions: [equals(field, ...unfound), ...own], order: { byId: true } };
  for await (const { id } of findRows(context, entity, query)) ids.push(id);
  return ids;
}

export function listing(
  context: StoreContext,
  entity: EntityModel,
  getConditions: () => Condition[] | Promise<Condition[]>,
  options: FindOptions & Joining = {},
): Listing<Fields> {
  const source: ListingSource<ReadRow, Fields> = {
    async *read(page) {
      yield* readRows(context, entity, { conditions: await getConditions(), order: readOrder(entity, options), page });
    },
    show: (rows) => join(newUnitOfWork(context), rows, readJoining(entity, options)),
    count: async () => countRows(context, entity, { conditions: await getConditions() }),
  };
  return toListing(source, options);
}

function readOrder({ name, fields }: EntityModel, { order, sort, descending }: FindOptions): Order {
  const field = order?.replace(/^-/, '') ?? sort;
  if (field === undefined || !fields || fields.includes(field))
    return { field, descending: descending ?? order?.startsWith('-') };
  throw new StoreError('invalidValue', `${name} has no field ${field} to sort by.`, field);
}

/** The members of one item: users by their `sub`, or else items. */
export function listMembers(
  context: StoreContext,
  entity: EntityModel,
  id: unknown,
  name: string,
  options?: PageOptions,
): Listing<unknown> {
  const memberships = getMemberships(context, entity);
  const findId = async (): Promise<Id> => {
    const [row] = await getRows(newUnitOfWork(context), entity, [id]);
    if (!row) throw new StoreError('notFound', `That ${entity.name} does not exist.`);
    return row.id;
  };
  const target = entity.memberships?.find((one) => one.name === name)?.target;
  if (target !== undefined) {
    const getConditions = async (): Promise<Condition[]> => [
      memberships.memberOf(context, entity, await findId(), name),
    ];
    return listing(context, entityNamed(context, target), getConditions, options);
  }
  const source: ListingSource<Listed & { readonly id: Id }, Id> = {
    async *read(page) {
      yield* memberships.readUsers(context, entity, await findId(), name, page);
    },
    show: async (users) => users.map((user) => user.id),
    count: async () => memberships.count(context, entity, await findId(), name),
  };
  return toListing(source, options);
}

export async function count(context: StoreContext, entity: EntityModel, where?: object): Promise<number> {
  return countRows(context, entity, { conditions: readWhere(context, entity, where) });
}

export async function countBy(
  context: StoreContext,
  entity: EntityModel,
  field: string,
): Promise<Record<string, number>> {
  const values = getField(entity.enums, field);
  if (!Array.isArray(values)) {
    throw new StoreError('invalidValue', `${field} is not an indexed enum of ${entity.name}.`, field);
  }
  const counts = values.map(async (value) => [String(value), await count(context, entity, { [field]: value })]);
  return Object.fromEntries(await Promise.all(counts));
}
