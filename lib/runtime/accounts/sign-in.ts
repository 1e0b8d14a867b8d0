/** @module Which user a request names, and the answer to one who has signed in. */
import { randomUUID } from 'node:crypto';
import { getContext, openInternals } from '../../store/internals';
import { storeIn } from '../../store/open';
import type { Store } from '../../store/types';
import { readList } from '../access/claims';
import { answer } from '../built-ins/output';
import { asStored, own, type Item } from '../built-ins/values';
import type { Reply } from '../reply';
import type { BuiltInCall } from '../stages';
import { syncAccount } from './items';
import { asManager, checkNotBarred } from './manage';
import { NO_MAIL, type PoolUser } from './pool';
import { readValue, requireValue } from './request';
import { answerSession, type Session } from './session';
import { readClaims } from './token';
import type { PoolConfig } from './types';

/** The user that a request most likely means. */
export async function nameUser(call: BuiltInCall, config: PoolConfig): Promise<string> {
  const [name] = await listUsers(call, config);
  return name;
}

/**
 * Each is an email or a `sub`. An email comes first, so that nobody's user name can stand in its way. A user name that
 * nobody has gives an unknown address, so that the pool is asked all the same.
 */
export async function listUsers(call: BuiltInCall, config: PoolConfig): Promise<[string, ...string[]]> {
  const { account, loginBy, values } = config;
  const email = values.login ? readValue(call, config, 'email') : requireValue(call, config, 'email');
  const given = email ?? requireValue(call, config, 'login');
  if (email !== undefined || !account || !loginBy) return [given];

  const items = openInternals(asManager(call.store), account.entity);
  const key = given.length > 1000 ? undefined : asStored(given, loginBy.type);
  const [id] = key === undefined || loginBy.field === loginBy.idField ? [key] : await items.idsBy(loginBy.field, [key]);
  const stored = id === undefined ? undefined : await items.peek(id);
  const sub = stored && own(stored.fields, account.subField);
  const isEmail = given.includes('@');
  if (typeof sub !== 'string') return [isEmail ? given : `${randomUUID()}${NO_MAIL}`];
  return isEmail && account.emailField !== undefined ? [given, sub] : [sub];
}

export async function answerSignIn(
  call: BuiltInCall,
  { account, output }: PoolConfig,
  tokens: Session,
): Promise<Reply> {
  const user = readClaims(tokens.IdToken) as PoolUser;
  const session = { ...tokens, sub: user.sub, email: user.email };
  if (!account) return answerSession(output, session);

  const caller = { sub: user.sub, groups: readList(user['cognito:groups']) };
  const stored = await syncAccount(actAs(call.store, caller), account, user);
  checkNotBarred(account, stored.fields);
  if (!output.view) return answerSession(output, session);
  const { entity, join } = openInternals(
    actAs(call.store, { ...caller, accountId: stored.row.id as string }),
    account.entity,
  );
  const { body } = await answer(stored, join, { entity, output: { ...output, body: { content: true } } });
  return answerSession(output, session, body as Item);
}

function actAs(store: Store, caller: ReturnType<typeof getContext>['caller']): Store {
  return storeIn({ ...getContext(store), caller }) as Store;
}
