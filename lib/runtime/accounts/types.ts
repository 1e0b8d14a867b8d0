/** @module What the built-ins that deal with accounts are told at synth. Plain data, compiled into bundles. */
import type { Bounds, CreateConfig, Locator, Output, Template } from '../built-ins/types';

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
  'accessToken' | 'idToken' | 'refreshToken' | 'tokenType' | 'expiresIn' | 'expiresAt' | 'sub' | 'email';

/** A response that may show tokens and the account. */
export interface SessionOutput extends Output {
  readonly headers?: readonly (readonly [name: string, fact: SessionFact | 'authorization'])[];
}

/** The statuses of refusals, picked among those that the operation declares. */
export interface Statuses {
  readonly badLogin: number;
  readonly wrongPassword: number;
  readonly taken: number;
}

export interface PoolConfig {
  readonly parents: readonly [];
  readonly values: RequestValues;
  readonly output: SessionOutput;
  readonly statuses: Statuses;
  readonly account?: AccountConfig;
  /** The unique field of the account that `login` may give, and whether it may be an email as well. */
  readonly loginBy?: Locator & { readonly orEmail: boolean };
}

export interface RegisterConfig extends PoolConfig {
  readonly creation?: CreateConfig;
  /** Whether the user must confirm their email before they can sign in. */
  readonly confirms: boolean;
  /** The fields that only a named group may set. */
  readonly privileged: readonly string[];
  /** Set at synth when the operation has `x-groups`. */
  readonly isManaged?: boolean;
}

export interface ChangePasswordConfig extends PoolConfig {
  /** Set when the path names an account, which must be the caller's. */
  readonly item?: Locator;
}

/** What an ordinary built-in needs in order to act on an account. */
export interface AccountItemConfig {
  readonly account: AccountConfig;
  readonly effect: 'read' | 'update' | 'delete';
  readonly values: RequestValues;
  readonly statuses: Statuses;
  readonly privileged: readonly string[];
  /** Whether its settings change a privileged field of an account that the request names. */
  readonly needsManager: boolean;
  /** Whether a new email takes effect only once it is confirmed. */
  readonly confirms: boolean;
  /** The response around the item, where that has the caller's token in it. */
  readonly template?: Template;
  /** Set at synth when the operation has `x-groups` and names the account. */
  readonly isManaged?: boolean;
}
