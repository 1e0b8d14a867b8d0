/** @module The points at which a subclass shapes or replaces a resource. */
import type { HttpApi, HttpApiProps } from 'aws-cdk-lib/aws-apigatewayv2';
import type { IUserPool, UserPoolProps } from 'aws-cdk-lib/aws-cognito';
import type { ITable, TableProps } from 'aws-cdk-lib/aws-dynamodb';
import type { Function as LambdaFunction, FunctionProps } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';

export interface Hooks {
  createTable(scope: Construct, id: string, props: TableProps): ITable;
  createUserPool(scope: Construct, id: string, props: UserPoolProps): IUserPool;
  createHttpApi(scope: Construct, id: string, props: HttpApiProps): HttpApi;
  createFunction(scope: Construct, id: string, props: FunctionProps, tag: string): LambdaFunction;
}
