import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import type { AddressInfo, Server, Socket } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { newApp, stackFor } from './serve';
import { petStoreSpec } from './specs';

export const GET_PET = {
  routeKey: 'GET /pet/{p2}',
  pathParameters: { p2: '1' },
  rawQueryString: '',
  headers: {},
  requestContext: { requestId: 'r' },
};

/** The PetStore's bundles. One has every built-in, and the other the handler of seedPets, if that is given. */
export function bundlePetStore(seedPets?: string): string[] {
  const spec = petStoreSpec();
  for (const item of Object.values<any>(spec.paths))
    for (const operation of Object.values<any>(item)) operation.tags &&= ['all'];
  delete spec.paths['/order'].post.security;
  if (seedPets) spec.paths['/pet/seedPets'].get.tags = ['own'];
  const app = newApp();
  stackFor(spec, seedPets ? { handlers: { 'own.ts': seedPets } } : {}, app);
  return readdirSync(app.outdir).map((asset) => join(app.outdir, asset, 'index.js'));
}

/** Listens on loopback while `use` runs, which is given the port and each connection so far. */
export async function listening<T>(server: Server, use: (port: number, sockets: Socket[]) => Promise<T>): Promise<T> {
  const sockets: Socket[] = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await use((server.address() as AddressInfo).port, sockets);
  } finally {
    for (const socket of sockets) socket.destroy();
    server.close();
  }
}

/**
 * Loads a bundle in a process of its own, as Lambda does, and runs `script` once init is over. There `getPet()` gives
 * the status of a call. The process must end by itself.
 */
export async function runInLambda(bundle: string, endpoint: string, script: string, { before = '', env = {} } = {}) {
  const source = `
    ${before}
    const { handler } = await import(${JSON.stringify(bundle)});
    const context = { getRemainingTimeInMillis: () => 120_000 };
    const getPet = async () => (await handler(${JSON.stringify(GET_PET)}, context)).statusCode;
    console.log(JSON.stringify(await (async () => { ${script} })()));`;
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', source], {
    timeout: 20_000,
    env: {
      AWS_REGION: 'eu-west-1',
      AWS_ACCESS_KEY_ID: 'KEY',
      AWS_SECRET_ACCESS_KEY: 'secret',
      AWS_SESSION_TOKEN: 'session',
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
      AWS_ENDPOINT_URL_DYNAMODB: endpoint,
      AWS_LAMBDA_FUNCTION_NAME: 'test',
      AWS_LAMBDA_RUNTIME_API: 'unused',
      TABLE_NAME: 'table',
      ...env,
    },
  });
  const logs = stdout.trim().split('\n');
  return { result: JSON.parse(logs.pop()!), logs: [...logs, ...stderr.split('\n').filter(Boolean)] };
}
