/** @module A pool's groups: those of the template, and those made since. */
import type { Group } from './definition';
import { notFound } from './errors';
import { readText } from './input';
import type { Call, Pool, User } from './pool';

export function listGroups({ groups, data }: Pool): Group[] {
  return [...groups, ...data.groups.filter((made) => !groups.some(({ GroupName }) => GroupName === made.GroupName))];
}

/** A group that has left the template no longer counts. */
export function listGroupsOf(pool: Pool, user: User): Group[] {
  return listGroups(pool).filter(({ GroupName }) => user.groups.includes(GroupName));
}

/** The group that a call names. An imported pool is taken to have it. */
export function requireGroup({ pool, input }: Call): Group {
  const GroupName = readText(input, 'GroupName');
  const group = listGroups(pool).find((each) => each.GroupName === GroupName);
  if (group) return group;
  if (!pool.isImported) throw notFound('Group not found.');
  pool.data.groups.push({ GroupName });
  return { GroupName };
}
