/** @module The rule for specs that write roles as scopes, which no token from a built-in login has. */
import { plain } from '../../model/data/conventions/names';
import type { Api, Operation } from '../../spec/api';
import type { App } from '../read/app';

export interface RoleAccess {
  /** Empty if every role will do. */
  readonly groups: readonly string[];
  /** The operation's `security`, without the roles. */
  readonly security: readonly Record<string, never[]>[];
}

/** Gives nothing unless every scope of the operation is a value of a `role` field. */
export function readRoles(operation: Operation, api: Api, { roles }: App): RoleAccess | undefined {
  const requirements = operation.security ?? api.security ?? [];
  const scopes = requirements.map((demands) => demands.flatMap((demand) => demand.scopes));
  const isRole = (scope: string): boolean => roles.some((role) => plain(role) === plain(scope));
  if (scopes.length === 0 || !scopes.every((some) => some.length > 0 && some.every(isRole))) return undefined;
  const groups = [...new Set(scopes.flat())];
  const security = requirements.map((demands) => Object.fromEntries(demands.map(({ scheme }) => [scheme, []])));
  return { groups: groups.length < roles.length ? groups : [], security };
}
