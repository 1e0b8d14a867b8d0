/** @module HTTP servers that only this computer can reach, unless one is given another address. */
import { createServer, type IncomingMessage, type ServerOptions, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export type Responder = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface LoopbackServer {
  /** Without a trailing slash. */
  readonly url: string;
  /** Drops open connections too. */
  close(): Promise<void>;
}

export interface ListenOptions extends ServerOptions {
  /** @default '127.0.0.1' */
  readonly host?: string;
}

/** The addresses that stand for all of the computer's. */
export const ANY_ADDRESS: readonly string[] = ['0.0.0.0', '::'];

/** Port 0 takes a free one. */
export async function listen(
  port: number,
  respond: Responder,
  { host = '127.0.0.1', ...options }: ListenOptions = {},
): Promise<LoopbackServer> {
  const server = createServer(options, (request, response) => {
    respond(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else sendJson(response, 500, { message: `The local server failed: ${String(error)}` });
    });
  });
  // Closing an idle connection races with the client's next request on it, which then fails for no visible reason.
  server.keepAliveTimeout = 0;
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
  const bound = server.address() as AddressInfo;
  const address = ANY_ADDRESS.includes(bound.address) ? '127.0.0.1' : bound.address;
  return {
    url: `http://${address.includes(':') ? `[${address}]` : address}:${bound.port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** Takes the first of `ports` that it can, or else a free one. */
export function listenOnAny([port, ...others]: readonly number[], respond: Responder): Promise<LoopbackServer> {
  return port === undefined ? listen(0, respond) : listen(port, respond).catch(() => listenOnAny(others, respond));
}

/** Gives `undefined` for a body over the limit, which is still read to its end so that the sender hears the answer. */
export async function readBody(message: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= limit) chunks.push(chunk);
  }
  return size <= limit ? Buffer.concat(chunks) : undefined;
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const text = JSON.stringify(body);
  response.writeHead(status, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(text) });
  response.end(text);
}
