/** @module The user pool on the API's own port, which stays the same across restarts and which a phone can reach. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Cognito } from '../../../local/cognito';
import { ADMIN_OPERATIONS } from '../../../local/cognito/operations';
import { sendJson } from '../../../local/loopback';
import { isFromHere } from './access';

/** The pool checks no signature, so administrators' calls must come from this computer. */
export async function respondAsPool(request: IncomingMessage, response: ServerResponse, pool: Cognito): Promise<void> {
  const operation = String(request.headers['x-amz-target']).replace(/.*\./s, '');
  if (isFromHere(request) || !ADMIN_OPERATIONS.has(operation)) return pool.respond(request, response);
  const message = `${operation} is served only to this computer, at 127.0.0.1 or localhost.`;
  sendJson(response, 403, { __type: 'AccessDeniedException', message });
}
