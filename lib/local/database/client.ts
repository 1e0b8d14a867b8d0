/** @module Calls a DynamoDB-compatible endpoint. The AWS SDK would do, but its dynamic imports fail inside Jest. */
import * as http from 'node:http';
import * as https from 'node:https';
import { json } from 'node:stream/consumers';
import { CONTENT_TYPE, DynamoError, TARGET_PREFIX, type Message } from './protocol';

export interface DatabaseClient {
  /** Rejects with a `DynamoError` if the endpoint answered, and with another error if it did not. */
  call(operation: string, input: object): Promise<Message>;
  close(): void;
}

export function connect(endpoint: string, region: string): DatabaseClient {
  if (!/^https?:\/\//.test(endpoint) || !URL.canParse(endpoint)) {
    throw new Error(`The DynamoDB endpoint must be a URL such as http://127.0.0.1:8000, not "${endpoint}".`);
  }
  const transport = endpoint.startsWith('https:') ? https : http;
  const agent = new transport.Agent({ keepAlive: true, timeout: 4000 });
  return {
    async call(operation, input) {
      const date = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
      const credential = `local/${date.slice(0, 8)}/${region}/dynamodb/aws4_request`;
      const headers = {
        'content-type': CONTENT_TYPE,
        'x-amz-target': TARGET_PREFIX + operation,
        'x-amz-date': date,
        // Local engines want the shape of a signature. AWS itself would refuse this one, which keeps real tables safe.
        authorization: `AWS4-HMAC-SHA256 Credential=${credential}, SignedHeaders=host, Signature=0`,
      };
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        transport
          .request(endpoint, { method: 'POST', agent, headers }, resolve)
          .on('error', reject)
          .end(JSON.stringify(input));
      });
      const body = (await json(response)) as Message;
      if (response.statusCode !== 200) throw DynamoError.fromBody(body, response.statusCode ?? 500);
      return body;
    },
    close: () => agent.destroy(),
  };
}
