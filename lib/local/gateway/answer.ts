/** @module What the gateway sends back: its own refusals, and what it makes of a function's result. */
import { validateHeaderName, validateHeaderValue } from 'node:http';

export type Header = readonly [name: string, value: string];

export interface Answer {
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: readonly Header[];
  readonly body: Buffer;
}

const MESSAGES = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  413: 'Request Entity Too Large',
  429: 'Too Many Requests',
  431: 'Request Header Fields Too Large',
  500: 'Internal Server Error',
  503: 'Service Unavailable',
} as const;

const JSON_TYPE: Header = ['content-type', 'application/json'];
const SET_BY_GATEWAY = ['content-length', 'transfer-encoding', 'connection', 'apigw-requestid'];

/** Ends a request with one of the gateway's own answers. */
export class Refusal extends Error {
  readonly answer: Answer;

  /** @param fault What the developer must mend, if the fault is not the caller's. It is logged, never sent. */
  constructor(
    status: keyof typeof MESSAGES,
    readonly fault?: string,
    headers: readonly Header[] = [],
  ) {
    super(MESSAGES[status]);
    this.answer = { status, headers: [JSON_TYPE, ...headers], body: Buffer.from(`{"message":"${this.message}"}`) };
  }
}

export function answerFrom(payload: string): Answer {
  const result = JSON.parse(payload) as Readonly<Record<string, unknown>> | null;
  if (result?.statusCode === undefined) {
    return { status: 200, headers: [JSON_TYPE], body: Buffer.from(typeof result === 'string' ? result : payload) };
  }
  const status = Number(result.statusCode);
  const body = result.body ?? '';
  const cookies = result.cookies ?? [];
  if (!Number.isInteger(status) || status < 100 || status > 599) throw malformed('statusCode is not from 100 to 599');
  if (typeof body !== 'string') throw malformed('body is not a string');
  if (!Array.isArray(cookies)) throw malformed('cookies is not an array');

  const headers = [...Object.entries(result.headers ?? {}), ...cookies.map((cookie) => ['set-cookie', cookie])]
    .filter(([name, value]) => value !== null && !SET_BY_GATEWAY.includes(name.toLowerCase()))
    .map(([name, value]) => header(name, value));
  if (body !== '' && !headers.some(([name]) => name === 'content-type')) {
    headers.push(['content-type', 'text/plain; charset=utf-8']);
  }
  return { status, headers, body: Buffer.from(body, result.isBase64Encoded === true ? 'base64' : 'utf8') };
}

function header(name: string, value: unknown): Header {
  // Node.js writes a header's characters as single bytes. This makes those bytes UTF-8.
  const text = Buffer.from(String(value)).toString('latin1');
  try {
    if (typeof value === 'object') throw new TypeError();
    validateHeaderName(name);
    validateHeaderValue(name, text);
  } catch {
    throw malformed(`the header ${JSON.stringify(name)} is not valid`);
  }
  return [name.toLowerCase(), text];
}

function malformed(reason: string): Refusal {
  return new Refusal(500, `The function's response is malformed: ${reason}.`);
}
