/** @module Gives a signed-in caller the id of their account before the operation runs. */
import type { Store } from '../../store/types';
import type { User } from '../context';
import type { Run, ServedOperation } from '../exchange';
import { asManager, checkNotBarred, findAccountId } from './manage';
import type { AccountConfig } from './types';
import { openInternals } from '../../store/internals';

/** Makes the item of a user who has none. */
export type FirstUse = (
  store: Store,
  config: AccountConfig,
  sub: string,
  signal: AbortSignal,
) => Promise<string | number>;

/** The id is read for each request, so that the token of a deleted account reaches nothing. */
export function withAccount(config: AccountConfig, served: ServedOperation, firstUse?: FirstUse): ServedOperation {
  const next = served.run;
  if (next === undefined) return served;
  const run: Run = async (operation, exchange, store) => {
    const { user, deadline } = exchange;
    if (user && isPoolUser(user)) {
      const accountId =
        (await findAccountId(store, config, user.sub)) ?? (await firstUse?.(store, config, user.sub, deadline.signal));
      if (config.barredBy && accountId !== undefined)
        checkNotBarred(config, (await openInternals(asManager(store), config.entity).peek(accountId))?.fields);
      // The store has this very object as its caller.
      Object.assign(user, { accountId });
    }
    return next(operation, exchange, store);
  };
  return { ...served, run };
}

/** A program's token names no user, and another issuer's names none of ours. */
function isPoolUser({ username, claims }: User): boolean {
  return username !== undefined && String(claims.iss).endsWith(`/${process.env.USER_POOL_ID}`);
}
