/** @module Plans a response that may show tokens and the account's fields, under any names and wrappers. */
import type { SessionFact, SessionOutput } from '../../../runtime/accounts/types';
import type { Template } from '../../../runtime/built-ins/types';
import { planTemplate } from '../actions/envelope';
import { chooseStatus } from '../actions/output';
import { refuse, unlessRefused } from '../actions/refusal';
import { entityView } from '../actions/view';
import { COMPANION, ITEM_HOLDER } from '../conventions/envelopes';
import { idStem, plain } from '../conventions/names';
import { toValueType, type Entity } from '../entities/entity';
import { isRecord, isUnspecified, type Property, type Shape } from '../shapes/shape';
import { findRole, guessTokenRole, isPassword, namesAnEmail, type FieldRole } from './names';
import type { AccountRequest } from './request';
import { keepProperties } from './views';

export interface Offer {
  /** What the built-in knows by the time it answers. */
  readonly facts: readonly SessionFact[];
  /** Set if it knows the account's item too. */
  readonly account?: Entity;
  readonly message: string;
  /** Whether the response is of no use without a token. */
  readonly needsToken?: boolean;
}

export const ECHOED: readonly SessionFact[] = [
  'accessToken',
  'authorization',
  'expiresIn',
  'expiresAt',
  'expiresAtSeconds',
  'sub',
];
export const SIGNED_IN: readonly SessionFact[] = [...ECHOED, 'idToken', 'refreshToken', 'email'];

const MAX_DEPTH = 3;

interface Walk extends Offer {
  readonly request: AccountRequest;
  readonly status: number;
  /** The property that holds the access token, if its name does not say so. */
  readonly token?: string;
  /** The account's fields that it shows. */
  readonly shown: Map<string, Property>;
}

export function planSessionOutput(request: AccountRequest, offer: Offer): SessionOutput {
  const { endpoint, entities } = request;
  const { response, responseBody } = endpoint;
  const status = chooseStatus(endpoint, offer.needsToken || offer.account ? 200 : 204);
  const walk: Walk = { ...offer, request, status, shown: new Map() };
  const headers = planHeaders(walk);
  const odd = responseBody && headers.length === 0 ? findOddToken(responseBody, walk) : undefined;
  // Where a token may come and need not, an unknown text could as well be something else.
  const token = offer.needsToken || (odd === 'key' && responseBody?.properties.size === 1) ? odd : undefined;

  const [content] = response?.content ?? [];
  const shape = responseBody ?? (content && entities.shapeOf(content.schema));
  const isLeftOut = status !== 204 && (offer.needsToken ? headers.length === 0 : !response);
  const body = shape ? planBody(shape, { ...walk, token }) : isLeftOut ? planUndescribed(walk) : undefined;
  const output = { status, body, headers: headers.length > 0 ? headers : undefined };
  if (offer.needsToken && !showsToken(output))
    refuse('Its response has no token. If that has another name, give it $accessToken in x-action.fields.');
  if (!offer.account || walk.shown.size === 0) return output;
  const view = { ...keepProperties(offer.account.main, () => false), schema: {}, properties: walk.shown };
  return { ...output, ...entityView(offer.account, view, entities) };
}

export function showsToken({ body, headers = [] }: Pick<SessionOutput, 'body' | 'headers'>): boolean {
  const visit = (template: Template): boolean =>
    'field' in template
      ? /^\$\w+Token$/.test(template.field)
      : 'members' in template && template.members.some(([, one]) => visit(one));
  return headers.length > 0 || (body !== undefined && visit(body));
}

/** Whether any part of a response is named like a token. */
export function mentionsToken({ endpoint, settings }: AccountRequest): boolean {
  const names = listProperties(endpoint.responseBody).map(({ name }) => name);
  return names.some((name) => /Token$/.test(findRole(settings.fields, name) || guessTokenRole(name) || ''));
}

function listProperties(shape: Shape | undefined, depth = 0): Property[] {
  const properties = depth > MAX_DEPTH ? [] : [...(shape?.properties.values() ?? [])];
  return properties.flatMap((property) => [property, ...listProperties(property.shape, depth + 1)]);
}

/** With no access token by name, it is the ID token's place, or else the one text that nothing else explains. */
function findOddToken(body: Shape, walk: Walk): string | undefined {
  const texts = listProperties(body).filter(({ shape }) => shape.type === 'string' && !shape.schema.enum);
  const withRole = (role: FieldRole): Property | undefined =>
    texts.find(({ name }) => findTokenRole(name, walk) === role);
  if (withRole('accessToken')) return undefined;
  const isExplained = (one: Property): boolean =>
    Boolean(findTokenRole(one.name, walk) ?? walk.account?.fields.has(one.name)) ||
    COMPANION.test(plain(one.name)) ||
    namesAnEmail(one) ||
    idStem(one.name) !== undefined;
  const odd = texts.filter((one) => !isExplained(one));
  return (withRole('idToken') ?? (odd.length === 1 ? odd[0] : undefined))?.name;
}

function findTokenRole(name: string, { request, token }: Walk): FieldRole | undefined {
  const stated = findRole(request.settings.fields, name);
  return name === token ? 'accessToken' : stated === false ? undefined : (stated ?? guessTokenRole(name));
}

function planHeaders(walk: Walk): (readonly [string, SessionFact])[] {
  return (walk.request.endpoint.response?.headers ?? []).flatMap(({ name, required }) => {
    const role = findTokenRole(name, walk) ?? guessTokenRole(name.replace(/^x-/i, ''));
    const fact =
      plain(name) === 'authorization' ? 'authorization' : walk.facts.find((one) => one === role && /Token$/.test(one));
    if (fact && walk.facts.includes(fact)) return [[name, fact] as const];
    return required ? refuse(`Nothing supplies the header "${name}", which its response requires.`) : [];
  });
}

function planBody(shape: Shape, walk: Walk): Template {
  if (isRecord(shape)) return planRecord(shape, walk, 0);
  if (isUnspecified(shape)) return planUndescribed(walk) ?? { constant: {} };
  const { account, needsToken, message } = walk;
  if (shape.type === 'string' && needsToken) return { field: '$accessToken' };
  if (account && shape.type === account.id.type && (shape.type === 'integer' || shape.schema.format === 'uuid'))
    return showField(account.id.field, account, walk);
  if (shape.type === 'string' && !shape.schema.enum && !shape.schema.format) return { constant: message };
  return shape.type === 'boolean' ? { constant: true } : refuse('Its response is neither an object nor a text.');
}

/** For a response, or a part of one, that the spec leaves open. */
function planUndescribed(walk: Walk): Template | undefined {
  const { account, needsToken, request } = walk;
  if (!needsToken) return account && planRecord(account.main, { ...walk, facts: [] }, 0);
  const isOAuth = request.endpoint.requestBody?.properties.has('grant_type');
  const members: [string, Template][] = [
    ['accessToken', { field: '$accessToken' }],
    ['refreshToken', { field: '$refreshToken' }],
    ['tokenType', { constant: 'Bearer' }],
    ['expiresIn', { field: '$expiresIn' }],
  ];
  const rename = (name: string): string =>
    isOAuth ? name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`) : name;
  return { members: members.map(([name, template]) => [rename(name), template]) };
}

function planRecord(shape: Shape, walk: Walk, depth: number): Template {
  const properties = [...shape.properties.values()];
  // An envelope may have a `status` too.
  const showsAccount = properties.some(({ name }) => isField(name, walk.account) && !COMPANION.test(plain(name)));
  const members = properties.flatMap((property) => {
    const template = planProperty(property, walk, showsAccount, depth);
    return template ? [[property.name, template] as const] : [];
  });
  return { members };
}

function planProperty(property: Property, walk: Walk, showsAccount: boolean, depth: number): Template | undefined {
  const { name, shape, required } = property;
  const { account, facts } = walk;
  if (isPassword(property) || shape.schema.writeOnly) return undefined;
  const role = isRecord(shape) ? undefined : findTokenRole(name, walk);
  if (role === 'tokenType' && facts.includes('accessToken'))
    return { constant: shape.schema.enum?.[0] ?? shape.schema.default ?? 'Bearer' };
  if (account && showsAccount && isField(name, account) && name !== walk.token) {
    if (!walk.shown.get(name)?.required) walk.shown.set(name, property);
    return { field: name };
  }

  const namesUser =
    /^(|user|account|member)$/.test(idStem(name) ?? '-') || (account && idStem(name) === plain(account.subject));
  if (account && namesUser && toValueType(shape) === account.id.type) return showField(account.id.field, account, walk);
  const fact = chooseFact(property, role, !account && Boolean(namesUser));
  if (fact && facts.includes(fact)) return { field: `$${fact}` };

  if (isRecord(shape) && depth < MAX_DEPTH && !/^errors?$/i.test(name)) {
    const plan = (): Template => planRecord(shape, walk, depth + 1);
    const inner = required && !shape.nullable ? plan() : unlessRefused(plan);
    if (inner && (required || ('members' in inner && inner.members.length > 0))) return inner;
  }
  if (isUnspecified(shape) && shape.properties.size === 0) {
    const holdsUser = /^(user|account|profile)$/.test(plain(name));
    const inner =
      holdsUser || ITEM_HOLDER.test(plain(name))
        ? planUndescribed(holdsUser ? { ...walk, needsToken: false } : walk)
        : undefined;
    if (inner) return inner;
  }
  const context = { status: walk.status, message: walk.message, assume: () => {} };
  const alone = planTemplate({ ...shape, properties: new Map([[name, property]]) }, undefined, context);
  return 'members' in alone ? alone.members[0]?.[1] : undefined;
}

function chooseFact(property: Property, role: FieldRole | undefined, namesUser: boolean): SessionFact | undefined {
  const isText = (property.shape.type ?? 'string') === 'string';
  if (role === 'expiresAt') return isText ? role : 'expiresAtSeconds';
  if (role === 'expiresIn') return isText ? undefined : role;
  if (!isText) return undefined;
  if (role === 'accessToken' || role === 'idToken' || role === 'refreshToken') return role;
  return namesUser || property.name === 'sub'
    ? 'sub'
    : role === 'email' || namesAnEmail(property)
      ? 'email'
      : undefined;
}

function isField(name: string, account: Entity | undefined): boolean {
  return account !== undefined && (account.fields.has(name) || account.joins.has(name));
}

function showField(name: string, { fields }: Entity, { shown }: Walk): Template {
  const field = fields.get(name);
  if (field && !shown.has(name)) shown.set(name, field);
  return { field: name };
}
