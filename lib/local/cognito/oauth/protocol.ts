/** @module What the OAuth endpoints share: their requests and their errors. */
import type { Strings } from '../input';
import type { Pool } from '../pool';
import type { PoolRequest, Reply } from '../request';

export interface OAuthRequest extends PoolRequest {
  readonly pools: readonly Pool[];
  readonly query: Strings;
  readonly form: Strings;
}

/** @see https://www.rfc-editor.org/rfc/rfc6749#section-5.2 */
export class OAuthError extends Error {
  constructor(
    /** Such as `invalid_grant`. */
    readonly code: string,
    description: string,
    readonly status = 400,
  ) {
    super(description);
  }
}

export function json(body: object, status = 200): Reply {
  return { status, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
}

export function requireField(fields: Strings, name: string): string {
  const value = fields[name];
  if (!value) throw new OAuthError('invalid_request', `${name} is missing.`);
  return value;
}

/** All that the client has, unless some are asked for. Those that it lacks are passed over. */
export function grantScopes(allowed: readonly string[] = [], asked = ''): string[] {
  const granted = allowed.filter((scope) => asked === '' || asked.split(' ').includes(scope));
  if (granted.length === 0) throw new OAuthError('invalid_scope', `The client's scopes are: ${allowed.join(' ')}`);
  return granted;
}
