/** @module From an HTTP request to an event of payload format 2.0. */
import type { IncomingMessage } from 'node:http';
import { newTraceRoot } from '../random';
import type { ApiDefinition } from './definition';
import type { Match } from './routing';

type Values = Readonly<Record<string, string>>;

/** Members that are `undefined` drop out of the JSON, as they do in AWS. */
export interface GatewayEvent {
  readonly version: '2.0';
  readonly routeKey: string;
  readonly rawPath: string;
  readonly rawQueryString: string;
  readonly cookies?: readonly string[];
  readonly headers: Values;
  readonly queryStringParameters?: Values;
  readonly pathParameters?: Values;
  readonly stageVariables?: Values;
  readonly requestContext: {
    readonly stage: string;
    readonly http: { readonly method: string } & Values;
    readonly [name: string]: unknown;
  };
  readonly body?: string;
  readonly isBase64Encoded: boolean;
}

export interface Arrival {
  readonly id: string;
  readonly request: IncomingMessage;
  /** Decoded. */
  readonly path: string;
  readonly body: Buffer;
}

const TEXT_TYPES = /^(text\/|application\/(json|xml|javascript)\s*(;|$))/i;
const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'expect'];

export function createEvent(api: ApiDefinition, { id, request, path, body }: Arrival, match: Match): GatewayEvent {
  const rawQueryString = /\?(.*)/.exec(request.url ?? '')?.[1] ?? '';
  const sourceIp = request.socket.remoteAddress ?? '127.0.0.1';
  const now = new Date();
  const { cookie, ...sent } = request.headersDistinct;
  const passed = Object.entries(sent).filter(([name]) => !HOP_BY_HOP.includes(name));
  const headers: Values = {
    'x-forwarded-for': sourceIp,
    ...Object.fromEntries(passed.map(([name, values = []]) => [name, asUtf8(values.join(','))])),
    'content-length': String(body.length),
    'x-amzn-trace-id': newTraceRoot(),
    'x-forwarded-port': String(request.socket.localPort),
    'x-forwarded-proto': 'http',
  };
  const query = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(`?${rawQueryString}`)) {
    query.set(name, query.has(name) ? `${query.get(name)},${value}` : value);
  }
  const cookies = cookie?.flatMap((line) => asUtf8(line).split(/;\s*/)).filter(Boolean);
  const isBase64Encoded = body.length > 0 && !TEXT_TYPES.test(headers['content-type'] ?? '');
  const domainName = headers.host ?? sourceIp;
  return {
    version: '2.0',
    routeKey: match.route.key,
    rawPath: path,
    rawQueryString,
    cookies: cookies?.length ? cookies : undefined,
    headers,
    queryStringParameters: unlessEmpty(Object.fromEntries(query)),
    pathParameters: unlessEmpty(match.parameters),
    stageVariables: unlessEmpty(match.stage.StageVariables ?? {}),
    requestContext: {
      accountId: api.account,
      apiId: api.id,
      domainName,
      domainPrefix: domainName.split('.')[0],
      http: {
        method: request.method ?? 'GET',
        path,
        protocol: 'HTTP/1.1',
        sourceIp,
        userAgent: headers['user-agent'] ?? '',
      },
      requestId: id,
      routeKey: match.route.key,
      stage: match.stage.StageName,
      time: now.toUTCString().replace(/^\w+, (\d+) (\w+) (\d+) (\S+) GMT$/, '$1/$2/$3:$4 +0000'),
      timeEpoch: +now,
    },
    body: body.length > 0 ? body.toString(isBase64Encoded ? 'base64' : 'utf8') : undefined,
    isBase64Encoded,
  };
}

/** Reads an identity source such as `$request.header.Authorization`. */
export function select(event: GatewayEvent, expression: string): string | undefined {
  const [, source, name = ''] = /^\$(request\.\w+|\w+)\.(.+)$/.exec(expression) ?? [];
  const { http, ...context } = event.requestContext;
  const sources: Readonly<Record<string, unknown>> = {
    'request.header': event.headers[name.toLowerCase()] ?? (/^cookie$/i.test(name) && event.cookies?.join('; ')),
    'request.querystring': event.queryStringParameters?.[name],
    stageVariables: event.stageVariables?.[name],
    context: { ...context, httpMethod: http.method, path: http.path, 'identity.sourceIp': http.sourceIp }[name],
  };
  const value = sources[source ?? ''];
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function unlessEmpty(values: Values): Values | undefined {
  return Object.keys(values).length > 0 ? values : undefined;
}

/** Node.js reads each byte of a header as one character. */
function asUtf8(text: string): string {
  const decoded = Buffer.from(text, 'latin1').toString();
  return decoded.includes('\ufffd') ? text : decoded;
}
