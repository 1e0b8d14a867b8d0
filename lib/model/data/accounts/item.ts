/** @module Plans an ordinary action on the account entity, and the steps around it that keep the pool in line. */
import type { AccountItemConfig, PoolCall, UserChangeConfig } from '../../../runtime/accounts/types';
import type { ActionKind, Assignment, Output } from '../../../runtime/built-ins/types';
import type { ActionRequest } from '../actions/planner';
import { refuse } from '../actions/refusal';
import type { Account } from '../entities/entity';
import type { ActionOf } from '../types';
import { planFirstUse } from './first-use';
import { checkFieldNames, chooseStatuses, findPasswords, listCarried, toValues, withBodyOf } from './request';
import { ECHOED, mentionsToken, planSessionOutput } from './response';
import { checkAssignments, checkLink, checkPoolFields, findEmail, listKept, sortBody } from './writes';

interface Planned<K extends ActionKind> {
  readonly action: ActionOf<K>;
  readonly description: string;
}

export function planOnAccount<K extends ActionKind>(
  request: ActionRequest,
  account: Account,
  plan: (request: ActionRequest) => Planned<K>,
): Planned<K> {
  const { settings, entity, entities } = request;
  const { kind } = settings;
  if (kind === 'create' || kind === 'upsert')
    refuse(`${entity.name} is the account, so a new one needs a user in the pool. State x-action: register.`);
  checkFieldNames(request);
  const isCaller = settings.item !== undefined;
  const isManaged = !isCaller && entities.hasGroups(request.endpoint.operation);
  const isWrite = kind === 'patch' || kind === 'replace';
  const carried = isWrite || kind === 'delete' ? listCarried(request).filter(({ source }) => source.in === 'body') : [];
  const passwords = findPasswords(carried);
  const email = isWrite ? findEmail(carried, account) : undefined;
  const { stored, note } = sortBody(carried, [email, ...Object.values(passwords)], account, isManaged);

  let { endpoint } = request;
  if (isWrite) endpoint = withBodyOf(endpoint, stored, entities);
  if (kind === 'delete' && stored.length === 0 && passwords.password !== passwords.currentPassword)
    endpoint = { ...endpoint, operation: { ...endpoint.operation, body: undefined } };
  const echo =
    isCaller && mentionsToken(request)
      ? planSessionOutput(request, { facts: ECHOED, account: entity, message: 'Done.' })
      : undefined;
  if (echo) endpoint = { ...endpoint, response: undefined };
  const hasCredentials = carried.length > stored.length;
  const { action, description } = plan({
    ...request,
    endpoint,
    supplied: hasCredentials ? listKept(account) : undefined,
  });
  const { set = [], name } = action.config as { set?: readonly Assignment[]; name?: string };
  if (!isManaged) checkAssignments(set, account, isCaller);
  checkPoolFields(set, account);
  if (!isManaged && name !== undefined && (kind === 'link' || kind === 'unlink')) checkLink(name, entity, account);

  const user: UserChangeConfig = {
    account: planFirstUse(entity, account),
    values: toValues(
      isWrite ? { ...passwords, email } : { currentPassword: passwords.currentPassword ?? passwords.password },
    ),
    statuses: chooseStatuses(endpoint.operation),
    confirms: entities.confirmsEmails,
  };
  const change = email ?? passwords.password ?? passwords.currentPassword;
  const onAccount: AccountItemConfig = {
    isManaged: isManaged || undefined,
    change: isWrite && change ? user : undefined,
    removal: kind === 'delete' ? user : undefined,
    echo,
  };
  const output: Output = echo ? { ...echo, body: { content: true } } : action.config.output;
  const poolCalls = onAccount.change || onAccount.removal ? listPoolCalls(kind, user) : undefined;
  const notes = [kind === 'delete' && 'and its user', note];
  return {
    action: { ...action, config: { ...action.config, output }, onAccount, poolCalls },
    description: [description, ...notes].filter(Boolean).join(', '),
  };
}

function listPoolCalls(kind: ActionKind, { values }: UserChangeConfig): PoolCall[] {
  const calls: (PoolCall | false | undefined)[] = [
    kind === 'delete' && 'AdminDeleteUser',
    (values.email ?? (kind === 'delete' ? values.currentPassword : undefined)) && 'AdminGetUser',
    values.email && 'AdminUpdateUserAttributes',
    values.password && 'AdminSetUserPassword',
    values.currentPassword && 'AdminInitiateAuth',
  ];
  return calls.flatMap((call) => call || []);
}
