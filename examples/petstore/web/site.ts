/** @module Serves the page on one port, and on another a local PetStore that allows the page's origin. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { startLocal } from 'cdk-openapi-stack/testing';
import { buildSync } from 'esbuild';
import { PetStoreStack } from '../stack';

export interface Site {
  readonly url: string;
  readonly api: Awaited<ReturnType<typeof startLocal>>;
  stop(): Promise<void>;
}

export async function startSite(): Promise<Site> {
  const files = new Map<string | undefined, [type: string, text: string]>([
    ['/', ['text/html', readFileSync(join(__dirname, 'index.html'), 'utf8')]],
    ['/style.css', ['text/css', readFileSync(join(__dirname, 'style.css'), 'utf8')]],
  ]);
  const server = createServer((request, response) => {
    const [type, text] = files.get(request.url) ?? ['text/plain'];
    response.writeHead(text === undefined ? 404 : 200, { 'content-type': `${type}; charset=utf-8` }).end(text);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const stack = new PetStoreStack(new App(), 'PetStore', { cors: { allowOrigins: [url] }, selfSignUp: true });
  const api = await startLocal({ stack });
  const { userPoolId, userPoolClientId, cognitoEndpoint: userPoolEndpoint } = api;
  const { outputFiles } = buildSync({
    entryPoints: [join(__dirname, 'main.ts')],
    bundle: true,
    format: 'esm',
    write: false,
    define: {
      API_URL: JSON.stringify(api.url),
      USER_POOL: JSON.stringify({ userPoolId, userPoolClientId, userPoolEndpoint }),
    },
  });
  files.set('/main.js', ['text/javascript', outputFiles[0]!.text]);

  return {
    url,
    api,
    async stop() {
      server.close().closeAllConnections();
      await api.stop();
    },
  };
}

async function main(): Promise<void> {
  process.env.CDK_VALIDATION = 'false';
  const { url, api } = await startSite();
  await fetch(`${api.url}/pet/seedPets`);
  console.log(`Open ${url} and sign up. No mail is sent: each code is printed here.`);
  let printed = 0;
  setInterval(() => {
    for (const { to, code } of api.messages.slice(printed)) console.log(`Code for ${to}: ${code}`);
    printed = api.messages.length;
  }, 250);
}

if (require.main === module) void main();
