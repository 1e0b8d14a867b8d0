/** @module The warm-up of Node's own HTTP and TLS, with no connection. */
import { Agent, ClientRequest } from 'node:http';
import { Duplex } from 'node:stream';
import { createSecureContext } from 'node:tls';
import { createTransport, secureAgent, type Transport } from '../../store/transport';

/** Node.js parses them all for its first TLS connection, which takes about as long as the rest of a first call. */
export function loadRootCertificates(): void {
  const { AWS_ENDPOINT_URL_DYNAMODB: own, AWS_ENDPOINT_URL: common } = process.env;
  if (!(own || common)?.startsWith('http:')) secureAgent.options.secureContext = createSecureContext();
}

/** Speaks HTTP over streams in memory. It passes by `http.request`, which tracing layers and proxies replace. */
export function inMemory(answer: (request: string) => string): Transport {
  return createTransport(({ method, headers }, body) => {
    const json = answer(Buffer.concat([body]).toString());
    const stream = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
    const agent = Object.assign(new Agent(), { createConnection: () => stream });
    const response = `HTTP/1.1 200 OK\r\ncontent-length: ${Buffer.byteLength(json)}\r\n\r\n${json}`;
    return new ClientRequest({ method, headers, agent }).on('finish', () => stream.push(response));
  });
}
