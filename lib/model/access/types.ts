/** @module Who may call what. */
import type { Carrier } from '../../runtime/access/token';

export type AuthorizerKind = 'cognito' | 'jwt' | 'lambda' | 'iam';

export interface AuthorizerPlan {
  /** `cognito`, or `scheme:` and the name of the security scheme that the user gave an authorizer for. */
  readonly name: string;
  readonly kind: AuthorizerKind;
}

/** One way in: an identity from this authorizer that has all of these scopes, named as in the spec. */
export interface Admission {
  readonly authorizer: AuthorizerPlan;
  readonly scopes: readonly string[];
  /** Set when the token may come otherwise than as `Authorization: Bearer`, where the gateway would not find it. */
  readonly carrier?: Carrier;
}

export interface Access {
  readonly auth: 'none' | 'optional' | 'required';
  /** Any one suffices. Empty when `auth` is `none`. */
  readonly admissions: readonly Admission[];
  /** The caller must be in at least one group of each list. */
  readonly groups: readonly (readonly string[])[];
}

export interface ScopePlan {
  /** As in the spec. */
  readonly name: string;
  /** As in a Cognito token. */
  readonly issued: string;
  /** Absent for the scopes that Cognito has built in. */
  readonly custom?: { readonly server: string; readonly name: string; readonly description: string };
}

export interface SecurityPlan {
  /** Those that some operation uses. */
  readonly authorizers: readonly AuthorizerPlan[];
  /** The identifier that Cognito puts before a plain scope name. */
  readonly resourceServer: string;
  /** The scopes that Cognito must be able to issue. */
  readonly scopes: readonly ScopePlan[];
  /** `scopes`, split into sets that each fit an app client. Every admission's scopes lie within one set. */
  readonly clientScopes: readonly (readonly ScopePlan[])[];
  readonly groups: readonly string[];
  /** Whether a Cognito ID token counts as a sign-in. */
  readonly acceptIdTokens: boolean;
  /** Whether a built-in signs users up with a code, which the pool must then allow. */
  readonly needsSelfSignUp: boolean;
  /** Whether a built-in changes emails that nothing confirms, so that the pool must not wait for that. */
  readonly changesEmailsAtOnce: boolean;
}

/** What the construct's props add to the spec's security. */
export interface AccessOptions {
  readonly secureTags?: readonly string[];
  /** The user's own authorizers, by security scheme. */
  readonly authorizers?: Readonly<Record<string, AuthorizerPlan>>;
  readonly resourceServer?: string;
  readonly acceptIdTokens?: boolean;
}

/** The security scheme that an authorizer of the user's own is named after. */
export function toSchemeName(authorizer: string): string {
  return authorizer.replace(/^scheme:/, '');
}
