import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import type { TLSSocket } from 'node:tls';
import { act, SIGNED_IN } from '../accounts/specs';
import { entity, spec } from '../model/data/shorthand';
import { bundlePetStore, listening, runInLambda } from '../support/lambda-process';
import { folderWith, newApp, stackFor } from '../support/serve';

const folder = folderWith();
const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
const env = { NODE_EXTRA_CA_CERTS: cert };

let bundle: string;
beforeAll(() => {
  [bundle] = bundlePetStore();
  const args = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', [...args.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
});

const SLEEP = 'await new Promise((resolve) => setTimeout(resolve, 400));';

/** Lists what a process does on the network, in `used`. */
const SPY = `
  const load = process.getBuiltinModule;
  const used = [];
  const spy = (object, name) => {
    const real = object[name];
    object[name] = function (...args) { used.push(name); return real.apply(this, args); };
  };
  spy(load('net').Socket.prototype, 'connect');
  for (const name of ['http', 'https']) spy(load(name), 'request');
  spy(load('http').ClientRequest.prototype, 'end');`;

/** A database that holds nothing. */
function emptyDatabase(protocol: string) {
  const requests: http.IncomingMessage[] = [];
  const answer: http.RequestListener = (request, response) => response.end(requests.push(request) && '{}');
  const server =
    protocol === 'http'
      ? http.createServer(answer)
      : https.createServer({ key: readFileSync(key), cert: readFileSync(cert) }, answer);
  return { server, requests };
}

describe.each(['http', 'https'])('over %s', (protocol) => {
  const run = (port: number, script: string, before = '') =>
    runInLambda(bundle, `${protocol}://localhost:${port}`, script, { before, env });

  test('init opens the connection that the first calls use, and sends no request', async () => {
    const { server, requests } = emptyDatabase(protocol);
    await listening(server, async (port, sockets) => {
      const script = `
        const atInit = used.splice(0);
        ${SLEEP}
        return { atInit, later: used.splice(0), statuses: [await getPet(), await getPet()], inCalls: used };`;
      expect(await run(port, script, SPY)).toEqual({
        result: {
          // A read, and a create with its id. Each went to a socket in memory.
          atInit: ['connect', 'end', 'end', 'end'],
          later: [],
          statuses: [404, 404],
          inCalls: ['request', 'end', 'request', 'end'],
        },
        logs: [],
      });
      expect([sockets.length, requests.length]).toEqual([1, 2]);
    });
    expect((requests[0].socket as TLSSocket).servername).toBe(protocol === 'https' ? 'localhost' : undefined);
  });

  test('an unused connection does not keep the process alive', async () => {
    const { server, requests } = emptyDatabase(protocol);
    expect(await listening(server, (port) => run(port, 'return true;'))).toEqual({ result: true, logs: [] });
    expect(requests).toEqual([]);
  });

  test('a connection that the database has closed is not used', async () => {
    const { server, requests } = emptyDatabase(protocol);
    server.once(protocol === 'http' ? 'connection' : 'secureConnection', (socket) => socket.end());
    expect((await listening(server, (port) => run(port, `${SLEEP} return getPet();`))).result).toBe(404);
    expect(requests.map(({ headers }) => headers['amz-sdk-request'])).toEqual(['attempt=1; max=4']);
  });

  test('nor is one on which the server has spoken first', async () => {
    const { server } = emptyDatabase(protocol);
    const timeout = 'HTTP/1.1 408 Request Timeout\r\ncontent-length: 0\r\n\r\n';
    server.once(protocol === 'http' ? 'connection' : 'secureConnection', (socket) => socket.end(timeout));
    expect((await listening(server, (port) => run(port, `${SLEEP} return getPet();`))).result).toBe(404);
  });

  test('nor is one that has been idle for a minute', async () => {
    const { server } = emptyDatabase(protocol);
    await listening(server, async (port, sockets) => {
      const script = 'const { now } = Date; Date.now = () => now() + 60_000; return getPet();';
      expect([(await run(port, script)).result, sockets.length]).toEqual([404, 2]);
    });
  });

  test('with the database away, init ends in silence, and nothing from memory answers a real call', async () => {
    const closed = await listening(net.createServer(), async (port) => port);
    const { result, logs } = await run(closed, 'return getPet();');
    expect([result, logs.filter((line) => !line.includes('getPetById'))]).toEqual([503, []]);
  });
});

test('a call reuses the connection of the one before, even if that was answered while the process stood still', async () => {
  const { server } = emptyDatabase('https');
  // Lambda pauses a process that has used up its share of a core.
  const script = `
    const { prototype } = process.getBuiltinModule('tls').TLSSocket;
    const { _writev } = prototype;
    prototype._writev = function (...args) {
      _writev.apply(this, args);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    };
    ${SLEEP}
    return [await getPet(), await getPet()];`;
  await listening(server, async (port, sockets) => {
    const { result } = await runInLambda(bundle, `https://localhost:${port}`, script, { env });
    expect([result, sockets.length]).toEqual([[404, 404], 1]);
  });
});

test('a second connection resumes the TLS session of the first', async () => {
  const { server, requests } = emptyDatabase('https');
  const script = `${SLEEP} return Promise.all([getPet(), getPet()]);`;
  const resumed: boolean[] = [];
  server.on('secureConnection', (socket) => resumed.push(socket.isSessionReused()));
  await listening(server, (port) => runInLambda(bundle, `https://localhost:${port}`, script, { env }));
  expect([requests.length, resumed]).toEqual([2, [false, true]]);
});

test.each<[string, object]>([
  ["the caller's account", { 'GET /me': act({ kind: 'read', item: '$caller' }, { ...SIGNED_IN, out: 'Member' }) }],
  ['a built-in that refuses its sample', { 'POST /books': { in: 'Book', out: 'Book' } }],
])('a function with only %s warms up too', async (_, calls) => {
  const Member = entity({ id: 'integer !', email: 'email !' }, { account: true });
  const Book = entity({ isbn: 'string !' }, { id: 'isbn' });
  const app = newApp();
  stackFor(spec(calls as any, 'GET /me' in calls ? { Member } : { Book }), {}, app);
  const file = join(app.outdir, readdirSync(app.outdir)[0], 'index.js');
  const { result } = await listening(net.createServer(), (port) =>
    runInLambda(file, `http://127.0.0.1:${port}`, 'return used;', { before: SPY }),
  );
  expect(result).toEqual(['connect', 'end']);
});

test('an ES module waits for its connection too', async () => {
  const bundles = bundlePetStore('await 1; export const seedPets = ({ store }) => store.Pet.count();');
  const [module] = bundles.map((file) => file.replace(/js$/, 'mjs')).filter(existsSync);
  const { server } = emptyDatabase('https');
  const { result } = await listening(server, (port) =>
    runInLambda(module, `https://localhost:${port}`, 'return used;', {
      before: `${SPY} load('tls').TLSSocket.prototype.unref = function () { used.push('idle'); load('net').Socket.prototype.unref.call(this); };`,
      env,
    }),
  );
  expect(result).toEqual(['connect', 'end', 'idle']);
});

test('init does not wait long for a database that never answers', async () => {
  const before = 'const started = Date.now();';
  const { result } = await listening(net.createServer(), (port) =>
    runInLambda(bundle, `https://localhost:${port}`, 'return Date.now() - started;', { before }),
  );
  expect(result).toBeLessThan(3000);
});

test("the connection is held to the database's certificate", async () => {
  const { server, requests } = emptyDatabase('https');
  const { result } = await listening(server, (port) =>
    runInLambda(bundle, `https://127.0.0.1:${port}`, 'return getPet();', { env }),
  );
  expect([result >= 500, requests]).toEqual([true, []]);
});

test("outside Lambda's own runtime, loading a bundle opens no connection", async () => {
  const { result } = await listening(net.createServer(), (port) =>
    runInLambda(bundle, `http://127.0.0.1:${port}`, `${SLEEP} return used;`, {
      before: SPY,
      env: { AWS_LAMBDA_RUNTIME_API: '' },
    }),
  );
  expect(result).toEqual(['end', 'end', 'end']);
});
