/**
 * @module The steps of a sign-in: proving the password, and the challenges on the way to tokens.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/amazon-cognito-user-pools-authentication-flow-methods.html
 */
import { createHash, randomBytes } from 'node:crypto';
import { checkAttributes, checkRequired, findMissing, isRequired } from './attributes';
import type { TokenCause } from './claims';
import { hidesUsers } from './clients';
import { poolName } from './definition';
import { CognitoError, invalidParameter, notAuthorized, unsupported, userNotFound } from './errors';
import { readMap, readText, requireParameter, type Message, type Strings } from './input';
import { checkPolicy, hasTemporaryPasswordExpired, isPassword, setPassword } from './passwords';
import { now, type Challenge, type ClientCall, type Pool, type User } from './pool';
import { startSession } from './sessions';
import { createVerifier, startExchange } from './srp';
import { runTrigger } from './triggers';
import { findUser, foldCase, writeAttributes } from './users';

const ATTRIBUTE_PREFIX = 'userAttributes.';
const CHOICES = ['PASSWORD_SRP', 'PASSWORD'];

export async function signInWithPassword(call: ClientCall, name: string, parameters: Strings): Promise<Message> {
  const user = await checkPassword(call, name, requireParameter(parameters, 'PASSWORD'));
  return proceed(withoutMetadata(call), user, name);
}

/** Gives the user, who may still have to replace a temporary password. */
export async function checkPassword(call: ClientCall, name: string, password: string): Promise<User> {
  const user = await identify(call, name);
  if (!user || !isPassword(call.pool, user, password)) throw wrongPassword();
  checkStatus(call.pool, user);
  return user;
}

export async function signInWithSrp(call: ClientCall, name: string, parameters: Strings): Promise<Message> {
  const { pool } = call;
  const clientValue = requireParameter(parameters, 'SRP_A');
  const user = await identify(call, name);
  // For a user who does not exist, the id and the salt are made up, and are the same each time.
  const seed = createHash('sha256')
    .update(`${pool.key.id} ${foldCase(pool, name)}`)
    .digest('hex');
  const username = user?.username ?? seed.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  const identity = { poolName: poolName(pool), username };
  const password = user?.passwords[0] ?? createVerifier(identity, seed, `1${seed.slice(-31)}`);
  const exchange = startExchange(identity, password, clientValue);
  if (!exchange) throw invalidParameter('SRP_A must be a hexadecimal number that is not a multiple of N.');

  const SECRET_BLOCK = openChallenge(call, 'PASSWORD_VERIFIER', [name, username], (responses, next) => {
    const expected = exchange.expectedSignature(SECRET_BLOCK, requireParameter(responses, 'TIMESTAMP'));
    const isProved = requireParameter(responses, 'PASSWORD_CLAIM_SIGNATURE') === expected;
    if (!isProved || !user || !isUnchanged(next.pool, user, password)) throw wrongPassword();
    checkStatus(next.pool, user);
    return proceed(next, user, name);
  });
  return {
    ChallengeName: 'PASSWORD_VERIFIER',
    Session: SECRET_BLOCK,
    ChallengeParameters: {
      SALT: password.salt,
      SECRET_BLOCK,
      SRP_B: exchange.serverValue,
      USERNAME: username,
      USER_ID_FOR_SRP: username,
    },
  };
}

/** `USER_AUTH`, in which the client chooses how to sign in. */
export async function signInByChoice(call: ClientCall, name: string, parameters: Strings): Promise<Message> {
  const choose = (next: ClientCall, choice: string, given: Strings): Promise<Message> => {
    if (!CHOICES.includes(choice)) throw unsupported(`Signing in with ${choice}`);
    return (choice === 'PASSWORD' ? signInWithPassword : signInWithSrp)(next, name, given);
  };
  if (parameters.PREFERRED_CHALLENGE) return choose(call, parameters.PREFERRED_CHALLENGE, parameters);
  const Session = openChallenge(call, 'SELECT_CHALLENGE', [name], (responses, next) =>
    choose(next, requireParameter(responses, 'ANSWER'), responses),
  );
  return { ChallengeName: 'SELECT_CHALLENGE', Session, ChallengeParameters: {}, AvailableChallenges: CHOICES };
}

/** Runs the last trigger of a sign-in that has succeeded. */
export async function reportSignIn(call: ClientCall, user: User): Promise<void> {
  await runTrigger(call, { source: 'PostAuthentication_Authentication', user, request: { newDeviceUsed: false } });
}

async function identify(call: ClientCall, name: string): Promise<User | undefined> {
  const user = findUser(call.pool, name);
  if (!user && !hidesUsers(call.client)) throw userNotFound();
  if (!user) return undefined;
  if (!user.enabled) throw notAuthorized('User is disabled.');
  const request = { validationData: readMap(call.input, 'ClientMetadata'), clientMetadata: undefined };
  await runTrigger(call, { source: 'PreAuthentication_Authentication', user, request });
  return user;
}

function checkStatus(pool: Pool, user: User): void {
  if (user.status === 'UNCONFIRMED') throw new CognitoError('UserNotConfirmedException', 'User is not confirmed.');
  if (user.status === 'RESET_REQUIRED') {
    throw new CognitoError('PasswordResetRequiredException', 'Password reset required for the user');
  }
  if (user.status === 'FORCE_CHANGE_PASSWORD' && hasTemporaryPasswordExpired(pool, user)) {
    throw notAuthorized('Temporary password has expired and must be reset by an administrator.');
  }
  if (pool.settings.MfaConfiguration === 'ON') throw unsupported('Signing in to a pool that requires MFA');
}

function proceed(call: ClientCall, user: User, name: string): Promise<Message> | Message {
  return user.status === 'FORCE_CHANGE_PASSWORD'
    ? askForNewPassword(call, user, name)
    : finish(call, user, 'Authentication');
}

function askForNewPassword(call: ClientCall, user: User, name: string): Message {
  const [temporary] = user.passwords;
  const Session = openChallenge(call, 'NEW_PASSWORD_REQUIRED', [name, user.username], (responses, next) => {
    const { pool, client } = next;
    if (!isUnchanged(pool, user, temporary)) throw invalidSession();
    const password = readText({ Password: requireParameter(responses, 'NEW_PASSWORD') }, 'Password');
    const given = Object.entries(responses).filter(([key]) => key.startsWith(ATTRIBUTE_PREFIX));
    const values = Object.fromEntries(given.map(([key, value]) => [key.slice(ATTRIBUTE_PREFIX.length), value]));
    const settled = Object.keys(values).find((each) => user.attributes[each] && isRequired(pool, each));
    if (settled) throw invalidParameter(`Cannot modify an already provided ${settled}`);
    checkPolicy(pool, password);
    checkAttributes(pool, values, client, user);
    checkRequired(pool, { ...user.attributes, ...values });
    writeAttributes(pool, user, values);
    setPassword(pool, user, password, 'CONFIRMED');
    return finish(next, user, 'NewPasswordChallenge');
  });
  return {
    ChallengeName: 'NEW_PASSWORD_REQUIRED',
    Session,
    ChallengeParameters: {
      USER_ID_FOR_SRP: user.username,
      requiredAttributes: JSON.stringify(
        findMissing(call.pool, user.attributes).map((each) => ATTRIBUTE_PREFIX + each),
      ),
      userAttributes: JSON.stringify(user.attributes),
    },
  };
}

async function finish(call: ClientCall, user: User, cause: TokenCause): Promise<Message> {
  const AuthenticationResult = await startSession(call, user, cause);
  await reportSignIn(call, user);
  return { AuthenticationResult, ChallengeParameters: {} };
}

/** Gives the session that the client must answer with. */
function openChallenge(
  { pool, client }: ClientCall,
  name: string,
  usernames: readonly string[],
  answer: Challenge['answer'],
): string {
  for (const [key, { expires }] of pool.challenges) if (expires < now()) pool.challenges.delete(key);
  const session = randomBytes(48).toString('base64');
  const expires = now() + (client.AuthSessionValidity ?? 3) * 60;
  pool.challenges.set(session, { name, clientId: client.ClientId, expires, usernames, answer });
  return session;
}

/** Whether the user can still sign in with the password that a challenge began with. */
function isUnchanged({ data }: Pool, user: User, password: unknown): boolean {
  return data.users.includes(user) && user.enabled && user.passwords[0] === password;
}

/** Cognito passes the metadata of a first call only to the triggers that run before the password is checked. */
export function withoutMetadata(call: ClientCall): ClientCall {
  return { ...call, input: {} };
}

export function invalidSession(): CognitoError {
  return notAuthorized('Invalid session for the user, session is expired.');
}

export function wrongPassword(): CognitoError {
  return notAuthorized('Incorrect username or password.');
}
