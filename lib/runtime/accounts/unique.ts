/** @module Finds a taken user name before `register` has made a user or mailed a code. The write checks it again. */
import { openInternals, type Internals } from '../../store/internals';
import { valueTaken } from '../../store/stage';
import { isScalar } from '../../store/values';
import { own, type Item } from '../built-ins/values';
import type { BuiltInCall } from '../stages';
import { asManager } from './manage';
import { deleteUser, provePassword } from './pool';
import { restateClash } from './request';
import type { RegisterConfig } from './types';

export async function checkUniqueValues(
  call: BuiltInCall,
  config: RegisterConfig,
  fields: Item,
  password: string,
): Promise<void> {
  const { account, confirms } = config;
  if (!account) return;
  const items = openInternals(asManager(call.store), account.entity);
  const { entity } = items;
  for (const field of [entity.id.field, ...entity.unique]) {
    const value = own(fields, field);
    if (!isScalar(value)) continue;
    const [id] = field === entity.id.field ? [value] : await items.idsBy(field, [value]);
    const holder = id === undefined ? undefined : await items.peek(id);
    const sub = holder && own(holder.fields, account.subField);
    if (
      !holder ||
      (confirms && typeof sub === 'string' && (await giveUp(items, { id, sub }, password, call.deadline?.signal)))
    )
      continue;
    restateClash(config)(valueTaken(entity, field));
  }
}

/** Someone who mistyped their email can never confirm it, so the same password takes that account's place. */
async function giveUp(
  items: Internals,
  { id, sub }: { id: unknown; sub: string },
  password: string,
  signal?: AbortSignal,
): Promise<boolean> {
  if (!(await provePassword(sub, password, signal))?.isUnconfirmed) return false;
  await items.writes(async () => true).delete(id);
  await deleteUser(sub, signal);
  return true;
}
