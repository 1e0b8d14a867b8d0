/** @module Opens the first call's connection at init: the lookup, TCP and TLS. No request is sent, so none is billed. */
import { isIP, type Socket } from 'node:net';
import { getAgent, toHost, type SignedRequest } from '../../store/transport';

/** Within a region it takes a few dozen milliseconds. Init goes on without a connection that takes longer than this. */
const CONNECT_TIMEOUT_MS = 250;
/** Lambda may start an instance long before its first event, and a frozen process cannot tell that a peer has gone. */
const MAX_IDLE_MS = 30_000;

interface Destination {
  readonly host: string;
  readonly port: number;
  readonly servername?: string;
}

/** The documented members of an agent that Node's types leave out. */
interface Connector {
  readonly options: object;
  createConnection(options: Destination, ...rest: unknown[]): Socket;
}

/** Resolves once there is a connection to where `request` would go, or there will be none. */
export function connectAhead({ protocol, hostname, port }: SignedRequest): Promise<void> {
  const isSecure = protocol === 'https:';
  const agent = getAgent(protocol) as unknown as Connector;
  const host = toHost(hostname);
  const destination = { host, port: port ?? (isSecure ? 443 : 80), servername: isIP(host) ? '' : host };
  const socket = agent.createConnection({ ...agent.options, ...destination });
  return new Promise((resolve) => {
    const timer = setTimeout(() => socket.destroy(), CONNECT_TIMEOUT_MS);
    const finish = (): void => resolve(clearTimeout(timer));
    socket.on('error', finish).on('close', finish);
    socket.once(isSecure ? 'secureConnect' : 'connect', () => {
      writeNothing(socket);
      offer(socket, agent, destination);
      finish();
    });
  });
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
      if (socket.writable && Date.now() < expires) return socket.ref();
      socket.destroy();
    }
    return createConnection.call(agent, options, ...rest);
  };
}
