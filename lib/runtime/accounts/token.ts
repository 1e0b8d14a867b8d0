/** @module The caller's token, and what tokens say. */
import type { HttpEvent } from '../event';

/** Whatever its prefix is. */
export function readToken({ headers: { authorization } }: HttpEvent): string | undefined {
  return authorization?.replace(/^\S+ +/, '');
}

/** For a token that has been verified, or that came straight from the pool. */
export function readClaims(token = ''): Readonly<Record<string, unknown>> {
  return JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString() || '{}') as Record<string, unknown>;
}
