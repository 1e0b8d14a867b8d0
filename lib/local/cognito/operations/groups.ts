/** @module The operations on groups and their members. */
import type { Group } from '../definition';
import { CognitoError, unsupported } from '../errors';
import * as groups from '../groups';
import { readInteger, readOptionalText, readText, type Message } from '../input';
import type { Call } from '../pool';
import { describeUser, requireUser } from '../users';
import { paginate } from './paging';

export function createGroup({ pool, input }: Call): Message {
  const group: Group = {
    GroupName: readText(input, 'GroupName'),
    Description: readOptionalText(input, 'Description'),
    Precedence: readInteger(input, 'Precedence', 2 ** 31 - 1),
    RoleArn: readOptionalText(input, 'RoleArn'),
  };
  if (groups.listGroups(pool).some(({ GroupName }) => GroupName === group.GroupName)) {
    throw new CognitoError('GroupExistsException', 'A group with the name already exists.');
  }
  // A group of that name may have been in an earlier template.
  for (const user of pool.data.users) user.groups = user.groups.filter((name) => name !== group.GroupName);
  pool.data.groups.push(group);
  return { Group: { ...group, UserPoolId: pool.id } };
}

export function getGroup(call: Call): Message {
  return { Group: { ...groups.requireGroup(call), UserPoolId: call.pool.id } };
}

export function deleteGroup(call: Call): void {
  const { pool } = call;
  const group = groups.requireGroup(call);
  if (pool.groups.includes(group)) throw unsupported('Deleting a group of the template');
  pool.data.groups = pool.data.groups.filter(({ GroupName }) => GroupName !== group.GroupName);
  for (const user of pool.data.users) user.groups = user.groups.filter((name) => name !== group.GroupName);
}

export function listGroups(call: Call): Message {
  return describeGroups(call, groups.listGroups(call.pool));
}

export function adminListGroupsForUser(call: Call): Message {
  return describeGroups(call, groups.listGroupsOf(call.pool, requireUser(call)));
}

export function listUsersInGroup(call: Call): Message {
  const { GroupName } = groups.requireGroup(call);
  const members = call.pool.data.users.filter((user) => user.groups.includes(GroupName));
  const { page, next } = paginate(members, ({ sub }) => sub, call.input);
  return { Users: page.map(describeUser), NextToken: next };
}

export function adminAddUserToGroup(call: Call): void {
  const user = requireUser(call);
  user.groups = [...new Set([...user.groups, groups.requireGroup(call).GroupName])];
}

export function adminRemoveUserFromGroup(call: Call): void {
  const user = requireUser(call);
  const { GroupName } = groups.requireGroup(call);
  user.groups = user.groups.filter((name) => name !== GroupName);
}

function describeGroups({ pool, input }: Call, all: readonly Group[]): Message {
  const { page, next } = paginate(all, ({ GroupName }) => GroupName, input);
  return { Groups: page.map((group) => ({ ...group, UserPoolId: pool.id })), NextToken: next };
}
