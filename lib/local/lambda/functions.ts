/** @module The template's Lambda functions: their code, their environment, and who may invoke them. */
import { createHash } from 'node:crypto';
import { realpathSync, statSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Role } from '../database/front';
import { matches, statementsOfRole } from '../iam';
import { assetAt } from '../template/assembly';
import { functionArn } from '../template/physical';
import { ofType, type Resource } from '../template/resources';
import type { Code, KeyLocations, Outcome } from './messages';
import { createPool, type Pool } from './pool';

interface FunctionProperties {
  readonly Code: { readonly S3Key?: string; readonly ZipFile?: string };
  readonly Role: string;
  readonly Handler?: string;
  readonly Runtime?: string;
  readonly Timeout?: number;
  readonly MemorySize?: number;
  readonly Environment?: { readonly Variables?: Readonly<Record<string, unknown>> };
}

interface PermissionProperties {
  readonly Action: string;
  readonly FunctionName: string;
  readonly Principal: string;
  readonly SourceArn?: string;
}

type LambdaFunction = Resource<FunctionProperties>;

export interface Surroundings {
  /** Where the functions' calls to AWS go. */
  readonly awsEndpoint: string;
  readonly keys: KeyLocations;
  readonly log: (line: string) => void;
}

export interface Functions {
  /**
   * Invokes a function on behalf of API Gateway.
   * @param sourceArn What a permission must cover. Absent when the gateway acts through a role instead.
   */
  invoke(uri: string, sourceArn: string | undefined, event: string): Promise<Outcome>;
  stop(): Promise<void>;
}

function functionsIn(resources: readonly Resource[]): LambdaFunction[] {
  return ofType(resources, 'AWS::Lambda::Function');
}

/** By the access key that a function with that role is given. */
export function rolesOf(resources: readonly Resource[]): Map<string, Role> {
  const arns = functionsIn(resources).map(({ properties }) => properties.Role);
  return new Map(arns.map((arn) => [accessKeyOf(arn), { arn, statements: statementsOfRole(resources, arn) }]));
}

/** The tables that the functions behind `uris` keep their entities in. */
export function tableNamesOf(resources: readonly Resource[], uris: readonly string[]): string[] {
  const variables = uris.map((uri) => functionAt(resources, uri)?.properties.Environment?.Variables);
  return variables.map((each) => each?.TABLE_NAME).filter((name) => typeof name === 'string');
}

export function startFunctions(resources: readonly Resource[], surroundings: Surroundings): Functions {
  const permissions = ofType<PermissionProperties>(resources, 'AWS::Lambda::Permission');
  const functions = functionsIn(resources);
  const pools = new Map<LambdaFunction, Pool | undefined>();
  const refuse = (error: string): Outcome => {
    surroundings.log(error);
    return { error };
  };
  const permitted = (arn: string, sourceArn: string): boolean =>
    permissions.some(
      ({ stack, properties: { Action, FunctionName, Principal, SourceArn = '*' } }) =>
        functionArn(stack, FunctionName) === arn &&
        ['apigateway.amazonaws.com', '*'].includes(Principal) &&
        matches(Action, 'lambda:InvokeFunction') &&
        matches(SourceArn, sourceArn),
    );

  return {
    async invoke(uri, sourceArn, event) {
      const target = functionAt(functions, uri);
      if (!target) return refuse(`${arnIn(uri)} cannot run locally: it is not a function of this app.`);
      if (sourceArn !== undefined && !permitted(arnIn(uri), sourceArn)) {
        return refuse(`API Gateway has no permission to invoke ${target.ref} from ${sourceArn}.`);
      }
      if (!pools.has(target)) pools.set(target, poolFor(target, surroundings));
      const reason = `${target.ref} cannot run locally: only Node.js code from a folder or the template does.`;
      return pools.get(target)?.invoke(event) ?? refuse(reason);
    },
    async stop() {
      await Promise.all([...pools.values()].map((pool) => pool?.stop()));
    },
  };
}

/** The gateway takes a function's ARN either alone or inside a URI of its own. */
function arnIn(uri: string): string {
  return uri.replace(/^.*\/functions\/(.*)\/invocations$/, '$1');
}

function functionAt(resources: readonly Resource[], uri: string): LambdaFunction | undefined {
  const unqualified = arnIn(uri).split(':').slice(0, 7).join(':');
  return functionsIn(resources).find(({ attribute }) => attribute('Arn') === unqualified);
}

function accessKeyOf(roleArn: string): string {
  return `LOCAL${createHash('sha256').update(roleArn).digest('hex').slice(0, 15).toUpperCase()}`;
}

function poolFor(target: LambdaFunction, { awsEndpoint, keys, log }: Surroundings): Pool | undefined {
  const { Code, Handler: handler = '', Runtime: runtime = '', Timeout = 3 } = target.properties;
  const asset = assetAt(target.stack, Code.S3Key ?? '');
  // Node.js knows modules by their real paths.
  const directory =
    asset && statSync(asset, { throwIfNoEntry: false })?.isDirectory() ? realpathSync(asset) : undefined;
  const code: Code | undefined = Code.ZipFile ? { inline: Code.ZipFile } : directory ? { directory } : undefined;
  if (!code || !runtime.startsWith('nodejs')) return undefined;
  const environment = { ...environmentOf(target, awsEndpoint), LAMBDA_TASK_ROOT: directory ?? process.cwd() };
  const arn = target.attribute('Arn');
  return createPool(
    { name: target.ref, arn, code, handler, runtime, timeoutMs: Timeout * 1000, environment, keys },
    log,
  );
}

/** Of the developer's own environment, only the endpoints of other local services get in. Credentials never do. */
function environmentOf({ ref, stack, properties }: LambdaFunction, awsEndpoint: string): Record<string, string> {
  const variables = Object.entries(properties.Environment?.Variables ?? {});
  const inherited = Object.entries(process.env).filter(([name]) => name.startsWith('AWS_ENDPOINT_URL_'));
  return {
    // So that a call to another service fails at once with the reason, instead of going to AWS.
    AWS_ENDPOINT_URL: awsEndpoint,
    ...Object.fromEntries([...variables, ...inherited].map(([name, value]) => [name, String(value)])),
    AWS_ENDPOINT_URL_DYNAMODB: awsEndpoint,
    AWS_ACCESS_KEY_ID: accessKeyOf(properties.Role),
    AWS_SECRET_ACCESS_KEY: 'local',
    AWS_SESSION_TOKEN: 'local',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_REGION: stack.region,
    AWS_DEFAULT_REGION: stack.region,
    AWS_EXECUTION_ENV: `AWS_Lambda_${properties.Runtime}`,
    AWS_LAMBDA_FUNCTION_NAME: ref,
    AWS_LAMBDA_FUNCTION_VERSION: '$LATEST',
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(properties.MemorySize ?? 128),
    // The SDK's notice is about the Node.js on this computer, not the one in Lambda.
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    CDK_OPENAPI_STACK_VALIDATE_RESPONSES: 'true',
  };
}
