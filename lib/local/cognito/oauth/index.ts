/** @module Routes what AWS serves at a pool's sign-in domain and under its issuer. Here both share the API's endpoint. */
import { keySet } from '../../tokens';
import { unsupported } from '../errors';
import type { Pool } from '../pool';
import type { PoolRequest, Reply } from '../request';
import { serveAuthorize, serveLogout } from './authorize';
import { json, OAuthError, type OAuthRequest } from './protocol';
import { serveRevoke, serveToken, serveUserInfo } from './token';

type Endpoint = readonly [
  path: string,
  methods: readonly string[],
  serve: (request: OAuthRequest) => Promise<Reply> | Reply,
];

const ENDPOINTS: readonly Endpoint[] = [
  ['/oauth2/authorize', ['GET', 'POST'], serveAuthorize],
  ['/login', ['GET', 'POST'], serveAuthorize],
  ['/logout', ['GET', 'POST'], serveLogout],
  ['/oauth2/token', ['POST'], serveToken],
  ['/oauth2/revoke', ['POST'], serveRevoke],
  ['/oauth2/userInfo', ['GET', 'POST'], serveUserInfo],
];

const WELL_KNOWN = /^(.*)\/([^/]+)\/\.well-known\/(jwks\.json|openid-configuration)$/;

/** Paths are matched by their ends, since the pool may be served under a prefix. */
export async function callOAuth(pools: readonly Pool[], request: PoolRequest): Promise<Reply> {
  const { method, url, headers, body } = request;
  const [path = '', search] = url.split(/\?(.*)/s);
  try {
    const [, prefix, poolId, document] = WELL_KNOWN.exec(path) ?? [];
    if (document !== undefined) {
      const pool = pools.find(({ id }) => id === poolId);
      if (!pool) throw new OAuthError('not_found', `User pool ${poolId} does not exist.`, 404);
      return json(
        document === 'jwks.json' ? JSON.parse(keySet(pool.key)) : describe(pool, `http://${headers.host}${prefix}`),
      );
    }
    const [, methods, serve] = ENDPOINTS.find(([end]) => path.endsWith(end)) ?? [];
    if (!methods || !serve) throw new OAuthError('not_found', unsupported(`${method} ${path}`).message, 404);
    if (!methods.includes(method)) throw new OAuthError('invalid_request', `Use ${methods.join(' or ')}.`, 405);
    const isForm = headers['content-type']?.toLowerCase().startsWith('application/x-www-form-urlencoded');
    if (body !== '' && !isForm) throw new OAuthError('invalid_request', 'The body must be a URL-encoded form.');
    const read = (text = ''): Record<string, string> => Object.fromEntries(new URLSearchParams(text));
    const query = read(search);
    return await serve({ ...request, pools, query, form: { ...query, ...read(body) } });
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error;
    return json({ error: error.code, error_description: error.message }, error.status);
  }
}

/** The issuer is the one in the tokens, which is what it would be on AWS. */
function describe({ id, issuer }: Pool, base: string): object {
  return {
    issuer,
    jwks_uri: `${base}/${id}/.well-known/jwks.json`,
    authorization_endpoint: `${base}/oauth2/authorize`,
    token_endpoint: `${base}/oauth2/token`,
    userinfo_endpoint: `${base}/oauth2/userInfo`,
    revocation_endpoint: `${base}/oauth2/revoke`,
    end_session_endpoint: `${base}/logout`,
    response_types_supported: ['code'],
    scopes_supported: ['openid', 'email', 'phone', 'profile'],
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: ['RS256'],
    token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
  };
}
