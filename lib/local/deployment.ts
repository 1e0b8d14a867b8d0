/** @module Deploys one synthesized stack on this computer: its tables, its functions and its API. */
import type { Cognito } from './cognito';
import { definePools, findSignInIds } from './cognito/definition';
import { startFront } from './database/front';
import type { Database } from './database/protocol';
import { ensureTable, tablesOf } from './database/tables';
import { createGateway } from './gateway';
import { findApis, defineApi, type ApiDefinition } from './gateway/definition';
import { collectRoles, startFunctions, findTableNames } from './lambda/functions';
import type { Responder } from './loopback';
import { readAssembly } from './template/assembly';
import { resolveResources, type Resource } from './template/resources';
import { issueToken, keySet, type SigningKey, type TokenOptions } from './tokens';

export interface DeployTarget {
  readonly assemblyDir: string;
  /** The stack's name, or its id in the assembly. */
  readonly stackName: string;
  /** Picks the API to serve, if the stack has several. */
  readonly isWanted: (api: ApiDefinition) => boolean;
}

/** What outlives a deployment. */
export interface LocalServices {
  readonly database: Database;
  readonly cognito?: Cognito;
  readonly key: SigningKey;
  readonly log: (line: string) => void;
}

export interface Deployment {
  readonly api: ApiDefinition;
  readonly tableName?: string;
  /** Both are absent if the API does not use Cognito. */
  readonly userPoolId?: string;
  readonly userPoolClientId?: string;
  readonly respond: Responder;
  token(options?: TokenOptions): string;
  stop(): Promise<void>;
}

export async function deploy(
  target: DeployTarget,
  { database, cognito, key, log }: LocalServices,
): Promise<Deployment> {
  const { api, resources } = read(target);
  const uris = new Set(api.routes.map(({ integration }) => integration?.IntegrationUri ?? ''));
  const tableNames = findTableNames(resources, [...uris]);
  try {
    for (const table of tablesOf(resources, tableNames)) await ensureTable(database, table);
  } catch (cause) {
    throw new Error(`Cannot set up the tables at ${database.endpoint}: ${(cause as Error).message}`, { cause });
  }

  const roles = collectRoles(resources);
  const front = await startFront(database, roles, log);
  const issuers = Object.values(api.signIn.Issuers ?? {});
  const keys = {
    issuers: issuers.map(({ Issuer }) => Issuer),
    uris: issuers.flatMap(({ JwksUri }) => JwksUri ?? []),
    keySet: keySet(key),
  };
  const functions = startFunctions(resources, {
    awsEndpoint: front.url,
    cognitoEndpoint: cognito?.endpoint,
    keys,
    log,
  });
  cognito?.deploy({ pools: definePools(resources, api.signIn), roles, functions, log });
  return {
    api,
    tableName: tableNames[0],
    ...findSignInIds(api.signIn),
    respond: createGateway(api, functions, key, log),
    token: (options) => issueToken(key, api.signIn, options),
    async stop() {
      await functions.stop();
      await front.close();
    },
  };
}

function read({ assemblyDir, stackName, isWanted }: DeployTarget): {
  api: ApiDefinition;
  resources: Resource[];
} {
  const assembly = readAssembly(assemblyDir);
  const stack = assembly.find(({ artifactId, name }) => [artifactId, name].includes(stackName));
  if (!stack) throw new Error(`There is no stack ${stackName} in ${assemblyDir}.`);
  const resources = resolveResources(stack, assembly);
  const [api, ...others] = findApis(resources)
    .filter((each) => each.stack === stack)
    .map((each) => defineApi(each, resources))
    .filter(isWanted);
  if (!api) throw new Error(`The stack ${stack.name} has no OpenApiService to run.`);
  if (others.length > 0) throw new Error(`The stack ${stack.name} has several APIs. Say which "service" to run.`);
  return { api, resources };
}
