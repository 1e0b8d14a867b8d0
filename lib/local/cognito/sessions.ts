/** @module Issues, renews, checks and revokes a user's tokens. */
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { signToken, verifyToken } from '../tokens';
import { buildClaims, type TokenCause } from './claims';
import { readValidity } from './clients';
import { CognitoError, notAuthorized, userNotFound } from './errors';
import { now, type ClientCall, type Pool, type Session, type User, type UserCall } from './pool';

/** The only scope that a sign-in through the API gives. It lets a user read and change their own profile. */
const PROFILE_SCOPE = 'aws.cognito.signin.user.admin';

/** An access token lasts a day at most, so it may outlive its session by that much. */
const MAX_ACCESS_SECONDS = 86_400;

export interface AuthenticationResult {
  readonly AccessToken: string;
  readonly IdToken: string;
  readonly RefreshToken?: string;
  readonly ExpiresIn: number;
  readonly TokenType: 'Bearer';
}

export interface SignedIn {
  readonly user: User;
  readonly session: Session;
}

export async function startSession(
  call: ClientCall,
  user: User,
  cause: TokenCause,
  grant: Pick<Session, 'scopes' | 'nonce'> = { scopes: [PROFILE_SCOPE] },
): Promise<AuthenticationResult> {
  const { client } = call;
  const started = now();
  const expires = started + readValidity(client, 'RefreshToken');
  const session: Session = {
    id: randomUUID(),
    clientId: client.ClientId,
    ...grant,
    started,
    expires,
    refreshTokens: {},
  };
  const tokens = await issueTokens(call, { user, session }, cause);
  user.sessions = [...user.sessions.filter((each) => each.expires + MAX_ACCESS_SECONDS > started), session];
  return { ...tokens, RefreshToken: addRefreshToken(session) };
}

export function findSession({ data }: Pool, refreshToken: string): SignedIn | undefined {
  const key = digest(refreshToken);
  for (const user of data.users) {
    const session = user.sessions.find(({ refreshTokens }) => key in refreshTokens);
    if (session) return { user, session };
  }
  return undefined;
}

/** Gives a new refresh token too if the client rotates them. */
export async function renewSession(call: ClientCall, refreshToken: string): Promise<AuthenticationResult> {
  const { pool, client } = call;
  const found = findSession(pool, refreshToken);
  if (found?.session.clientId !== client.ClientId) throw notAuthorized('Invalid Refresh Token');
  const { user, session } = found;
  const key = digest(refreshToken);
  const validUntil = session.refreshTokens[key] ?? 0;
  if (!user.enabled) throw notAuthorized('User is disabled.');
  if (session.revoked) throw notAuthorized('Refresh Token has been revoked');
  if (session.expires <= now()) throw notAuthorized('Refresh Token has expired');
  if (validUntil <= now()) throw new CognitoError('RefreshTokenReuseException', 'Refresh token reuse detected');

  const tokens = await issueTokens(call, found, 'RefreshTokens');
  const { Feature, RetryGracePeriodSeconds = 0 } = client.RefreshTokenRotation ?? {};
  if (Feature !== 'ENABLED') return tokens;
  session.refreshTokens[key] = Math.min(validUntil, now() + RetryGracePeriodSeconds);
  return { ...tokens, RefreshToken: addRefreshToken(session) };
}

/** The gateway goes on accepting the access tokens until they expire, as it does on AWS. */
export function revokeSessions(user: User): void {
  for (const session of user.sessions) session.revoked = true;
}

/** Finds whose access token it is. */
export function authenticate(
  pools: readonly Pool[],
  token: string,
  scope = PROFILE_SCOPE,
): Omit<UserCall, 'input'> & { scopes: string[] } {
  const verified = pools[0] && verifyToken(token, pools[0].key);
  const claims = typeof verified === 'object' ? verified : {};
  const pool = pools.find(({ issuer }) => issuer === claims.iss);
  const client = pool?.clients.find(({ ClientId }) => ClientId === claims.client_id);
  if (!pool || !client || claims.token_use !== 'access') throw notAuthorized('Invalid Access Token');
  if (!(Number(claims.exp) > now())) throw notAuthorized('Access Token has expired');
  const scopes = String(claims.scope).split(' ');
  if (!scopes.includes(scope)) throw notAuthorized('Access Token does not have required scopes');
  const user = pool.data.users.find(({ sub }) => sub === claims.sub);
  if (!user) throw userNotFound();
  if (!user.enabled) throw notAuthorized('User is disabled.');
  if (user.sessions.some(({ id, revoked }) => revoked && id === claims.origin_jti)) {
    throw notAuthorized('Access Token has been revoked');
  }
  return { pool, client, user, scopes };
}

async function issueTokens(
  call: ClientCall,
  { user, session }: SignedIn,
  cause: TokenCause,
): Promise<AuthenticationResult> {
  const { access, id } = await buildClaims(call, user, session, cause);
  return {
    AccessToken: signToken(access, call.pool.key),
    IdToken: signToken(id, call.pool.key),
    ExpiresIn: readValidity(call.client, 'AccessToken'),
    TokenType: 'Bearer',
  };
}

function addRefreshToken(session: Session): string {
  const token = randomBytes(48).toString('base64url');
  session.refreshTokens[digest(token)] = session.expires;
  return token;
}

function digest(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}
