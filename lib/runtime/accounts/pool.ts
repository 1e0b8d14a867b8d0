/** @module The user pool, as built-ins call it. */
import {
  AdminGetUserCommand,
  AdminInitiateAuthCommand,
  AdminDeleteUserCommand,
  AdminSetUserPasswordCommand,
  CognitoIdentityProviderClient,
  type AdminInitiateAuthCommandOutput,
  type AttributeType,
} from '@aws-sdk/client-cognito-identity-provider';
import { HttpError } from '../http-error';

/** A user's attributes, as Cognito names them. */
export interface PoolUser extends Readonly<Record<string, unknown>> {
  readonly sub: string;
  readonly email?: string;
  readonly email_verified?: string | boolean;
}

/** The pool signs users in by email, so an account that has none gets an address that no mail can reach. */
export const NO_MAIL = '@accounts.invalid';

/** The ways in which Cognito refuses to mail a code. Each depends on the user, and so would tell whether they exist. */
const MAIL_REFUSALS = ['UserNotFound', 'NotAuthorized', 'InvalidParameter', 'LimitExceeded', 'CodeDeliveryFailure'];

/** The same, for a code that it is given. */
export const CODE_REFUSALS = [
  ...MAIL_REFUSALS,
  'CodeMismatch',
  'ExpiredCode',
  'TooManyFailedAttempts',
  'AliasExists',
  'UserNotConfirmed',
];

let shared: CognitoIdentityProviderClient | undefined;

export function getPool(): CognitoIdentityProviderClient {
  return (shared ??= new CognitoIdentityProviderClient({
    maxAttempts: 3,
    // Triggers run within a call, and each may take five seconds.
    requestHandler: { requestTimeout: 8000, throwOnRequestTimeout: true },
  }));
}

export function inPool(): { UserPoolId: string | undefined } {
  return { UserPoolId: process.env.USER_POOL_ID };
}

export function viaClient(): { ClientId: string | undefined } {
  return { ClientId: process.env.USER_POOL_CLIENT_ID };
}

/** Whether Cognito refused a call with one of these errors, named without `Exception`. */
export function isRefusal(error: unknown, ...names: string[]): boolean {
  return error instanceof Error && names.some((name) => error.name === `${name}Exception`);
}

/** For `catch`: these refusals give `undefined`, and any other failure ends the request. */
export function ignoring(...names: string[]): (error: unknown) => undefined {
  return (error) => (isRefusal(error, ...names) ? undefined : failed(error));
}

/** For `catch`, on a call that mails a code. The caller learns nothing, so the log must tell when mail is not going out. */
export function ignoreUnsent(error: unknown): undefined {
  if (isRefusal(error, 'LimitExceeded', 'CodeDeliveryFailure'))
    console.warn(`Cognito mailed no code: ${(error as Error).name}.`);
  return ignoring(...MAIL_REFUSALS)(error);
}

/** Throws what a failure means wherever it occurs. One that says that the stack is set up wrongly stays a 500. */
export function failed(error: unknown): never {
  const { message, $fault, $metadata } = error as Error & { $fault?: string; $metadata?: object };
  const headers = { 'retry-after': 1 };
  if (isRefusal(error, 'TooManyRequests', 'LimitExceeded')) throw new HttpError(429, 'Try again later.', { headers });
  if (isRefusal(error, 'UserLambdaValidation'))
    throw new HttpError(400, message.replace(/^\w+ failed with error /, ''));
  if (!$metadata || $fault === 'client') throw error;
  throw new HttpError(503, 'The user pool cannot be reached.', { headers, cause: error });
}

export function toUser(attributes: readonly AttributeType[] = []): PoolUser {
  return Object.fromEntries(attributes.map(({ Name, Value }) => [Name, Value])) as PoolUser;
}

/** @param name An email or a `sub`. */
export async function findUser(name: string, abortSignal?: AbortSignal): Promise<PoolUser | undefined> {
  const found = await getPool()
    .send(new AdminGetUserCommand({ ...inPool(), Username: name }), { abortSignal })
    .catch(ignoring('UserNotFound', 'InvalidParameter'));
  return found && toUser(found.UserAttributes);
}

export async function deleteUser(name: string, abortSignal?: AbortSignal): Promise<void> {
  await getPool()
    .send(new AdminDeleteUserCommand({ ...inPool(), Username: name }), { abortSignal })
    .catch(ignoring('UserNotFound'));
}

export async function setPassword(name: string, Password: string, abortSignal?: AbortSignal): Promise<void> {
  const command = new AdminSetUserPasswordCommand({ ...inPool(), Username: name, Password, Permanent: true });
  await getPool().send(command, { abortSignal });
}

/** The password is right. Cognito gives tokens, asks for a further step, or waits for the email to be confirmed. */
export type Proof = Pick<AdminInitiateAuthCommandOutput, 'AuthenticationResult' | 'ChallengeName'> & {
  readonly isUnconfirmed?: boolean;
};

/** Gives nothing for a wrong password and for an unknown, locked or disabled user alike. */
export async function provePassword(
  name: string,
  password: string,
  abortSignal?: AbortSignal,
): Promise<Proof | undefined> {
  const command = new AdminInitiateAuthCommand({
    ...inPool(),
    ...viaClient(),
    AuthFlow: 'ADMIN_USER_PASSWORD_AUTH',
    AuthParameters: { USERNAME: name, PASSWORD: password },
  });
  try {
    return await getPool().send(command, { abortSignal });
  } catch (error) {
    if (isRefusal(error, 'UserNotConfirmed')) return { isUnconfirmed: true };
    // Bad input is the caller's fault. A client that lacks the flow is not, and has the same error name.
    if (isRefusal(error, 'InvalidParameter') && !/flow|secret/i.test((error as Error).message)) return undefined;
    return ignoring('NotAuthorized', 'UserNotFound', 'PasswordResetRequired')(error);
  }
}
