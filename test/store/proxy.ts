/** @module A loopback proxy in front of a database, which records the calls and injects faults. */
import { Agent, createServer, request, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Answer {
  readonly status: number;
  readonly body: any;
}

export interface Call {
  /** Such as `GetItem`. */
  readonly operation: string;
  readonly input: any;
  /** Capacity units, on the table and its indexes together. */
  units: number;
}

/** Answers a call. `forward` sends it, or a changed input, on to the database. `'drop'` cuts the connection. */
export type Fault = (call: Call, forward: (input?: any) => Promise<Answer>) => Promise<Answer | 'drop'> | Answer;

export interface Proxy {
  readonly endpoint: string;
  readonly calls: Call[];
  /** Set it to stand between client and database. */
  fault?: Fault;
  stop(): Promise<void>;
}

export const WRITES = /^(PutItem|DeleteItem|TransactWriteItems)$/;

export function failure(type: string, details: object = {}, status = 400): Answer {
  return { status, body: { __type: `com.amazonaws.dynamodb.v20120810#${type}`, message: type, ...details } };
}

export const throttled = (): Answer => failure('ProvisionedThroughputExceededException');
export const serverError = (): Answer => failure('InternalServerError', {}, 500);

/** What the service answers when a write meets another transaction. */
export function conflict({ operation, input }: Call, Code = 'TransactionConflict'): Answer {
  if (operation !== 'TransactWriteItems') return failure('TransactionConflictException');
  const CancellationReasons = input.TransactItems.map((_: unknown, at: number) => ({ Code: at ? 'None' : Code }));
  return failure('TransactionCanceledException', { CancellationReasons });
}

/** Applies `fault` to the first `count` calls whose operation matches. */
export function times(count: number, operations: RegExp, fault: Fault): Fault {
  return (call, forward) => (operations.test(call.operation) && count-- > 0 ? fault(call, forward) : forward());
}

export async function startProxy(target: string): Promise<Proxy> {
  const agent = new Agent({ keepAlive: true });
  const server = createServer(async (incoming, response) => {
    const operation = String(incoming.headers['x-amz-target']).split('.')[1]!;
    const call: Call = { operation, input: await readJson(incoming), units: 0 };
    proxy.calls.push(call);
    const forward = async (input = call.input): Promise<Answer> => {
      const { 'content-length': _, ...headers } = incoming.headers;
      const answer = await new Promise<IncomingMessage>((resolve, reject) =>
        request(target, { method: 'POST', headers, agent }, resolve)
          .on('error', reject)
          .end(JSON.stringify({ ...input, ReturnConsumedCapacity: 'INDEXES' })),
      );
      const body = await readJson(answer);
      for (const consumed of [body.ConsumedCapacity ?? []].flat()) call.units += consumed.CapacityUnits;
      return { status: answer.statusCode!, body };
    };
    const answer = await (proxy.fault ? proxy.fault(call, forward) : forward());
    if (answer === 'drop') response.destroy();
    else {
      response.writeHead(answer.status, { 'content-type': 'application/x-amz-json-1.0' });
      response.end(JSON.stringify(answer.body));
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const proxy: Proxy = {
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls: [],
    async stop() {
      agent.destroy();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return proxy;
}

async function readJson(message: IncomingMessage): Promise<any> {
  const chunks: Buffer[] = [];
  for await (const chunk of message) chunks.push(chunk);
  return JSON.parse(Buffer.concat(chunks).toString());
}
