/** @module Calls an operation as a given user, and holds each successful response to the spec. */
import { ok } from 'node:assert/strict';
import type { LocalApi } from '../../lib/local';
import type { ShapeOf } from '../../lib/model/data/shapes/shape';
import type { OperationPlan } from '../../lib/model/plan';
import type { Template } from '../../lib/runtime/built-ins/types';
import { parseJson, writeJson } from '../../lib/runtime/json';
import type { Content, Operation, Parameter } from '../../lib/spec/api';
import type { FindBreach } from './conformance';
import { sample } from './sample';

export type Item = Record<string, unknown>;

export interface User {
  readonly sub: string;
  /** These three are set where the API has accounts. */
  readonly accountId?: unknown;
  readonly email?: string;
  readonly password?: string;
  /** Without them, the user is in just the groups that an operation asks for. */
  readonly groups?: readonly string[];
  /** One that the user pool issued. Without it, one is signed for the call. */
  readonly token?: string;
}

export interface Request {
  /** By key. A required parameter that is missing here gets a sample. */
  readonly params?: Item;
  readonly body?: unknown;
}

export interface Answer {
  readonly status: number;
  readonly body: unknown;
  readonly headers: Headers;
  /** The call and its outcome, for a message. */
  readonly summary: string;
}

/** Without a user, the call is anonymous. */
export type Send = (planned: OperationPlan, user: User | undefined, request?: Request) => Promise<Answer>;

const DELIMITERS: Readonly<Record<string, string>> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };

export function createSender(api: LocalApi, basePath: string, shapeOf: ShapeOf, findBreach: FindBreach): Send {
  return async (planned, user, { params = {}, body } = {}) => {
    const { operation, access } = planned;
    const given = operation.parameters.flatMap((parameter): [Parameter, unknown][] => {
      const fallback = parameter.required ? sample(shapeOf, shapeOf(parameter.schema), Infinity) : undefined;
      const value = readParameter(params, parameter.key) ?? fallback;
      return value === undefined ? [] : [[parameter, value]];
    });
    const pairs = (place: string): [string, string][] =>
      given.flatMap(([parameter, value]) => (parameter.in === place ? toPairs(parameter, value) : []));
    const variables = new Map(pairs('path'));
    const path = planned.path.replace(/\{(.*?)\}/g, (_, name: string) => encodeURIComponent(variables.get(name) ?? ''));
    const query = String(new URLSearchParams(pairs('query')));
    const url = `${basePath}${path}${query && `?${query}`}`;

    const headers = new Headers(pairs('header'));
    for (const [name, value] of pairs('cookie')) headers.append('cookie', `${name}=${value}`);
    if (user !== undefined) {
      const claims = { sub: user.sub, groups: listGroups(planned, user), scopes: access.admissions[0]?.scopes };
      const { header, prefix = 'Bearer' } = access.admissions[0]?.carrier ?? { header: 'authorization' };
      headers.set(header, `${prefix} ${user.token ?? (await api.token(claims))}`.trim());
    }
    const content = chooseContent(operation);
    const payload = body === undefined || content === undefined ? undefined : encode(content, body as Item, headers);
    const response = await fetch(api.url + url, { method: operation.method, headers, body: payload });

    const text = await response.text();
    const isJson = text !== '' && /json/.test(response.headers.get('content-type') ?? '');
    const { status } = response;
    const summary = `${operation.method} ${url} answered ${status} ${text.slice(0, 300)}`;
    const answer = { status, headers: response.headers, body: isJson ? parseJson(text) : text || undefined, summary };
    if (response.ok) checkResponse(operation, answer, findBreach);
    return answer;
  };
}

export function listGroups({ access }: OperationPlan, user: User): readonly string[] {
  return user.groups ?? access.groups.flatMap((choice) => choice.slice(0, 1));
}

export function chooseContent({ body }: Operation): Content | undefined {
  const kinds = ['json', 'form', 'multipart'];
  return kinds.flatMap((kind) => body?.content.filter((content) => content.kind === kind) ?? [])[0] ?? body?.content[0];
}

export function expectStatus(answer: Answer, wanted: number | readonly number[], context = ''): Answer {
  ok([wanted].flat().includes(answer.status), `${context && `${context}: `}expected ${wanted}, but ${answer.summary}`);
  return answer;
}

/** The part of a body at the place of the template that passes `isWanted`. */
export function pick(template: Template | undefined, body: unknown, isWanted: (part: Template) => boolean): unknown {
  if (template === undefined) return undefined;
  if (isWanted(template)) return body;
  const members = 'members' in template ? template.members : [];
  const found = members.map(([name, member]) => pick(member, (body as Item | undefined)?.[name], isWanted));
  return found.find((part) => part !== undefined);
}

function checkResponse({ responses }: Operation, answer: Answer, findBreach: FindBreach): void {
  const successes = responses.filter(({ status }) => status.startsWith('2'));
  const declared = successes.find(({ status }) => status === String(answer.status) || status === '2XX');
  ok(declared ?? successes.length === 0, `The spec does not declare this status: ${answer.summary}`);
  const content = declared?.content.find(({ kind }) => kind === 'json');
  if (content === undefined || answer.status === 204) return;
  const breach = findBreach(content.schema, answer.body);
  ok(breach === undefined, `The response breaks the spec (${breach}): ${answer.summary}`);
}

/** A key such as `pageable.size` is a property of an object parameter. */
function readParameter(params: Item, key: string): unknown {
  const inner = Object.entries(params).filter(([name]) => name.startsWith(`${key}.`));
  if (params[key] !== undefined || inner.length === 0) return params[key] ?? undefined;
  return Object.fromEntries(inner.map(([name, value]) => [name.slice(key.length + 1), value]));
}

function toPairs({ name, style, explode, in: place }: Parameter, value: unknown): [string, string][] {
  if (Array.isArray(value)) {
    if (explode && place === 'query') return value.map((element) => [name, String(element)]);
    return [[name, value.join(DELIMITERS[style] ?? ',')]];
  }
  if (typeof value !== 'object' || value === null) return [[name, String(value)]];
  return Object.entries(value).map(([key, inner]) => [style === 'deepObject' ? `${name}[${key}]` : key, String(inner)]);
}

function encode({ kind, mediaType }: Content, body: Item, headers: Headers): string | FormData | URLSearchParams {
  if (kind !== 'form' && kind !== 'multipart') {
    headers.set('content-type', mediaType.includes('*') ? 'application/json' : mediaType);
    return writeJson(body) ?? '';
  }
  const form = kind === 'form' ? new URLSearchParams() : new FormData();
  for (const [name, value] of Object.entries(body)) {
    for (const one of [value].flat()) form.append(name, typeof one === 'object' ? JSON.stringify(one) : String(one));
  }
  return form;
}
