/** @module The gateway's JWT authorizer, with the local key in place of the issuer's. */
import type { Claims } from '../tokens';
import { Refusal } from './answer';
import type { Authorizer } from './definition';
import { select, type GatewayEvent } from './event';

/** Gives what the function finds in `requestContext.authorizer`. `verify` checks only the signature. */
export function authorizeJwt(
  event: GatewayEvent,
  { IdentitySource = [], JwtConfiguration: { Issuer, Audience = [] } = {} }: Authorizer,
  routeScopes: readonly string[],
  verify: (token: string) => Claims | string,
): object {
  const token = select(event, IdentitySource[0] ?? '')?.replace(/^bearer /i, '');
  if (!token) throw new Refusal(401, undefined, [['www-authenticate', 'Bearer']]);
  const claims = verify(token);
  if (typeof claims === 'string') throw invalid(claims);
  const { iss, aud, client_id: client, exp, nbf, iat, scope, scp } = claims;
  const now = Date.now() / 1000;
  if (iss !== Issuer) throw invalid('the token does not have a valid issuer');
  if (![aud ?? client].flat().some((id) => Audience.includes(id as string))) {
    throw invalid('the token does not have a valid audience');
  }
  if (typeof exp !== 'number' || exp <= now) throw invalid('the token has expired');
  if (Number(nbf) > now || Number(iat) > now) throw invalid('the token is not valid yet');

  const scopes = [scope ?? scp ?? []].flat().flatMap((each) => String(each).split(' '));
  if (routeScopes.length > 0 && !routeScopes.some((needed) => scopes.includes(needed))) {
    throw new Refusal(403, undefined, [['www-authenticate', 'Bearer error="insufficient_scope"']]);
  }
  const asText = Object.fromEntries(Object.entries(claims).map(([name, value]) => [name, text(value)]));
  return { jwt: { claims: asText, scopes: routeScopes.length > 0 ? scopes : null } };
}

/** Every claim reaches a function as a string, and a list as `[a b]`. */
function text(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(text).join(' ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const members = Object.entries(value).map(([name, member]) => `${name}:${text(member)}`);
  return `map[${members.join(' ')}]`;
}

function invalid(reason: string): Refusal {
  const challenge = `Bearer scope="" error="invalid_token" error_description="${reason}"`;
  return new Refusal(401, undefined, [['www-authenticate', challenge]]);
}
