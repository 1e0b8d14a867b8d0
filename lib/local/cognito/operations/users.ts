/** @module The operations that read, list, disable and delete users. */
import { readAttributes, readSchema } from '../attributes';
import { invalidParameter } from '../errors';
import { readList, readOptionalText, toPairs, type Message } from '../input';
import { now, type Call, type User, type UserCall } from '../pool';
import { revokeSessions } from '../sessions';
import { describeUser, requireUser } from '../users';
import { paginate } from './paging';

const SEARCHABLE = ['email', 'phone_number', 'name', 'given_name', 'family_name', 'preferred_username', 'sub'];

export function getUser({ user, client }: UserCall): Message {
  return { Username: user.username, UserAttributes: toPairs(readAttributes(user, client)) };
}

export function adminGetUser(call: Call): Message {
  const { Attributes, ...described } = describeUser(requireUser(call));
  return { ...described, UserAttributes: Attributes };
}

export function deleteUser({ pool, user }: Pick<UserCall, 'pool' | 'user'>): void {
  pool.data.users = pool.data.users.filter((other) => other !== user);
}

export function adminDeleteUser(call: Call): void {
  deleteUser({ pool: call.pool, user: requireUser(call) });
}

export function adminDisableUser(call: Call): void {
  const user = requireUser(call);
  Object.assign(user, { enabled: false, modified: now() });
  revokeSessions(user);
}

export function adminEnableUser(call: Call): void {
  Object.assign(requireUser(call), { enabled: true, modified: now() });
}

export function listUsers({ pool, input }: Call): Message {
  const wanted = readList(input, 'AttributesToGet');
  if (wanted?.some((name) => name !== 'sub' && !readSchema(pool).has(name))) {
    throw invalidParameter('One or more requested attributes do not exist.');
  }
  const users = pool.data.users.filter(parseFilter(readOptionalText(input, 'Filter') ?? ''));
  const { page, next } = paginate(users, ({ sub }) => sub, input, 'PaginationToken');
  const select = (user: User): Message => ({
    ...describeUser(user),
    Attributes: toPairs(readAttributes(user)).filter(({ Name }) => wanted?.includes(Name) ?? true),
  });
  return { Users: page.map(select), PaginationToken: next };
}

/** @see https://docs.aws.amazon.com/cognito-user-identity-pools/latest/APIReference/API_ListUsers.html#CognitoUserPools-ListUsers-request-Filter */
function parseFilter(filter: string): (user: User) => boolean {
  if (filter.trim() === '') return () => true;
  const [, name = '', operator, , quoted] =
    /^\s*"?([\w:]+)"?\s*(\^?=)\s*(["'])((?:\\.|(?!\3)[^\\])*)\3\s*$/.exec(filter) ?? [];
  if (quoted === undefined) throw invalidParameter('Error while parsing filter.');
  if (![...SEARCHABLE, 'username', 'status', 'cognito:user_status'].includes(name)) {
    throw invalidParameter(`Invalid search attribute: ${name}`);
  }
  const fold = (text: string): string => (['username', 'status'].includes(name) ? text : text.toLowerCase());
  const wanted = fold(quoted.replace(/\\(.)/g, '$1'));
  return (user) => {
    const { username, enabled, status } = user;
    const others = { username, status: enabled ? 'Enabled' : 'Disabled', 'cognito:user_status': status };
    const values: Record<string, string> = { ...readAttributes(user), ...others };
    const value = values[name];
    return value !== undefined && (operator === '=' ? fold(value) === wanted : fold(value).startsWith(wanted));
  };
}
