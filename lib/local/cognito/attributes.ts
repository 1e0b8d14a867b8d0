/**
 * @module The pool's schema: which attributes exist, what they may hold, and who may read and write them.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/user-pool-settings-attributes.html
 */
import type { Client, SchemaAttribute } from './definition';
import { invalidParameter, notAuthorized, type CognitoError } from './errors';
import type { Strings } from './input';
import type { Contact, Pool, User } from './pool';

export const CONTACTS: readonly Contact[] = ['email', 'phone_number'];
export const FORMATS: Readonly<Record<Contact, RegExp>> = { email: /^[^\s@]+@[^\s@]+$/, phone_number: /^\+\d{4,15}$/ };

const FLAGS = CONTACTS.map((contact) => `${contact}_verified`);
const STANDARD = [
  ...['address', 'birthdate', 'family_name', 'gender', 'given_name', 'locale', 'middle_name', 'name', 'nickname'],
  ...['picture', 'preferred_username', 'profile', 'updated_at', 'website', 'zoneinfo', ...CONTACTS, ...FLAGS],
];

export function isContact(name: string): name is Contact {
  return CONTACTS.includes(name as Contact);
}

export function isVerified({ attributes }: User, contact: Contact): boolean {
  return attributes[`${contact}_verified`] === 'true';
}

/** By the names that calls use, so with `custom:` before those that are not standard. */
export function readSchema({ settings }: Pool): Map<string, SchemaAttribute> {
  const schema = new Map<string, SchemaAttribute>(STANDARD.map((Name) => [Name, { Name }]));
  for (const attribute of settings.Schema ?? []) {
    const Name = STANDARD.includes(attribute.Name) ? attribute.Name : `custom:${attribute.Name}`;
    schema.set(Name, { ...attribute, Name });
  }
  return schema;
}

/**
 * An empty value deletes an attribute.
 * @param client The client that writes them. An administrator has none, and may write any attribute.
 * @param user Absent for a new user.
 */
export function checkAttributes(pool: Pool, values: Strings, client?: Client, user?: User): void {
  const schema = readSchema(pool);
  for (const [name, value] of Object.entries(values)) {
    if (name === 'sub') throw invalidParameter('Cannot modify the non-mutable attribute sub');
    const attribute = schema.get(name) ?? (pool.isImported && name.startsWith('custom:') ? { Name: name } : undefined);
    if (!attribute) throw nonconforming(name, 'Attribute does not exist in the schema.');
    const isWritable =
      !FLAGS.includes(name) && (attribute.Required || (client?.WriteAttributes?.includes(name) ?? true));
    if (client && !isWritable) throw notAuthorized('A client attempted to write unauthorized attribute');
    if (user && attribute.Mutable === false) throw nonconforming(name, 'Attribute cannot be updated.');
    if (value !== '') checkValue(attribute, value);
    else if (user && isRequired(pool, name)) {
      throw nonconforming(name, 'The attribute is required');
    }
  }
  for (const contact of CONTACTS) {
    if (values[`${contact}_verified`]?.toLowerCase() === 'true' && !(values[contact] ?? user?.attributes[contact])) {
      throw invalidParameter(`No ${contact} provided but ${contact}_verified was true`);
    }
  }
}

/** Whether a user who has it must keep it. */
export function isRequired(pool: Pool, name: string): boolean {
  return readSchema(pool).get(name)?.Required === true || pool.settings.UsernameAttributes?.includes(name) === true;
}

export function findMissing(pool: Pool, values: Strings): string[] {
  return [...readSchema(pool).values()]
    .filter(({ Name, Required }) => Required && !values[Name])
    .map(({ Name }) => Name);
}

export function checkRequired(pool: Pool, values: Strings): void {
  const [missing] = findMissing(pool, values);
  if (missing !== undefined) throw nonconforming(missing, 'The attribute is required');
}

/** All of them, unless a client is given that may read only some. */
export function readAttributes({ sub, attributes }: User, client?: Client): Strings {
  const readable = Object.entries(attributes).filter(([name]) => client?.ReadAttributes?.includes(name) ?? true);
  return { ...Object.fromEntries(readable), sub };
}

/** The scopes `email`, `phone` and `profile` each select some attributes. With none of them, all are given. */
export function readScopedAttributes(user: User, client: Client, scopes: readonly string[]): Strings {
  const all = readAttributes(user, client);
  if (!scopes.some((scope) => ['email', 'phone', 'profile'].includes(scope))) return all;
  const isSelected = (name: string): boolean => scopes.includes(/^(email|phone)/.exec(name)?.[0] ?? 'profile');
  return Object.fromEntries(Object.entries(all).filter(([name]) => name === 'sub' || isSelected(name)));
}

function checkValue(attribute: SchemaAttribute, value: string): void {
  const { Name, AttributeDataType, StringAttributeConstraints, NumberAttributeConstraints } = attribute;
  if (isContact(Name) && !FORMATS[Name].test(value)) {
    throw invalidParameter(`Invalid ${Name === 'email' ? 'email address' : 'phone number'} format.`);
  }
  if ((FLAGS.includes(Name) || AttributeDataType === 'Boolean') && !/^(true|false)$/i.test(value)) {
    throw nonconforming(Name, 'The value must be true or false');
  }
  const { MinLength = 0, MaxLength = 2048 } = StringAttributeConstraints ?? {};
  if (value.length < +MinLength) throw nonconforming(Name, `String must be no shorter than ${MinLength} characters`);
  if (value.length > +MaxLength) throw nonconforming(Name, `String must be no longer than ${MaxLength} characters`);
  if (AttributeDataType !== 'Number' && Name !== 'updated_at') return;
  const { MinValue = -Infinity, MaxValue = Infinity } = NumberAttributeConstraints ?? {};
  if (!/^-?\d+(\.\d+)?$/.test(value)) throw nonconforming(Name, 'The value must be a number');
  if (+value < +MinValue) throw nonconforming(Name, `Number must be no less than ${MinValue}`);
  if (+value > +MaxValue) throw nonconforming(Name, `Number must be no greater than ${MaxValue}`);
}

function nonconforming(name: string, reason: string): CognitoError {
  return invalidParameter(`Attributes did not conform to the schema: ${name}: ${reason}`);
}
