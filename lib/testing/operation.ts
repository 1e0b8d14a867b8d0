/** @module Calls one operation through the runtime, past the steps that read a request. */
import type { OperationPlan } from '../model/plan';
import type { Run, ServedOperation } from '../runtime/exchange';
import { HttpError, isHttpError } from '../runtime/http-error';
import { decodeBody, withMiddleware, type Middleware } from '../runtime/middleware';
import { isRecord } from '../runtime/record';
import { serve, type Service } from '../runtime/serve';
import { createEvent, createLambdaContext, toUser, type Input } from './request';
import type { CallResponse } from './types';

export interface Outcome {
  readonly response: CallResponse;
  /** The last thing that the operation or the middleware threw. */
  readonly thrown?: unknown;
}

export interface Target {
  readonly planned: OperationPlan;
  readonly service: Service;
  readonly middleware?: Middleware;
}

/** Rejects for a crash, whose own stack tells a test more than a 500 does. */
export async function callOperation({ planned, service, middleware }: Target, input: Input): Promise<Outcome> {
  const { routeKey, tag, access, operation } = planned;
  if (access.auth === 'none' && input.user !== undefined) {
    throw new Error(`${operation.name} has no sign-in, so it never gets a user.`);
  }
  const user = input.user && toUser(input.user);
  const failures: unknown[] = [];
  const recording = ({ run, ...served }: ServedOperation): ServedOperation => {
    const record: Run | undefined =
      run &&
      ((...args) =>
        run(...args).catch((error: unknown) => {
          failures.push(error);
          throw error;
        }));
    return { ...served, run: record };
  };
  const prepare = (served: ServedOperation): ServedOperation => ({
    ...recording(middleware ? withMiddleware(middleware, tag, recording(served)) : served),
    match: undefined,
    guard() {
      if (access.auth === 'required' && user === undefined) throw new HttpError(401, 'Give this call a user.');
      return user;
    },
    params: () => ({ ...input.params }),
    body: () => input.body,
  });

  const routes = { [routeKey]: () => service.routes[routeKey]?.().map(prepare) ?? [] };
  const result = await serve({ ...service, routes })(createEvent(planned, input), createLambdaContext(tag));
  const { statusCode: status, headers = {}, cookies = [] } = result;
  const thrown = failures.at(-1);
  if (status === 500 && failures.length > 0 && !isHttpError(thrown)) throw thrown;
  return { response: { status, headers, cookies, body: decodeBody(result) }, thrown };
}

export function readBody({ response: { status, headers, body }, thrown }: Outcome): unknown {
  if (status < 400) return body;
  if (isHttpError(thrown) && thrown.status === status) throw thrown;
  const { detail, message } = isRecord(body) ? body : { detail: body, message: undefined };
  const text = [detail, message, (thrown as Error | undefined)?.message].find((one) => typeof one === 'string');
  throw new HttpError(status, text ?? `The answer has the status ${status}.`, { headers, cause: thrown });
}
