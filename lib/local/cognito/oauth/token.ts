/**
 * @module The endpoints that give and revoke tokens, and that say whose a token is.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/token-endpoint.html
 */
import { createHash, randomUUID } from 'node:crypto';
import { signToken } from '../../tokens';
import { readScopedAttributes } from '../attributes';
import { findClient, readValidity } from '../clients';
import { CognitoError } from '../errors';
import type { Strings } from '../input';
import { revokeToken } from '../operations/auth';
import { now, type ClientCall } from '../pool';
import { ONLY_TRUSTED, type Reply } from '../request';
import { authenticate, findSession, renewSession, startSession, type AuthenticationResult } from '../sessions';
import { grantScopes, json, OAuthError, requireField, type OAuthRequest } from './protocol';

export async function serveToken(request: OAuthRequest): Promise<Reply> {
  const { form } = request;
  const grant = requireField(form, 'grant_type');
  const call = authenticateClient(request);
  if (grant === 'client_credentials') return grantToMachine(call, request);
  if (grant === 'authorization_code') return redeemCode(call, form).catch(rejectAs('invalid_grant'));
  if (grant !== 'refresh_token') throw new OAuthError('unsupported_grant_type', `Cognito has no grant ${grant}.`);
  const token = requireField(form, 'refresh_token');
  const tokens = await renewSession(call, token).catch(rejectAs('invalid_grant'));
  return describeTokens(tokens, findSession(call.pool, token)?.session.scopes ?? []);
}

export function serveRevoke(request: OAuthRequest): Reply {
  const call = authenticateClient(request);
  const input = { Token: requireField(request.form, 'token'), ClientSecret: call.client.ClientSecret };
  try {
    revokeToken({ ...call, input });
  } catch (error) {
    const isAccessToken = error instanceof CognitoError && error.type === 'UnsupportedTokenTypeException';
    rejectAs(isAccessToken ? 'unsupported_token_type' : 'invalid_request')(error);
  }
  return { status: 200 };
}

export function serveUserInfo({ pools, headers }: OAuthRequest): Reply {
  try {
    const { user, client, scopes } = authenticate(
      pools,
      headers.authorization?.replace(/^bearer /i, '') ?? '',
      'openid',
    );
    return json({ ...readScopedAttributes(user, client, scopes), username: user.username });
  } catch (error) {
    return rejectAs('invalid_token', 401)(error);
  }
}

function grantToMachine({ pool, client }: ClientCall, { form, isTrusted }: OAuthRequest): Reply {
  if (!isTrusted) throw new OAuthError('unauthorized_client', `The client credentials grant ${ONLY_TRUSTED}`);
  if (client.ClientSecret === undefined || !client.AllowedOAuthFlows?.includes('client_credentials')) {
    throw new OAuthError('unauthorized_client', 'The client may not use client credentials.');
  }
  const iat = Math.floor(now());
  const seconds = readValidity(client, 'AccessToken');
  const claims = {
    sub: client.ClientId,
    client_id: client.ClientId,
    token_use: 'access',
    scope: grantScopes(client.AllowedOAuthScopes, form.scope).join(' '),
    iss: pool.issuer,
    auth_time: iat,
    iat,
    exp: iat + seconds,
    jti: randomUUID(),
    version: 2,
  };
  return json({ access_token: signToken(claims, pool.key), expires_in: seconds, token_type: 'Bearer' });
}

async function redeemCode(call: ClientCall, form: Strings): Promise<Reply> {
  const { pool, client } = call;
  const [code, redirectUri] = [requireField(form, 'code'), requireField(form, 'redirect_uri')];
  const grant = pool.authorizations.get(code);
  pool.authorizations.delete(code);
  const user = pool.data.users.find(({ sub, enabled }) => enabled && sub === grant?.sub);
  if (!user || grant?.clientId !== client.ClientId || grant.expires < now()) {
    throw new OAuthError('invalid_grant', 'The code is unknown, used or expired.');
  }
  if (grant.redirectUri !== redirectUri) throw new OAuthError('invalid_grant', 'The code is for another redirect_uri.');
  const { codeChallenge, scopes, nonce } = grant;
  if (
    codeChallenge &&
    codeChallenge !== createHash('sha256').update(requireField(form, 'code_verifier')).digest('base64url')
  ) {
    throw new OAuthError('invalid_grant', 'The code_verifier does not match the code_challenge.');
  }
  return describeTokens(await startSession(call, user, 'HostedAuth', { scopes, nonce }), scopes);
}

function describeTokens(tokens: AuthenticationResult, scopes: readonly string[]): Reply {
  return json({
    access_token: tokens.AccessToken,
    id_token: scopes.includes('openid') ? tokens.IdToken : undefined,
    refresh_token: tokens.RefreshToken,
    expires_in: tokens.ExpiresIn,
    token_type: tokens.TokenType,
  });
}

/** By HTTP Basic, or by fields of the form. */
function authenticateClient({ pools, headers, form }: OAuthRequest): ClientCall {
  const [, basic] = /^basic (.+)/i.exec(headers.authorization ?? '') ?? [];
  const [id = '', secret] = basic
    ? Buffer.from(basic, 'base64').toString().split(':')
    : [form.client_id, form.client_secret];
  const found = findClient(pools, id);
  if (!found || (found.client.ClientSecret ?? '') !== (secret ?? '')) {
    throw new OAuthError('invalid_client', 'No client has that id and secret.');
  }
  return { ...found, input: {} };
}

function rejectAs(code: string, status?: number): (error: unknown) => never {
  return (error) => {
    throw error instanceof CognitoError ? new OAuthError(code, error.message, status) : error;
  };
}
