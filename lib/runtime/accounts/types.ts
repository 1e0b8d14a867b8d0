/** @module What the built-ins that deal with accounts are told at synth. Plain data, compiled into bundles. */
import type { Bounds, CreateConfig, Locator, Output } from '../built-ins/configs';

/** The calls to Cognito that need a grant. */
export type PoolCall =
  | 'AdminCreateUser'
  | 'AdminDeleteUser'
  | 'AdminGetUser'
  | 'AdminInitiateAuth'
  | 'AdminSetUserPassword'
  | 'AdminUpdateUserAttributes'
  | 'AdminUserGlobalSignOut';

/** The account entity, and how a user who has no item gets one. */
export interface AccountConfig {
  readonly entity: string;
  readonly subField: string;
  readonly emailField?: string;
  readonly verifiedField?: string;
  /** The flags that bar an account, each with the value that does. */
  readonly barredBy?: readonly (readonly [string, boolean])[];
  readonly firstValues: readonly FirstValue[];
}

/** Where a field gets its value from when no request gives one. */
export interface FirstValue {
  readonly field: string;
  /** Of the user, in Cognito. */
  readonly attribute?: string;
  readonly bounds: Bounds;
  /** For a required field: an empty text, a name made from the `sub`, or false. */
  readonly placeholder?: 'empty' | 'name' | 'false';
}

/** What a request can carry for the pool. `login` is an email or a user name. */
export type RequestRole =
  'login' | 'email' | 'password' | 'currentPassword' | 'repeatedPassword' | 'code' | 'refreshToken';

/** A parameter, or a place in the body. */
export interface RequestValue {
  readonly in: 'body' | 'path' | 'query' | 'header' | 'cookie';
  readonly path: readonly string[];
}

export type RequestValues = { readonly [R in RequestRole]?: RequestValue };

/** What a response can tell beside the account's fields. Its template names each as a field, with `$` before it. */
export type SessionFact =
  | 'accessToken'
  | 'authorization'
  | 'idToken'
  | 'refreshToken'
  | 'expiresIn'
  | 'expiresAt'
  | 'expiresAtSeconds'
  | 'sub'
  | 'email';

/** A response that may show tokens and the account. */
export interface SessionOutput extends Output {
  readonly headers?: readonly (readonly [string, SessionFact])[];
}

/** The statuses of refusals, picked among those that the operation declares. */
export interface Statuses {
  readonly badLogin: number;
  readonly wrongPassword: number;
  readonly taken: number;
}

/** What every built-in that calls the pool knows of its request. */
export interface RequestConfig {
  readonly values: RequestValues;
  readonly statuses: Statuses;
}

export interface PoolConfig extends RequestConfig {
  readonly parents: readonly [];
  readonly output: SessionOutput;
  readonly account?: AccountConfig;
  /** The unique field of the account that `login` gives. Without it, `login` is an email. */
  readonly loginBy?: Locator;
}

export interface RegisterConfig extends PoolConfig {
  readonly creation?: CreateConfig;
  /** Whether the user must confirm their email before they can sign in. */
  readonly confirms: boolean;
  readonly signsIn: boolean;
}

export interface ChangePasswordConfig extends PoolConfig {
  /** Set when the path names an account, which must be the caller's. */
  readonly item?: Locator;
}

/** For a write to an account that reaches its user too. */
export interface UserChangeConfig extends RequestConfig {
  readonly account: AccountConfig;
  /** Whether a new email takes effect only once it is confirmed. */
  readonly confirms: boolean;
}

/** The steps around an ordinary built-in that acts on the account entity. */
export interface AccountItemConfig {
  /** Whether it acts for a named group, and so on any account. */
  readonly isManaged?: boolean;
  /** Set when its body may change the email or the password. */
  readonly change?: UserChangeConfig;
  readonly removal?: UserChangeConfig;
  /** The response around the item, where that shows the caller's token. */
  readonly echo?: SessionOutput;
}
