/** @module The built-in that adds a member to an item, or an id to its array of references. */
import { StoreError } from '../../store/errors';
import { normalize } from '../../store/compare';
import { resolveValue } from '../../store/sources';
import { invalidBody } from '../invalid-request';
import type { BuiltIn, BuiltInCall } from '../stages';
import { locate } from './locate';
import { resolveTarget } from './target';
import type { LinkConfig } from './types';
import { isItem, own, type Item } from './values';

export function build(config: LinkConfig, isMember = true): BuiltIn {
  const { name, isRelation } = config;
  return async (call) => {
    const { items, writes, id, preconditions } = await resolveTarget(call, config, {});
    const member = config.member
      ? await findMember(call, config)
      : resolveValue(items.context, { from: config.byAccount ? 'account' : 'caller' });
    if (!isRelation) return writes[isMember ? 'link' : 'unlink'](id, name, member, preconditions);

    const derive = (stored: Item): Record<string, unknown> | undefined => {
      const ids = [own(stored, name) ?? []].flat();
      const others = ids.filter((one) => normalize(items.entity, name, one) !== normalize(items.entity, name, member));
      if (others.length < ids.length === isMember) return undefined;
      if (!isMember && others.length < (config.minItems ?? 0)) {
        throw new StoreError('conditionFailed', `${name} must keep at least ${config.minItems}.`, name);
      }
      if (isMember && ids.length >= (config.maxItems ?? Infinity)) {
        throw new StoreError('conditionFailed', `${name} may have at most ${config.maxItems}.`, name);
      }
      return { [name]: isMember ? [...ids, member] : others };
    };
    return writes.patch(id, {}, { ...preconditions, derive });
  };
}

/** A member that is an item must exist. A user is any text. */
async function findMember(call: BuiltInCall, { member }: LinkConfig): Promise<unknown> {
  const { name = '', inBody, item } = member ?? {};
  const given = own(inBody ? (isItem(call.body) ? call.body : {}) : call.params, name);
  if (given === undefined || given === null) throw invalidBody('is required', name);
  if (!item) return String(given);
  const { fields } = await locate({ ...call, params: { [name]: given } }, { ...item, parameter: name }, []);
  return own(fields, item.idField);
}
