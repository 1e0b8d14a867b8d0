/** @module The calls that only read. */
import { checkedId } from './calls';
import { StoreError } from './errors';
import { join } from './join';
import { entityAddress, part, uniqueAddress, type Id } from './keys';
import type { EntityModel } from './model';
import { holderOf, type Row } from './rows';
import { checkCaller, type Scope } from './scope';
import { getItems } from './table';
import type { Listing, ListOptions, Page } from './types';
import { checkScalar, fieldOf, isScalar, type Fields } from './values';
import { chunks, count, walk, type FoundRow } from './walk';
import { load, newWork, visibleRowAt, type Work } from './work';

const DEFAULT_LIMIT = 100;

export async function getRows(work: Work, entity: EntityModel, given: readonly unknown[]): Promise<Row[]> {
  const ids = given.map((id) => checkedId(work.scope, entity, id));
  await load(
    work,
    ids.map((id) => entityAddress(entity, id)),
  );
  return ids.flatMap((id) => visibleRowAt(work, entity, id) ?? []);
}

export async function getMany(scope: Scope, entity: EntityModel, ids: readonly unknown[]): Promise<Fields[]> {
  const work = newWork(scope);
  return join(work, await getRows(work, entity, ids));
}

export async function getBy(
  scope: Scope,
  entity: EntityModel,
  field: string,
  value: unknown,
): Promise<Fields | undefined> {
  if (field === entity.id.field) return (await getMany(scope, entity, [value]))[0];
  const work = newWork(scope);
  const rows = await getRows(work, entity, await holders(scope, entity, field, [value]));
  // The holder may have given the value up between the two reads.
  const holding = rows.filter(({ fields }) => part(fieldOf(fields, field)) === part(value));
  return (await join(work, holding))[0];
}

/** The ids of the rows that hold these values of a unique field, whoever owns them. */
export async function holders(
  scope: Scope,
  entity: EntityModel,
  field: string,
  values: readonly unknown[],
): Promise<Id[]> {
  checkCaller(scope, entity);
  if (!entity.unique.includes(field)) {
    throw new StoreError('invalidValue', `${field} is not a unique field of ${entity.name}.`, field);
  }
  const addresses = values.map((value) => {
    if (!isScalar(value)) throw new StoreError('invalidValue', `${field} needs a string, number or boolean.`, field);
    checkScalar(value, [field]);
    return uniqueAddress(entity, field, value);
  });
  const items = await getItems(scope, addresses);
  return addresses.filter((address) => items.has(address)).map((address) => holderOf(items.get(address)!));
}

export function listing(scope: Scope, entity: EntityModel, where: object, options: ListOptions = {}): Listing<Fields> {
  const { limit = DEFAULT_LIMIT, cursor, descending, sort } = options;
  const rows = (): AsyncGenerator<FoundRow, void> => {
    if (!Number.isInteger(limit) || limit < 1) {
      throw new StoreError('invalidValue', 'limit must be a whole number from 1 up.', 'limit');
    }
    // One more than the limit tells whether there is another page.
    return walk(scope, entity, { where, cursor, descending, sort, batch: limit + 1 });
  };
  const firstPage = async (): Promise<Page<Fields>> => {
    const found = (await chunks(rows(), limit + 1).next()).value ?? [];
    const items = await join(newWork(scope), found.slice(0, limit));
    return found.length > limit ? { items, cursor: found[limit - 1]!.cursor() } : { items };
  };
  let page: Promise<Page<Fields>> | undefined;
  return {
    then: (fulfilled, rejected) => (page ??= firstPage()).then(fulfilled, rejected),
    async *[Symbol.asyncIterator]() {
      for await (const chunk of chunks(rows(), limit)) yield* await join(newWork(scope), chunk);
    },
  };
}

export async function countBy(scope: Scope, entity: EntityModel, field: string): Promise<Record<string, number>> {
  const values = fieldOf(entity.enums, field);
  if (!Array.isArray(values)) {
    throw new StoreError('invalidValue', `${field} is not an indexed enum of ${entity.name}.`, field);
  }
  const counts = values.map(async (value) => [String(value), await count(scope, entity, { [field]: value })]);
  return Object.fromEntries(await Promise.all(counts));
}
