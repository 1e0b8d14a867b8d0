/** @module Verifies a bearer token in the function, for routes where the gateway cannot: it has no optional mode. */
import { FetchError, JwksNotAvailableInCacheError, JwksValidationError } from 'aws-jwt-verify/error';
import { decomposeUnverifiedJwt } from 'aws-jwt-verify/jwt';
import { JwtVerifier } from 'aws-jwt-verify/jwt-verifier';
import { HttpError } from '../http-error';
import { identifyByClaims, invalidToken } from './claims';
import type { Identify, Identity } from './guard';

type Claims = Readonly<Record<string, unknown>>;

interface Issuer {
  readonly authorizer: string;
  readonly issuer: string;
  readonly audience: readonly string[];
  readonly verify: (token: string) => Promise<Claims>;
}

/** A place for the token beside `Authorization: Bearer`. */
export interface Carrier {
  /** In lower case. */
  readonly header: string;
  /** Any word will do where this is absent. */
  readonly prefix?: string;
}

let configured: Issuer[] | undefined;

/** Issuers are known only at deploy time, so they come through the environment. */
function issuers(): Issuer[] {
  type Setting = Omit<Issuer, 'verify'> & { readonly jwksUri?: string };
  return (configured ??= (JSON.parse(process.env.TOKEN_ISSUERS ?? '[]') as Setting[]).map((setting) => {
    const jwksUri = setting.jwksUri ?? `${setting.issuer.replace(/\/$/, '')}/.well-known/jwks.json`;
    const verifier = JwtVerifier.create({ issuer: setting.issuer, jwksUri, audience: null });
    return { ...setting, verify: (token) => verifier.verify(token) };
  }));
}

export function fromBearerToken(authorizers: readonly string[], acceptIdTokens: boolean): Identify {
  const identify = async (token: string): Promise<Identity> => {
    const trusted = issuers().filter(({ authorizer }) => authorizers.includes(authorizer));
    try {
      const { payload } = decomposeUnverifiedJwt(token);
      // The gateway's rule: `client_id` counts only in a token without `aud`.
      const audience: unknown[] = [payload.aud ?? payload.client_id].flat();
      const issuer = trusted.find(
        (one) => one.issuer === payload.iss && one.audience.some((id) => audience.includes(id)),
      );
      if (issuer !== undefined && payload.exp !== undefined) {
        return identifyByClaims(issuer.authorizer, asGatewayWrites(await issuer.verify(token)), acceptIdTokens);
      }
    } catch (error) {
      if (error instanceof HttpError) throw error;
      if ([FetchError, JwksValidationError, JwksNotAvailableInCacheError].some((kind) => error instanceof kind)) {
        throw new HttpError(503, "The token's issuer cannot be reached.", {
          headers: { 'retry-after': 1 },
          cause: error,
        });
      }
      // Any other failure is the token's. Its message quotes the token's contents, so it is not passed on.
    }
    throw invalidToken('The token is not valid.');
  };

  return ({ headers: { authorization } }) =>
    authorization === undefined ? undefined : identify(authorization.replace(/^bearer /i, ''));
}

/** Handlers see the same claims whichever side verified the token. */
function asGatewayWrites(claims: Claims): Claims {
  const text = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(text).join(' ')}]`;
    return typeof value === 'string' ? value : JSON.stringify(value);
  };
  return Object.fromEntries(Object.entries(claims).map(([name, value]) => [name, text(value)]));
}

/** Lets `identify` find a token in other places too. */
export function fromCarriers(carriers: readonly Carrier[], identify: Identify): Identify {
  return (event) => {
    const { headers } = event;
    const carrier = carriers.find(({ header }) => headers[header] !== undefined);
    if (!carrier) return identify(event);
    const { header, prefix } = carrier;
    // Built-ins that show or pass on the caller's token look for it there.
    const given = ((headers as Record<string, string>).authorization ??= headers[header] ?? '');
    const [, word = '', token] = /^(\S+) +(.*)/.exec(given) ?? [];
    const isOurs = token !== undefined && word.toLowerCase() === (prefix ?? word).toLowerCase();
    return identify(isOurs ? { ...event, headers: { ...headers, authorization: token } } : event);
  };
}
