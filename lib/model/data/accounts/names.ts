/** @module The usual names of credentials, tokens and an account's fields. They count only where accounts are stated. */
import { plain, words } from '../conventions/names';
import type { Property } from '../shapes/shape';

/** What `x-action.fields` can say of a property or a parameter, with `$` before it. */
export const FIELD_ROLES = [
  'email',
  'username',
  'password',
  'currentPassword',
  'newPassword',
  'repeatedPassword',
  'code',
  'accessToken',
  'idToken',
  'refreshToken',
  'tokenType',
  'expiresIn',
  'expiresAt',
] as const;

export type FieldRole = (typeof FIELD_ROLES)[number];

/** By the name of a property or a parameter. `false` ignores it. */
export type FieldRoles = Readonly<Record<string, FieldRole | false>>;

export function findRole(roles: FieldRoles | undefined, name: string): FieldRole | false | undefined {
  return roles && Object.hasOwn(roles, name) ? roles[name] : undefined;
}

const PASSWORD = /passw(or)?d|passphrase|pwd|^(new|old|current|confirm)?pass$/;
const ABOUT_A_PASSWORD = /(at|on|date|time|hint|expir\w*|changed|required|policy|url)$/;
const EMAIL = /^(user|account|login|new)?e?mail(address|id)?$/;
const USERNAME = /^(user|login|account|screen)name$|^(login|handle)$/;
const EITHER = /^(user|identifier|identity|account|loginid|(user(name)?|login)oremail|emailor(user(name)?|login))$/;

const TOKENS: readonly (readonly [RegExp, FieldRole])[] = [
  [/^refresh(token)?$/, 'refreshToken'],
  [/^idtoken$/, 'idToken'],
  [
    /^((access|auth|authentication|authorization|bearer|jwt|session|user|login)?token|access|jwt|bearer)$/,
    'accessToken',
  ],
  [/^tokentype$/, 'tokenType'],
  [/^(access)?(token)?expiresin(seconds)?$/, 'expiresIn'],
  [/^(access)?(token)?(expires(at|on)?|expir(y|ation)(date|time)?|exp)$/, 'expiresAt'],
];

/** Whether a property holds a password in any form, a hash included. */
export function isPassword({ name, shape: { type, schema } }: Property): boolean {
  if (type !== undefined && type !== 'string') return false;
  const word = plain(name);
  return (
    schema.format === 'password' ||
    (PASSWORD.test(word) && !ABOUT_A_PASSWORD.test(word.replace(/ation$/, ''))) ||
    word === 'salt'
  );
}

export function guessTokenRole(name: string): FieldRole | undefined {
  return TOKENS.find(([pattern]) => pattern.test(plain(name)))?.[1];
}

/** Whether a property is for the pool alone, and so never a field of the account. */
export function isCredential(property: Property, roles: FieldRoles = {}): boolean {
  const stated = findRole(roles, property.name);
  if (stated) return stated !== 'email' && stated !== 'username';
  if ([...property.shape.element.properties.values()].some(isPassword) && !property.shape.properties.has('id'))
    return true;
  const role = guessTokenRole(property.name);
  const isToken = role !== undefined && (role !== 'expiresAt' || /token/i.test(property.name));
  return (
    isPassword(property) ||
    (isToken && property.shape.type !== 'object' && !property.shape.schema.enum) ||
    role === 'tokenType'
  );
}

export function namesAnEmail({ name, shape }: Property): boolean {
  return shape.type === 'string' && EMAIL.test(plain(name));
}

export function namesAUsername({ name, shape }: Property): boolean {
  return shape.type === 'string' && USERNAME.test(plain(name));
}

export function namesAVerifiedEmail({ name, shape }: Property): boolean {
  return shape.type === 'boolean' && /^(is)?email(is)?(verified|confirmed)$/.test(plain(name));
}

/** What a property or a parameter of a request is for. */
export function guessRequestRole(property: Property): FieldRole | undefined {
  const word = plain(property.name);
  if (isPassword(property)) {
    if (/confirm|repeat|retype|again|verif|check|match|^re|2$/.test(word) && !/^reset/.test(word))
      return 'repeatedPassword';
    if (/old|current|existing|previous/.test(word)) return 'currentPassword';
    if (/(token|code)$/.test(word)) return 'code';
    return /new/.test(word) ? 'newPassword' : word.endsWith('salt') ? undefined : 'password';
  }
  if (namesAnEmail(property)) return 'email';
  if (namesAUsername(property) || (property.shape.type === 'string' && EITHER.test(word))) return 'username';
  if (/^(otp|pin|(confirm(ation)?|verif(y|ication)|reset|activation|otp|email)(code|token|key)|code)$/.test(word))
    return 'code';
  return guessTokenRole(property.name);
}

/** The parts of an OAuth 2 password form, and wishes about the session, which make no difference here. */
export function isIncidental(name: string): boolean {
  return /^(granttype|scope|clientid|clientsecret|remember(me)?)$/.test(plain(name));
}

const PRIVILEGE =
  /^(roles?|groups?|admin|administrator|superuser|superadmin|super|staff|moderator|manager|permissions?|privileges?|scopes?|authorit(y|ies)|rights|claims|verified|confirmed|approved|activated|active|enabled|disabled|banned|blocked|locked|suspended|premium|plan|tier|balance|credits?|points|tenant|subscription|stripe)$/;

/** Whether a field says what an account may do, which is not for its holder to choose. */
export function namesAPrivilege(name: string): boolean {
  const isStanding = /^(user|account|member|access)?(status|type|level|kind)(id)?$|^(user|account)state$/.test(
    plain(name),
  );
  const isTenant = /^(org|organi[sz]ation|company|workspace)id$/.test(plain(name));
  return isStanding || isTenant || (words(name).some((word) => PRIVILEGE.test(word)) && !/^(blood|age)/i.test(name));
}

/** The value of a flag that bars its account, if it is such a flag. */
export function findBarringValue({ name, shape }: Property): boolean | undefined {
  const [, open, shut] =
    /^(?:is)?(?:(active|enabled)|(disabled|banned|blocked|locked|suspended))$/.exec(plain(name)) ?? [];
  return shape.type === 'boolean' && (open ?? shut) ? shut !== undefined : undefined;
}

/** Cognito's standard attributes, by the usual names of the fields that hold the same. */
const ATTRIBUTES: readonly (readonly [RegExp, string])[] = [
  [/^(full|display)?name$/, 'name'],
  [/^(first|given)name$/, 'given_name'],
  [/^(last|family|sur)name$/, 'family_name'],
  [/^nick(name)?$/, 'nickname'],
  [USERNAME, 'preferred_username'],
  [/^(phone|mobile)(number)?$/, 'phone_number'],
  [/^locale$/, 'locale'],
];

export function guessAttribute(name: string): string | undefined {
  return ATTRIBUTES.find(([pattern]) => pattern.test(plain(name)))?.[1];
}
