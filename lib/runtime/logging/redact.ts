/** @module Copies a value for the log, without the request's tokens, cookies and body. */
import type { HttpEvent } from '../event';
import { writeJson } from '../json';
import { isRecord } from '../record';
import { readFrames } from './stack';

const HIDDEN = '[redacted]';
const MAX_DEPTH = 8;
const MAX_MEMBERS = 100;
const MAX_VALUES = 2000;
const MAX_TEXT = 4000;
/** Shorter values would be found in innocent text. */
const MIN_SECRET = 6;

/** What a log entry is about: a request's `Exchange`, or as much of one as a change has. */
export interface LogScope {
  readonly event: Pick<HttpEvent, 'headers' | 'cookies' | 'queryStringParameters' | 'body'> & {
    readonly isBase64Encoded?: boolean;
    readonly requestContext?: { readonly requestId?: string };
  };
  readonly operation?: { readonly name: string; readonly credentials?: readonly string[] };
  readonly params?: unknown;
  readonly body?: unknown;
}

function isSecretName(name: string): boolean {
  return /(authorization|cookies?|token|password|passwd|secret|credentials?|api[-_]?key)$/i.test(name);
}

export function redactor(scope: LogScope): (value: unknown) => unknown {
  const { event, body, operation } = scope;
  const isSecret = (name: string): boolean =>
    isSecretName(name) || !!operation?.credentials?.includes(name.toLowerCase());
  const secrets = findSecrets(scope, isSecret);
  let budget = MAX_VALUES;

  function scrub(text: string): string {
    let clean = text;
    for (const secret of secrets) clean = clean.replaceAll(secret, HIDDEN);
    return withoutQuotedJson(clean)
      .slice(0, MAX_TEXT)
      .replace(/\beyJ[\w-]{8,}\.[\w.-]+|(?<=\bBearer )[\w.~+/=-]{16,}/g, HIDDEN);
  }

  function copy(value: unknown, depth: number): unknown {
    if (typeof value === 'string') return value !== '' && value === body ? HIDDEN : scrub(value);
    if (typeof value !== 'object' || value === null) return value;
    if (value === body || value === event.cookies) return HIDDEN;
    if (depth > MAX_DEPTH || budget-- < 0) return '[...]';
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (Array.isArray(value)) return value.slice(0, MAX_MEMBERS).map((item) => copy(item, depth + 1));
    if (value instanceof Error || Object.prototype.toString.call(value) === '[object Error]') {
      // Its other properties stay out: HTTP clients hang whole requests on their errors.
      const { name, message, code, cause, errors } = value as AggregateError & { code?: unknown };
      const said = scrub(String(message));
      const stack = [`${name}: ${said}`, ...readFrames(value as Error).map(scrub)].join('\n');
      const inner = name === 'AggregateError' ? errors : undefined;
      return { name, message: said, stack, ...(copy({ code, cause, errors: inner }, depth) as object) };
    }
    if (value instanceof Date) return value;
    const members = Object.entries(value).slice(0, MAX_MEMBERS);
    return Object.fromEntries(
      members
        .filter(([, held]) => typeof held !== 'function' && held !== undefined)
        .map(([name, held]) => [name, name === 'body' || isSecret(name) ? HIDDEN : copy(held, depth + 1)]),
    );
  }

  return (value) => copy(value, 0);
}

/** `JSON.parse` quotes the text around a fault, which is too short a piece to be recognised as part of a body. */
function withoutQuotedJson(text: string): string {
  const end = text.lastIndexOf(' is not valid JSON');
  const start = end < 0 ? -1 : text.search(/Unexpected token|"/);
  return start < 0 || start > end ? text : `${text.slice(0, start)}The text${text.slice(end)}`;
}

/** The texts of this request that must not show anywhere, the longest first. */
function findSecrets({ event, params, body }: LogScope, isSecret: (name: string) => boolean): string[] {
  const found = new Set<string>();
  const add = (text: string | undefined): void => {
    if (text !== undefined && text.length >= MIN_SECRET && found.size < MAX_MEMBERS) found.add(text);
  };
  const search = (value: unknown, depth: number): void => {
    if (depth > MAX_DEPTH || !(isRecord(value) || Array.isArray(value))) return;
    for (const [name, held] of Object.entries(value).slice(0, MAX_MEMBERS)) {
      if (typeof held !== 'string') search(held, depth + 1);
      else if (isSecret(name))
        [held, held.split(' ').at(-1), new URLSearchParams({ '': held }).toString().slice(1)].forEach(add);
    }
  };

  add(event.body);
  if (event.isBase64Encoded && event.body) add(Buffer.from(event.body, 'base64').toString());
  try {
    if (isRecord(body) && !event.headers['content-type']?.startsWith('multipart/')) add(writeJson(body));
  } catch {
    // The handler has made it circular, so it cannot have logged this text either.
  }
  search([event.headers, event.queryStringParameters, params], 0);
  for (const cookie of event.cookies ?? []) [cookie, cookie.slice(cookie.indexOf('=') + 1)].forEach(add);
  search(body, 0);
  return [...found].sort((a, b) => b.length - a.length);
}
