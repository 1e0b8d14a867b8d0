/** @module Keeps one item for each user of the pool, with the user's email in it. */
import { StoreError } from '../../store/errors';
import { openInternals, type Internals, type Stored } from '../../store/internals';
import type { Store } from '../../store/types';
import { invalidToken } from '../access/claims';
import { checkBounds } from '../built-ins/bounds';
import { own, type Item } from '../built-ins/values';
import type { FirstUse } from './caller';
import { asManager, findAccountId } from './manage';
import { findUser, NO_MAIL, type PoolUser } from './pool';
import type { AccountConfig, FirstValue } from './types';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export const firstUse: FirstUse = async (store, config, sub, signal) => {
  const user = await findUser(sub, signal);
  if (user?.sub !== sub) throw invalidToken('This account no longer exists.');
  return (await syncAccount(store, config, user)).row.id as string | number;
};

/** The user's item, made or brought up to date. */
export async function syncAccount(store: Store, config: AccountConfig, user: PoolUser): Promise<Stored> {
  const items = openInternals(asManager(store), config.entity);
  const find = async (): Promise<Stored | undefined> => {
    const id = await findAccountId(store, config, user.sub);
    return id === undefined ? undefined : items.peek(id);
  };
  const found = await find();
  if (found) return update(items, config, user, found);
  try {
    return (await adopt(items, config, user)) ?? (await create(items, config, user));
  } catch (error) {
    // A page's first requests come side by side.
    const made = error instanceof StoreError ? await find() : undefined;
    if (made) return made;
    throw error;
  }
}

/** The fields of a new item that the pool decides. Where it fits, the `sub` is the id too. */
export function listPoolFields({ entity }: Internals, config: AccountConfig, user: PoolUser): Item {
  const { field, assign, prefix } = entity.id;
  const fits = assign === 'uuid' && prefix === undefined && (UUID.test(user.sub) || !own(entity.compare ?? {}, field));
  return { ...(fits && { [field]: user.sub }), [config.subField]: user.sub, ...listMailFields(config, user) };
}

function listMailFields(
  { emailField, verifiedField }: AccountConfig,
  { email, email_verified: verified }: PoolUser,
): Item {
  if (email === undefined || email.endsWith(NO_MAIL)) return {};
  return {
    ...(emailField !== undefined && { [emailField]: email }),
    ...(verifiedField !== undefined && { [verifiedField]: String(verified) === 'true' }),
  };
}

/** A user can change their email in the pool, behind our back. */
async function update(items: Internals, config: AccountConfig, user: PoolUser, stored: Stored): Promise<Stored> {
  const fold = (value: unknown): string => String(value).toLowerCase();
  const changes = Object.entries(listMailFields(config, user)).filter(
    ([field, value]) => fold(own(stored.fields, field)) !== fold(value),
  );
  if (changes.length === 0) return stored;
  return items
    .writes(keep)
    .patch(stored.row.id, Object.fromEntries(changes))
    .catch(unlessClash(() => stored));
}

/** An item that was seeded or imported goes to the first user who has proved that its email is theirs. */
async function adopt(items: Internals, config: AccountConfig, user: PoolUser): Promise<Stored | undefined> {
  const { emailField = '', subField } = config;
  if (String(user.email_verified) !== 'true' || !user.email || !items.entity.unique.includes(emailField))
    return undefined;
  const [id] = await items.idsBy(emailField, [user.email]);
  const stored = id === undefined ? undefined : await items.peek(id);
  if (!stored || own(stored.fields, subField) !== undefined) return undefined;
  return items
    .writes(keep)
    .patch(id, { [subField]: user.sub, ...listMailFields(config, user) }, { ifRevision: stored.revision });
}

/** Anyone can write their own attributes, so one that is another account's unique value is left out. */
function create(items: Internals, config: AccountConfig, user: PoolUser): Promise<Stored> {
  const attempt = (leftOut: readonly string[]): Promise<Stored> => {
    const first = config.firstValues.map((one) => [
      one.field,
      chooseFirstValue(one, leftOut.includes(one.field) ? { sub: user.sub } : user),
    ]);
    return items.writes(keep).create({ ...Object.fromEntries(first), ...listPoolFields(items, config, user) });
  };
  return attempt([]).catch(unlessClash(() => attempt([items.entity.id.field, ...items.entity.unique])));
}

function chooseFirstValue({ attribute = '', bounds, placeholder }: FirstValue, user: PoolUser): unknown {
  const given = own(user, attribute);
  if (typeof given === 'string' && checkBounds(given, bounds) === undefined) return given;
  if (placeholder !== 'name') return placeholder && (placeholder === 'empty' ? '' : false);
  // The end of a UUID is its most random part.
  return `user${user.sub.replace(/[^a-z\d]/gi, '').slice(-12)}`.slice(0, bounds.maxLength);
}

function unlessClash<T>(otherwise: () => T): (error: unknown) => T {
  return (error) => {
    if (error instanceof StoreError && error.code === 'alreadyExists') return otherwise();
    throw error;
  };
}

async function keep(stored: Stored): Promise<Stored> {
  return stored;
}
