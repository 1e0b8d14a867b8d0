/**
 * @module Takes a write to an account on to its user in the pool.
 *
 * The pool is called just before the commit, when the store has nothing left to refuse. If it refuses, the item stays.
 */
import { AdminUpdateUserAttributesCommand } from '@aws-sdk/client-cognito-identity-provider';
import { checkCanWrite } from '../../store/context';
import { withBeforeCommit } from '../../store/open';
import { unwrap } from '../built-ins/input';
import { notFound } from '../built-ins/locate';
import { resolveTarget } from '../built-ins/target';
import type { ItemConfig, WriteConfig } from '../built-ins/types';
import { own, type Item } from '../built-ins/values';
import type { Reply } from '../reply';
import type { BuiltIn, BuiltInCall } from '../stages';
import { deleteUser, findUser, getPool, inPool, setPassword } from './pool';
import {
  checkCurrentPassword,
  emailTaken,
  explainRefusal,
  readNewEmail,
  readNewPassword,
  readValue,
  restateClash,
} from './request';
import type { UserChangeConfig } from './types';

interface Holder {
  readonly fields: Item;
  /** Absent for an item that belongs to no user. */
  readonly sub?: string;
}

/** Around a `patch` or a `replace` whose body may have an email or a password. */
export function changeUser(config: UserChangeConfig, write: WriteConfig, builtIn: BuiltIn): BuiltIn {
  const { emailField = '', verifiedField } = config.account;
  return async (call) => {
    const password = readNewPassword(call, config);
    const given = readNewEmail(call, config);
    const hasCurrent = readValue(call, config, 'currentPassword') !== undefined;
    const run = (changed: BuiltInCall, fields?: Item): Promise<Reply> =>
      builtIn({ ...changed, fields }).catch(restateClash(config));
    if (password === undefined && given === undefined && !hasCurrent) return run(call);

    const { fields: stored, sub } = await findHolder(call, config, write, unwrap(call.body, write.input));
    const email = given?.toLowerCase() === String(own(stored, emailField)).toLowerCase() ? undefined : given;
    const changesUser = (email ?? password) !== undefined;
    if (sub === undefined && password !== undefined) throw notFound(write.item);
    if (sub !== undefined && sub === call.user?.sub && (changesUser || hasCurrent))
      await checkCurrentPassword(call, config, sub);
    if (sub === undefined || !changesUser) return run(call, given === undefined ? {} : { [emailField]: given });

    const isPending = email !== undefined && config.confirms;
    const unverified = email !== undefined && verifiedField !== undefined && { [verifiedField]: false };
    const fields = given === undefined || isPending ? {} : { [emailField]: given, ...unverified };
    return runBeforeCommit(
      call,
      (changed) => run(changed, fields),
      () => changeCredentials(config, sub, { email, password }, call.deadline?.signal),
    );
  };
}

/** Around a `delete`. The user goes first, so that a failure never leaves one who can sign in to a deleted account. */
export function removeUser(config: UserChangeConfig, removal: ItemConfig, builtIn: BuiltIn): BuiltIn {
  return async (call) => {
    const { sub } = await findHolder(call, config, removal);
    if (sub === undefined) return builtIn(call);
    // A repeated call finds the user gone, and with them the password.
    if (sub === call.user?.sub && config.values.currentPassword && (await findUser(sub, call.deadline?.signal)))
      await checkCurrentPassword(call, config, sub);
    return runBeforeCommit(call, builtIn, () => deleteUser(sub, call.deadline?.signal));
  };
}

async function findHolder(
  call: BuiltInCall,
  { account }: UserChangeConfig,
  config: ItemConfig,
  body?: Item,
): Promise<Holder> {
  const { items, id, preconditions } = await resolveTarget(call, config, body);
  const stored = await items.peek(id, preconditions.within);
  if (!stored) throw notFound(config.item);
  checkCanWrite(items.context, items.entity, stored.fields);
  return { fields: stored.fields, sub: own(stored.fields, account.subField) as string | undefined };
}

/** A write may start over, and the step runs only once. */
function runBeforeCommit(call: BuiltInCall, builtIn: BuiltIn, step: () => Promise<void>): Promise<Reply> {
  let done: Promise<void> | undefined;
  return builtIn({ ...call, store: withBeforeCommit(call.store, () => (done ??= step())) });
}

async function changeCredentials(
  config: UserChangeConfig,
  sub: string,
  { email, password }: { email?: string; password?: string },
  abortSignal?: AbortSignal,
): Promise<void> {
  // Asked first, so that a request which is refused for its email has not changed the password.
  const rival = email === undefined ? undefined : await findUser(email, abortSignal);
  if (rival && rival.sub !== sub) throw emailTaken(config);
  if (password !== undefined) await setPassword(sub, password, abortSignal).catch(explainRefusal(config, 'password'));
  if (email === undefined) return;

  const unverified = config.confirms ? [] : [{ Name: 'email_verified', Value: 'false' }];
  const UserAttributes = [{ Name: 'email', Value: email }, ...unverified];
  await getPool()
    .send(new AdminUpdateUserAttributesCommand({ ...inPool(), Username: sub, UserAttributes }), { abortSignal })
    .catch(explainRefusal(config, 'email'));
}
