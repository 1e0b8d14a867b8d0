/** @module The props of a service that have settings of their own. */
import type { Duration } from 'aws-cdk-lib';
import type { ICertificate } from 'aws-cdk-lib/aws-certificatemanager';
import type { ApplicationLogLevel, FunctionOptions } from 'aws-cdk-lib/aws-lambda';
import type { IHostedZone } from 'aws-cdk-lib/aws-route53';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';

export interface FunctionSettings extends Pick<
  FunctionOptions,
  | 'architecture'
  | 'memorySize'
  | 'timeout'
  | 'environment'
  | 'vpc'
  | 'vpcSubnets'
  | 'securityGroups'
  | 'layers'
  | 'tracing'
  | 'reservedConcurrentExecutions'
  | 'ephemeralStorageSize'
> {
  /**
   * What the function may do to the table.
   *
   * @default - `readWrite` if it has a handler, and otherwise what its built-in operations need
   */
  readonly tableAccess?: 'none' | 'read' | 'readWrite';

  /**
   * The lowest level that reaches CloudWatch Logs. Local runs keep to it too.
   *
   * @default - `INFO` in Lambda; local runs show every level
   */
  readonly logLevel?: ApplicationLogLevel;
}

export interface ChangeSettings extends FunctionSettings {
  /**
   * The most changes in one invocation. They run one after another, and share its timeout.
   *
   * @default 10
   */
  readonly batchSize?: number;

  /**
   * How often a change that fails is tried again. Later changes in its shard of the stream wait meanwhile.
   *
   * @default 10
   */
  readonly retryAttempts?: number;

  /**
   * How many invocations share one shard of the stream, up to 10. Each item's changes stay in order.
   *
   * @default 1
   */
  readonly parallelizationFactor?: number;

  /**
   * A standard queue, in which Lambda reports each change that it gives up on.
   *
   * @default - a new one, which keeps its messages for 14 days
   */
  readonly deadLetterQueue?: IQueue;
}

export interface CorsSettings {
  /** Origins such as `https://app.example.com`, or `*`. */
  readonly allowOrigins: readonly string[];

  /**
   * More request headers to allow. `authorization`, `content-type`, `if-match` and the spec's own always are.
   *
   * @default []
   */
  readonly allowHeaders?: readonly string[];

  /**
   * More response headers to show to pages. `etag`, `link`, `location`, `retry-after` and the spec's own always are.
   *
   * @default []
   */
  readonly exposeHeaders?: readonly string[];

  /**
   * Whether pages may send cookies. Bearer tokens do not need it.
   *
   * @default false
   */
  readonly allowCredentials?: boolean;

  /**
   * How long a browser may remember a preflight.
   *
   * @default Duration.hours(1)
   */
  readonly maxAge?: Duration;
}

export interface DomainSettings {
  /** Such as `api.example.com`. */
  readonly domainName: string;

  /**
   * A certificate for the name, in the stack's region.
   *
   * @default - a new one, validated through `hostedZone`
   */
  readonly certificate?: ICertificate;

  /**
   * The zone that gets an alias record for the name.
   *
   * @default - no record
   */
  readonly hostedZone?: IHostedZone;
}

export interface MonitoringSettings {
  /**
   * Told when an alarm goes off and when it ends.
   *
   * @default - nobody is told
   */
  readonly alarmTopic?: ITopic;

  /**
   * The 99th percentile of latency that sets off an alarm.
   *
   * @default Duration.seconds(3)
   */
  readonly latencyThreshold?: Duration;
}

export interface BundlingSettings {
  /**
   * Packages to ship as they are installed, with all that they depend on, in every function that has a handler. Native
   * packages and those that read their own files need not be listed; one that is loaded only by its name must be.
   *
   * @default []
   * @example
   * nodeModules: ['pino-pretty']
   */
  readonly nodeModules?: readonly string[];

  /**
   * Files and folders, from the working directory, to ship in every function that has a handler. They keep their places
   * relative to the handlers. One that a module names on `__dirname` or `import.meta` need not be listed.
   *
   * @default []
   * @example
   * files: ['handlers/templates']
   */
  readonly files?: readonly string[];

  /**
   * Packages to leave out of bundles, because a layer provides them. Local runs use the installed ones.
   *
   * @default []
   */
  readonly externalModules?: readonly string[];

  /**
   * How to import other kinds of file, by extension: `{ '.html': 'text' }`.
   *
   * @default {}
   */
  readonly loader?: Readonly<Record<string, 'text' | 'json' | 'binary' | 'base64' | 'dataurl'>>;

  /**
   * Your functions and classes keep their names either way. Turn it off for code that reads a function's source.
   *
   * @default true
   */
  readonly minify?: boolean;
}
