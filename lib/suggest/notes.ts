/** @module What stays open, which a reviewer needs to know as much as what is closed. */
import { onlyReads } from '../model/data/types';
import type { OperationPlan, Plan } from '../model/plan';
import { groupBy } from './proposal';

/** A sentence for each way in which callers reach all items of an entity without a group. */
export function describeOpen({ operations, data }: Plan): string[] {
  const reach = data.entities.flatMap(({ name, model: { owner } }) => {
    const own = operations.filter(({ servedBy, access, inference: { action, settings } }) => {
      const isOnOthers = action?.entity === name && !action.isAccountCall && settings?.item === undefined;
      return servedBy === 'built-in' && isOnOthers && access.groups.length === 0;
    });
    const isRead = ({ inference: { action } }: OperationPlan): boolean => action !== undefined && onlyReads(action);
    const readers = nameCallers(owner && !owner.read ? [] : own.filter(isRead));
    const writers = nameCallers(owner ? [] : own.filter((one) => !isRead(one)));
    const rights =
      readers === writers
        ? [readers && `${readers} can read and change`]
        : [readers && `${readers} can read`, writers && `${writers} can change`];
    return rights.flatMap((right) => (right ? [{ name, right }] : []));
  });
  return [...groupBy(reach, ({ right }) => right)].map(
    ([right, all]) => `${right} every ${all.map(({ name }) => name).join(', ')}.`,
  );
}

function nameCallers(operations: readonly OperationPlan[]): string | undefined {
  if (operations.length === 0) return undefined;
  return operations.some(({ access }) => access.auth !== 'required')
    ? 'Anyone, with no sign-in,'
    : 'Any signed-in user';
}
