import { createServer, request, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { DynamoDBClient, ScanCommand } from '@aws-sdk/client-dynamodb';
import type { LocalApi } from 'cdk-openapi-stack/testing';

export interface Answer {
  status: number;
  body: any;
  headers: Headers;
}

export function caller(getApi: () => LocalApi) {
  return async (route: string, body?: object, token?: string): Promise<Answer> => {
    const [method, path] = route.split(' ');
    const isForm = body instanceof URLSearchParams;
    const response = await fetch(getApi().url + path, {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body && !isForm && { 'content-type': 'application/json' }),
      },
      body: isForm ? body : body && JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, body: text === '' ? undefined : JSON.parse(text), headers: response.headers };
  };
}

export async function dumpTable(api: LocalApi): Promise<string> {
  const client = new DynamoDBClient({ endpoint: api.dynamodbEndpoint });
  const { Items } = await client.send(new ScanCommand({ TableName: api.tableName }));
  client.destroy();
  return JSON.stringify(Items);
}

/** Stands between the functions and a local service, and refuses the calls that `failing` names. */
export async function startFaults(getTarget: () => string) {
  const failing = new Set<string>();
  const server: Server = createServer((incoming, outgoing) => {
    if (failing.has(String(incoming.headers['x-amz-target']).split('.')[1]!)) {
      outgoing.writeHead(500, { 'content-type': 'application/x-amz-json-1.1' });
      return outgoing.end('{"__type":"InternalErrorException"}');
    }
    const target = new URL(getTarget());
    const options = { method: incoming.method, headers: { ...incoming.headers, host: target.host } };
    incoming.pipe(
      request(target, options, (answer) => answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers))),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async during<T>(calls: string[], work: () => Promise<T>): Promise<T> {
      for (const call of calls) failing.add(call);
      return work().finally(() => failing.clear());
    },
    stop: () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections())),
  };
}
