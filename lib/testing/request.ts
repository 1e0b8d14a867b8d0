/** @module What Lambda and API Gateway would give a function, for a call that a test makes. */
import { randomUUID } from 'node:crypto';
import type { OperationPlan } from '../model/plan';
import type { User } from '../runtime/context';
import type { HttpEvent } from '../runtime/event';
import type { LambdaContext } from '../runtime/lambda-context';
import type { TestUser } from './types';

/** Lambda's longest, which leaves time to sit at a breakpoint. */
const TIMEOUT_MS = 15 * 60_000;

export interface Input {
  readonly params?: Readonly<Record<string, unknown>>;
  readonly body?: unknown;
  readonly user?: TestUser;
  readonly headers?: Readonly<Record<string, string>>;
}

export function toUser({ sub, username = sub, groups = [], scopes = [], claims, ...rest }: TestUser): User {
  if (typeof sub !== 'string' || sub === '') throw new Error('A user needs a sub, as in { sub: "alice" }.');
  return { ...rest, sub, username, groups, scopes, claims: { sub, ...claims } };
}

/** It has the path, the query and the headers. The body is not encoded again. */
export function createEvent({ operation, path, routeKey }: OperationPlan, { params = {}, headers }: Input): HttpEvent {
  const readParameters = (place: string): [string, string][] =>
    operation.parameters
      .filter(({ in: where, key }) => where === place && params[key] !== undefined)
      .flatMap(({ name, key }) => [params[key]].flat().map((value): [string, string] => [name, String(value)]));
  const inPath = new Map(readParameters('path'));
  const rawPath = path.replace(/\{([^{}]+)\}/g, (variable, name: string) => inPath.get(name) ?? variable);
  const query = readParameters('query');
  const sent = [['host', 'localhost'], ...readParameters('header'), ...Object.entries(headers ?? {})] as const;
  return {
    version: '2.0',
    routeKey,
    rawPath,
    rawQueryString: new URLSearchParams(query).toString(),
    ...(query.length > 0 && { queryStringParameters: Object.fromEntries(query) }),
    headers: Object.fromEntries(sent.map(([name, value]) => [name.toLowerCase(), value])),
    isBase64Encoded: false,
    requestContext: {
      requestId: randomUUID(),
      accountId: '123456789012',
      apiId: 'local',
      domainName: 'localhost',
      stage: '$default',
      timeEpoch: Date.now(),
      http: { method: operation.method, path: rawPath, protocol: 'HTTP/1.1', sourceIp: '127.0.0.1', userAgent: '' },
    },
  };
}

export function createLambdaContext(functionName: string): LambdaContext {
  const deadline = Date.now() + TIMEOUT_MS;
  const refuse = (): never => {
    throw new Error('Return or throw, instead of calling back.');
  };
  return {
    awsRequestId: randomUUID(),
    functionName,
    functionVersion: '$LATEST',
    invokedFunctionArn: `arn:aws:lambda:us-east-1:123456789012:function:${functionName}`,
    memoryLimitInMB: '512',
    logGroupName: `/aws/lambda/${functionName}`,
    logStreamName: 'local',
    getRemainingTimeInMillis: () => deadline - Date.now(),
    callbackWaitsForEmptyEventLoop: true,
    done: refuse,
    fail: refuse,
    succeed: refuse,
  };
}
