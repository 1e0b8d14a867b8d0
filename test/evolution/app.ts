/** @module An app whose spec is edited while its table stays. Its built-ins run in this process, on the embedded database. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { loadConversions } from '../../lib/cli/conversions';
import { command as layout } from '../../lib/cli/layout';
import { command as migrate } from '../../lib/cli/migrate';
import { modelFor } from '../../lib/codegen/built-in';
import { builtIns } from '../../lib/runtime/built-ins';
import { onlyReading } from '../../lib/runtime/only-reading';
import { openStore } from '../../lib/store';
import { folderWith } from '../model/data/folder';
import { planOf } from '../model/data/shorthand';
import type { Bench } from '../store/bench';

export type App = Awaited<ReturnType<typeof newApp>>;
export type Deployed = ReturnType<App['deploy']>;

export async function newApp(bench: Bench, first: object, { pinned = true } = {}) {
  const folder = folderWith();
  const specFile = join(folder, 'openapi.json');
  const layoutFile = join(folder, 'openapi.layout.json');
  const table = await bench.table({ entities: [] });
  const edit = (document: object) => writeFileSync(specFile, JSON.stringify(document));
  const plan = () => planOf(specFile, layoutFile);

  async function run(command: typeof layout, flags: Record<string, string>) {
    const lines: string[] = [];
    const log = jest.spyOn(console, 'log').mockImplementation((line) => lines.push(line));
    const warn = jest.spyOn(console, 'error').mockImplementation(() => {});
    const invocation = {
      positionals: [specFile],
      option: (name: string) => flags[name],
      has: (name: string) => name in flags,
    };
    const code = await command.run(invocation).finally(() => [log, warn].forEach((spy) => spy.mockRestore()));
    return { code, output: lines.join('\n') };
  }

  function deploy() {
    const planned = plan();
    const document = JSON.parse(readFileSync(specFile, 'utf8'));
    const options = {
      tableName: table.tableName,
      client: bench.proxied,
      migrations: loadConversions(planned.data.migrations),
    };
    const open = (sub = 'ann', groups: string[] = []): any =>
      openStore(modelFor(planned), { ...options, caller: { sub, groups } });
    const as =
      (sub?: string, groups?: string[]) =>
      (request: string, body?: unknown, headers = {}) =>
        call(planned, document, open(sub, groups), request, body, headers);
    return { plan: planned, store: open(), open, as, call: as() };
  }

  const app = {
    ...{ specFile, layoutFile, table, edit, plan, deploy },
    layout: (flags = {}) => run(layout, flags),
    migrate: (flags = {}) =>
      run(migrate, { table: table.tableName, 'dynamodb-endpoint': bench.proxy.endpoint, ...flags }),
    migrationFile: (name: string) => join(folder, 'migrations', `${name}.ts`),
    writeMigration(name: string, convert: string) {
      mkdirSync(join(folder, 'migrations'), { recursive: true });
      writeFileSync(app.migrationFile(name), `export const convert = ${convert};`);
    },
    /** The `data` of each stored item of an entity. */
    async stored(key: string) {
      return (await table.dump())
        .filter(({ type, sk }) => type?.S === key && sk.S === 'item')
        .map(({ data }) => data.M);
    },
  };
  edit(first);
  if (pinned) await app.layout();
  return app;
}

const ajv = addFormats(new Ajv({ strict: false, validateSchema: false, code: { optimize: false } }));
const validators = new Map<string, any>();

/** A required `writeOnly` property is required only of requests. */
function forResponses(this: any, key: string, value: any) {
  return key === 'required' ? value.filter((name: string) => !this.properties[name].writeOnly) : value;
}

/** Gives a refusal's code as the status. Throws if a response does not fit the spec. */
async function call(
  plan: ReturnType<typeof planOf>,
  document: any,
  store: any,
  request: string,
  body: unknown,
  headers: object,
) {
  const [method, target] = request.split(' ');
  const url = new URL(target, 'http://localhost');
  const toPattern = (path: string) => new RegExp(`^${path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`);
  const { operation, inference } = plan.operations.find(
    (one) => one.operation.method === method && toPattern(one.operation.path).test(url.pathname),
  )!;
  if (!inference.action) return { status: 501, body: inference.reason, headers: {} } as any;

  const query = Object.fromEntries(url.searchParams);
  const params = { ...query, ...toPattern(operation.path).exec(url.pathname)!.groups };
  const event = {
    rawPath: url.pathname,
    rawQueryString: url.search.slice(1),
    queryStringParameters: query,
    headers,
    requestContext: { domainName: 'localhost' },
  };
  const built = (builtIns[inference.action.kind] as any).build(inference.action.config);
  const builtIn = inference.mayLag ? (onlyReading(built) as any) : built;
  const reply = await builtIn({ params, body, store, event }).catch((error: any) => {
    if (error.name !== 'StoreError' && !error.status) throw error;
    return { status: error.code ?? error.status, body: error.message };
  });

  const schema =
    document.paths[operation.path][method.toLowerCase()].responses[reply.status]?.content?.['application/json'].schema;
  const text = schema && JSON.stringify({ ...schema, components: document.components }, forResponses);
  if (text && !validators.has(text)) validators.set(text, ajv.compile(JSON.parse(text)));
  if (text && !validators.get(text)(reply.body)) {
    throw new Error(
      `${request} answered ${JSON.stringify(reply.body)}: ${ajv.errorsText(validators.get(text).errors)}`,
    );
  }
  return { status: reply.status, body: reply.body, headers: reply.headers ?? {} } as any;
}
