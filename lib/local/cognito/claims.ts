/**
 * @module The claims of a user's tokens, and what a pre token generation trigger may change in them.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/user-pool-lambda-pre-token-generation.html
 */
import { randomUUID } from 'node:crypto';
import type { Claims } from '../tokens';
import { readScopedAttributes } from './attributes';
import { readValidity } from './clients';
import { listGroupsOf } from './groups';
import { now, type ClientCall, type Session, type User } from './pool';
import { runTrigger } from './triggers';

export type TokenCause = 'Authentication' | 'NewPasswordChallenge' | 'RefreshTokens' | 'HostedAuth';

interface Overrides {
  readonly claimsToAddOrOverride?: Claims | null;
  readonly claimsToSuppress?: readonly string[] | null;
  readonly scopesToAdd?: readonly string[] | null;
  readonly scopesToSuppress?: readonly string[] | null;
}

interface OverrideDetails extends Overrides {
  readonly idTokenGeneration?: Overrides | null;
  readonly accessTokenGeneration?: Overrides | null;
  readonly groupOverrideDetails?: { readonly groupsToOverride?: readonly string[] | null } | null;
}

const FIXED_CLAIMS = new Set([
  ...['acr', 'amr', 'at_hash', 'aud', 'auth_time', 'azp', 'client_id', 'cognito:username', 'event_id', 'exp', 'iat'],
  ...['identities', 'iss', 'jti', 'nbf', 'nonce', 'origin_jti', 'scope', 'sub', 'token_use', 'username', 'version'],
]);

export async function buildClaims(
  call: ClientCall,
  user: User,
  session: Session,
  cause: TokenCause,
): Promise<{ access: Claims; id: Claims }> {
  const { pool, client } = call;
  const memberships = listGroupsOf(pool, user).map(({ GroupName }) => GroupName);
  const details = await askTrigger(call, user, session, cause, memberships);
  const groups = details.groupOverrideDetails ? details.groupOverrideDetails.groupsToOverride : memberships;
  const { scopesToAdd, scopesToSuppress } = details.accessTokenGeneration ?? {};
  const added = (scopesToAdd ?? []).filter((scope) => !/^aws\.cognito|\s/.test(scope));
  const scopes = [...new Set([...session.scopes, ...added])].filter((scope) => !scopesToSuppress?.includes(scope));

  const iat = Math.floor(now());
  const common = {
    sub: user.sub,
    'cognito:groups': groups?.length ? groups : undefined,
    iss: pool.issuer,
    origin_jti: session.id,
    event_id: randomUUID(),
    auth_time: Math.floor(session.started),
    iat,
  };
  const access = {
    ...common,
    token_use: 'access',
    client_id: client.ClientId,
    username: user.username,
    scope: scopes.join(' '),
    exp: iat + readValidity(client, 'AccessToken'),
    jti: randomUUID(),
  };
  const attributes = Object.entries(readScopedAttributes(user, client, session.scopes)).map(([name, value]) => {
    if (/^(email|phone_number)_verified$/.test(name)) return [name, value === 'true'];
    return [name, name === 'updated_at' ? Number(value) : name === 'address' ? { formatted: value } : value];
  });
  const id = {
    ...Object.fromEntries(attributes),
    ...common,
    token_use: 'id',
    aud: client.ClientId,
    nonce: cause === 'HostedAuth' ? session.nonce : undefined,
    'cognito:username': user.username,
    exp: iat + readValidity(client, 'IdToken'),
    jti: randomUUID(),
  };
  return { access: override(access, details.accessTokenGeneration), id: override(id, details.idTokenGeneration) };
}

/** Gives the answer in the shape of version 2. Version 1 reaches only the ID token and the groups. */
async function askTrigger(
  call: ClientCall,
  user: User,
  { scopes }: Session,
  cause: TokenCause,
  groupsToOverride: readonly string[],
): Promise<OverrideDetails> {
  const config = call.pool.settings.LambdaConfig?.PreTokenGenerationConfig;
  const version = (typeof config === 'object' && config.LambdaVersion?.[1]) || '1';
  const member = version === '1' ? 'claimsOverrideDetails' : 'claimsAndScopeOverrideDetails';
  const groupConfiguration = { groupsToOverride, iamRolesToOverride: [], preferredRole: null };
  const response = await runTrigger(call, {
    source: `TokenGeneration_${cause}`,
    user,
    version,
    request: { groupConfiguration, scopes: version === '1' ? undefined : scopes },
    response: { [member]: null },
  });
  const details = (response[member] ?? {}) as OverrideDetails;
  return version === '1' ? { idTokenGeneration: details, groupOverrideDetails: details.groupOverrideDetails } : details;
}

function override(claims: Claims, overrides: Overrides | null | undefined): Claims {
  const added = Object.entries(overrides?.claimsToAddOrOverride ?? {}).filter(
    ([name]) => !FIXED_CLAIMS.has(name) && !/^(cognito|dev):/.test(name),
  );
  const isKept = (name: string): boolean => FIXED_CLAIMS.has(name) || !overrides?.claimsToSuppress?.includes(name);
  return Object.fromEntries([...Object.entries(claims), ...added].filter(([name]) => isKept(name)));
}
