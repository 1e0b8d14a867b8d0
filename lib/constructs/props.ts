/** @module The props of a service. What changes the model or the types is written in the spec instead. */
import type { RemovalPolicy } from 'aws-cdk-lib';
import type { IUserPool, IUserPoolClient, PasswordPolicy } from 'aws-cdk-lib/aws-cognito';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { SchemeAuthorizer } from './scheme-authorizer';
import type {
  BundlingSettings,
  ChangeSettings,
  CorsSettings,
  DomainSettings,
  FunctionSettings,
  MonitoringSettings,
} from './settings';

export interface OpenApiServiceProps {
  /**
   * An OpenAPI or Swagger document: the path of its file from the working directory, the path of a TypeScript or
   * JavaScript module whose default export it is, or the parsed document.
   */
  readonly spec: string | object;

  /**
   * OpenAPI Overlays to apply to the spec, in order: paths from the working directory, or parsed documents.
   * `<name>.stack.yaml` beside the spec's file applies whenever it exists, and comes first unless it is listed here.
   *
   * @default - only the overlay beside the spec
   * @example
   * overlays: ['production.overlay.yaml']
   */
  readonly overlays?: readonly (string | object)[];

  /**
   * The folder of handler modules, one for each tag.
   *
   * @default - built-in operations only
   */
  readonly handlers?: string;

  /**
   * The folder of entity modules: an optional one for each entity, named after it, that exports `beforeWrite`,
   * `computed` or `onChange`.
   *
   * @default - none
   * @example
   * entities: 'entities' // with entities/Article.ts
   */
  readonly entities?: string;

  /**
   * The file that pins how entities are stored.
   *
   * @default - `<name>.layout.json` beside the spec's file; none for a parsed document
   */
  readonly layoutFile?: string;

  /**
   * A prefix for every route, such as `/v1`. The spec's `servers` play no part in routing.
   *
   * @default - no prefix
   */
  readonly basePath?: string;

  /**
   * Lets pages from other origins call the API.
   *
   * @default - no CORS headers
   */
  readonly cors?: CorsSettings;

  /**
   * The most requests that the whole API takes. The gateway answers 429 beyond it.
   *
   * @default - 1,000 a second, with bursts of 1,000
   */
  readonly throttle?: { readonly rateLimit: number; readonly burstLimit: number };

  /**
   * Serves the API under a domain of your own.
   *
   * @default - only the gateway's own address
   */
  readonly domain?: DomainSettings;

  /**
   * Publishes Swagger UI at this path, such as `/docs`, and the spec at `openapi.json` below it. Both are public,
   * and their routes come before any of the spec's that match through a variable.
   *
   * @default - not published
   */
  readonly docsPath?: string;

  /**
   * Adds a dashboard, and alarms on 5xx answers, latency, function errors, table throttles and a failing `onChange`.
   *
   * @default false
   */
  readonly monitoring?: boolean | MonitoringSettings;

  /**
   * Tags whose operations require a sign-in, beside those that end in `Secure`.
   *
   * @default []
   */
  readonly secureTags?: readonly string[];

  /**
   * Your own authorizers, by the name of the security scheme that each checks.
   *
   * @default - Cognito for every scheme
   */
  readonly authorizers?: Readonly<Record<string, SchemeAuthorizer>>;

  /**
   * An existing user pool.
   *
   * @default - a new pool, if any operation needs one
   */
  readonly userPool?: IUserPool;

  /**
   * An existing client of `userPool`. It is then the only one whose tokens are accepted.
   *
   * @default - a new client
   */
  readonly userPoolClient?: IUserPoolClient;

  /**
   * The groups that the pool already has, which are not created again. List one here if it comes back into the spec
   * after a deploy without it, since that deploy retained it.
   *
   * @default []
   */
  readonly existingGroups?: readonly string[];

  /**
   * Whether anyone may create an account in a new pool.
   *
   * @default - false, unless the spec has `register` and `confirm` operations
   */
  readonly selfSignUp?: boolean;

  /**
   * What a new pool asks of passwords. A rule that is left out keeps its default.
   *
   * @default - 12 characters, with a digit, a symbol and letters of both cases
   * @example
   * passwordPolicy: { minLength: 8, requireSymbols: false }
   */
  readonly passwordPolicy?: PasswordPolicy;

  /**
   * Whether clients may send a password straight to Cognito (`USER_PASSWORD_AUTH`). Amplify's default, SRP, and the
   * `login` built-in work without it.
   *
   * @default false
   */
  readonly passwordSignIn?: boolean;

  /**
   * Where Cognito's sign-in page may send users back to. Users get tokens with the spec's scopes only through that page.
   *
   * @default - no sign-in page
   */
  readonly callbackUrls?: readonly string[];

  /**
   * Where Cognito may send users after they sign out.
   *
   * @default []
   */
  readonly logoutUrls?: readonly string[];

  /**
   * The first label of the sign-in page's host name. It must be free in the region. Choose it before the first deploy:
   * a pool has one such domain, and CloudFormation would create the new one before it deletes the old. For the same
   * reason, set it to the deployed prefix before you move the stack into a `Stage`.
   *
   * @default - made from the account and the construct's path; an existing pool is given no domain
   */
  readonly signInDomainPrefix?: string;

  /**
   * What Cognito puts before the spec's scopes: `read:books` is issued as `api/read:books`.
   *
   * @default 'api'
   */
  readonly resourceServerIdentifier?: string;

  /**
   * Whether a Cognito ID token is accepted where no scope is required.
   *
   * @default false - access tokens only
   */
  readonly acceptIdTokens?: boolean;

  /**
   * An existing table, with the string keys `pk` and `sk`. One that is defined in this app is given the indexes that it
   * lacks; an imported one must have them.
   *
   * @default - a new table, if the spec has an entity
   */
  readonly table?: ITable;

  /**
   * Settings for every function.
   *
   * @default - 512 MB and 28 seconds
   */
  readonly functionDefaults?: FunctionSettings;

  /**
   * Settings by tag. They replace those of `functionDefaults`, except that environments are merged.
   *
   * @default {}
   */
  readonly functions?: Readonly<Record<string, FunctionSettings>>;

  /**
   * Settings for the function that runs the entity modules' `onChange`. They replace those of `functionDefaults`, except
   * that environments are merged.
   *
   * @default - a minute for up to 10 changes, 10 retries and a new dead-letter queue
   * @example
   * onChange: { environment: { SENDER: 'shop@example.com' }, tableAccess: 'read' }
   */
  readonly onChange?: ChangeSettings;

  /**
   * Whether functions go in nested stacks, which leaves more of this stack's 500 resources for other things.
   *
   * @default - only if the spec would not fit otherwise
   */
  readonly nestFunctions?: boolean;

  /**
   * How handlers are bundled.
   *
   * @default - minified, with every import included; native packages and files are shipped beside the bundle
   */
  readonly bundling?: BundlingSettings;

  /**
   * Whether deployed functions log each response that breaks the spec. Local runs always do.
   *
   * @default false
   */
  readonly validateResponses?: boolean;

  /**
   * How long access logs and function logs are kept.
   *
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;

  /**
   * What becomes of the table, the user pool, its groups and the logs when they leave the stack.
   *
   * @default RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE
   */
  readonly removalPolicy?: RemovalPolicy;
}
