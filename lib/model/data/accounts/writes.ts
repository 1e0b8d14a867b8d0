/** @module What a request may write to an account: nothing that the pool keeps, and no privilege of its own. */
import type { Assignment } from '../../../runtime/built-ins/types';
import { refuse } from '../actions/refusal';
import type { Account, Entity } from '../entities/entity';
import { isWritable } from '../shapes/shape';
import { isCredential, isPassword, namesAPrivilege } from './names';
import { findCarried, refuseUnused, type Carried } from './request';
import { unsupplied } from '../actions/supply';
import { keepProperties } from './views';

/** What a body gives the item, and what it has that is not the caller's to set. */
interface Sorted {
  readonly stored: readonly Carried[];
  /** For `explain`. */
  readonly note?: string;
}

/** A body that has the current email beside a new one changes it to the new one. */
export function findEmail(carried: readonly Carried[], { emailField }: Account): Carried | undefined {
  if (emailField === undefined) return undefined;
  const renewed = carried.find(({ role, property }) => role === 'email' && /^new/i.test(property.name));
  return (
    renewed ??
    carried.find(({ property }) => property.name === emailField && isWritable(property)) ??
    findCarried(carried, 'email')
  );
}

/** The fields that come from the pool, and never straight from a body. */
export function listKept({ subField, emailField, verifiedField }: Account): string[] {
  return [subField, emailField, verifiedField].flatMap((field) => field ?? []);
}

export function sortBody(
  carried: readonly Carried[],
  forPool: readonly (Carried | undefined)[],
  account: Account,
  isManaged: boolean,
): Sorted {
  const fields = carried.filter(
    (one) => one.source.in === 'body' && !forPool.includes(one) && !isCredential(one.property, account.roles),
  );
  const isClosed = ({ property: { name } }: Carried): boolean =>
    listKept(account).includes(name) || (!isManaged && account.privileged.includes(name));
  const stored = fields.filter((one) => !isClosed(one));
  if (new Set(stored.map(({ source }) => source.path.slice(0, -1).join())).size > 1)
    refuse('Its body has fields of the account at several depths.');
  // A token that must be sent, such as that of an invitation, is a check.
  const tokens = carried.filter(({ property }) => isCredential(property, account.roles) && !isPassword(property));
  refuseUnused(tokens, forPool);
  const ignored = fields
    .filter((one) => isClosed(one) && isWritable(one.property))
    .map(({ property }) => `"${property.name}"`);
  return { stored, note: ignored.length > 0 ? `ignoring ${ignored.join(' and ')}` : undefined };
}

/** A fixed value on the caller's own account is the author's decision. All else would be the caller's. */
export function checkAssignments(set: readonly Assignment[], { privileged }: Account, isOwn: boolean): void {
  const chosen = set.find(({ field, parameter }) => privileged.includes(field) && (parameter || !isOwn));
  if (!chosen) return;
  refuse(
    `It would let users set their own "${chosen.field}". Restrict it with x-groups, or say that they may with ` +
      `x-entity.fields.${chosen.field}.setBy: holder.`,
  );
}

export function checkPoolFields(set: readonly Assignment[], account: Account): void {
  const { field } = set.find((one) => listKept(account).includes(one.field)) ?? {};
  if (field !== undefined) refuse(`"${field}" comes from the user pool, so neither "set" nor a parameter can give it.`);
}

export function checkLink(name: string, { memberships }: Entity, { privileged }: Account): void {
  if (privileged.includes(name) || (memberships.has(name) && namesAPrivilege(name)))
    refuse(`It would let users give themselves ${name}. Restrict it with x-groups.`);
}

/** A new user cannot give a closed field its value, so something else must. */
export function checkFirstValues(entity: Entity, { privileged }: Account, set: readonly Assignment[]): void {
  const lacking = unsupplied(
    entity,
    keepProperties(entity.main, () => false),
  ).find(({ name, required }) => required && privileged.includes(name) && !set.some(({ field }) => field === name));
  if (!lacking) return;
  const setting = `x-entity.fields.${lacking.name}`;
  refuse(
    `Nothing supplies "${lacking.name}", which users may not choose for themselves. Give it a first value in ` +
      `${setting}.initial, or open it with ${setting}.setBy: holder.`,
  );
}
