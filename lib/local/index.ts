/** @module Runs a stack on this computer, for tests: its real template and bundles, behind a local gateway. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CfnResource, Stack, Stage } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';
import { startCognito } from './cognito';
import { startDatabase } from './database';
import { connect } from './database/client';
import { deploy, type Deployment, type DeployTarget } from './deployment';
import { SERVER_OPTIONS } from './gateway';
import { listen } from './loopback';
import { checkHosts } from './network/hosts';
import { isEmpty } from './seed';
import type { LocalSettings } from './settings';
import { readEnvFile } from './settings/env-file';
import type { DeadLetter } from './streams';
import { generateSigningKey, type TokenOptions } from './tokens';

export type { DeadLetter, TokenOptions };

/** What to run, and where. */
export interface LocalOptions {
  /** An `OpenApiStack`, or any stack that holds an `OpenApiService`. It is synthesized if it has not been yet. */
  readonly stack: Stack;
  /**
   * The `OpenApiService` to run, if the stack has several.
   * @default - the only one
   */
  readonly service?: IConstruct;
  /**
   * The port to listen on, at 127.0.0.1.
   * @default - a free one
   */
  readonly port?: number;
  /**
   * The URL of a DynamoDB-compatible engine. Missing tables are created there, and left in place by `stop`.
   * @default - an empty database in memory
   */
  readonly dynamodbEndpoint?: string;
  /**
   * Local values of the functions' variables, of secrets and of parameters, or the path of a `.env` file with them.
   *
   * @example { STRIPE_KEY: 'sk_test_1' }
   * @default - none. No file is read unless it is named, so a test gives the same result on every computer
   */
  readonly env?: Readonly<Record<string, string>> | string;
  /**
   * The other computers that functions may call.
   *
   * @example ['api.example.com', '*.example.org']
   * @default - none
   */
  readonly allowHosts?: readonly string[];
  /**
   * The path of a seed script, which runs if the table is empty.
   *
   * @example 'seed.ts'
   * @default - none
   */
  readonly seed?: string;
}

/** A mail, or a text message, that the user pool would have sent. */
export interface LocalMessage {
  /** The email address or phone number. */
  readonly to: string;
  /** The confirmation code. In an invitation, the temporary password. */
  readonly code: string;
}

/** A running API. */
export interface LocalApi {
  /** Without a trailing slash. */
  readonly url: string;
  /** The database, for seeding and checking. The embedded one takes any credentials. */
  readonly dynamodbEndpoint: string;
  /** The table that holds the entities, unless no function uses one. */
  readonly tableName: string | undefined;
  /**
   * The endpoint to give a Cognito client. Administrators' calls take any credentials.
   *
   * @example
   * const cognito = new CognitoIdentityProvider({ endpoint: api.cognitoEndpoint, region: 'us-east-1' });
   * await cognito.signUp({ ClientId: api.userPoolClientId, Username: 'ann@example.com', Password: 'Correct-horse-1' });
   */
  readonly cognitoEndpoint: string;
  /** The pool that the API's users sign in to, unless the API does not use Cognito. */
  readonly userPoolId: string | undefined;
  /** The app client for people, unless the API does not use Cognito. */
  readonly userPoolClientId: string | undefined;
  /** Each message that the pool would have sent so far, oldest first. */
  readonly messages: readonly LocalMessage[];
  /** Each line that the functions have written so far, and the reason for each 5xx that the gateway itself gave. */
  readonly logs: readonly string[];
  /** Signs a token that this API accepts, and no other does. */
  token(options?: TokenOptions): Promise<string>;
  /**
   * Resolves when every `onChange` that is due has run, with its retries and the changes that it causes in turn.
   *
   * @example
   * await client.addComment({ articleId: 1, body: { text: 'Nice' } });
   * await api.settled();
   */
  settled(): Promise<void>;
  /** The changes that a stream's function has failed on until its retries ran out. */
  readonly deadLetters: readonly DeadLetter[];
  /** Closes everything that `startLocal` opened. */
  stop(): Promise<void>;
}

/**
 * Serves a stack's API on loopback.
 *
 * @example
 * const api = await startLocal({ stack: new OpenApiStack(new App(), 'Books', { spec: 'openapi.yaml' }) });
 * const token = await api.token({ sub: 'alice', groups: ['admin'] });
 * await fetch(`${api.url}/books/1`, { headers: { authorization: `Bearer ${token}` } });
 * await api.stop();
 */
export async function startLocal(options: LocalOptions): Promise<LocalApi> {
  const settings = readSettings(options);
  const target = synthesize(options);
  const logs: string[] = [];
  const closers: (() => Promise<void>)[] = [];
  const stop = async (): Promise<void> => {
    for (const close of closers.splice(0).reverse()) await close();
  };
  try {
    const key = generateSigningKey();
    const { dynamodbEndpoint: external } = options;
    const database = external === undefined ? await startDatabase() : connect(external);
    closers.push(database.stop);
    const messages: LocalMessage[] = [];
    const cognito = await startCognito({ key: await key, onMessage: ({ to, code }) => messages.push({ to, code }) });
    closers.push(cognito.stop);
    const log = (line: string): number => logs.push(line);
    const deployment = await deploy(target, { database, cognito, key: await key, log, settings });
    closers.push(deployment.stop);
    if (options.seed !== undefined && (!deployment.tableName || (await isEmpty(database, deployment.tableName)))) {
      const failure = await seed(options.seed, options, deployment);
      if (failure !== undefined) throw new Error(`${options.seed} failed: ${logs.join('\n') || failure}`);
    }
    const { url, close } = await listen(options.port ?? 0, deployment.respond, SERVER_OPTIONS);
    closers.push(close);
    const { tableName, userPoolId, userPoolClientId } = deployment;
    return {
      url,
      dynamodbEndpoint: database.endpoint,
      tableName,
      cognitoEndpoint: cognito.endpoint,
      userPoolId,
      userPoolClientId,
      messages,
      logs,
      token: async (claims) => deployment.token(claims),
      settled: deployment.streams.settled,
      deadLetters: deployment.streams.deadLetters,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

function readSettings({ env = {}, allowHosts = [] }: LocalOptions): LocalSettings {
  checkHosts(allowHosts, 'allowHosts');
  return {
    variables: typeof env === 'string' ? readEnvFile(env) : env,
    allowedHosts: allowHosts,
    source: typeof env === 'string' ? env : 'the env option of startLocal',
    remedy: "To allow it, give startLocal allowHosts: ['HOST'].",
  };
}

/** An `OpenApiService`, which alone knows the entities. */
interface SeedBundler extends IConstruct {
  _bundleSeed(script: string, workDir: string): string;
}

async function seed(script: string, options: LocalOptions, deployment: Deployment): Promise<string | undefined> {
  const { stack, service = stack } = options;
  const bundler = service.node.findAll().find((child): child is SeedBundler => '_bundleSeed' in child);
  if (!bundler) throw new Error(`${service.node.path} has no OpenApiService to seed.`);
  const workDir = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-')));
  try {
    return await deployment.seed(bundler._bundleSeed(script, workDir));
  } finally {
    rmSync(workDir, { recursive: true, force: true });
  }
}

function synthesize({ stack, service }: LocalOptions): DeployTarget {
  let top = stack;
  while (top.nestedStackParent) top = top.nestedStackParent;
  if (!stack.bundlingRequired) {
    throw new Error(
      `${top.stackName} has no code to run, because the context "aws:cdk:bundling-stacks" skips its bundling. ` +
        'Give startLocal a stack from an App without that setting.',
    );
  }
  const stage = top.node.scopes.findLast((scope): scope is Stage => 'synth' in scope)!;
  const api = service?.node
    .findAll()
    .find((child): child is CfnResource => (child as CfnResource).cfnResourceType === 'AWS::ApiGatewayV2::Api');
  return {
    assemblyDir: stage.synth().directory,
    stackName: top.artifactId,
    isWanted: ({ logicalId }) => !service || logicalId === api?.stack.resolve(api.logicalId),
  };
}
