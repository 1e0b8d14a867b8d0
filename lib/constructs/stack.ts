/** @module A stack that holds one service and prints what its users need. */
import { type aws_cognito as cognito, CfnOutput, Stack, type StackProps } from 'aws-cdk-lib';
import type { HttpApi, HttpApiProps } from 'aws-cdk-lib/aws-apigatewayv2';
import type { ITable, TableProps } from 'aws-cdk-lib/aws-dynamodb';
import type { Grant, IGrantable } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction, FunctionProps } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { DEFAULT_HOOKS, type Hooks } from './hooks';
import type { OpenApiServiceProps } from './props';
import { OpenApiService } from './service';
import { numbered, signInUrl } from './user-pool';

export interface OpenApiStackProps extends StackProps, OpenApiServiceProps {}

/**
 * A stack around an `OpenApiService`, with outputs for the API's address, the pool, its client and the table.
 *
 * A subclass shapes resources by overriding the `create…` hooks. They run inside this constructor, before the subclass's
 * own fields are set, so they read what the subclass was given from `this.props`.
 *
 * @example
 * const stack = new OpenApiStack(app, 'Library', { spec: 'openapi.yaml', handlers: 'handlers' });
 */
export class OpenApiStack<Props extends OpenApiStackProps = OpenApiStackProps> extends Stack {
  readonly service: OpenApiService;
  readonly httpApi: HttpApi;
  /** Absent if the spec has no entity. */
  readonly table?: ITable;
  /** Absent if no operation needs Cognito. */
  readonly userPool?: cognito.IUserPool;
  /** The client that people sign in through. */
  readonly userPoolClient?: cognito.IUserPoolClient;

  /** What the constructor was given. It is set before any hook runs. */
  protected readonly props: Props;

  constructor(scope: Construct | undefined, id: string | undefined, props: NoInfer<Props>) {
    super(scope, id, props);
    this.props = props;

    const hooks: Hooks = {
      createTable: this.createTable.bind(this),
      createUserPool: this.createUserPool.bind(this),
      createHttpApi: this.createHttpApi.bind(this),
      createFunction: this.createFunction.bind(this),
    };
    // This id is part of every logical ID, the table's included.
    const service = (this.service = new OpenApiService(this, 'Service', props, hooks));
    this.httpApi = service.httpApi;
    this.table = service.table;
    this.userPool = service.userPool;
    this.userPoolClient = service.userPoolClient;

    const output = (name: string, value: string | undefined): unknown => value && new CfnOutput(this, name, { value });
    output('ApiUrl', service.apiUrl);
    output('DomainTarget', service.domainName?.regionalDomainName);
    output('TableName', service.table?.tableName);
    output('UserPoolId', service.userPool?.userPoolId);
    output('SignInUrl', service.userPoolDomain && signInUrl(service.userPoolDomain));
    service.userPoolClients.forEach((client, index) =>
      output(numbered('UserPoolClientId', index), client.userPoolClientId),
    );
    service.machineClients.forEach((client, index) =>
      output(numbered('MachineClientId', index), client.userPoolClientId),
    );
  }

  /** The function that serves a tag. Operations without a tag have the tag `default`. */
  functionFor(tag: string): LambdaFunction {
    return this.service.functionFor(tag);
  }

  /**
   * The function that runs every entity module's `onChange`.
   *
   * @example
   * topic.grantPublish(stack.functionForChanges());
   */
  functionForChanges(): LambdaFunction {
    return this.service.functionForChanges();
  }

  /** Lets code outside the API, such as a report, read through the store. */
  grantReadData(grantee: IGrantable): Grant {
    return this.service.grantReadData(grantee);
  }

  /** Lets code outside the API, such as a queue consumer, read and write through the store. */
  grantReadWriteData(grantee: IGrantable): Grant {
    return this.service.grantReadWriteData(grantee);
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
