/** @module Runs an operation inside the user's middleware. A bundle holds this only if there is one. */
import { createContext } from './call';
import type { Context } from './context';
import type { HttpResult } from './event';
import type { Run, ServedOperation } from './exchange';
import { parseJson, writeJson } from './json';
import type { MiddlewareResponse } from './middleware-context';
import { isReply, reply, type Reply } from './reply';
import { essence, isJson } from './request/media-type';
import { failure } from './response/problem';
import { respond, toBuffer } from './response/respond';
import { notImplemented } from './serve';
import { extendTag } from './wrap-built-in';

type Next = (changes?: { readonly params?: object; readonly body?: unknown }) => Promise<MiddlewareResponse>;

export type Middleware = (
  context: Omit<Context, 'builtIn'> & { operation: string; tag: string; next: Next },
) => unknown;

/** One run of the operation. Its body is decoded only if the middleware reads it. */
interface Answer {
  readonly result: HttpResult;
  readonly response: MiddlewareResponse;
  /** The body as it was before the middleware could change it. Absent until it is read. */
  snapshot?: string;
}

/** It is outside the idempotency key's record, so a repeat passes through it too. */
export function withMiddleware(middleware: Middleware, tag: string, served: ServedOperation): ServedOperation {
  const run: Run = async (operation, exchange, store) => {
    const answers: Answer[] = [];
    const next: Next = async (changes = {}) => {
      const params = { ...exchange.params, ...changes.params };
      const changed = { ...exchange, params, body: 'body' in changes ? changes.body : exchange.body };
      let answer;
      try {
        exchange.deadline.throwIfAborted();
        if (served.run === undefined) throw notImplemented(operation);
        answer = toAnswer(await served.run(operation, changed, store));
      } catch (error) {
        // The deadline has answered already, and logged why.
        if (exchange.deadline.error) throw error;
        answer = toAnswer(failure(error, changed), error);
      }
      answers.push(answer);
      return answer.response;
    };

    const { builtIn, ...context } = createContext(exchange, store, next);
    const returned = await middleware({ ...context, operation: operation.name, tag, next });
    if (!isReply(returned)) throw new Error('The middleware must return what next() gives, or a reply().');
    const answer = answers.find(({ response }) => response === returned) ?? answers.at(-1);
    if (answer === undefined) return respond(returned, operation, exchange.event);

    const { status, headers } = returned;
    if (!hasSameBody(returned, answer)) {
      const isTagged = operation.revalidate !== undefined && headers.etag === answer.result.headers?.etag;
      const retagged = isTagged ? extendTag(headers, '', returned.body) : headers;
      return respond(reply(status, returned.body, retagged), operation, exchange.event);
    }
    const head = respond(reply(status, undefined, headers), operation, exchange.event);
    const { body, isBase64Encoded, headers: { 'content-type': type } = {} } = answer.result;
    if (body === undefined || [204, 205, 304].includes(status)) return head;
    return { ...head, headers: { ...(type && { 'content-type': type }), ...head.headers }, body, isBase64Encoded };
  };
  return { ...served, run };
}

function toAnswer(result: HttpResult, error?: unknown): Answer {
  const headers = { ...result.headers, ...(result.cookies && { 'set-cookie': result.cookies }) };
  let body: unknown;
  const answer: Answer = {
    result,
    response: {
      ...reply(result.statusCode),
      headers,
      error,
      get body() {
        if (answer.snapshot === undefined) answer.snapshot = serialize((body = decodeBody(result)));
        return body;
      },
      set body(changed) {
        answer.snapshot ??= serialize(decodeBody(result));
        body = changed;
      },
    },
  };
  return answer;
}

function hasSameBody(returned: Reply, { response, snapshot }: Answer): boolean {
  return snapshot === undefined ? returned === response : serialize(returned.body) === snapshot;
}

function serialize(body: unknown): string {
  return body === undefined ? '' : (toBuffer(body)?.toString('base64') ?? writeJson(body));
}

/** The value that a result's body was made from: JSON, text or bytes. */
export function decodeBody({ body, isBase64Encoded, headers }: HttpResult): unknown {
  if (body === undefined) return undefined;
  if (isBase64Encoded) return Buffer.from(body, 'base64');
  return isJson(essence(headers?.['content-type'] ?? '')) ? parseJson(body) : body;
}
