/** @module Opens the first call's connection at init: the lookup, TCP and TLS. No request is sent, so none is billed. */
import { isIP, type Socket } from 'node:net';
import { getAgent, toHost, type SignedRequest } from '../../store/transport';

/** Init goes on without a connection that takes longer than this. */
const CONNECT_TIMEOUT_MS = 250;
/** Lambda may start an instance long before its first event, and a frozen process cannot tell that a peer has gone. */
const MAX_IDLE_MS = 30_000;

interface Destination {
  readonly host: string;
  readonly port: number;
}

/** The documented members of an agent that Node's types leave out. */
interface Connector {
  readonly options: object;
  getName(options: Destination): string;
  createConnection(options: Destination, ...rest: unknown[]): Socket;
}

/**
 * Starts to connect to where `request` would go.
 * @returns A function that waits until there is a connection, or there will be none.
 */
export function connectAhead({ protocol, hostname, port }: SignedRequest): () => Promise<void> {
  const isSecure = protocol === 'https:';
  const agent = getAgent(protocol) as unknown as Connector;
  const host = toHost(hostname);
  const options = { ...agent.options, host, port: port ?? (isSecure ? 443 : 80), servername: isIP(host) ? '' : host };
  // The agent keeps the TLS session under this key, for the next connection to resume.
  const socket = agent.createConnection(Object.assign(options, { _agentKey: agent.getName(options) }));
  const settled = new Promise<unknown>((resolve) => {
    socket.on('error', resolve).on('close', resolve);
    socket.once(isSecure ? 'secureConnect' : 'connect', () => {
      writeNothing(socket);
      resolve(offer(socket, agent, options));
    });
  });
  return async () => {
    const timer = setTimeout(() => socket.destroy(), CONNECT_TIMEOUT_MS);
    await settled;
    clearTimeout(timer);
  };
}

/** Takes the path of a request's head and body, and sends no byte. */
function writeNothing(socket: Socket): void {
  socket.cork();
  socket.write('', 'latin1');
  socket.write(Buffer.alloc(0));
  socket.uncork();
}

/** The agent takes `socket` for its next connection to `destination`, if it is still fit for use. */
function offer(socket: Socket, agent: Connector, { host, port }: Destination): void {
  const { createConnection } = agent;
  const expires = Date.now() + MAX_IDLE_MS;
  socket.unref();
  agent.createConnection = (options, ...rest) => {
    if (options.host === host && Number(options.port) === port) {
      agent.createConnection = createConnection;
      // What a server has said unasked, such as a 408, would be taken for the answer.
      if (socket.writable && socket.readableLength === 0 && Date.now() < expires) return socket.ref();
      socket.destroy();
    }
    return createConnection.call(agent, options, ...rest);
  };
}
