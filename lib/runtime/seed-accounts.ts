/** @module Gives a seed script's users their account items. */
import { firstUse } from './accounts/items';
import type { AccountConfig } from './accounts/types';
import type { OpenAccount } from './seed';

/** @internal */
export function openAccounts(config: AccountConfig): OpenAccount {
  return async (store, { sub, accountId }, signal) => {
    if (accountId !== undefined) await store[config.entity]?.patch(accountId, { [config.subField]: sub });
    return firstUse(store, config, sub, signal);
  };
}
