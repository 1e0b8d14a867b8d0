/** @module Where the functions' calls to AWS go: it answers for secrets and parameters, and explains the rest. */
import { request as forward, type IncomingMessage, type ServerResponse } from 'node:http';
import { parseMessage, TARGET_PREFIX } from '../database/protocol';
import { listen, readBody, type LoopbackServer } from '../loopback';
import type { LocalValues } from '../settings/values';
import { formatArn } from '../template/physical';
import { endpointVariable } from './absent';
import { ServiceError, type Caller, type Input, type Operations } from './call';
import { parameterOperations } from './parameters';
import { secretOperations } from './secrets';

const MAX_REQUEST_BYTES = 1024 * 1024;

export interface ServicesSetup {
  readonly values: LocalValues;
  /** By access key. */
  readonly callers: ReadonlyMap<string, Caller>;
  readonly account: string;
  /** For a client that is given this server as its DynamoDB endpoint. */
  readonly dynamodbEndpoint: string;
  /** Where the developer puts local values. */
  readonly source: string;
  readonly log: (line: string) => void;
}

export function startServices(setup: ServicesSetup): Promise<LoopbackServer> {
  const { values, callers, account, source, log } = setup;
  const services = new Map<string, Operations>([
    ['secretsmanager', secretOperations(values, source)],
    ['AmazonSSM', parameterOperations(values, source)],
  ]);

  function answer(request: IncomingMessage, body: Buffer | undefined): object {
    const [prefix = '', operation = ''] = String(request.headers['x-amz-target'] ?? '').split('.');
    const { key, region, service } = readCredential(request);
    const operations = services.get(prefix) ?? {};
    const run = Object.hasOwn(operations, operation) ? operations[operation] : undefined;
    if (!run) throw refuse(request, service, operation, source);
    const caller = callers.get(key);
    // Signatures are not checked, so this is all that keeps a web page away from the secrets.
    if (!caller || request.headers.origin) {
      throw new ServiceError('UnrecognizedClientException', 'The security token included in the request is invalid.');
    }
    return run({ input: parse(body), caller, arnPrefix: formatArn({ account, region }, service, '') });
  }

  return listen(0, async (request, response) => {
    if (String(request.headers['x-amz-target']).startsWith(TARGET_PREFIX)) {
      return pass(request, response, setup.dynamodbEndpoint);
    }
    const body = await readBody(request, MAX_REQUEST_BYTES);
    try {
      const result = JSON.stringify(answer(request, body));
      response.writeHead(200, { 'content-type': 'application/x-amz-json-1.1' }).end(result);
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      log(error.message);
      sendError(request, response, error);
    }
  });
}

function readCredential({ headers, url = '' }: IncomingMessage): { key: string; region: string; service: string } {
  const presigned = new URLSearchParams(url.replace(/^[^?]*/, '')).get('X-Amz-Credential');
  const scope = /Credential=([^,\s]+)/.exec(headers.authorization ?? '')?.[1] ?? presigned ?? '';
  const [key = '', , region = '', service = ''] = scope.split('/');
  return { key, region, service };
}

function refuse({ method }: IncomingMessage, service: string, operation: string, source: string): ServiceError {
  const message = /^[\w-]+$/.test(service)
    ? `${service}${operation && `:${operation}`} does not run locally. ` +
      `To use an emulator, set ${endpointVariable(service)} in ${source}.`
    : `This ${method} request went to a placeholder, which stands for something that does not run locally.`;
  return new ServiceError('UnknownOperationException', message);
}

function parse(body: Buffer | undefined): Input {
  const input = parseMessage(String(body));
  if (input) return input;
  throw new ServiceError('SerializationException', 'The request is not a JSON object');
}

/** In the format that the client expects, or it would report a parse error in place of the message. */
function sendError(request: IncomingMessage, response: ServerResponse, { type, message }: ServiceError): void {
  const text = message.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const xml = `<Error><Code>${type}</Code><Message>${text}</Message></Error>`;
  const isQuery = request.headers['content-type']?.startsWith('application/x-www-form-urlencoded');
  const [contentType, body] =
    readCredential(request).service === 's3'
      ? ['application/xml', xml]
      : isQuery
        ? ['text/xml', `<ErrorResponse>${xml}</ErrorResponse>`]
        : ['application/json', JSON.stringify({ __type: type, message })];
  response.writeHead(400, { 'content-type': contentType, 'x-amzn-errortype': type }).end(body);
}

function pass(request: IncomingMessage, response: ServerResponse, endpoint: string): void {
  const { method, headers } = request;
  const onward = forward(endpoint, { method, headers, agent: false }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode ?? 500, answer.headers)),
  );
  request.pipe(onward.on('error', () => response.destroy()));
}
