/** @module The DynamoDB client of stores that are given none. */
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';

let shared: DynamoDBClient | undefined;

/** Made on first use and then kept, with its connections. */
export function defaultClient(): DynamoDBClient {
  // Four tries of five seconds end before API Gateway gives up on the request.
  return (shared ??= new DynamoDBClient({
    maxAttempts: 4,
    requestHandler: { requestTimeout: 5000, throwOnRequestTimeout: true },
  }));
}
