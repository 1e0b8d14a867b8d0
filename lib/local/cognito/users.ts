/** @module Finds, adds and changes users, so that each name that signs in belongs to one of them. */
import { randomUUID } from 'node:crypto';
import { CONTACTS, FORMATS, isContact, isVerified, readAttributes } from './attributes';
import { CognitoError, invalidParameter, userNotFound } from './errors';
import { readText, toPairs, type Message, type Strings } from './input';
import { now, type Call, type Pool, type User } from './pool';

/** @param name A user name, a `sub`, or the value of an attribute that signs in. */
export function findUser(pool: Pool, name: string): User | undefined {
  const isName = (other: string): boolean => foldCase(pool, other) === foldCase(pool, name);
  const { users } = pool.data;
  return (
    users.find(({ sub }) => sub === name) ??
    users.find(({ username }) => isName(username)) ??
    users.find((user) => listAliases(pool, user).some(([, value]) => isName(value)))
  );
}

/** The user that an administrator's call names. */
export function requireUser({ pool, input }: Call): User {
  const user = findUser(pool, readText(input, 'Username'));
  if (!user) throw userNotFound();
  return user;
}

/** Makes a user with no password, who is not yet in the pool. */
export function draftUser(pool: Pool, name: string, given: Strings): User {
  const { UsernameAttributes = [], AliasAttributes = [] } = pool.settings;
  const contact = CONTACTS.find((each) => FORMATS[each].test(name));
  const attributes = { ...given };
  if (UsernameAttributes.length > 0) {
    if (!contact || !UsernameAttributes.includes(contact)) {
      const kinds = UsernameAttributes.map((each) => (each === 'email' ? 'an email' : 'a phone number'));
      throw invalidParameter(`Username should be ${kinds.length > 1 ? 'either ' : ''}${kinds.join(' or ')}.`);
    }
    attributes[contact] ||= name;
    if (foldCase(pool, attributes[contact]) !== foldCase(pool, name)) {
      throw invalidParameter(
        `User ${contact} should be empty or same as username, since username attribute is ${contact}.`,
      );
    }
  } else if (contact && AliasAttributes.includes(contact)) {
    throw invalidParameter(
      `Username cannot be of ${contact} format, since user pool is configured for ${contact} alias.`,
    );
  }
  const sub = randomUUID();
  const created = now();
  return {
    sub,
    username: UsernameAttributes.length > 0 ? sub : foldCase(pool, name),
    created,
    modified: created,
    status: 'UNCONFIRMED',
    enabled: true,
    attributes: merge({}, attributes),
    groups: [],
    passwords: [],
    passwordSet: created,
    codes: {},
    sessions: [],
  };
}

export function checkNameIsFree(pool: Pool, { username, attributes }: User): void {
  if (findUser(pool, username)) throw new CognitoError('UsernameExistsException', 'User already exists');
  for (const name of pool.settings.UsernameAttributes ?? []) {
    if (findUser(pool, attributes[name] ?? '')) {
      throw new CognitoError('UsernameExistsException', `An account with the given ${name} already exists.`);
    }
  }
}

export function addUser(pool: Pool, user: User, takesAliases = false): void {
  checkNameIsFree(pool, user);
  writeAttributes(pool, user, {}, takesAliases);
  pool.data.users.push(user);
}

/**
 * Changes nothing if that would give two users one name.
 * @param takesAliases Whether to take a verified alias from the user who has it, instead of failing.
 */
export function writeAttributes(pool: Pool, user: User, values: Strings, takesAliases = false): void {
  const attributes = merge(user.attributes, values);
  for (const [name, holder] of checkAliases(pool, user, values, takesAliases)) {
    holder.attributes[`${name}_verified`] = 'false';
  }
  user.attributes = attributes;
  user.modified = now();
}

/** Gives the aliases that `values` would take from other users, and throws if one cannot be taken. */
export function checkAliases(pool: Pool, user: User, values: Strings, takesAliases: boolean): [string, User][] {
  return listAliases(pool, { ...user, attributes: merge(user.attributes, values) }).flatMap(([name, value]) => {
    const holder = findUser(pool, value);
    if (!holder || holder === user) return [];
    if (takesAliases && isContact(name) && pool.settings.AliasAttributes?.includes(name)) return [[name, holder]];
    throw new CognitoError('AliasExistsException', `An account with the given ${name} already exists.`);
  });
}

/** The API's `UserType`. */
export function describeUser(user: User): Message {
  return {
    Username: user.username,
    Attributes: toPairs(readAttributes(user)),
    UserCreateDate: user.created,
    UserLastModifiedDate: user.modified,
    Enabled: user.enabled,
    UserStatus: user.status,
  };
}

export function foldCase({ settings }: Pool, name: string): string {
  return settings.UsernameConfiguration?.CaseSensitive === false ? name.toLowerCase() : name;
}

/** A username attribute signs in at once. An alias attribute does so only when it is verified. */
function listAliases({ settings }: Pool, user: User): [string, string][] {
  const { UsernameAttributes = [], AliasAttributes = [] } = settings;
  const active = AliasAttributes.filter((name) => !isContact(name) || isVerified(user, name));
  return Object.entries(user.attributes).filter(([name]) => UsernameAttributes.includes(name) || active.includes(name));
}

/** An empty value deletes, and a new address is unverified unless `values` says otherwise. */
function merge(before: Strings, values: Strings): Record<string, string> {
  const after = { ...before, ...values };
  for (const contact of CONTACTS) {
    const flag = `${contact}_verified`;
    const kept = after[contact] === before[contact] ? before[flag] : undefined;
    after[flag] = after[contact] ? (values[flag]?.toLowerCase() ?? kept ?? 'false') : '';
  }
  return Object.fromEntries(Object.entries(after).filter(([, value]) => value !== ''));
}
