/** @module Reaches every account, while other entities keep the caller's limits. */
import { getContext, openInternals } from '../../store/internals';
import { storeIn } from '../../store/open';
import type { Store } from '../../store/types';
import type { BuiltIn } from '../stages';
import type { AccountConfig } from './types';
import { own, type Item } from '../built-ins/values';
import { HttpError } from '../http-error';

export function asManager(store: Store): Store {
  return storeIn({ ...getContext(store), managesAccounts: true }) as Store;
}

/** For an operation that only a named group may call. */
export function manage(builtIn: BuiltIn): BuiltIn {
  return (call) => builtIn({ ...call, store: asManager(call.store) });
}

export async function findAccountId(
  store: Store,
  { entity, subField }: AccountConfig,
  sub: string,
): Promise<string | number | undefined> {
  const [id] = await openInternals(asManager(store), entity).idsBy(subField, [sub]);
  return id as string | number | undefined;
}

export function checkNotBarred({ barredBy = [] }: AccountConfig, fields: Item = {}): void {
  if (barredBy.some(([field, value]) => own(fields, field) === value))
    throw new HttpError(403, 'This account is disabled.');
}
