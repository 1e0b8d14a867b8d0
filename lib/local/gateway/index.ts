/** @module Serves an HTTP API as API Gateway does. */
import type { IncomingMessage, ServerOptions } from 'node:http';
import type { Functions } from '../lambda/functions';
import { readBody, type Responder } from '../loopback';
import { randomText } from '../random';
import { remember } from '../remember';
import { verifyToken, type SigningKey } from '../tokens';
import { answerFrom, Refusal, type Answer } from './answer';
import { isPreflight, withCors } from './cors';
import type { ApiDefinition, Route } from './definition';
import { createEvent, type GatewayEvent } from './event';
import { authorizeIam } from './iam-authorizer';
import { authorizeJwt } from './jwt-authorizer';
import { createLambdaAuthorization } from './lambda-authorizer';
import { createRouter, decodePath } from './routing';
import { createThrottle } from './throttle';

const MAX_HEAD_BYTES = 10_240;
const MAX_BODY_BYTES = 10_000_000;
const MAX_LAMBDA_BYTES = 6 * 1024 * 1024;
const DEFAULT_TIMEOUT_MS = 30_000;

/** Lets an oversized head through Node.js, so that it gets the gateway's answer. */
export const SERVER_OPTIONS: ServerOptions = { maxHeaderSize: 1024 * 1024 };

export function createGateway(
  api: ApiDefinition,
  functions: Functions,
  key: SigningKey,
  log: (line: string) => void,
): Responder {
  const findRoute = createRouter(api);
  const verify = remember((token) => verifyToken(token, key));
  const passesThrottle = createThrottle();
  const authorizeByLambda = createLambdaAuthorization(api, functions);

  async function serve(id: string, request: IncomingMessage): Promise<Answer> {
    const body = await readBody(request, MAX_BODY_BYTES);
    if (headBytes(request) > MAX_HEAD_BYTES) throw new Refusal(431);
    if (!body) throw new Refusal(413);
    const { method = 'GET', url = '/' } = request;
    const path = decodePath(url);
    const match = findRoute(method, path);
    if (!match && api.cors && isPreflight(request)) return { status: 204, headers: [], body: Buffer.alloc(0) };
    if (!match) throw new Refusal(404);
    if (!passesThrottle(match)) throw new Refusal(429);
    const event = createEvent(api, { id, request, path, body }, match);
    const authorizer = await authorize(event, match.route);
    return integrate({ ...event, requestContext: { ...event.requestContext, authorizer } }, match.route);
  }

  async function authorize(event: GatewayEvent, route: Route): Promise<object | undefined> {
    const { authorizationType: type, authorizer } = route;
    if (type === 'NONE') return undefined;
    if (type === 'AWS_IAM') return authorizeIam(event, api.account);
    if (type === 'JWT' && authorizer?.JwtConfiguration) return authorizeJwt(event, authorizer, route.scopes, verify);
    if (type === 'CUSTOM' && authorizer?.AuthorizerUri) return authorizeByLambda(event, authorizer);
    throw new Refusal(500, `The route ${route.key} has no ${type} authorizer in the template.`);
  }

  async function integrate(event: GatewayEvent, { key: routeKey, integration }: Route): Promise<Answer> {
    if (integration?.IntegrationType !== 'AWS_PROXY' || integration.PayloadFormatVersion !== '2.0') {
      throw new Refusal(500, `The route ${routeKey} cannot run locally: it has no Lambda integration of format 2.0.`);
    }
    const { IntegrationUri = '', CredentialsArn, TimeoutInMillis = DEFAULT_TIMEOUT_MS } = integration;
    const json = JSON.stringify(event);
    if (Buffer.byteLength(json) > MAX_LAMBDA_BYTES) throw new Refusal(413);
    const sourceArn = `${api.arn}/${event.requestContext.stage}/${routeKey.replace(' ', '')}`;

    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), TimeoutInMillis)));
    const running = functions.invoke(IntegrationUri, CredentialsArn ? undefined : sourceArn, json);
    const outcome = await Promise.race([running, late]).finally(() => clearTimeout(timer));
    if (!outcome) throw new Refusal(503, `The route ${routeKey} gave no answer within ${TimeoutInMillis} ms.`);
    if ('error' in outcome) throw new Refusal(500);
    if (Buffer.byteLength(outcome.payload) > MAX_LAMBDA_BYTES) {
      throw new Refusal(500, `The response of ${routeKey} is larger than Lambda's 6 MB.`);
    }
    return answerFrom(outcome.payload);
  }

  return async (request, response) => {
    const id = randomText(11, 'base64url') + '=';
    const answer = await serve(id, request).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      if (error.fault) log(error.fault);
      return error.answer;
    });
    const { status, headers, body } = api.cors ? withCors(answer, request, api.cors) : answer;
    response.statusCode = status;
    for (const [name, value] of headers) response.appendHeader(name, value);
    response.setHeader('apigw-requestid', id).end(body);
  };
}

function headBytes({ method, url, rawHeaders }: IncomingMessage): number {
  return rawHeaders.reduce((total, text) => total + text.length + 2, `${method} ${url} HTTP/1.1\r\n`.length);
}
