/** @module An authorizer of the user's own, for one security scheme of the spec. */
import type { Duration } from 'aws-cdk-lib';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';

export interface JwtAuthorizerOptions {
  /** The tokens' `iss`: an https URL that publishes an OpenID configuration. */
  readonly issuer: string;

  /** The accepted values of `aud`, or of `client_id` in tokens without it. */
  readonly audience: readonly string[];

  /**
   * Where the issuer's keys are, for routes whose function verifies the token itself.
   *
   * @default - `<issuer>/.well-known/jwks.json`
   */
  readonly jwksUri?: string;
}

export interface LambdaAuthorizerOptions {
  /**
   * What a request must carry for the function to be asked at all, such as `$request.header.x-api-key`.
   *
   * @default - the scheme's own header or query parameter, or else the Authorization header
   */
  readonly identitySource?: readonly string[];

  /**
   * How long the gateway remembers an answer. It reuses it on every route, for the same identity source.
   *
   * @default - not at all
   */
  readonly resultsCacheTtl?: Duration;
}

/** @internal */
export type AuthorizerSetup =
  | ({ readonly kind: 'jwt' } & JwtAuthorizerOptions)
  | ({ readonly kind: 'lambda'; readonly handler: IFunction } & LambdaAuthorizerOptions)
  | { readonly kind: 'iam' };

/**
 * Checks a security scheme in place of Cognito. Give several schemes the same instance to have them share an authorizer.
 *
 * @example
 * authorizers: { partner: SchemeAuthorizer.jwt({ issuer: 'https://id.example.com/', audience: ['books'] }) }
 */
export class SchemeAuthorizer {
  /** Accepts the RSA-signed tokens of another issuer, with scopes named as in the spec. */
  static jwt(options: JwtAuthorizerOptions): SchemeAuthorizer {
    return new SchemeAuthorizer({ kind: 'jwt', ...options });
  }

  /**
   * Asks a function, which gets a payload 2.0 event and returns `{ isAuthorized, context }`. The context's `sub`,
   * `username`, `groups` and `scopes` become the handler's `user`.
   */
  static lambda(handler: IFunction, options: LambdaAuthorizerOptions = {}): SchemeAuthorizer {
    return new SchemeAuthorizer({ kind: 'lambda', handler, ...options });
  }

  /** Accepts requests that are signed with AWS credentials and allowed `execute-api:Invoke`. */
  static iam(): SchemeAuthorizer {
    return new SchemeAuthorizer({ kind: 'iam' });
  }

  /** @internal */
  readonly _setup: AuthorizerSetup;

  private constructor(setup: AuthorizerSetup) {
    this._setup = setup;
  }
}
