/** @module Recognises the operations that are about signing up and in. */
import { secretIn } from '../../model/data/conventions/fields';
import { anyOf } from '../vocabulary';
import { listWords, type Route } from './route';

export type SignInKind =
  'register' | 'confirm' | 'login' | 'refresh' | 'logout' | 'changePassword' | 'forgotPassword' | 'resetPassword';

/** Each is for the words of a path, joined. The first that matches holds. */
const KINDS: readonly (readonly [SignInKind | 'other', RegExp])[] = [
  ['confirm', /resend((email)?(confirmation|verification)(email|code)?|email)$/],
  ['other', /oauth(?!2?token)|callback|google|github|facebook|discord|apple|social|2fa|mfa|resend|magic|bylink/],
  ['logout', /(log|sign)(out|off)(user)?$/],
  ['refresh', /refresh(access)?(tokens?)?$|tokenrenew$/],
  [
    'forgotPassword',
    /forg[oe]t(ten)?password|passwordforgot|request(password)?reset|reset(password)?request|passwordrecovery|recoverpassword/,
  ],
  ['resetPassword', /resetpassword|passwordreset/],
  ['changePassword', /(change|update)password$|password(change|update)?$/],
  ['confirm', /(confirm|verify)(email|account|signup|registration)$|(auth|email|signup|register)(confirm|verify)$/],
  ['register', /(register|registration|signup)(user|account|email|local)?$/],
  [
    'login',
    /(login|signin|authenticate)(user|form|json|accesstoken|token|email|local)?$|^(auth|oauth2?|users?|jwt)?(tokens?|sessions?)(obtain|create)?$|^auth(jwtcreate)?$/,
  ],
];

const AREA = anyOf('auth authentication oauth2? login logout tokens? password');

/** `other` is about signing in, but in no way that a built-in has. */
export function readSignIn(route: Route): SignInKind | 'other' | undefined {
  const all = listWords(route);
  const { method } = route.operation;
  const [kind] = all.some((word) => /^(t?otp|sso)$/.test(word))
    ? ['other' as const]
    : (KINDS.find(([, pattern]) => pattern.test(all.join(''))) ?? []);
  const hasSecret = route.sent !== undefined && secretIn(route.sent) !== undefined;
  const isInArea = all.some((word) => AREA.test(word));
  if (kind === 'resetPassword' && route.sent && !hasSecret) return 'forgotPassword';
  if (kind === 'login' && method === 'DELETE') return isInArea || !route.endpoint.key ? 'logout' : undefined;
  // A visitor registers for an event, and a session may be a talk.
  if (kind === 'register' || (kind === 'login' && !/login|signin|authenticate/.test(all.join('')))) {
    return method === 'POST' && (hasSecret || isInArea) ? kind : undefined;
  }
  if (kind === 'other' || kind === 'refresh') {
    return isInArea || hasSecret || /user|account|token/.test(all.join('')) || all.length === 1 ? kind : undefined;
  }
  return kind;
}
