/**
 * @module The built-in that makes a user in the pool, and then their account's item.
 *
 * If the item cannot be stored, the user is deleted again. Should that fail too, or the function die in between, a
 * repeated request with the same password carries on with the user that is there.
 */
import { randomUUID } from 'node:crypto';
import { AdminCreateUserCommand, SignUpCommand } from '@aws-sdk/client-cognito-identity-provider';
import { openInternals } from '../../store/internals';
import { listPoolFields } from '../accounts/items';
import { asManager, findAccountId } from '../accounts/manage';
import {
  deleteUser,
  findUser,
  getPool,
  inPool,
  isRefusal,
  NO_MAIL,
  provePassword,
  setPassword,
  toUser,
  viaClient,
  type PoolUser,
} from '../accounts/pool';
import {
  emailTaken,
  explainRefusal,
  readNewEmail,
  refusal,
  requireNewPassword,
  restateClash,
} from '../accounts/request';
import { answerSession } from '../accounts/session';
import type { RegisterConfig } from '../accounts/types';
import type { BuiltIn, BuiltInCall } from '../stages';
import { build as create } from './create';
import { readFields, unwrap } from './input';
import type { Item } from './values';
import { checkUniqueValues } from '../accounts/unique';

interface Applicant {
  readonly email: string;
  readonly password: string;
}

interface Enrolled {
  readonly user: PoolUser;
  /** Whether this request made the user. */
  readonly isNew: boolean;
}

export function build(config: RegisterConfig): BuiltIn {
  const { account, creation, output } = config;
  const createItem = creation && create(creation);

  return async (call) => {
    const password = requireNewPassword(call, config);
    const email = readNewEmail(call, config) ?? makeAddress(config);
    if (creation)
      await checkUniqueValues(call, config, readFields(unwrap(call.body, creation.input), creation.input), password);
    const { user, isNew } = await enrol(call, config, { email, password });
    try {
      if (!config.confirms)
        await setPassword(user.sub, password, call.deadline?.signal).catch(explainRefusal(config, 'password'));
      const proof = config.signsIn ? await provePassword(user.sub, password, call.deadline?.signal) : undefined;
      if (config.signsIn && !proof?.AuthenticationResult)
        throw new Error('The pool gave the new user no tokens. Does it require MFA?');
      const session = { ...proof?.AuthenticationResult, sub: user.sub, email };
      if (!account || !createItem) return answerSession(output, session);

      const store = asManager(call.store);
      const fields = listPoolFields(openInternals(store, account.entity), account, { ...user, email });
      const { body } = await createItem({ ...call, store, fields }).catch(restateClash(config));
      return answerSession(output, session, body as Item);
    } catch (error) {
      if (isNew) await withdraw(call, config, user.sub);
      throw error;
    }
  };
}

function makeAddress(config: RegisterConfig): string {
  if (config.confirms || !config.loginBy) throw refusal(config, 'email', 'is required');
  return `${randomUUID()}${NO_MAIL}`;
}

async function enrol(call: BuiltInCall, config: RegisterConfig, applicant: Applicant): Promise<Enrolled> {
  try {
    return { user: await (config.confirms ? signUp : createUser)(applicant, call.deadline?.signal), isNew: true };
  } catch (error) {
    if (!isRefusal(error, 'UsernameExists')) return explainRefusal(config, 'email')(error);
  }
  const user = await findUser(applicant.email, call.deadline?.signal);
  if (!user || (config.account && (await findAccountId(call.store, config.account, user.sub)) !== undefined))
    throw emailTaken(config);
  const proof = await provePassword(user.sub, applicant.password, call.deadline?.signal);
  const isHalfMade =
    proof?.ChallengeName === 'NEW_PASSWORD_REQUIRED'
      ? !config.confirms
      : config.account && proof && !proof.ChallengeName;
  // Making the password permanent would confirm a user who signed up by themselves and has not proved their email.
  if (!isHalfMade || (proof?.isUnconfirmed && !config.confirms)) throw emailTaken(config);
  return { user, isNew: false };
}

/** With the password as the temporary one, Cognito checks it before it makes the user. */
async function createUser({ email, password }: Applicant, abortSignal?: AbortSignal): Promise<PoolUser> {
  const command = new AdminCreateUserCommand({
    ...inPool(),
    Username: email,
    TemporaryPassword: password,
    UserAttributes: [{ Name: 'email', Value: email }],
    MessageAction: 'SUPPRESS',
  });
  return toUser((await getPool().send(command, { abortSignal })).User?.Attributes);
}

async function signUp({ email, password }: Applicant, abortSignal?: AbortSignal): Promise<PoolUser> {
  const UserAttributes = [{ Name: 'email', Value: email }];
  const command = new SignUpCommand({ ...viaClient(), Username: email, Password: password, UserAttributes });
  return { sub: (await getPool().send(command, { abortSignal })).UserSub ?? '', email };
}

/** A write that failed may have been applied, so the user stays unless the table says that there is no item. */
async function withdraw(call: BuiltInCall, { account }: RegisterConfig, sub: string): Promise<void> {
  try {
    if (!account || (await findAccountId(call.store, account, sub)) === undefined) await deleteUser(sub);
  } catch (error) {
    console.warn(`The user ${sub} has no account yet, and was kept: ${(error as Error).name}.`);
  }
}
