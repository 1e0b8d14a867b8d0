/** @module One function with its role and log group, and what puts it behind the API. */
import { Duration, Stack } from 'aws-cdk-lib';
import { CfnIntegration, type HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import { ManagedPolicy, PolicyDocument, PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  CfnPermission,
  type Function as LambdaFunction,
  type FunctionProps,
  LoggingFormat,
  Runtime,
} from 'aws-cdk-lib/aws-lambda';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { logSettings } from './http-api';
import type { OpenApiServiceProps } from './props';

export interface HandlerProps {
  readonly service: OpenApiServiceProps;
  readonly settings: Omit<FunctionProps, 'runtime' | 'handler'>;
  readonly statements: readonly PolicyStatement[];
  readonly create: (scope: Construct, id: string, props: FunctionProps) => LambdaFunction;
}

export interface ApiFunctionProps extends HandlerProps {
  readonly httpApi: HttpApi;
}

/** Five resources however many routes it serves, which is what lets a large spec fit one stack. */
export class ApiFunction extends Construct {
  readonly handler: LambdaFunction;
  /** What a route names in order to call it. */
  readonly target: string;

  constructor(scope: Construct, id: string, { httpApi, ...props }: ApiFunctionProps) {
    super(scope, id);
    const handler = (this.handler = addHandler(this, props));

    // One permission for all routes: a function's resource policy holds only about thirty.
    const permission = new CfnPermission(this, 'Invoke', {
      action: 'lambda:InvokeFunction',
      functionName: handler.functionArn,
      principal: 'apigateway.amazonaws.com',
      sourceArn: Stack.of(this).formatArn({ service: 'execute-api', resource: httpApi.apiId, resourceName: '*/*' }),
    });
    const integration = new CfnIntegration(this, 'Integration', {
      apiId: httpApi.apiId,
      integrationType: 'AWS_PROXY',
      integrationUri: handler.functionArn,
      payloadFormatVersion: '2.0',
    });
    // Routes that move here from another tag must not arrive before the gateway may call the function.
    integration.addResourceDependency(permission);
    this.target = `integrations/${integration.ref}`;
  }
}

export function addHandler(scope: Construct, { service, settings, statements, create }: HandlerProps): LambdaFunction {
  const logGroup = new LogGroup(scope, 'Logs', logSettings(service));
  const grants = [
    new PolicyStatement({
      actions: ['logs:CreateLogStream', 'logs:PutLogEvents'],
      resources: [logGroup.logGroupArn],
    }),
    ...statements,
  ];
  const policy = new PolicyDocument({ statements: grants });
  const role = new Role(scope, 'Role', {
    assumedBy: new ServicePrincipal('lambda.amazonaws.com'),
    inlinePolicies: { Service: policy },
  });

  const handler = create(scope, 'Handler', {
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    handler: 'index.handler',
    memorySize: 512,
    // Under the gateway's 30 seconds with room for a cold start, so that the function's log shows the timeout.
    timeout: Duration.seconds(28),
    loggingFormat: LoggingFormat.JSON,
    role,
    logGroup,
    ...settings,
  });

  // A hook may have brought its own role or log group.
  if (handler.role !== role) {
    scope.node.tryRemoveChild('Role');
    for (const statement of grants) handler.addToRolePolicy(statement);
  }
  if (handler.logGroup !== logGroup) handler.logGroup.grantWrite(handler);
  if (handler.isBoundToVpc) {
    handler.role?.addManagedPolicy(
      ManagedPolicy.fromAwsManagedPolicyName('service-role/AWSLambdaVPCAccessExecutionRole'),
    );
  }
  return handler;
}
