/** @module Gives the user of a token from `token()` a place in the pool, so that code which looks them up finds them. */
import { verifyToken } from '../tokens';
import { now, type Pool } from './pool';
import { findUser } from './users';

/** The user is confirmed and has no password. A token of a program, or of another issuer, makes none. */
export function addMintedUser(pool: Pool, token: string): void {
  const claims = verifyToken(token, pool.key);
  if (typeof claims === 'string' || claims.iss !== pool.issuer) return;
  const { sub, username = claims['cognito:username'] } = claims;
  if (typeof sub !== 'string' || typeof username !== 'string' || pool.data.users.some((user) => user.sub === sub))
    return;

  const name = sub.replace(/[^\w.+-]+/g, '-');
  const email = [claims.email, `${name}@example.com`, `${name}-${pool.data.users.length}@example.com`].find(
    (address): address is string => typeof address === 'string' && !findUser(pool, address),
  );
  const created = now();
  pool.data.users.push({
    sub,
    username: findUser(pool, username) ? sub : username,
    created,
    modified: created,
    status: 'CONFIRMED',
    enabled: true,
    attributes: email === undefined ? {} : { email, email_verified: String(claims.email_verified ?? true) },
    groups: [],
    passwords: [],
    passwordSet: created,
    codes: {},
    sessions: [],
  });
}
