/** @module The construct that turns a spec into resources. */
import { Annotations, type aws_cognito as cognito, type CfnResource, Stack } from 'aws-cdk-lib';
import type { DomainName, HttpApi, HttpApiProps } from 'aws-cdk-lib/aws-apigatewayv2';
import type { MathExpression, Metric, MetricOptions } from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable, TableProps } from 'aws-cdk-lib/aws-dynamodb';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction, FunctionProps } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { DataPlan } from '../model/data/types';
import { formatDiagnostic } from '../spec/diagnostics';
import { didYouMean } from '../spec/suggest';
import { addAuthorizers, authorizerSetups, tokenMetadata } from './authorizers';
import { type ChangeConsumer, planChangeFunction } from './changes';
import { checkAtSynth } from './checks';
import { announce, compile, readInputs } from './compile';
import { addDocs } from './docs';
import { addDomain } from './domain';
import type { ApiFunction } from './function';
import { createFunctions } from './function-code';
import { DEFAULT_HOOKS, type Hooks } from './hooks';
import { addHttpApi, chooseOrigin } from './http-api';
import { addMonitoring, countDeadLetters, countThrottles, measureChangeAge } from './monitoring';
import type { OpenApiServiceProps } from './props';
import { addRoutes } from './routes';
import { bundleSeed, type SeedInputs } from './seed';
import { addTable, type TableAccess, tableStatements } from './table';
import { planTagFunctions } from './tag-functions';
import { addUserPool } from './user-pool';

/**
 * An HTTP API with a function per tag, a user pool and a table, all derived from an OpenAPI spec. It fits in any stack.
 *
 * A subclass shapes resources by overriding the `create…` hooks. They run inside this constructor, before the subclass's
 * own fields are set, so they read what the subclass was given from `this.props`.
 *
 * @example
 * const service = new OpenApiService(this, 'Service', { spec: 'openapi.yaml', handlers: 'handlers' });
 * bucket.grantRead(service.functionFor('books'));
 */
export class OpenApiService<Props extends OpenApiServiceProps = OpenApiServiceProps> extends Construct {
  readonly httpApi: HttpApi;
  /** The address that the spec's paths are added to: on the custom domain if there is one, and with the base path. */
  readonly apiUrl: string;
  readonly domainName?: DomainName;
  /** Absent if the spec has no entity. */
  readonly table?: ITable;
  /** Absent if no operation needs Cognito, as are the clients and the domain. */
  readonly userPool?: cognito.IUserPool;
  /** The client that people sign in through. */
  readonly userPoolClient?: cognito.IUserPoolClient;
  /** `userPoolClient`, and further ones where the spec has more scopes than one client can issue. */
  readonly userPoolClients: readonly cognito.IUserPoolClient[];
  /** The clients that issue the spec's scopes to programs, in return for a secret. */
  readonly machineClients: readonly cognito.IUserPoolClient[];
  /** Where tokens with scopes are issued. */
  readonly userPoolDomain?: cognito.UserPoolDomain;
  /** The function of each tag. */
  readonly functions: ReadonlyMap<string, LambdaFunction>;
  /** Where Lambda reports the changes that `onChange` kept failing on. Absent if no entity module exports one. */
  readonly deadLetterQueue?: IQueue;

  /** What the constructor was given. It is set before any hook runs. */
  protected readonly props: Props;

  readonly #data: DataPlan;
  readonly #seedInputs: SeedInputs;
  #changes?: ChangeConsumer;

  constructor(scope: Construct, id: string, props: NoInfer<Props>);
  /** @internal `OpenApiStack` passes its own hooks, which its subclasses override. */
  constructor(scope: Construct, id: string, props: NoInfer<Props>, stackHooks: Hooks);
  constructor(scope: Construct, id: string, props: NoInfer<Props>, stackHooks?: Hooks) {
    super(scope, id);
    this.props = props;

    const inputs = readInputs(props);
    announce({ stackName: Stack.of(this).artifactId, path: this.node.path, inputs });
    const compiled = compile(inputs);
    const { plan } = compiled;
    this.#data = plan.data;
    this.#seedInputs = { plan, handlersDir: inputs.handlers, bundling: inputs.bundling };
    for (const warning of plan.warnings) {
      Annotations.of(this).addWarningV2(`cdk-openapi-stack:${warning.code}`, formatDiagnostic(warning));
    }

    const hooks = stackHooks ?? {
      createTable: this.createTable.bind(this),
      createUserPool: this.createUserPool.bind(this),
      createHttpApi: this.createHttpApi.bind(this),
      createFunction: this.createFunction.bind(this),
    };
    const table = (this.table = addTable(this, plan.data, props, hooks));
    const signIn = addUserPool(this, plan.security, props, hooks);
    this.userPool = signIn?.pool;
    this.userPoolClient = signIn?.clients[0];
    this.userPoolClients = signIn?.clients ?? [];
    this.machineClients = signIn?.machineClients ?? [];
    this.userPoolDomain = signIn?.domain;

    this.domainName = props.domain && addDomain(this, props.domain);
    const httpApi = (this.httpApi = addHttpApi(this, plan, props, this.domainName, hooks));
    this.apiUrl = chooseOrigin(httpApi, props) + plan.basePath;

    const setups = authorizerSetups(plan, props, signIn);
    (httpApi.node.defaultChild as CfnResource).addMetadata('OpenApi', tokenMetadata(plan, setups));
    const authorizations = addAuthorizers(this, httpApi, plan, setups);
    const functions = new Map<string, ApiFunction>();
    const pending = [
      ...planTagFunctions(this, { compiled, props, hooks, httpApi, table, setups, signIn }, (tag, one) =>
        functions.set(tag, one),
      ),
      ...planChangeFunction(this, { plan, props, hooks, table }, (consumer) => (this.#changes = consumer)),
    ];
    createFunctions(this, pending, props);
    this.deadLetterQueue = this.#changes?.deadLetterQueue;
    this.functions = new Map([...functions].map(([tag, { handler }]) => [tag, handler]));

    addRoutes(this, httpApi, [
      ...plan.routes.map(({ key, tag, authorizer, scopes }) => ({
        key,
        scopes,
        target: functions.get(tag)!.target,
        authorization: authorizer === undefined ? undefined : authorizations.get(authorizer),
      })),
      ...addDocs(this, httpApi, plan, props),
    ]);
    if (props.monitoring) {
      const watched = { httpApi, functions: this.functions, table, changes: this.#changes };
      addMonitoring(this, watched, props.monitoring === true ? {} : props.monitoring);
    }
    checkAtSynth(Stack.of(this));
  }

  /** The function that serves a tag. Operations without a tag have the tag `default`. */
  functionFor(tag: string): LambdaFunction {
    const handler = this.functions.get(tag);
    if (handler !== undefined) return handler;
    throw new Error(`No operation has "${tag}" as its first tag.${didYouMean(tag, this.functions.keys())}`);
  }

  /**
   * The function that runs every entity module's `onChange`.
   *
   * @example
   * topic.grantPublish(service.functionForChanges());
   */
  functionForChanges(): LambdaFunction {
    return this.#requireChanges().handler;
  }

  /** Lets code outside the API, such as a report, read through the store. */
  grantReadData(grantee: IGrantable): Grant {
    return this.#grant(grantee, 'read');
  }

  /** Lets code outside the API, such as a queue consumer, read and write through the store. */
  grantReadWriteData(grantee: IGrantable): Grant {
    return this.#grant(grantee, 'readWrite');
  }

  /**
   * Any of API Gateway's metrics for this API. Like the others, it covers five minutes unless `props` says otherwise.
   *
   * @example
   * service.metric('DataProcessed', { statistic: 'Maximum' });
   */
  metric(metricName: string, props?: MetricOptions): Metric {
    return this.httpApi.metric(metricName, props);
  }

  /**
   * The number of requests.
   *
   * @example
   * service.metricCount({ period: Duration.minutes(1) });
   */
  metricCount(props?: MetricOptions): Metric {
    return this.httpApi.metricCount(props);
  }

  /**
   * The number of 4xx answers.
   *
   * @example
   * service.metricClientError().createAlarm(this, 'Refusals', { threshold: 100, evaluationPeriods: 3 });
   */
  metricClientError(props?: MetricOptions): Metric {
    return this.httpApi.metricClientError({ statistic: 'Sum', ...props });
  }

  /**
   * The number of 5xx answers, those for a handler that throws included.
   *
   * @example
   * service.metricServerError().createAlarm(this, 'Failures', { threshold: 1, evaluationPeriods: 1 });
   */
  metricServerError(props?: MetricOptions): Metric {
    return this.httpApi.metricServerError({ statistic: 'Sum', ...props });
  }

  /**
   * The average milliseconds from a request's arrival at the gateway to its answer.
   *
   * @example
   * service.metricLatency({ statistic: 'p99' });
   */
  metricLatency(props?: MetricOptions): Metric {
    return this.httpApi.metricLatency(props);
  }

  /**
   * The average milliseconds that the gateway waits for a function.
   *
   * @example
   * service.metricIntegrationLatency({ statistic: 'p99' });
   */
  metricIntegrationLatency(props?: MetricOptions): Metric {
    return this.httpApi.metricIntegrationLatency(props);
  }

  /**
   * The bytes of requests and answers.
   *
   * @example
   * service.metricDataProcessed({ period: Duration.hours(1) });
   */
  metricDataProcessed(props?: MetricOptions): Metric {
    return this.httpApi.metricDataProcessed({ statistic: 'Sum', ...props });
  }

  /**
   * The number of the store's calls that DynamoDB throttles. It throws if there is no table.
   *
   * @example
   * service.metricTableThrottles().createAlarm(this, 'Throttles', { threshold: 1, evaluationPeriods: 3 });
   */
  metricTableThrottles(props?: MetricOptions): MathExpression {
    return countThrottles(this.#requireTable('measure'), props);
  }

  /**
   * The most milliseconds that a change has waited for `onChange`. It throws if no module exports one.
   *
   * @example
   * service.metricChangeAge().createAlarm(this, 'Lag', { threshold: 60_000, evaluationPeriods: 3 });
   */
  metricChangeAge(props?: MetricOptions): Metric {
    return measureChangeAge(this.#requireChanges(), props);
  }

  /**
   * The number of messages in `deadLetterQueue`. It throws if no module exports `onChange`.
   *
   * @example
   * service.metricDeadLetters().createAlarm(this, 'Lost', { threshold: 1, evaluationPeriods: 1 });
   */
  metricDeadLetters(props?: MetricOptions): Metric {
    return countDeadLetters(this.#requireChanges(), props);
  }

  /** @internal For `startLocal`, which reads only the template and so knows no entities. */
  _bundleSeed(script: string, workDir: string): string {
    return bundleSeed(script, this.#seedInputs, workDir);
  }

  #requireChanges(): ChangeConsumer {
    if (this.#changes !== undefined) return this.#changes;
    throw new Error('No module in the entities folder exports onChange, so there is no function for changes.');
  }

  #requireTable(purpose: string): ITable {
    if (this.table !== undefined) return this.table;
    throw new Error(`The spec has no entity, so there is no table to ${purpose}.`);
  }

  #grant(grantee: IGrantable, access: TableAccess): Grant {
    return tableStatements(this.#requireTable('grant'), this.#data, access)
      .map(({ actions, resources }) => Grant.addToPrincipal({ grantee, actions, resourceArns: resources }))
      .reduce((all, grant) => all.combine(grant));
  }

  /** Creates the table, unless the `table` prop gives one. Its indexes are added afterwards. */
  protected createTable(scope: Construct, id: string, props: TableProps): ITable {
    return DEFAULT_HOOKS.createTable(scope, id, props);
  }

  /** Creates the user pool, unless the `userPool` prop gives one. */
  protected createUserPool(scope: Construct, id: string, props: cognito.UserPoolProps): cognito.IUserPool {
    return DEFAULT_HOOKS.createUserPool(scope, id, props);
  }

  /** Creates the API. Its routes are added afterwards. */
  protected createHttpApi(scope: Construct, id: string, props: HttpApiProps): HttpApi {
    return DEFAULT_HOOKS.createHttpApi(scope, id, props);
  }

  /** Creates the function of a tag, or with the tag `$onChange` the one that runs `onChange`. */
  protected createFunction(scope: Construct, id: string, props: FunctionProps, tag: string): LambdaFunction {
    return DEFAULT_HOOKS.createFunction(scope, id, props, tag);
  }
}
