/** @module Runs a stack on this computer, for tests: its real template and bundles, behind a local gateway. */
import type { CfnResource, Stack, Stage } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';
import { startCognito } from './cognito';
import { startDatabase } from './database';
import { connect } from './database/client';
import { deploy, type DeployTarget } from './deployment';
import { SERVER_OPTIONS } from './gateway';
import { listen } from './loopback';
import { generateSigningKey, type TokenOptions } from './tokens';

export type { TokenOptions };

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
    const deployment = await deploy(target, { database, cognito, key: await key, log: (line) => logs.push(line) });
    closers.push(deployment.stop);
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
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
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
