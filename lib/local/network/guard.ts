/**
 * @module Inside a function's process, refuses each connection, datagram and DNS query that would leave the computer.
 *
 * Every client in Node.js ends in one of these. This prevents accidents, and is no sandbox: native code goes around it.
 */
import dgram from 'node:dgram';
import dns, { type LookupAddress } from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';
import net, { isIP, type LookupFunction } from 'node:net';
import { isLocalName, mayReach } from './hosts';

export interface NetworkRules {
  readonly allowedHosts: readonly string[];
  /** How the user allows a host, which stands for `HOST`. */
  readonly remedy: string;
}

/** Gives the error for a host that is out of bounds. */
type Check = (host: string) => Error | undefined;
type Method = (this: unknown, ...parameters: unknown[]) => unknown;
type Callback = (error: Error | null, ...results: unknown[]) => void;

const LOOPBACK: readonly LookupAddress[] = [
  { address: '127.0.0.1', family: 4 },
  { address: '::1', family: 6 },
];

/** Tells of each host once, since a client may swallow the error or wrap it in one that says nothing. */
export function guardNetwork({ allowedHosts, remedy }: NetworkRules, tell: (message: string) => void): void {
  const told = new Set<string>();
  const check: Check = (host) => {
    if (mayReach(host, allowedHosts)) return undefined;
    const message = `A local function may not call ${host}. ${remedy.replace('HOST', () => host)}`;
    if (!told.has(host)) tell(message);
    told.add(host);
    return Object.assign(new Error(message), { code: 'ERR_HOST_NOT_ALLOWED' });
  };
  guardConnections(check);
  guardDatagrams(check);
  guardQueries(check);
  syncBuiltinESMExports();
}

export function wrap(owner: object, name: string, around: (original: Method) => Method): void {
  const original = Reflect.get(owner, name) as Method;
  // `util.promisify` reads a function's symbols.
  const symbols = Object.getOwnPropertySymbols(original).map((key) => [key, Reflect.get(original, key)]);
  Reflect.set(owner, name, Object.assign(around(original), Object.fromEntries(symbols)));
}

function guardConnections(check: Check): void {
  wrap(net.Socket.prototype, 'connect', (connect) => {
    return function (...parameters) {
      const error = check(readHost(parameters));
      if (!error) return connect.apply(this, parameters);
      // It fails as a lookup does, which every client is ready for. An address would skip the lookup.
      const lookup: LookupFunction = (_host, _options, done) => process.nextTick(done, error);
      return connect.call(this, { host: 'refused.invalid', port: 1, lookup });
    };
  });
}

/** `net.connect` passes its parameters on as one array. A path is a socket of this computer. */
function readHost(parameters: readonly unknown[]): string {
  const [first, second] = parameters.flat();
  const isOptions = typeof first === 'object' && first !== null;
  const { host, path } = isOptions ? (first as { host?: unknown; path?: unknown }) : { host: second, path: undefined };
  return !path && typeof host === 'string' && host !== '' ? host : 'localhost';
}

function guardDatagrams(check: Check): void {
  for (const name of ['send', 'connect']) {
    wrap(dgram.Socket.prototype, name, (original) => {
      return function (...parameters) {
        // The address is the last text after the first parameter. A port may be text too.
        const address = parameters.slice(1).findLast((each) => typeof each === 'string' && !/^\d{0,5}$/.test(each));
        const error = typeof address === 'string' ? check(address) : undefined;
        if (!error) return original.apply(this, parameters);
        const fail = findCallback(parameters) ?? ((): unknown => (this as dgram.Socket).emit('error', error));
        return process.nextTick(fail, error);
      };
    });
  }
}

function guardQueries(check: Check): void {
  wrap(dns, 'lookup', (lookup) => (...parameters) => {
    const [host, options] = parameters;
    const callback = findCallback(parameters);
    if (typeof host !== 'string' || !isLocalName(host) || !callback) return lookup(...parameters);
    return lookUpLoopback(typeof options === 'number' ? { family: options } : (options as object), callback);
  });

  const owners = [
    ...[dns, dns.Resolver.prototype].map((owner) => ({ owner, hasCallbacks: true })),
    ...[dns.promises, dns.promises.Resolver.prototype].map((owner) => ({ owner, hasCallbacks: false })),
  ];
  for (const { owner, hasCallbacks } of owners) {
    for (const name of Object.getOwnPropertyNames(owner).filter((each) => /^(lookup|resolve|reverse)/.test(each))) {
      wrap(owner, name, (query) => {
        return function (...parameters) {
          const [host] = parameters;
          // Looking up an address gives it back without a query. Servers do that to listen.
          const asksNobody = typeof host !== 'string' || host === '' || (name === 'lookup' && isIP(host) !== 0);
          const error = asksNobody ? undefined : check(host);
          if (!error) return query.apply(this, parameters);
          return hasCallbacks ? process.nextTick(findCallback(parameters) as Callback, error) : Promise.reject(error);
        };
      });
    }
  }
}

/** Some systems would ask a name server about `bucket.localhost`. */
function lookUpLoopback({ all, family }: Parameters<LookupFunction>[1] = {}, callback: Callback): void {
  const addresses = LOOPBACK.filter((each) => !family || String(family).endsWith(String(each.family)));
  process.nextTick(callback, null, ...(all ? [addresses] : [addresses[0]?.address, addresses[0]?.family]));
}

function findCallback(parameters: readonly unknown[]): Callback | undefined {
  return parameters.findLast((each): each is Callback => typeof each === 'function');
}
