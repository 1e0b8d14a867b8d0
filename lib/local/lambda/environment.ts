/**
 * @module The environment variables of a function that runs locally.
 * @see https://docs.aws.amazon.com/lambda/latest/dg/configuration-envvars.html#configuration-envvars-runtime
 */
import { createHash } from 'node:crypto';
import { devNull } from 'node:os';
import { delimiter } from 'node:path';
import type { AppliedSettings } from '../settings';
import { PLACEHOLDER_ORIGIN } from '../template/physical';
import type { Resource } from '../template/resources';
import { projectModulePaths } from './sandbox';

export interface FunctionProperties {
  readonly Code: { readonly S3Key?: string; readonly ZipFile?: string };
  readonly Role: string;
  readonly Handler?: string;
  readonly Runtime?: string;
  readonly Timeout?: number;
  readonly MemorySize?: number;
  readonly Layers?: readonly string[];
  readonly Environment?: { readonly Variables?: Readonly<Record<string, unknown>> };
  readonly TracingConfig?: { readonly Mode?: string };
  readonly LoggingConfig?: {
    readonly LogFormat?: string;
    readonly LogGroup?: string;
    readonly ApplicationLogLevel?: string;
  };
}

export type LambdaFunction = Resource<FunctionProperties>;

const QUEUE_ORIGIN = /https:\/\/sqs\.[\w-]+\.amazonaws\.com(?=\/)/g;

export function accessKeyFor(roleArn: string): string {
  return `LOCAL${createHash('sha256').update(roleArn).digest('hex').slice(0, 15).toUpperCase()}`;
}

/** What a local run has in place of AWS. */
export interface Surroundings {
  /** Where calls go that have no endpoint of their own. */
  readonly awsEndpoint: string;
  readonly dynamodbEndpoint: string;
  readonly cognitoEndpoint: string;
  readonly settings: AppliedSettings;
}

/** Of the developer's own environment, only `PATH` and the endpoints of emulators get in. Credentials never do. */
export function buildEnvironment(
  { ref, stack, properties }: LambdaFunction,
  { awsEndpoint, dynamodbEndpoint, cognitoEndpoint, settings }: Surroundings,
  taskRoot: string,
): Record<string, string> {
  const { Environment, LoggingConfig: logging = {}, Layers = [] } = properties;
  const { overrides, values } = settings;
  // The SQS client sends to the host in a queue's URL, whatever its own endpoint is.
  const queues = (overrides.AWS_ENDPOINT_URL_SQS ?? overrides.AWS_ENDPOINT_URL ?? awsEndpoint).replace(/\/$/, '');
  const toLocal = (value: string): string =>
    values.resolve(value.replace(QUEUE_ORIGIN, queues).replaceAll(PLACEHOLDER_ORIGIN, awsEndpoint));
  const declared = Object.entries(Environment?.Variables ?? {}).map(([name, value]) => [name, toLocal(String(value))]);
  const variables: Record<string, unknown> = {
    TZ: ':UTC',
    LANG: 'en_US.UTF-8',
    PATH: process.env.PATH,
    // The project's packages stand in for those of a layer that the app does not define.
    NODE_PATH: Layers.length > 0 ? projectModulePaths().join(delimiter) : undefined,
    // So that a call to another service fails at once with the reason, instead of going to AWS.
    AWS_ENDPOINT_URL: awsEndpoint,
    AWS_ENDPOINT_URL_COGNITO_IDENTITY_PROVIDER: cognitoEndpoint,
    ...Object.fromEntries(declared),
    ...overrides,
    AWS_ENDPOINT_URL_DYNAMODB: dynamodbEndpoint,
    AWS_ACCESS_KEY_ID: accessKeyFor(properties.Role),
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
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: properties.MemorySize ?? 128,
    AWS_LAMBDA_INITIALIZATION_TYPE: 'on-demand',
    AWS_LAMBDA_LOG_GROUP_NAME: logging.LogGroup ?? `/aws/lambda/${ref}`,
    AWS_LAMBDA_LOG_STREAM_NAME: 'local',
    AWS_LAMBDA_LOG_FORMAT: logging.LogFormat,
    AWS_LAMBDA_LOG_LEVEL: logging.ApplicationLogLevel,
    LAMBDA_TASK_ROOT: taskRoot,
    _HANDLER: properties.Handler,
    // The SDK's notice is about the Node.js on this computer, not the one in Lambda.
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    CDK_OPENAPI_STACK_VALIDATE_RESPONSES: 'true',
  };
  const set = Object.entries(variables).filter(([, value]) => value !== undefined);
  return Object.fromEntries(set.map(([name, value]) => [name, String(value)]));
}
