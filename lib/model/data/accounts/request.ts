/** @module Sorts what a request carries into what is for the pool and what is for the account's item. */
import type { RequestValue, Statuses } from '../../../runtime/accounts/types';
import type { Operation, Schema } from '../../../spec/api';
import { didYouMean } from '../../../spec/suggest';
import { refuse } from '../actions/refusal';
import { isIncidental as isIncidentalParameter } from '../conventions/parameters';
import type { Endpoint } from '../endpoint';
import type { Entities } from '../entities/entity';
import { findSetting, type ActionSettings } from '../settings/action';
import { isRecord, isWritable, type Property, type Shape } from '../shapes/shape';
import { findRole, guessRequestRole, isCredential, isIncidental, type FieldRole } from './names';
import { findWrapper } from './views';

export interface AccountRequest {
  readonly endpoint: Endpoint;
  readonly settings: ActionSettings;
  readonly entities: Entities;
}

/** A parameter, or a property of the body. */
export interface Carried {
  readonly property: Property;
  readonly source: RequestValue;
  readonly role?: FieldRole;
}

/** All that the request carries and that is not ignored. Objects are opened where they hold a credential. */
export function listCarried({ endpoint, settings, entities }: AccountRequest): Carried[] {
  const describe = (property: Property, source: RequestValue): Carried[] => {
    const { name, shape } = property;
    const stated = findRole(settings.fields, name);
    if (stated === false || (!stated && isIncidental(name))) return [];
    if (isRecord(shape) && isCredential(property) && source.path.length < 3) return open(shape, source.path);
    return [{ property, source, role: stated ?? (isWritable(property) ? guessRequestRole(property) : undefined) }];
  };
  const open = ({ properties }: Shape, path: readonly string[]): Carried[] =>
    [...properties.values()].flatMap((property) => describe(property, { in: 'body', path: [...path, property.name] }));

  const parameters = endpoint.operation.parameters.flatMap((parameter) => {
    const { name, key, schema, required } = parameter;
    const property = { name, schema, required, shape: entities.shapeOf(schema) };
    const isIdle = isIncidentalParameter(parameter) && !findRole(settings.fields, name) && !guessRequestRole(property);
    return isIdle || findSetting(settings, parameter) === false
      ? []
      : describe(property, { in: parameter.in, path: [key] });
  });
  const body = findBody(endpoint, entities);
  const wrapper = body && findWrapper(body, entities.account?.main);
  const inBody = [...(body?.properties.values() ?? [])].flatMap((property) =>
    property === wrapper
      ? open(property.shape, [property.name])
      : describe(property, { in: 'body', path: [property.name] }),
  );
  return [...inBody, ...parameters];
}

function findBody({ requestBody, operation }: Endpoint, { shapeOf }: Entities): Shape | undefined {
  const multipart = operation.body?.content.find(({ kind }) => kind === 'multipart');
  return requestBody ?? (multipart && shapeOf(multipart.schema));
}

/** The first that has one of the roles, in their order. */
export function findCarried(carried: readonly Carried[], ...roles: FieldRole[]): Carried | undefined {
  return roles.map((wanted) => carried.find(({ role }) => role === wanted)).find(Boolean);
}

/** Beside a new password or a new email, a plain `password` is the current one. */
export function findPasswords(
  carried: readonly Carried[],
): Record<'password' | 'currentPassword' | 'repeatedPassword', Carried | undefined> {
  const plain = carried.filter(({ role }) => role === 'password');
  const bare = plain.find(({ property }) => !/hash|digest|crypt/i.test(property.name)) ?? plain[0];
  const isCurrent = carried.some(
    ({ role, property }) => role === 'newPassword' || (role === 'email' && /^new/i.test(property.name)),
  );
  return {
    password: findCarried(carried, 'newPassword') ?? (isCurrent ? undefined : bare),
    currentPassword: findCarried(carried, 'currentPassword') ?? (isCurrent ? bare : undefined),
    repeatedPassword: findCarried(carried, 'repeatedPassword'),
  };
}

export function toValues<R extends string>(found: Partial<Record<R, Carried>>): Partial<Record<R, RequestValue>> {
  const entries = Object.entries<Carried | undefined>(found).flatMap(([role, one]) =>
    one ? [[role, one.source]] : [],
  );
  return Object.fromEntries(entries) as Partial<Record<R, RequestValue>>;
}

export function need(found: Carried | undefined, what: string, role: FieldRole): Carried {
  return found ?? refuse(`Its request has no ${what}. If that has another name, give it $${role} in x-action.fields.`);
}

/** What a request must send may be a check, such as a captcha, which it would be wrong to pass over in silence. */
export function refuseUnused(carried: readonly Carried[], used: readonly (Carried | undefined)[]): void {
  const { property } =
    carried.find((one) => one.property.required && isWritable(one.property) && !used.includes(one)) ?? {};
  if (property)
    refuse(
      `"${property.name}" in its request has no known meaning. Give it one in x-action.fields, or false to ignore it.`,
    );
}

export function checkFieldNames({ endpoint, settings, entities }: AccountRequest): void {
  const list = (shape: Shape | undefined, depth = 0): string[] =>
    [...(depth < 4 ? (shape?.properties.values() ?? []) : [])].flatMap((one) => [
      one.name,
      ...list(one.shape, depth + 1),
    ]);
  const { operation, responseBody, response } = endpoint;
  const named = [...operation.parameters, ...(response?.headers ?? [])].map(({ name }) => name);
  const known = [...named, ...list(findBody(endpoint, entities)), ...list(responseBody)];
  const stray = Object.keys(settings.fields ?? {}).find((name) => !known.includes(name));
  if (stray !== undefined)
    refuse(`Neither its request nor its response has "${stray}".${didYouMean(stray, known)}`, ['fields', stray]);
}

/** The operation as if its body had only these properties, and allowed no others. */
export function withBodyOf(endpoint: Endpoint, kept: readonly Carried[], { shapeOf }: Entities): Endpoint {
  const { operation } = endpoint;
  const [content] =
    operation.body?.content.filter(({ kind }) => kind === 'json' || kind === 'form' || kind === 'multipart') ?? [];
  if (!operation.body || !content) return endpoint;
  const toSchema = (properties: readonly Omit<Property, 'shape'>[]): Schema => ({
    type: ['object'],
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    required: properties.filter(({ required }) => required).map(({ name }) => name),
  });
  const path = kept[0]?.source.path.slice(0, -1) ?? [];
  const item = toSchema(kept.map(({ property }) => property));
  const schema = path[0] === undefined ? item : toSchema([{ name: path[0], schema: item, required: true }]);
  return {
    ...endpoint,
    operation: { ...operation, body: { ...operation.body, content: [{ ...content, schema }] } },
    requestBody: shapeOf(schema),
    sent: { body: shapeOf(schema), path, item: shapeOf(item) },
  };
}

/** Each refusal has its usual status, unless the operation declares another that can mean the same and not that one. */
export function chooseStatuses({ responses }: Operation): Statuses {
  const declared = responses.map(({ status }) => status);
  const choose = (usual: number, ...others: number[]): number => {
    const isCovered = [`${usual}`, '4XX', 'default'].some((status) => declared.includes(status));
    return (isCovered ? undefined : others.find((status) => declared.includes(`${status}`))) ?? usual;
  };
  return { badLogin: choose(401, 400, 403), wrongPassword: choose(400, 403, 401, 422), taken: choose(409, 400, 422) };
}
