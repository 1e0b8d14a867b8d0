/** @module Reads the emails, passwords and codes of a request, and says what is wrong with them. */
import { isItem, own } from '../built-ins/values';
import { HttpError } from '../http-error';
import { InvalidRequest, sentence } from '../invalid-request';
import type { BuiltInCall } from '../stages';
import { failed, isRefusal, NO_MAIL, provePassword } from './pool';
import type { RequestConfig, RequestRole } from './types';

/** A form sends an empty text for what was left blank, so that counts as nothing. */
export function readValue(call: BuiltInCall, { values }: RequestConfig, role: RequestRole): string | undefined {
  const source = values[role];
  if (!source) return undefined;
  let value = source.in === 'body' ? call.body : call.params;
  for (const name of source.path) value = isItem(value) ? own(value, name) : undefined;
  return typeof value === 'number' || (typeof value === 'string' && value !== '') ? String(value) : undefined;
}

export function requireValue(call: BuiltInCall, config: RequestConfig, role: RequestRole): string {
  const value = readValue(call, config, role);
  if (value === undefined) throw refusal(config, role, 'is required');
  return value;
}

/** The email for a new user or a change. It is checked before the pool is, so that a fault in it changes nothing. */
export function readNewEmail(call: BuiltInCall, config: RequestConfig): string | undefined {
  const email = readValue(call, config, 'email');
  if (
    email === undefined ||
    (email.length <= 128 && /^[^\s@]+@[^\s@]+$/.test(email) && !email.toLowerCase().endsWith(NO_MAIL))
  )
    return email;
  throw refusal(config, 'email', 'must be an email address');
}

/** The new password, if the request has one and repeats it rightly. */
export function readNewPassword(call: BuiltInCall, config: RequestConfig): string | undefined {
  const password = readValue(call, config, 'password');
  const repeated = readValue(call, config, 'repeatedPassword');
  if (repeated !== undefined && repeated !== password)
    throw refusal(config, 'repeatedPassword', 'must repeat the password');
  return password;
}

export function requireNewPassword(call: BuiltInCall, config: RequestConfig): string {
  return readNewPassword(call, config) ?? requireValue(call, config, 'password');
}

/** Does nothing if the operation does not ask for the current password. */
export async function checkCurrentPassword(call: BuiltInCall, config: RequestConfig, sub: string): Promise<void> {
  if (!config.values.currentPassword) return;
  if (await provePassword(sub, requireValue(call, config, 'currentPassword'), call.deadline?.signal)) return;
  throw refusal(config, 'currentPassword', 'is not the current password', config.statuses.wrongPassword);
}

export function refusal({ values }: RequestConfig, role: RequestRole, message: string, status = 400): HttpError {
  const source = values[role];
  const fault = { in: source?.in ?? 'body', field: source?.path.join('.') ?? role, message };
  return status === 400 ? new InvalidRequest([fault]) : new HttpError(status, sentence(fault), { errors: [fault] });
}

/** For `catch`, on a call that was given a new email or password. Cognito's own texts may quote them, so none is kept. */
export function explainRefusal(config: RequestConfig, given: 'email' | 'password'): (error: unknown) => never {
  return (error) => {
    const { message } = error as Error;
    if (isRefusal(error, 'UsernameExists', 'AliasExists')) throw emailTaken(config);
    if (isRefusal(error, 'PasswordHistoryPolicyViolation')) throw refusal(config, 'password', 'has been used before');
    if (isRefusal(error, 'InvalidPassword')) {
      const rule = /policy: Password ((?:must|not) [a-z ]+)/.exec(message)?.[1]?.replace(/^not /, 'is not ');
      throw refusal(config, 'password', rule ?? 'does not meet the password policy');
    }
    if (!isRefusal(error, 'InvalidParameter')) return failed(error);
    throw given === 'password' || /password'/i.test(message)
      ? refusal(config, 'password', 'must have at most 256 characters, and no space at either end')
      : refusal(config, 'email', 'must be an email address');
  };
}

export function emailTaken(config: RequestConfig): HttpError {
  return refusal(config, 'email', 'is taken', config.statuses.taken);
}

/** For `catch`: a unique value that is taken gets the status that the operation declares for it. */
export function restateClash({ statuses }: RequestConfig): (error: unknown) => never {
  return (error) => {
    const { code, field, message } = error as Error & { code?: string; field?: string };
    if (code !== 'alreadyExists' || field === undefined) throw error;
    throw new HttpError(statuses.taken, message, { errors: [{ in: 'body', field, message: 'is taken' }] });
  };
}
