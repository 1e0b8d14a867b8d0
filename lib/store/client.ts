/** @module The DynamoDB client of stores that are given none. */
import type { Readable } from 'node:stream';
import { DynamoDBClient, type DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';

let shared: DynamoDBClient | undefined;

/** Made on first use and then kept, with its connections. */
export function defaultClient(): DynamoDBClient {
  // Four tries of five seconds end before API Gateway gives up on the request.
  return (shared ??= new DynamoDBClient({
    maxAttempts: 4,
    requestHandler: { requestTimeout: 5000, throwOnRequestTimeout: true },
    streamCollector: collect,
    cacheMiddleware: true,
    ...(process.env.AWS_LAMBDA_FUNCTION_NAME !== undefined && fromEnvironment(process.env)),
  }));
}

/**
 * For each setting that it is not given, the SDK goes on from the environment to the files in `~/.aws`. Lambda has no
 * such files, and looking for them slows every cold start.
 */
function fromEnvironment(env: NodeJS.ProcessEnv): DynamoDBClientConfig {
  return {
    region: env.AWS_REGION,
    endpoint: env.AWS_ENDPOINT_URL_DYNAMODB || env.AWS_ENDPOINT_URL || undefined,
    ignoreConfiguredEndpointUrls: true,
    useFipsEndpoint: env.AWS_USE_FIPS_ENDPOINT === 'true',
    useDualstackEndpoint: env.AWS_USE_DUALSTACK_ENDPOINT === 'true',
    accountIdEndpointMode: (env.AWS_ACCOUNT_ID_ENDPOINT_MODE as 'disabled' | undefined) || 'preferred',
    retryMode: env.AWS_RETRY_MODE || 'standard',
    userAgentAppId: async () => env.AWS_SDK_UA_APP_ID,
    disableClockSkewCorrection: env.AWS_DISABLE_CLOCK_SKEW_CORRECTION === 'true',
    defaultsMode: 'legacy',
    authSchemePreference: ['sigv4'],
  };
}

/** The SDK's own collector first asks whether the body is a web stream, which makes Node.js load those. */
function collect(body: Readable): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    body.on('data', (chunk: Buffer) => chunks.push(chunk));
    body.on('error', reject).on('end', () => resolve(Buffer.concat(chunks)));
  });
}
