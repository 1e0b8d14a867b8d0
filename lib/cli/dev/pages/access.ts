/** @module Who may see the pages of `dev`, which hand out tokens and show every stored item. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendJson } from '../../../local/loopback';

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const LOOPBACK_PEERS = ['127.0.0.1', '::1', '::ffff:127.0.0.1'];

/**
 * Answers a request that may not pass. One that shows the key in its URL gets it back as a cookie.
 * @param key What lets another computer in. Absent while `dev` listens on loopback alone.
 */
export function admit(
  request: IncomingMessage,
  response: ServerResponse,
  key: string | undefined,
  keyInUrl: string | null,
): boolean {
  const { host = '', origin, cookie = '' } = request.headers;
  // Cookies are shared by the ports of a host.
  const name = `cdk-openapi-stack-${request.socket.localPort}`;
  const inCookie = cookie.split(/;\s*/).find((pair) => pair.startsWith(`${name}=`));
  const showsKey = isKey(keyInUrl, key);
  // Another site can reach loopback through the browser, which shows in Origin.
  const isOwnPage = origin === undefined || origin === `http://${host}`;

  if (isOwnPage && (isFromHere(request) || showsKey || isKey(inCookie?.slice(name.length + 1), key))) {
    if (showsKey) response.setHeader('set-cookie', `${name}=${key}; Path=/; HttpOnly; SameSite=Strict`);
    return true;
  }
  const remedy = key === undefined ? '' : ' From elsewhere, open the link with a key that "dev" printed.';
  sendJson(response, 403, { message: `This is served only to its own pages, at 127.0.0.1 or localhost.${remedy}` });
  return false;
}

/** Anyone can write any Host, so the peer counts. The Host counts too, since a site's name can be made to lead here. */
export function isFromHere({ socket, headers }: IncomingMessage): boolean {
  return LOOPBACK_PEERS.includes(socket.remoteAddress ?? '') && LOOPBACK_HOST.test(headers.host ?? '');
}

function isKey(given: string | null | undefined, key: string | undefined): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return typeof given === 'string' && key !== undefined && timingSafeEqual(digest(given), digest(key));
}
