/** @module Reads the members of a request, and rejects those that break the API's constraints. */
import { isMessage, type Message } from '../database/protocol';
import { CognitoError, invalidParameter } from './errors';

export type { Message };
export type Strings = Readonly<Record<string, string>>;

interface Constraint {
  readonly pattern: RegExp;
  readonly maxLength?: number;
}

const NAME: Constraint = { pattern: /^[\p{L}\p{M}\p{S}\p{N}\p{P}]+$/u, maxLength: 128 };
const PASSWORD: Constraint = { pattern: /^\S(.*\S)?$/, maxLength: 256 };
const CODE: Constraint = { pattern: /^\S+$/, maxLength: 2048 };
const TOKEN: Constraint = { pattern: /^[\w=.-]+$/ };

/** @see https://docs.aws.amazon.com/cognito-user-identity-pools/latest/APIReference/API_Operations.html */
const CONSTRAINTS: Readonly<Record<string, Constraint>> = {
  Username: NAME,
  GroupName: NAME,
  Password: PASSWORD,
  PreviousPassword: PASSWORD,
  ProposedPassword: PASSWORD,
  TemporaryPassword: PASSWORD,
  Code: CODE,
  ConfirmationCode: CODE,
  AccessToken: TOKEN,
  RefreshToken: TOKEN,
  Token: TOKEN,
};

export function readText(input: Message, name: string): string {
  const value = readOptionalText(input, name);
  if (value === undefined) throw violation(name, 'not be null');
  return value;
}

export function readOptionalText(input: Message, name: string): string | undefined {
  const value = input[name] ?? undefined;
  if (value === undefined) return undefined;
  if (typeof value !== 'string') throw wrongType(name, 'a string');
  const { pattern, maxLength = Infinity } = CONSTRAINTS[name] ?? {};
  if (value.length > maxLength) throw violation(name, `have length less than or equal to ${maxLength}`);
  if (pattern?.test(value) === false) throw violation(name, `satisfy regular expression pattern: ${pattern.source}`);
  return value;
}

export function readInteger(input: Message, name: string, max: number): number | undefined {
  const value = input[name] ?? undefined;
  if (value === undefined) return undefined;
  if (typeof value !== 'number' || !Number.isInteger(value)) throw wrongType(name, 'an integer');
  if (value < 0 || value > max) throw violation(name, `have a value from 0 to ${max}`);
  return value;
}

export function readList(input: Message, name: string): string[] | undefined {
  const value = input[name] ?? undefined;
  if (value === undefined) return undefined;
  if (!Array.isArray(value) || value.some((each) => typeof each !== 'string'))
    throw wrongType(name, 'a list of strings');
  return value as string[];
}

/** Clients send `null` for an entry that they have no value for. */
export function readMap(input: Message, name: string): Strings {
  const value = input[name] ?? {};
  if (!isMessage(value)) throw wrongType(name, 'a map');
  const entries = Object.entries(value).filter(([, each]) => each !== null);
  if (entries.some(([, each]) => typeof each === 'object')) throw wrongType(name, 'a map of strings');
  return Object.fromEntries(entries.map(([key, each]) => [key, String(each)]));
}

/** Reads a list of `{ Name, Value }`. */
export function readPairs(input: Message, name: string): Strings {
  const value = input[name] ?? [];
  if (!Array.isArray(value) || !value.every(isMessage)) throw wrongType(name, 'a list of names and values');
  return Object.fromEntries(value.map((pair) => [readText(pair, 'Name'), readOptionalText(pair, 'Value') ?? '']));
}

export function toPairs(values: Strings): { Name: string; Value: string }[] {
  return Object.entries(values).map(([Name, Value]) => ({ Name, Value }));
}

/** An entry of `AuthParameters` or `ChallengeResponses`. */
export function requireParameter(parameters: Strings, name: string): string {
  const value = parameters[name];
  if (!value) throw invalidParameter(`Missing required parameter ${name}`);
  return value;
}

/** Never quotes the value, which may be a password. */
export function violation(name: string, rule: string): CognitoError {
  const member = name.replace(/^./, (first) => first.toLowerCase());
  return invalidParameter(
    `1 validation error detected: Value at '${member}' failed to satisfy constraint: Member must ${rule}`,
  );
}

function wrongType(name: string, expected: string): CognitoError {
  return new CognitoError('SerializationException', `${name} must be ${expected}.`);
}
