// What a careful person writes for getPetById: the SDK, one read, no validation and no join.
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, GetCommand } from '@aws-sdk/lib-dynamodb';

const documents = DynamoDBDocumentClient.from(new DynamoDBClient({}));

export const handler = async (event) => {
  const Key = { pk: `Plain#${event.pathParameters.p2}`, sk: '#' };
  const { Item } = await documents.send(new GetCommand({ TableName: process.env.TABLE_NAME, Key }));
  if (Item === undefined) return { statusCode: 404 };
  return { statusCode: 200, headers: { 'content-type': 'application/json' }, body: JSON.stringify(Item) };
};
