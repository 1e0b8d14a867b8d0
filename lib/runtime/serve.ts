/** @module A function's Lambda handler: match, guard, read, call, respond. */
import { Deadline } from './deadline';
import type { HttpEvent, HttpResult } from './event';
import type { Exchange, ServedOperation } from './exchange';
import { HttpError } from './http-error';
import type { LambdaContext } from './lambda-context';
import { findMatch } from './match';
import type { OpenStore } from './operation';
import { member } from './record';
import { reportBreaches } from './response/report';
import { failure } from './response/problem';
import { checkSize } from './response/size';
import type { MatchSlash } from './trailing-slash';

export interface Service {
  /** By route key, the most specific operation first. Built on first use, so a cold start pays for one route. */
  readonly routes: Readonly<Record<string, () => readonly ServedOperation[]>>;
  readonly isPreflight?: (event: HttpEvent) => boolean;
  readonly matchSlash?: MatchSlash;
  readonly openStore: OpenStore;
  readonly validateResponses?: boolean;
}

export type LambdaHandler = (event: HttpEvent, lambdaContext: LambdaContext) => Promise<HttpResult>;

export function notImplemented({ name }: ServedOperation): HttpError {
  return new HttpError(501, `The operation ${name} has no handler yet.`);
}

export function serve({ routes, isPreflight, matchSlash, openStore, validateResponses }: Service): LambdaHandler {
  const built = new Map<string, readonly ServedOperation[]>();
  const validating = validateResponses ?? process.env.CDK_OPENAPI_STACK_VALIDATE_RESPONSES === 'true';

  function loadOperations(routeKey: string): readonly ServedOperation[] {
    let operations = built.get(routeKey);
    if (operations === undefined) {
      operations = member(routes, routeKey)?.();
      if (operations !== undefined) built.set(routeKey, operations);
    }
    return operations ?? [];
  }

  async function answer(exchange: Exchange): Promise<HttpResult> {
    const { event } = exchange;
    if (isPreflight?.(event)) return { statusCode: 204 };
    const match = findMatch(loadOperations(event.routeKey), event) ?? matchSlash?.(event, loadOperations);
    if (match === undefined) throw new HttpError(404, 'No operation has this path and query.');
    if ('statusCode' in match) return match;

    const { operation, path } = match;
    exchange.operation = operation;
    if (operation.guard !== undefined) exchange.user = await operation.guard(event);
    // The guard may have waited for an issuer's keys until past the deadline.
    exchange.deadline.throwIfAborted();
    if (operation.params !== undefined) exchange.params = operation.params(event, path);
    if (operation.body !== undefined) exchange.body = operation.body(event);
    if (operation.run === undefined) throw notImplemented(operation);

    const result = await operation.run(operation, exchange, openStore(exchange.user, exchange.deadline));
    if (validating) reportBreaches(result, operation.name, exchange);
    return checkSize(operation.revalidate?.(result, event) ?? result);
  }

  return (event, lambdaContext) => {
    const deadline = new Deadline();
    const exchange: Exchange = {
      event,
      lambdaContext,
      deadline,
      operation: undefined,
      user: undefined,
      params: {},
      body: undefined,
    };
    return deadline.race(answer(exchange), lambdaContext).catch((error) => failure(error, exchange));
  };
}
