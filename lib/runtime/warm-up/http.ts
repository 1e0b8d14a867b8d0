/** @module The warm-up of Node's own HTTP client, with no connection. */
import { Agent, ClientRequest } from 'node:http';
import { Socket } from 'node:net';
import { createTransport, type Transport } from '../../store/transport';

/** Speaks HTTP over a socket with no peer. It passes by `http.request`, which tracing layers and proxies replace. */
export function inMemory(answer: (request: string) => string): Transport {
  const discard = (...args: unknown[]): void => (args.at(-1) as () => void)();
  const createConnection = (): Socket => Object.assign(new Socket(), { _read() {}, _write: discard, _writev: discard });
  const agent = Object.assign(new Agent({ keepAlive: true }), { createConnection });
  return createTransport(({ method, headers }, body) => {
    const json = answer(Buffer.concat([body]).toString());
    const head = `HTTP/1.1 200 OK\r\ndate: ${new Date().toUTCString()}\r\ncontent-length: ${Buffer.byteLength(json)}`;
    const request = new ClientRequest({ method, headers, agent });
    return request.on('finish', () => request.socket?.push(`${head}\r\n\r\n${json}`));
  });
}
