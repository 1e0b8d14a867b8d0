/** @module Signs a token for any test user. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Deployment } from '../../../local/deployment';
import { readBody, sendJson } from '../../../local/loopback';
import type { TokenOptions } from '../../../local/tokens';

const MAX_BODY_BYTES = 64 * 1024;

export async function sendToken(
  request: IncomingMessage,
  response: ServerResponse,
  deployment: Deployment,
): Promise<void> {
  const body = await readBody(request, MAX_BODY_BYTES);
  if (!body) return sendJson(response, 413, { message: 'The body is too large.' });
  try {
    sendJson(response, 200, { token: deployment.token(readTokenOptions(JSON.parse(body.toString() || '{}'))) });
  } catch (error) {
    sendJson(response, 400, { message: (error as Error).message });
  }
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const OPTIONS: Readonly<Record<keyof TokenOptions, readonly [string, (value: unknown) => boolean]>> = {
  sub: ['a string', isText],
  groups: ['an array of strings', isList],
  scopes: ['an array of strings', isList],
  scheme: ['a string', isText],
  tokenUse: ['"access" or "id"', (value) => value === 'access' || value === 'id'],
  expiresIn: ['a whole number', Number.isInteger],
  claims: ['an object', isObject],
};

function readTokenOptions(body: unknown): TokenOptions {
  if (!isObject(body)) throw new Error('The body must be a JSON object.');
  for (const [name, value] of Object.entries(body)) {
    if (!Object.hasOwn(OPTIONS, name)) throw new Error(`"${name}" is none of ${Object.keys(OPTIONS).join(', ')}.`);
    const [expected, fits] = OPTIONS[name as keyof TokenOptions];
    if (!fits(value)) throw new Error(`"${name}" must be ${expected}.`);
  }
  return body;
}
