/** @module Plans the built-in that lists the users who are members of one item. */
import { findSetting, readMeaning } from '../../settings/action';
import { describeItem, locateByParameter } from '../item';
import { findArray, planPage } from '../pages';
import { describePaging, planPaging } from '../paging';
import type { Planner } from '../planner';
import { refuse } from '../refusal';
import { findMembership } from './link';

export const members: Planner<'members'> = {
  target: 'item',
  effects: ['read'],
  keys: ['membership'],
  queries: true,
  findView: () => undefined,
  plan(request) {
    const { settings, parents } = request;
    const { name, target } = findMembership(request);
    const account = request.entities.named(target ?? '')?.account && request.entities.account;
    if (target !== undefined && !account)
      refuse(`The members of "${name}" are items of ${target}. List them with kind: list.`, ['kind']);
    const isPaging = /^\$(limit|offset|page|cursor)/;
    const parameters = request.parameters.filter(
      (one) => !isPaging.test(readMeaning(findSetting(settings, one)).role ?? ''),
    );
    const item = locateByParameter({ ...request, parameters });

    const array = findArray(request);
    const [property, ...others] = array?.element?.properties.values() ?? [];
    const { type = 'string' } = property?.shape ?? array?.element ?? {};
    const held = account?.id.type ?? 'string';
    if (!array || (type !== held && !(type === 'number' && held === 'integer')) || others.length > 0)
      refuse(`Its response must list ${held}s, or objects with one ${held}.`);
    const page = planPage(request, planPaging(request), array, () => ({}));
    return { config: { ...page, parents, item, name, property: property?.name, idField: account?.id.field } };
  },
  describe: (config) => `Lists the ${config.name} of ${describeItem(config)}${describePaging(config.paging)}`,
};
