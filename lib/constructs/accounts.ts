/** @module Lets each function make the calls to the user pool that its operations need, and no others. */
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { operationsOf, type FunctionPlan, type OperationPlan } from '../model/plan';
import type { FunctionSettings } from './settings';
import type { SignIn } from './user-pool';

/** A handler's function may be given less access to the table than it would take to make its caller's account. */
export function limitAccountUse(fn: FunctionPlan, access: FunctionSettings['tableAccess']): FunctionPlan {
  if (access === undefined || access === 'readWrite') return fn;
  const limit = (planned: OperationPlan): OperationPlan =>
    planned.servedBy === 'handler' && planned.accountUse
      ? { ...planned, accountUse: access === 'read' ? 'find' : undefined }
      : planned;
  return { ...fn, routes: fn.routes.map((route) => ({ ...route, operations: route.operations.map(limit) })) };
}

export function connectToPool(handler: LambdaFunction, fn: FunctionPlan, signIn: SignIn | undefined): void {
  const operations = operationsOf(fn).filter(({ accountUse, inference }) => accountUse ?? inference.action?.poolCalls);
  const [client] = signIn?.clients ?? [];
  if (!signIn || !client || operations.length === 0) return;
  handler.addEnvironment('USER_POOL_ID', signIn.pool.userPoolId);
  handler.addEnvironment('USER_POOL_CLIENT_ID', client.userPoolClientId);

  const calls = operations.flatMap(({ accountUse, inference }) => [
    ...(accountUse === 'create' ? ['AdminGetUser'] : []),
    ...(inference.action?.poolCalls ?? []),
  ]);
  const actions = [...new Set(calls)].sort().map((call) => `cognito-idp:${call}`);
  if (actions.length > 0)
    handler.addToRolePolicy(new PolicyStatement({ actions, resources: [signIn.pool.userPoolArn] }));
}
