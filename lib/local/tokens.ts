/** @module Signs tokens in place of Cognito, and of any other issuer that the API trusts. */
import { createHash, createPublicKey, generateKeyPair, randomUUID, sign, verify, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';

/** Who a token is for, and what it allows. */
export interface TokenOptions {
  /**
   * The user's id, which is also their user name.
   * @default 'test-user'
   */
  readonly sub?: string;
  /**
   * The user's groups.
   * @default - none
   */
  readonly groups?: readonly string[];
  /**
   * Scopes, as the spec names them.
   * @default - all of the spec's
   */
  readonly scopes?: readonly string[];
  /**
   * A security scheme that you gave a JWT issuer of your own, to get a token from that issuer.
   * @default - Cognito, or the first issuer if the API does not use Cognito
   */
  readonly scheme?: string;
  /**
   * The kind of Cognito token. An ID token carries no scopes.
   * @default 'access'
   */
  readonly tokenUse?: 'access' | 'id';
  /**
   * Seconds until the token expires. A negative number gives one that has expired.
   * @default 3600
   */
  readonly expiresIn?: number;
  /**
   * Claims to add or replace. One set to `undefined` is left out.
   * @default - none
   */
  readonly claims?: Readonly<Record<string, unknown>>;
}

export interface IssuerMetadata {
  readonly Issuer: string;
  readonly Audience: readonly string[];
  readonly JwksUri?: string;
  readonly Scopes?: readonly string[];
}

/** The `OpenApi` metadata of the template's API. */
export interface SignInMetadata {
  /** From each name in the spec to the name in a Cognito token. */
  readonly Scopes?: Readonly<Record<string, string>>;
  readonly Issuers?: Readonly<Record<string, IssuerMetadata>>;
}

export type Claims = Readonly<Record<string, unknown>>;

export interface SigningKey {
  readonly id: string;
  readonly privateKey: KeyObject;
  readonly publicKey: KeyObject;
}

const COGNITO = 'cognito';
const NO_ISSUER: IssuerMetadata = { Issuer: 'https://issuer.invalid', Audience: ['local'] };

export async function generateSigningKey(): Promise<SigningKey> {
  return signingKey((await promisify(generateKeyPair)('rsa', { modulusLength: 2048 })).privateKey);
}

export function signingKey(privateKey: KeyObject): SigningKey {
  const publicKey = createPublicKey(privateKey);
  const id = createHash('sha256').update(publicKey.export({ type: 'spki', format: 'der' }));
  return { id: id.digest('base64'), privateKey, publicKey };
}

/** The text of a `jwks.json`. */
export function keySet({ id, publicKey }: SigningKey): string {
  return JSON.stringify({ keys: [{ ...publicKey.export({ format: 'jwk' }), kid: id, alg: 'RS256', use: 'sig' }] });
}

export function issueToken(key: SigningKey, signIn: SignInMetadata, options: TokenOptions = {}): string {
  const { sub = 'test-user', expiresIn = 3600 } = options;
  const now = Math.floor(Date.now() / 1000);
  const iat = Math.min(now, now + expiresIn - 1);
  const claims = { sub, ...issuerClaims(signIn, { ...options, sub }), auth_time: iat, iat, exp: now + expiresIn };
  return signToken({ ...claims, jti: randomUUID(), ...options.claims }, key);
}

export function signToken(claims: Claims, key: SigningKey): string {
  const parts = [{ kid: key.id, alg: 'RS256' }, claims];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return `${signed}.${sign('sha256', Buffer.from(signed), key.privateKey).toString('base64url')}`;
}

/** Checks only the signature. Gives the claims, or the reason why they cannot be trusted. */
export function verifyToken(token: string, key: SigningKey): Claims | string {
  const malformed = 'the token is malformed';
  const [header = '', payload = '', signature = ''] = token.split('.');
  const fields = /^[\w-]+\.[\w-]+\.[\w-]*$/.test(token) && decode(header);
  if (!fields) return malformed;
  if (fields.alg !== 'RS256') return 'the signing method is invalid';
  if (fields.kid !== key.id) return 'the token is signed with an unknown key';
  if (!verify('sha256', Buffer.from(`${header}.${payload}`), key.publicKey, Buffer.from(signature, 'base64url'))) {
    return 'the signature is invalid';
  }
  return decode(payload) ?? malformed;
}

function decode(part: string): Claims | undefined {
  try {
    return { ...JSON.parse(Buffer.from(part, 'base64url').toString()) };
  } catch {
    return undefined;
  }
}

function issuerClaims({ Scopes = {}, Issuers = {} }: SignInMetadata, options: TokenOptions): object {
  const { sub, scopes, tokenUse = 'access' } = options;
  const groups = options.groups?.length ? options.groups : undefined;
  const schemes = Object.keys(Issuers);
  if (options.scheme !== undefined && !schemes.includes(options.scheme)) {
    const choice = schemes.length > 0 ? `Leave "scheme" out, or use one of: ${schemes.join(', ')}.` : 'Leave it out.';
    throw new Error(`The scheme "${options.scheme}" has no JWT issuer of its own. ${choice}`);
  }
  const scheme = options.scheme ?? (schemes.includes(COGNITO) ? COGNITO : (schemes[0] ?? COGNITO));
  const { Issuer: iss, Audience, Scopes: ownScopes = [] } = Issuers[scheme] ?? NO_ISSUER;
  if (scheme !== COGNITO) return { iss, aud: Audience[0], groups, scope: (scopes ?? ownScopes).join(' ') };

  const common = { iss, token_use: tokenUse, 'cognito:groups': groups };
  if (tokenUse === 'id') return { ...common, aud: Audience[0], 'cognito:username': sub };
  const issued = (scopes ?? Object.keys(Scopes)).map((name) => (Object.hasOwn(Scopes, name) ? Scopes[name] : name));
  return { ...common, client_id: Audience[0], username: sub, scope: issued.join(' ') };
}
