/** @module What `dev` serves beside the API: its home page, Swagger UI, and tokens for any test user. */
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { build } from 'esbuild';
import { SOURCE } from '../../../constructs/bundle';
import type { Deployment } from '../../../local/deployment';
import { createRouter } from '../../../local/gateway/routing';
import { sendJson, type Responder } from '../../../local/loopback';
import type { Plan } from '../../../model/plan';
import type { DevState } from '../state';
import { admit, isFromHere } from './access';
import { describeApi, describeForSwagger } from './describe';
import { createItemReader } from './items';
import { sendToken } from './tokens';
import type { ShownMessage, ShownUser } from './answers';

const OWN = '/.cdk-openapi-stack/';
const POOL_PATH = '/_cognito';
const DOCS_PATHS = ['/docs', '/_docs'];
const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";
const TYPES: Readonly<Record<string, string>> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
const BROWSER = join(SOURCE, 'cli/dev/browser');

type Page = readonly [method: 'GET' | 'POST', respond: Responder];

export interface Pages {
  readonly homePath: string;
  readonly docsPath: string;
  /** Where the user pool answers, if there is one. */
  readonly poolPath?: string;
  owns(request: IncomingMessage): boolean;
  respond(request: IncomingMessage, response: ServerResponse): Promise<void>;
}

export function createPages(plan: Plan, deployment: Deployment, state: DevState): Pages {
  const { database, cognito, accessKey } = state;
  const findRoute = createRouter(deployment.api);
  const methods = [...new Set(['GET', ...plan.api.operations.map(({ method }) => method)])];
  const isFree = (path: string): boolean => methods.every((method) => !findRoute(method, path));
  const docsPath = DOCS_PATHS.find(isFree) ?? `${OWN}docs`;
  const homePath = isFree('/') ? '/' : OWN;
  const ours = (name: string): Page => file(() => join(BROWSER, name));
  const swaggerUi = (name: string): Page => file(() => require.resolve(`swagger-ui-dist/${name}`));
  const { tableName, userPoolId } = deployment;
  const poolPath =
    userPoolId && (isFree(POOL_PATH) && !findRoute('POST', POOL_PATH) ? POOL_PATH : OWN.slice(0, -1) + POOL_PATH);
  const isForPool = (path: string): boolean => poolPath !== undefined && `${path}/`.startsWith(`${poolPath}/`);

  const pages = new Map<string, Page>([
    [homePath, ours('home.html')],
    [OWN, ours('home.html')],
    [docsPath, ours('index.html')],
    [`${OWN}home.css`, ours('home.css')],
    [`${OWN}home.js`, script('home.ts')],
    [`${OWN}sign-in.js`, script('sign-in.ts')],
    [`${OWN}swagger-ui.js`, swaggerUi('swagger-ui-bundle.js')],
    [`${OWN}swagger-ui.css`, swaggerUi('swagger-ui.css')],
    [`${OWN}api.json`, data(() => describeForSwagger(plan, deployment))],
    [`${OWN}home.json`, data(() => ({ ...describeApi(plan), docsPath, hasPool: userPoolId !== undefined }))],
    [`${OWN}items.json`, data(createItemReader(plan, database.endpoint, tableName))],
    [
      `${OWN}users.json`,
      data((): readonly ShownUser[] => (userPoolId === undefined ? [] : cognito.listUsers(userPoolId))),
    ],
    [`${OWN}messages.json`, data((): readonly ShownMessage[] => cognito.messages)],
    [`${OWN}token`, ['POST', (request, response) => sendToken(request, response, deployment)]],
  ]);
  if (!findRoute('GET', `${docsPath}/`)) pages.set(`${docsPath}/`, ours('index.html'));

  return {
    homePath,
    docsPath,
    poolPath,
    owns: (request) => pages.has(splitUrl(request).path) || isForPool(splitUrl(request).path),
    async respond(request, response) {
      const { path, query } = splitUrl(request);
      const page = pages.get(path);
      if (!page) return cognito.respond(request, response, isFromHere(request));
      const [method, respond] = page;
      response.setHeader('cache-control', 'no-store').setHeader('x-content-type-options', 'nosniff');
      if (!admit(request, response, accessKey, query.get('key'))) return;
      if (request.method === method) return respond(request, response);
      response.setHeader('allow', method);
      sendJson(response, 405, { message: `Use ${method}.` });
    },
  };
}

function file(locate: () => string): Page {
  return [
    'GET',
    async (_request, response) => {
      const path = locate();
      sendFile(response, extname(path), readFileSync(path));
    },
  ];
}

function script(name: string): Page {
  return [
    'GET',
    async (_request, response) => {
      const { outputFiles } = await build({ entryPoints: [join(BROWSER, name)], bundle: true, write: false });
      sendFile(response, '.js', outputFiles[0]?.contents);
    },
  ];
}

function sendFile(response: ServerResponse, extension: string, body: Uint8Array | undefined): void {
  const type = `${TYPES[extension]}; charset=utf-8`;
  response.writeHead(200, { 'content-type': type, 'content-security-policy': POLICY }).end(body);
}

function data(read: (query: URLSearchParams) => unknown): Page {
  return [
    'GET',
    async (request, response) => {
      try {
        sendJson(response, 200, await read(splitUrl(request).query));
      } catch (error) {
        sendJson(response, 400, { message: (error as Error).message });
      }
    },
  ];
}

function splitUrl({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path = '', query] = url.split(/\?(.*)/s);
  return { path, query: new URLSearchParams(query) };
}
