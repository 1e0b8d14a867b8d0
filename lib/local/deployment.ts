/** @module Deploys one synthesized stack on this computer: its tables, its functions and its API. */
import type { Cognito } from './cognito';
import { definePools, findSignInIds } from './cognito/definition';
import { startFront } from './database/front';
import type { Database } from './database/protocol';
import { ensureTable, tablesOf } from './database/tables';
import { createGateway } from './gateway';
import { findApis, defineApi, type ApiDefinition } from './gateway/definition';
import { DEBUG_TIMEOUT_MS } from './inspector';
import { accessKeyFor } from './lambda/environment';
import { collectRoles, findTableNames, functionAt, startFunctions, type FunctionHost } from './lambda/functions';
import type { Responder } from './loopback';
import { runSeed, SEED_ROLE } from './seed';
import { startServices } from './services';
import { describeAbsent } from './services/absent';
import { applySettings, toNetworkRules, type LocalSettings } from './settings';
import { lookUp } from './settings/values';
import { prepareStreams, type Streams } from './streams';
import { readAssembly } from './template/assembly';
import { resolveResources, type Resource } from './template/resources';
import { issueToken, keySet, type SigningKey, type TokenOptions } from './tokens';

export interface DeployTarget {
  readonly assemblyDir: string;
  /** The stack's id in the assembly. */
  readonly stackName: string;
  /** Picks the API to serve, if the stack has several. */
  readonly isWanted: (api: ApiDefinition) => boolean;
}

/** What outlives a deployment. */
export interface LocalServices {
  readonly database: Database;
  readonly cognito: Cognito;
  readonly key: SigningKey;
  readonly log: (line: string) => void;
  readonly settings: LocalSettings;
  readonly debug?: FunctionHost['debug'];
}

export interface SeedOptions extends Partial<Pick<FunctionHost, 'log' | 'debug'>> {
  readonly signal?: AbortSignal;
}

export interface Deployment {
  readonly api: ApiDefinition;
  readonly tableName?: string;
  /** Both are absent if the API does not use Cognito. */
  readonly userPoolId?: string;
  readonly userPoolClientId?: string;
  /** What will not work as it does in AWS, and what to do about it. */
  readonly notices: readonly string[];
  readonly respond: Responder;
  /** Runs a bundled seed script, and each `onChange` that it causes. Resolves to the reason if the script fails. */
  seed(folder: string, options?: SeedOptions): Promise<string | undefined>;
  readonly streams: Pick<Streams, 'settled' | 'deadLetters'>;
  token(options?: TokenOptions): string;
  stop(): Promise<void>;
}

export async function deploy(
  target: DeployTarget,
  { database, cognito, key, log, settings: given, debug }: LocalServices,
): Promise<Deployment> {
  const { api, resources } = read(target, given);
  const uris = new Set(api.routes.map(({ integration }) => integration?.IntegrationUri ?? ''));
  const tableNames = findTableNames(resources, [...uris]);
  try {
    for (const table of tablesOf(resources, tableNames)) await ensureTable(database, table);
  } catch (cause) {
    throw new Error(`Cannot set up the tables at ${database.endpoint}: ${(cause as Error).message}`, { cause });
  }

  const { source } = given;
  const settings = applySettings(resources, given);
  const roles = collectRoles(resources).set(accessKeyFor(SEED_ROLE), { arn: SEED_ROLE });
  const streams = prepareStreams(resources, database, log);
  const front = await startFront(streams.database, roles, log);
  const dynamodbEndpoint = front.url;
  const { values } = settings;
  const others = await startServices({ values, callers: roles, account: api.account, dynamodbEndpoint, source, log });
  const issuers = Object.values(api.signIn.Issuers ?? {});
  const keys = {
    issuers: issuers.map(({ Issuer }) => Issuer),
    uris: issuers.flatMap(({ JwksUri }) => JwksUri ?? []),
    keySet: keySet(key),
  };
  const endpoints = { awsEndpoint: others.url, dynamodbEndpoint, cognitoEndpoint: cognito.endpoint };
  const host: FunctionHost = { ...endpoints, settings, network: toNetworkRules(given), keys, log, debug };
  const functions = startFunctions(resources, host);
  cognito.deploy({ pools: definePools(resources, api.signIn), roles, functions, log });
  const signInIds = findSignInIds(api.signIn);
  streams.start(functions);
  return {
    api,
    streams,
    tableName: tableNames[0],
    ...signInIds,
    notices: [...describeAbsent(resources, settings.overrides, source), ...settings.notices],
    respond: createGateway(debug ? withoutTimeouts(api) : api, functions, key, log),
    async seed(folder, { signal, ...changes } = {}) {
      const served = [...uris].flatMap((uri) => functionAt(resources, uri) ?? []);
      const { userPoolId } = signInIds ?? {};
      const failure = await runSeed(folder, { functions: served, userPoolId, signal, host: { ...host, ...changes } });
      if (!signal?.aborted) await streams.settled();
      return failure;
    },
    token: (options) => cognito.adopt(issueToken(key, api.signIn, options)),
    async stop() {
      streams.stop();
      await functions.stop();
      await others.close();
      await front.close();
    },
  };
}

function withoutTimeouts(api: ApiDefinition): ApiDefinition {
  const routes = api.routes.map(({ integration, ...route }) => ({
    ...route,
    integration: integration && { ...integration, TimeoutInMillis: DEBUG_TIMEOUT_MS },
  }));
  return { ...api, routes };
}

function read(
  { assemblyDir, stackName, isWanted }: DeployTarget,
  { variables }: LocalSettings,
): {
  api: ApiDefinition;
  resources: Resource[];
} {
  const assembly = readAssembly(assemblyDir);
  const stack = assembly.find(({ artifactId }) => artifactId === stackName);
  if (!stack) throw new Error(`There is no stack ${stackName} in ${assemblyDir}.`);
  const resources = resolveResources(stack, assembly, (name) => lookUp(variables, name));
  const [api, ...others] = findApis(resources)
    .filter((each) => each.stack === stack)
    .map((each) => defineApi(each, resources))
    .filter(isWanted);
  if (!api) throw new Error(`The stack ${stack.name} has no OpenApiService to run.`);
  if (others.length > 0) throw new Error(`The stack ${stack.name} has several APIs. Say which "service" to run.`);
  return { api, resources };
}
