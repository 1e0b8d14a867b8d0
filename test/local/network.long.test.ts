/**
 * Nothing here can reach another computer, even with the guard broken: the probe first replaces the system's resolver
 * with one that answers 127.0.0.1 for every name, and each port is one of this test's own servers.
 */
import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeBootstrap } from '../../lib/local/lambda/scripts';
import { listen } from '../../lib/local/loopback';
import { checkHosts, mayReach } from '../../lib/local/network/hosts';
import { folderWith } from '../support/serve';

const RESOLVER = `const dns = require('dns');
dns.lookup = (host, options, done = options) =>
  process.nextTick(done, null, ...(options.all ? [[{ address: '127.0.0.1', family: 4 }]] : ['127.0.0.1', 4]));
dns.promises.lookup = async () => ({ address: '127.0.0.1', family: 4 });
dns.setServers(['127.0.0.1:' + process.env.UDP]);`;

const PROBE = `require('./resolver');
require('./network-guard.cjs');
const { HOST: host, TCP: port, UDP } = process.env;
const { once } = require('events');
const { promisify } = require('util');
const processes = require('child_process');
const lookup = (name, options, done) => require('dns').lookup(name, options, done);
// It brings its own resolver, since it starts afresh.
const inner = \`require('net').connect({ host: '\${host}', port: \${port}, autoSelectFamily: false,
  lookup: (name, options, done) => done(null, '127.0.0.1', 4) }, function () { this.destroy(); })\`;
const resolver = new (require('dns').promises.Resolver)({ timeout: 100, tries: 1 });
resolver.setServers(['127.0.0.1:' + UDP]);
const attempts = {
  fetch: () => fetch('http://' + host + ':' + port).catch((error) => Promise.reject(error.cause)),
  http: () => once(require('http').get({ host, port }), 'response'),
  https: () => once(require('https').get({ host, port }), 'response').catch((e) => e.code === 'EPROTO' || Promise.reject(e)),
  http2: () => once(require('http2').connect('http://' + host + ':' + port).on('error', () => {}), 'connect'),
  net: () => once(require('net').connect(port, host).end('early'), 'connect'),
  socket: () => once(new (require('net').Socket)().connect({ host, port, lookup }), 'connect'),
  esm: async () => once((await import('net')).connect(port, host), 'connect'),
  udp: () => new Promise((done, fail) =>
    require('dgram').createSocket('udp4').send('x', UDP, host, (error) => (error ? fail(error) : done()))),
  lookup: () => promisify(require('dns').lookup)(host),
  promisedLookup: () => require('dns/promises').lookup(host),
  query: () => resolver.resolve4(host).catch((error) => error.code === 'ETIMEOUT' || Promise.reject(error)),
  thread: () => once(new (require('worker_threads').Worker)(inner, { eval: true, stderr: true }), 'exit'),
  process: () => promisify(processes.execFile)(process.execPath, ['-e', inner], { env: {} }),
  processSync: async () => processes.execFileSync(process.execPath, ['-e', inner], { env: {}, stdio: 'pipe' }),
};
const outcome = (attempt) => attempt().then(() => 'reached', (error) => /may not call/.test(error.message) ? 'refused' : error.message);
Promise.all(Object.entries(attempts).map(async ([name, attempt]) => [name, await outcome(attempt)]))
  .then((entries) => process.stdout.write(JSON.stringify(Object.fromEntries(entries)), () => process.exit()));`;

async function probe(HOST: string) {
  const folder = folderWith({ 'resolver.js': RESOLVER, 'probe.js': PROBE });
  const rules = { allowedHosts: ['allowed.test'], remedy: 'Allow HOST.' };
  writeBootstrap(join(folder, 'bootstrap.js'), 'lambda/bootstrap.ts', rules);
  const seen = { requests: 0, datagrams: 0 };
  const tcp = await listen(0, async (_request, response) => void (seen.requests++, response.end()));
  const udp = createSocket('udp4').on('message', () => seen.datagrams++);
  await once(udp.bind(0, '127.0.0.1'), 'listening');
  try {
    const env = { HOST, TCP: new URL(tcp.url).port, UDP: String(udp.address().port) };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ['probe.js'], { cwd: folder, env });
    return { outcomes: JSON.parse(stdout) as Record<string, string>, stderr, seen };
  } finally {
    udp.close();
    await tcp.close();
  }
}

const otherThan = (expected: string, outcomes: object) => Object.entries(outcomes).filter(([, is]) => is !== expected);

it('refuses every kind of client, and says so once', async () => {
  const { outcomes, stderr, seen } = await probe('payments.test');
  expect(Object.keys(outcomes)).toHaveLength(14);
  expect(otherThan('refused', outcomes)).toEqual([]);
  expect(seen).toEqual({ requests: 0, datagrams: 0 });
  expect(stderr).toBe('A local function may not call payments.test. Allow payments.test.\n');
});

it('lets the same clients reach a host that is allowed', async () => {
  const { outcomes, seen } = await probe('allowed.test');
  expect(otherThan('reached', outcomes)).toEqual([]);
  expect(seen).toEqual({ requests: 2, datagrams: 2 });
});

it('tells this computer from others by name alone', () => {
  const local = ['localhost', 'LOCALHOST.', 'a.localhost', '127.0.0.1', '127.9.9.9', '0.0.0.0', '::1', '[::1]'];
  expect([...local, '0:0:0:0:0:0:0:1', '::ffff:127.0.0.1'].filter((host) => !mayReach(host, []))).toEqual([]);
  const others = ['192.0.2.1', '127.0.0.1.test', 'localhost.test', 'notlocalhost', '::ffff:192.0.2.1', '2001:db8::1'];
  expect(others.filter((host) => mayReach(host, []))).toEqual([]);

  const hosts = ['a.test', 'A.test.', 'b.a.test', 'ba.test', 'c.test', 'd.c.test', 'dc.test'];
  expect(hosts.filter((host) => mayReach(host, ['a.test', '*.c.test']))).toEqual(['a.test', 'A.test.', 'd.c.test']);
  expect(hosts.filter((host) => mayReach(host, ['*']))).toEqual(hosts);
});

it.each(['https://a.test', 'a.test:443', 'a.test/b', '*a.test', ''])('does not take "%s" for a host', (pattern) => {
  expect(() => checkHosts(['a.test', '*.a.test', '2001:db8::1', pattern], 'allowHosts')).toThrow(`not "${pattern}"`);
});
