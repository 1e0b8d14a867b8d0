/** @module The pool over HTTP. As on AWS, a page from any origin may call it. */
import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { readBody } from '../loopback';
import { callApi, type Deployed } from './api';
import { CognitoError } from './errors';
import { callOAuth } from './oauth';
import type { Reply } from './request';

const MAX_REQUEST_BYTES = 1024 * 1024;

export async function answer(deployed: Deployed, request: IncomingMessage, isFromHere: boolean): Promise<Reply> {
  const { method = 'GET', url = '', headers } = request;
  const body = (await readBody(request, MAX_REQUEST_BYTES))?.toString();
  if (method === 'OPTIONS') {
    const allowed = headers['access-control-request-headers'] ?? '';
    return {
      status: 204,
      headers: { 'access-control-allow-methods': 'GET,POST', 'access-control-allow-headers': allowed },
    };
  }
  const type = { 'content-type': 'application/x-amz-json-1.1' };
  try {
    if (body === undefined) throw new CognitoError('RequestEntityTooLargeException', 'The request is over 1 MB.', 413);
    const call = { method, url, headers, body, isTrusted: isFromHere && headers.origin === undefined };
    if (method !== 'POST' || !headers['x-amz-target']) return await callOAuth(deployed.pools, call);
    return { status: 200, headers: type, body: JSON.stringify((await callApi(deployed, call)) ?? {}) };
  } catch (cause) {
    const error = cause instanceof CognitoError ? cause : new CognitoError('InternalErrorException', `${cause}`, 500);
    return {
      status: error.status,
      headers: { ...type, 'x-amzn-errortype': `${error.type}:` },
      body: JSON.stringify({ __type: error.type, message: error.message }),
    };
  }
}

export function send(response: ServerResponse, { status, headers, body }: Reply): void {
  response.writeHead(status, {
    'access-control-allow-origin': '*',
    'access-control-expose-headers': 'x-amzn-requestid,x-amzn-errortype,date',
    'cache-control': 'no-store',
    'x-amzn-requestid': randomUUID(),
    ...headers,
  });
  response.end(body);
}
