/**
 * @module The SDK's `requestHandler` for the store's client. The SDK's own stops its timeout when the headers arrive,
 * sets five timers for a call, and cannot be warmed up without a connection.
 */
import type { Agent, ClientRequest, IncomingMessage, RequestOptions } from 'node:http';

/** Four tries end before API Gateway gives up on the request. */
const TIMEOUT_MS = 5000;
export const MAX_SOCKETS = 50;

export interface SignedRequest {
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly method: string;
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
}

export interface Transport {
  handle(
    request: SignedRequest,
    options?: { readonly abortSignal?: unknown },
  ): Promise<{ response: { statusCode?: number; headers: object; body: Uint8Array } }>;
}

const agents = new Map<string, Agent>();

/** On first use, since a local endpoint needs no TLS. */
function loadModule(protocol: string): typeof import('node:http') {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- tracing layers hook into `require`
  return protocol === 'https:' ? require('node:https') : require('node:http');
}

export function getAgent(protocol: string): Agent {
  const agent = agents.get(protocol) ?? new (loadModule(protocol).Agent)({ keepAlive: true, maxSockets: MAX_SOCKETS });
  agents.set(protocol, agent);
  return agent;
}

/** A URL has an IPv6 address in brackets. */
export function toHost(hostname: string): string {
  return hostname.startsWith('[') ? hostname.slice(1, -1) : hostname;
}

export function overNetwork(timeoutMs?: number): Transport {
  return createTransport(
    (options) => loadModule(options.protocol).request({ ...options, agent: getAgent(options.protocol) }),
    timeoutMs,
  );
}

export function createTransport(
  open: (options: RequestOptions & { protocol: string }, body: Uint8Array) => ClientRequest,
  timeoutMs = TIMEOUT_MS,
): Transport {
  const app = process.env.AWS_SDK_UA_APP_ID?.replace(/[^!-~]/g, '-');
  const agent = `aws-sdk-js lib/cdk-openapi-stack${app ? ` app/${app}` : ''}`;
  return {
    handle: ({ protocol, hostname, port, method, path, headers, body }, { abortSignal } = {}) =>
      new Promise((resolve, reject) => {
        const signal = abortSignal as AbortSignal | undefined;
        const host = toHost(hostname);
        const request = open(
          { protocol, host, port, method, path, signal, headers: { ...headers, 'user-agent': agent } },
          body,
        );
        const fail = (error: Error): void => {
          clearTimeout(timer);
          reject(error);
          request.destroy();
        };
        const timer = setTimeout(() => fail(timeoutError(host, timeoutMs)), timeoutMs);
        const receive = (response: IncomingMessage): void => {
          const chunks: Buffer[] = [];
          response.on('error', fail).on('data', (chunk: Buffer) => chunks.push(chunk));
          response.on('end', () => {
            clearTimeout(timer);
            const { statusCode, headers } = response;
            const result = { response: { statusCode, headers, body: Buffer.concat(chunks) } };
            // TLS may report the request as sent only after its answer. Until then the next call could not reuse the socket.
            if (request.writableFinished) resolve(result);
            else setImmediate(resolve, result);
          });
        };
        request.on('error', fail).on('response', receive).end(body);
      }),
  };
}

/** The SDK retries an error with this name. */
function timeoutError(host: string, timeoutMs: number): Error {
  return Object.assign(new Error(`${host} gave no answer within ${timeoutMs} ms.`), { name: 'TimeoutError' });
}
