/** @module Calls a DynamoDB-compatible endpoint. The AWS SDK would do, but its dynamic imports fail inside Jest. */
import * as http from 'node:http';
import * as https from 'node:https';
import { json } from 'node:stream/consumers';
import { CONTENT_TYPE, DynamoError, TARGET_PREFIX, type Database, type Message } from './protocol';

export function isEndpoint(text: string): boolean {
  return /^https?:\/\//.test(text) && URL.canParse(text);
}

/** `stop` closes the connections, and leaves the engine running. */
export function connect(endpoint: string): Database {
  if (!isEndpoint(endpoint)) {
    throw new Error(`The DynamoDB endpoint must be a URL such as http://127.0.0.1:8000, not "${endpoint}".`);
  }
  const transport = endpoint.startsWith('https:') ? https : http;
  // Some engines keep tables apart by region, so this is the one that the user's own tools would ask for.
  const region = process.env.AWS_REGION ?? process.env.AWS_DEFAULT_REGION ?? 'us-east-1';
  const agent = new transport.Agent({ keepAlive: true, timeout: 4000 });
  return {
    endpoint,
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
    stop: async () => agent.destroy(),
  };
}
