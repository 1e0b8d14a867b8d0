/** @module Runs a handler that can call its operation's built-in. A plain return keeps that one's status and headers. */
import { createContext, type Handler } from './call';
import type { Context } from './context';
import type { Run } from './exchange';
import { writeJson } from './json';
import { isReply, reply, type Reply, type ReplyHeaders } from './reply';
import { respond, toBuffer } from './response/respond';
import type { BuiltIn } from './stages';

/** `isRead` says that the response may be revalidated by its ETag. */
export function wrapBuiltIn(handler: Handler, builtIn: BuiltIn, isRead: boolean): Run {
  return async (operation, exchange, store) => {
    const { event, params, body, user, deadline } = exchange;
    let last: Reply | undefined;
    // Taken at once, since the handler may change the body in place.
    let lastJson: string | undefined;
    const callBuiltIn: Context['builtIn'] = async (changes = {}) => {
      const request = {
        params: { ...params, ...changes.params },
        body: 'body' in changes ? changes.body : body,
        event,
        user,
        deadline,
        store,
      };
      last = await builtIn(request);
      if (isRead) lastJson = writeJson(last.body);
      return last.body;
    };

    const returned = await handler(createContext(exchange, store, callBuiltIn));
    if (last === undefined || isReply(returned)) return respond(returned, operation, event);
    // With no declared success, the status follows the body, which the handler may have added or dropped.
    const keepsStatus = operation.success !== undefined || (last.body === undefined) === (returned === undefined);
    const status = keepsStatus ? last.status : returned === undefined ? 204 : 200;
    const headers = lastJson === undefined ? last.headers : extendTag(last.headers, lastJson, returned);
    return respond(reply(status, returned, headers), operation, event);
  };
}

/** The built-in's tag does not cover what the handler changed, so without a digest of that, a 304 would hide it. */
export function extendTag(headers: ReplyHeaders, taggedJson: string, body: unknown): ReplyHeaders {
  const sent = toBuffer(body) ?? writeJson(body);
  if (sent === taggedJson || typeof headers.etag !== 'string') return headers;
  const digest = process.getBuiltinModule('node:crypto').createHash('sha256').update(sent).digest('base64url');
  return { ...headers, etag: headers.etag.replace(/"$/, `.${digest.slice(0, 16)}"`) };
}
