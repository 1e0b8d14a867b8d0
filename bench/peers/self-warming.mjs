// The hand-written handler, which warms itself at init as ours does: one call against memory, and the root certificates.
import { Agent } from 'node:http';
import { Duplex } from 'node:stream';
import { createSecureContext } from 'node:tls';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, GetCommand } from '@aws-sdk/lib-dynamodb';
import { NodeHttpHandler } from '@smithy/node-http-handler';

const ITEM = '{"Item":{"id":{"N":"1"},"name":{"S":"a"},"tags":{"L":[{"M":{}}]}}}';
const createConnection = () =>
  new Duplex({
    read() {},
    write(chunk, _encoding, done) {
      if (chunk.includes('TableName')) this.push(`HTTP/1.1 200 OK\r\ncontent-length: ${ITEM.length}\r\n\r\n${ITEM}`);
      done();
    },
  });
const memory = new NodeHttpHandler({ httpAgent: Object.assign(new Agent(), { createConnection }) });
const isSecure = !process.env.AWS_ENDPOINT_URL_DYNAMODB?.startsWith('http:');
const network = new NodeHttpHandler({ httpsAgent: { secureContext: isSecure ? createSecureContext() : undefined } });

let isWarm = false;
const handle = (request) => (isWarm ? network.handle(request) : memory.handle({ ...request, protocol: 'http:' }));
const documents = DynamoDBDocumentClient.from(new DynamoDBClient({ requestHandler: { handle } }));

export const handler = async (event) => {
  const Key = { pk: `Plain#${event.pathParameters.p2}`, sk: '#' };
  const { Item } = await documents.send(new GetCommand({ TableName: process.env.TABLE_NAME, Key }));
  if (Item === undefined) return { statusCode: 404 };
  return { statusCode: 200, headers: { 'content-type': 'application/json' }, body: JSON.stringify(Item) };
};

// Stands for a top-level await.
export const ready = handler({ pathParameters: { p2: '1' } }).then(() => (isWarm = true));
