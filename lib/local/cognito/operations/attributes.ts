/** @module The operations that change and verify a user's attributes. */
import { checkAttributes, CONTACTS, isContact } from '../attributes';
import { checkCode, sendCode } from '../codes';
import { invalidParameter } from '../errors';
import { readList, readPairs, readText, violation, type Message, type Strings } from '../input';
import type { Call, Contact, User, UserCall } from '../pool';
import { checkAliases, requireUser, writeAttributes } from '../users';

export function updateUserAttributes(call: UserCall): Message {
  return { CodeDeliveryDetailsList: update(call, call.user, readPairs(call.input, 'UserAttributes')) };
}

export function adminUpdateUserAttributes(call: Call): void {
  update(call, requireUser(call), readPairs(call.input, 'UserAttributes'));
}

export function deleteUserAttributes(call: UserCall): void {
  update(call, call.user, readDeletions(call));
}

export function adminDeleteUserAttributes(call: Call): void {
  update(call, requireUser(call), readDeletions(call));
}

export function getUserAttributeVerificationCode(call: UserCall): Message {
  const { pool, user } = call;
  const contact = readContact(call);
  const to = user.codes[contact]?.to ?? user.attributes[contact];
  if (to === undefined) throw invalidParameter(`User does not have a valid registered ${contact}`);
  return { CodeDeliveryDetails: sendCode(pool, user, contact, contact, to) };
}

export function verifyUserAttribute(call: UserCall): void {
  const { pool, user, input } = call;
  const contact = readContact(call);
  const { to } = checkCode(user, contact, readText(input, 'Code'));
  writeAttributes(pool, user, { [contact]: to, [`${contact}_verified`]: 'true' }, true);
  delete user.codes[contact];
}

/**
 * Where the pool keeps the original, a new address waits with its code until it is verified.
 * @see https://docs.aws.amazon.com/cognito-user-identity-pools/latest/APIReference/API_UserAttributeUpdateSettingsType.html
 */
function update({ pool, client }: Call, user: User, values: Strings): Message[] {
  const { AutoVerifiedAttributes = [], UserAttributeUpdateSettings } = pool.settings;
  const kept = UserAttributeUpdateSettings?.AttributesRequireVerificationBeforeUpdate ?? [];
  checkAttributes(pool, values, client, user);
  checkAliases(pool, user, values, true);
  const changed = CONTACTS.filter((contact) => contact in values && values[contact] !== user.attributes[contact]);
  const unverified = changed.filter((name) => values[name] && values[`${name}_verified`]?.toLowerCase() !== 'true');
  const waiting = unverified.filter((contact) => kept.includes(contact));

  const immediate = Object.entries(values).filter(([name]) => !waiting.includes(name as Contact));
  writeAttributes(pool, user, Object.fromEntries(immediate), true);
  for (const contact of changed) delete user.codes[contact];
  return unverified
    .filter((contact) => AutoVerifiedAttributes.includes(contact))
    .map((contact) => sendCode(pool, user, contact, contact, values[contact]));
}

function readDeletions({ input }: Call): Strings {
  const names = readList(input, 'UserAttributeNames');
  if (!names) throw violation('UserAttributeNames', 'not be null');
  return Object.fromEntries(names.map((name) => [name, '']));
}

function readContact({ input }: Call): Contact {
  const name = readText(input, 'AttributeName');
  if (!isContact(name)) throw invalidParameter('Invalid attribute name. Only phone_number and email can be verified.');
  return name;
}
