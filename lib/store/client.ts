/** @module The DynamoDB client of stores that are given none. */
import { DynamoDBClient, type DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';
import { overNetwork, type Transport } from './transport';

type Settings = Pick<DynamoDBClientConfig, 'signer'> & { readonly requestHandler: Transport };

/** What a local run offers a function. See `local/database/channel.ts`. */
interface LocalRun {
  /** They take the place of HTTP. */
  readonly settings: Settings;
  shareRoutes(routeKeys: readonly string[]): void;
}

let shared: DynamoDBClient | undefined;

/** Made once and then kept, with its connections. */
export function defaultClient(): DynamoDBClient {
  return (shared ??= createClient(readSettings()));
}

/**
 * Lends out a client whose requests go to `standIn`. Once `use` has ended, that client becomes the default one with
 * all that it has worked out, unless a call has needed another by then. So the stand-in never answers a real call.
 */
export async function warmClient(standIn: Transport, use: (client: DynamoDBClient) => Promise<unknown>): Promise<void> {
  const settings = readSettings();
  let transport = standIn;
  let open = 0;
  const client = createClient({ ...settings, requestHandler: { handle: (request) => transport.handle(request) } });
  const send = async (command: never): Promise<unknown> => {
    if (transport !== standIn) throw new Error('The warm-up is over.');
    open++;
    return client.send(command).finally(() => open--);
  };
  await use({ send } as DynamoDBClient);
  if (open > 0) return;
  transport = settings.requestHandler;
  shared ??= client;
}

export function findLocalRun(): LocalRun | undefined {
  return Reflect.get(globalThis, Symbol.for('cdk-openapi-stack.localRun')) as LocalRun | undefined;
}

function readSettings(): Settings {
  return findLocalRun()?.settings ?? { requestHandler: overNetwork() };
}

function createClient(settings: Settings): DynamoDBClient {
  const client = new DynamoDBClient({
    maxAttempts: 4,
    cacheMiddleware: true,
    defaultUserAgentProvider: async () => [],
    ...(process.env.AWS_LAMBDA_FUNCTION_NAME !== undefined && fromEnvironment(process.env)),
    ...settings,
  });
  // There is no logger. The SDK would work out the user agent anew for each call, at a tenth of the call's cost.
  for (const name of ['loggerMiddleware', 'getUserAgentMiddleware']) client.middlewareStack.remove(name);
  const { endpointProvider, signer: createSigner } = client.config;
  // Given a context, it describes each of its rules to a logger that drops the text.
  client.config.endpointProvider = (parameters) => endpointProvider(parameters);
  // A signer asks for the credentials each time, so it need not be made anew for each call.
  let signer: Awaited<ReturnType<typeof createSigner>> | undefined;
  client.config.signer = async (scheme) => (signer ??= await createSigner(scheme));
  return client;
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
    disableClockSkewCorrection: env.AWS_DISABLE_CLOCK_SKEW_CORRECTION === 'true',
    defaultsMode: 'legacy',
    authSchemePreference: ['sigv4'],
  };
}
