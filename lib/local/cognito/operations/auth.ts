/** @module The operations that sign a user in and out. */
import { allowsFlow, checkSecretHash, requireClient } from '../clients';
import { CognitoError, invalidParameter, notAuthorized, unsupported } from '../errors';
import { readMap, readOptionalText, readText, requireParameter, type Message, type Strings } from '../input';
import { now, type Call, type ClientCall, type UserCall } from '../pool';
import { findSession, renewSession, revokeSessions } from '../sessions';
import { invalidSession, signInByChoice, signInWithPassword, signInWithSrp, withoutMetadata } from '../sign-in';
import { requireUser } from '../users';

const FORMER_NAMES = new Map([
  ['REFRESH_TOKEN', 'REFRESH_TOKEN_AUTH'],
  ['ADMIN_NO_SRP_AUTH', 'ADMIN_USER_PASSWORD_AUTH'],
]);

export function initiateAuth(call: ClientCall): Promise<Message> {
  return initiate(call, 'USER_PASSWORD_AUTH');
}

export function adminInitiateAuth(call: Call): Promise<Message> {
  return initiate({ ...call, client: requireClient(call) }, 'ADMIN_USER_PASSWORD_AUTH');
}

export async function respondToAuthChallenge(call: ClientCall): Promise<Message> {
  const { pool, client, input } = call;
  const name = readText(input, 'ChallengeName');
  const responses = readMap(input, 'ChallengeResponses');
  const session =
    name === 'PASSWORD_VERIFIER'
      ? requireParameter(responses, 'PASSWORD_CLAIM_SECRET_BLOCK')
      : readText(input, 'Session');
  const username = requireParameter(responses, 'USERNAME');
  const challenge = pool.challenges.get(session);
  if (challenge?.name !== name || challenge.clientId !== client.ClientId || challenge.expires < now()) {
    throw invalidSession();
  }
  checkSecretHash(client, responses.SECRET_HASH, [username, ...challenge.usernames]);
  pool.challenges.delete(session);
  try {
    return await challenge.answer(responses, call);
  } catch (error) {
    // A new password that the policy refuses may be corrected. A proof gets one try.
    if (name === 'NEW_PASSWORD_REQUIRED') pool.challenges.set(session, challenge);
    throw error;
  }
}

export function adminRespondToAuthChallenge(call: Call): Promise<Message> {
  return respondToAuthChallenge({ ...call, client: requireClient(call) });
}

export async function getTokensFromRefreshToken(call: ClientCall): Promise<Message> {
  if (!hasSecret(call)) throw notAuthorized(`Unable to verify secret for client ${call.client.ClientId}`);
  return { AuthenticationResult: await renewSession(call, readText(call.input, 'RefreshToken')) };
}

export function revokeToken(call: ClientCall): void {
  const { pool, client, input } = call;
  const token = readText(input, 'Token');
  if (!hasSecret(call)) throw new CognitoError('UnauthorizedException', 'Invalid client secret', 401);
  if (client.EnableTokenRevocation === false) {
    throw new CognitoError('UnsupportedOperationException', 'Token revocation is not enabled for this client');
  }
  if (token.split('.').length === 3) {
    throw new CognitoError('UnsupportedTokenTypeException', 'Only a refresh token can be revoked');
  }
  const { session } = findSession(pool, token) ?? {};
  if (!session) return;
  if (session.clientId !== client.ClientId) {
    throw new CognitoError('UnauthorizedException', 'The token was issued to another client', 401);
  }
  session.revoked = true;
}

export function globalSignOut({ user }: UserCall): void {
  revokeSessions(user);
}

export function adminUserGlobalSignOut(call: Call): void {
  revokeSessions(requireUser(call));
}

/** @param passwordFlow The one of the two flows with a plain password that this operation takes. */
async function initiate(call: ClientCall, passwordFlow: string): Promise<Message> {
  const { client, input } = call;
  const given = readText(input, 'AuthFlow');
  const flow = FORMER_NAMES.get(given) ?? given;
  const parameters = readMap(input, 'AuthParameters');
  if (![passwordFlow, 'USER_SRP_AUTH', 'USER_AUTH', 'REFRESH_TOKEN_AUTH', 'CUSTOM_AUTH'].includes(flow)) {
    throw invalidParameter('Initiate Auth method not supported.');
  }
  if (!allowsFlow(client, flow)) {
    throw invalidParameter(`${flow.startsWith('ADMIN_') ? 'Auth' : flow} flow not enabled for this client`);
  }
  if (flow === 'CUSTOM_AUTH') throw unsupported(flow);
  if (flow === 'REFRESH_TOKEN_AUTH') return refresh(withoutMetadata(call), parameters);

  const name = requireParameter(parameters, 'USERNAME');
  checkSecretHash(client, parameters.SECRET_HASH, [name]);
  if (flow === 'USER_AUTH') return signInByChoice(call, name, parameters);
  return (flow === passwordFlow ? signInWithPassword : signInWithSrp)(call, name, parameters);
}

async function refresh(call: ClientCall, parameters: Strings): Promise<Message> {
  const { pool, client } = call;
  if (client.RefreshTokenRotation?.Feature === 'ENABLED') {
    throw new CognitoError('UnsupportedOperationException', 'This API does not support refresh token rotation');
  }
  const token = requireParameter(parameters, 'REFRESH_TOKEN');
  // The hash is of the real user name here, which is the sub in a pool that signs in by email.
  const { user } = findSession(pool, token) ?? {};
  if (user) checkSecretHash(client, parameters.SECRET_HASH, [user.username]);
  return { AuthenticationResult: await renewSession(call, token), ChallengeParameters: {} };
}

function hasSecret({ client, input }: ClientCall): boolean {
  return client.ClientSecret === undefined || client.ClientSecret === readOptionalText(input, 'ClientSecret');
}
