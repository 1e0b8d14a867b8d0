/** @module The function that publishes the spec and Swagger UI. Each file lies beside the bundle, compressed. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { HttpEvent, HttpResult } from './event';

/** The page runs only scripts of its own, whatever the spec's descriptions hold. */
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

export function serveDocs(
  byRouteKey: Readonly<Record<string, { file: string; type: string }>>,
): (event: HttpEvent) => Promise<HttpResult> {
  return async ({ routeKey, headers }) => {
    const served = byRouteKey[routeKey];
    if (served === undefined) return { statusCode: 404 };
    const packed = readFileSync(join(__dirname, served.file));
    const gzip = /\bgzip\b/.test(headers['accept-encoding'] ?? '');
    return {
      statusCode: 200,
      headers: {
        'content-type': `${served.type}; charset=utf-8`,
        'content-security-policy': POLICY,
        'x-content-type-options': 'nosniff',
        'cache-control': 'public, max-age=300',
        vary: 'accept-encoding',
        ...(gzip && { 'content-encoding': 'gzip' }),
      },
      body: (gzip ? packed : gunzipSync(packed)).toString('base64'),
      isBase64Encoded: true,
    };
  };
}
