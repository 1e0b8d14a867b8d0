/** @module The CORS headers that the gateway puts in place of a function's own. */
import type { IncomingMessage } from 'node:http';
import type { Answer, Header } from './answer';
import type { Cors } from './definition';

export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && 'origin' in headers && 'access-control-request-method' in headers;
}

export function withCors(answer: Answer, request: IncomingMessage, cors: Cors): Answer {
  const own = answer.headers.filter(([name]) => !name.startsWith('access-control-'));
  return { ...answer, headers: [...own, ...corsHeaders(request, cors)] };
}

function corsHeaders(request: IncomingMessage, cors: Cors): Header[] {
  const { AllowOrigins = [], AllowMethods = [], AllowHeaders = [], ExposeHeaders = [] } = cors;
  const { origin, 'access-control-request-method': method = '' } = request.headers;
  if (origin === undefined) return [];
  const accepted = ['*', origin.toLowerCase(), origin.replace(/:\/\/.*/, '://*')];
  if (!AllowOrigins.some((allowed) => accepted.includes(allowed.toLowerCase()))) return [];
  const preflight = isPreflight(request);
  if (preflight && !AllowMethods.includes('*') && !AllowMethods.includes(method)) return [];

  const anyOrigin = AllowOrigins.includes('*');
  const values: Readonly<Record<string, string>> = {
    'access-control-allow-origin': anyOrigin ? '*' : origin,
    'access-control-allow-credentials': cors.AllowCredentials ? 'true' : '',
    'access-control-expose-headers': ExposeHeaders.join(',').toLowerCase(),
    ...(preflight && {
      'access-control-allow-methods': AllowMethods.join(','),
      'access-control-allow-headers': AllowHeaders.join(',').toLowerCase(),
      'access-control-max-age': String(cors.MaxAge ?? ''),
    }),
    vary: anyOrigin ? '' : 'origin',
  };
  return Object.entries(values).filter(([, value]) => value !== '');
}
