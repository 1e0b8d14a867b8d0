/**
 * @module A plain page in place of Cognito's, for the authorization code flow. It keeps no cookie.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/authorization-endpoint.html
 */
import { randomUUID } from 'node:crypto';
import { findClient } from '../clients';
import { CognitoError, unsupported } from '../errors';
import type { Strings } from '../input';
import { now, type ClientCall } from '../pool';
import type { Reply } from '../request';
import { checkPassword, reportSignIn } from '../sign-in';
import { grantScopes, OAuthError, requireField, type OAuthRequest } from './protocol';

const CODE_SECONDS = 300;

export async function serveAuthorize(request: OAuthRequest): Promise<Reply> {
  const { method, query, form } = request;
  const call = readClient(request);
  const redirectUri = requireField(query, 'redirect_uri');
  if (!call.client.CallbackURLs?.includes(redirectUri)) {
    throw new OAuthError('redirect_mismatch', `${redirectUri} is not one of the client's callback URLs.`);
  }
  try {
    const scopes = checkRequest(call, query);
    if (method === 'GET') return showForm(200);
    const user = await checkPassword(call, form.username ?? '', form.password ?? '');
    if (user.status !== 'CONFIRMED') throw unsupported('Replacing a temporary password on this page');
    await reportSignIn(call, user);
    const code = randomUUID();
    call.pool.authorizations.set(code, {
      sub: user.sub,
      clientId: call.client.ClientId,
      redirectUri,
      scopes,
      nonce: query.nonce,
      codeChallenge: query.code_challenge,
      expires: now() + CODE_SECONDS,
    });
    return redirect(redirectUri, { code, state: query.state });
  } catch (error) {
    if (error instanceof CognitoError) return showForm(400, error.message);
    if (!(error instanceof OAuthError)) throw error;
    return redirect(redirectUri, { error: error.code, error_description: error.message, state: query.state });
  }
}

export async function serveLogout(request: OAuthRequest): Promise<Reply> {
  const { logout_uri: target } = request.query;
  if (target === undefined) return serveAuthorize(request);
  if (readClient(request).client.LogoutURLs?.includes(target)) return redirect(target, {});
  throw new OAuthError('redirect_mismatch', `${target} is not one of the client's logout URLs.`);
}

function readClient({ pools, query }: OAuthRequest): ClientCall {
  const found = findClient(pools, requireField(query, 'client_id'));
  if (!found) throw new OAuthError('invalid_client', 'No client has that id.');
  return { ...found, input: {} };
}

/** Gives the scopes to grant. */
function checkRequest({ client }: ClientCall, query: Strings): string[] {
  const { identity_provider: provider = 'COGNITO', code_challenge: challenge, code_challenge_method: method } = query;
  const refuse = (what: string): OAuthError => new OAuthError('invalid_request', unsupported(what).message);
  const type = requireField(query, 'response_type');
  if (!client.AllowedOAuthFlows?.includes(type === 'token' ? 'implicit' : type)) {
    throw new OAuthError('unauthorized_client', `The client may not use the response_type ${type}.`);
  }
  if (type !== 'code') throw refuse(`The response_type ${type}`);
  if (provider !== 'COGNITO') throw refuse(`Signing in with ${provider}`);
  if (query.prompt === 'none') throw new OAuthError('login_required', 'The local sign-in page keeps no session.');
  if (method !== (challenge ? 'S256' : undefined)) {
    throw new OAuthError('invalid_request', 'A code_challenge goes with the code_challenge_method S256.');
  }
  const lacking = query.scope?.split(' ').find((scope) => scope && !client.AllowedOAuthScopes?.includes(scope));
  if (lacking) throw new OAuthError('invalid_scope', `The client does not have the scope ${lacking}.`);
  return grantScopes(client.AllowedOAuthScopes, query.scope);
}

function redirect(target: string, parameters: Readonly<Record<string, string | undefined>>): Reply {
  const url = new URL(target);
  for (const [name, value] of Object.entries(parameters)) if (value !== undefined) url.searchParams.set(name, value);
  return { status: 302, headers: { location: url.href } };
}

/** The form posts to its own URL, so the query comes back with it. */
function showForm(status: number, problem = ''): Reply {
  const body = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in</title>
<style>form { display: grid; gap: 1rem; max-width: 20rem; margin: 4rem auto; font: 1rem system-ui } label { display: grid }</style>
<form method="post">
  <h1>Local user pool</h1>
  <label>Email or user name <input name="username" autocomplete="username" required autofocus></label>
  <label>Password <input name="password" type="password" autocomplete="current-password" required></label>
  <button>Sign in</button>
  <p role="alert">${problem.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`)}</p>
</form>
`;
  const policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
  return { status, headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': policy }, body };
}
