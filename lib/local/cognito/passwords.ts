/** @module The password policy, and setting and checking a user's password. */
import { randomBytes } from 'node:crypto';
import { poolName, type PasswordPolicy } from './definition';
import { CognitoError } from './errors';
import { now, type PasswordVerifier, type Pool, type User, type UserStatus } from './pool';
import { createVerifier } from './srp';

const DEFAULT_POLICY: PasswordPolicy = {
  RequireLowercase: true,
  RequireUppercase: true,
  RequireNumbers: true,
  RequireSymbols: true,
};

/** Only ASCII counts, and a space is a symbol. */
const CHARACTER_RULES = [
  ['RequireLowercase', /[a-z]/, 'lowercase'],
  ['RequireUppercase', /[A-Z]/, 'uppercase'],
  ['RequireNumbers', /\d/, 'numeric'],
  ['RequireSymbols', /[ -/:-@[-`{-~]/, 'symbol'],
] as const;

function readPolicy({ settings }: Pool): Required<PasswordPolicy> {
  return {
    MinimumLength: 8,
    RequireLowercase: false,
    RequireUppercase: false,
    RequireNumbers: false,
    RequireSymbols: false,
    PasswordHistorySize: 0,
    TemporaryPasswordValidityDays: 7,
    ...(settings.Policies?.PasswordPolicy ?? DEFAULT_POLICY),
  };
}

export function checkPolicy(pool: Pool, password: string): void {
  const policy = readPolicy(pool);
  const refuse = (reason: string): never => {
    throw new CognitoError('InvalidPasswordException', `Password did not conform with policy: Password ${reason}`);
  };
  if (password.length < policy.MinimumLength) refuse('not long enough');
  for (const [rule, pattern, kind] of CHARACTER_RULES) {
    if (policy[rule] && !pattern.test(password)) refuse(`must have ${kind} characters`);
  }
}

/** Changes nothing if the policy refuses the password. */
export function setPassword(pool: Pool, user: User, password: string, status: UserStatus): void {
  checkPolicy(pool, password);
  const { PasswordHistorySize } = readPolicy(pool);
  if (user.passwords.slice(0, PasswordHistorySize).some((earlier) => verifies(pool, user, earlier, password))) {
    throw new CognitoError('PasswordHistoryPolicyViolationException', 'Password has previously been used');
  }
  const verifier = createVerifier({ poolName: poolName(pool), username: user.username }, password);
  user.passwords = [verifier, ...user.passwords].slice(0, Math.max(PasswordHistorySize, 1));
  user.status = status;
  user.passwordSet = user.modified = now();
  delete user.codes.password;
}

export function isPassword(pool: Pool, user: User, password: string): boolean {
  const [current] = user.passwords;
  return current !== undefined && verifies(pool, user, current, password);
}

export function hasTemporaryPasswordExpired(pool: Pool, user: User): boolean {
  return now() > user.passwordSet + (readPolicy(pool).TemporaryPasswordValidityDays || 7) * 86_400;
}

export function generatePassword(pool: Pool): string {
  const length = Math.max(readPolicy(pool).MinimumLength, 12);
  return `Aa1-${randomBytes(length).toString('hex')}`.slice(0, length);
}

function verifies(pool: Pool, { username }: User, { salt, verifier }: PasswordVerifier, password: string): boolean {
  return createVerifier({ poolName: poolName(pool), username }, password, salt).verifier === verifier;
}
