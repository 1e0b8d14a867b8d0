/** @module Sends and checks the six-digit codes that confirm a user, an address or a new password. */
import { randomInt } from 'node:crypto';
import { FORMATS } from './attributes';
import { CognitoError } from './errors';
import type { Message } from './input';
import { now, type CodePurpose, type Contact, type Pool, type SentCode, type User } from './pool';

const PURPOSES = {
  signUp: { reason: 'sign-up', hours: 24 },
  password: { reason: 'password reset', hours: 1 },
  email: { reason: 'verification', hours: 24 },
  phone_number: { reason: 'verification', hours: 24 },
} as const;

/** Replaces the last code for that purpose, and gives the `CodeDeliveryDetails`. */
export function sendCode(pool: Pool, user: User, purpose: CodePurpose, contact: Contact, address?: string): Message {
  const { reason, hours } = PURPOSES[purpose];
  const to = address ?? user.attributes[contact] ?? '';
  const code = String(randomInt(1_000_000)).padStart(6, '0');
  user.codes[purpose] = { code, contact, to, expires: now() + hours * 3600 };
  pool.send({ to, code, reason });
  return describeDelivery(contact, to);
}

/** What a client that hides whether users exist is told when nothing was sent. */
export function simulateDelivery(name: string): Message {
  if (FORMATS.phone_number.test(name)) return describeDelivery('phone_number', name);
  return describeDelivery('email', FORMATS.email.test(name) ? name : `${name}@example.com`);
}

/** The caller deletes the code once it has had its effect. */
export function checkCode(user: User, purpose: CodePurpose, code: string): SentCode {
  const sent = user.codes[purpose];
  if (!sent || sent.expires < now()) throw expiredCode();
  if (sent.code !== code) throw wrongCode();
  return sent;
}

export function expiredCode(): CognitoError {
  return new CognitoError('ExpiredCodeException', 'Invalid code provided, please request a code again.');
}

export function wrongCode(): CognitoError {
  return new CognitoError('CodeMismatchException', 'Invalid verification code provided, please try again.');
}

function describeDelivery(contact: Contact, to: string): Message {
  return contact === 'email'
    ? { AttributeName: contact, DeliveryMedium: 'EMAIL', Destination: to.replace(/^(.).*@(.).*$/u, '$1***@$2***') }
    : { AttributeName: contact, DeliveryMedium: 'SMS', Destination: to.replace(/\d(?=\d{4})/g, '*') };
}
