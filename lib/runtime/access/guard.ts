/** @module Decides whether an identified caller may call an operation. */
import type { User } from '../context';
import type { HttpEvent } from '../event';
import { HttpError } from '../http-error';
import type { Guard } from '../stages';

/** A caller whom an authorizer vouches for. The user's scopes are still named as in the token. */
export interface Identity {
  readonly authorizer: string;
  readonly user: User;
}

/** Gives nothing when the request has no verified identity. */
export type Identify = (event: HttpEvent) => Identity | undefined | Promise<Identity | undefined>;

export interface Rule {
  readonly optional: boolean;
  /** One must hold, with all of its scopes, which are named as in the token. */
  readonly admissions: readonly { readonly authorizer: string; readonly scopes: readonly string[] }[];
  /** The caller must be in a group of each list. */
  readonly groups: readonly (readonly string[])[];
  /** Cognito issues a scope of the spec as `<server>/<name>`. */
  readonly server: string;
  /** The exceptions to that. */
  readonly scopeNames: readonly (readonly [issued: string, name: string])[];
}

export function guard(identify: Identify, rule: Rule): Guard {
  const scopeNames = new Map(rule.scopeNames);
  const prefix = `${rule.server}/`;
  const nameInSpec = (scope: string): string =>
    scopeNames.get(scope) ?? (scope.startsWith(prefix) ? scope.slice(prefix.length) : scope);

  const admit = (identity: Identity | undefined): User | undefined => {
    if (identity === undefined) {
      if (rule.optional) return undefined;
      throw new HttpError(401, 'This operation requires a sign-in.', { headers: { 'www-authenticate': 'Bearer' } });
    }
    const { authorizer, user } = identity;
    const admitted = rule.admissions.some(
      (admission) =>
        admission.authorizer === authorizer && admission.scopes.every((scope) => user.scopes.includes(scope)),
    );
    if (!admitted) {
      throw new HttpError(403, 'The token lacks a scope that this operation requires.', {
        headers: { 'www-authenticate': 'Bearer error="insufficient_scope"' },
      });
    }
    if (!rule.groups.every((groups) => groups.some((group) => user.groups.includes(group)))) {
      throw new HttpError(403, 'The caller is not in a group that this operation requires.');
    }
    if (authorizer !== 'cognito') return user;
    return { ...user, scopes: user.scopes.map(nameInSpec) };
  };

  return (event) => {
    const identity = identify(event);
    return identity instanceof Promise ? identity.then(admit) : admit(identity);
  };
}
