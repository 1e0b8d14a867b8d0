/** @module Plans an ordinary action on the account entity, and the steps around it that keep the pool in line. */
import type { AccountItemConfig, PoolCall, UserChangeConfig } from '../../../runtime/accounts/types';
import type { ActionKind, Assignment, Output } from '../../../runtime/built-ins/types';
import type { ActionRequest } from '../actions/planner';
import { refuse } from '../actions/refusal';
import type { Account } from '../entities/entity';
import type { ActionOf } from '../types';
import { planFirstUse } from './first-use';
import { isCredential, namesAPrivilege } from './names';
import {
  checkFieldNames,
  chooseStatuses,
  findCarried,
  findPasswords,
  listCarried,
  toValues,
  withBodyOf,
  type Carried,
} from './request';
import { ECHOED, mentionsToken, planSessionOutput } from './response';

interface Planned<K extends ActionKind> {
  readonly action: ActionOf<K>;
  readonly description: string;
}

/** What a body gives the item, and what it has that is not the caller's to set. */
export interface Sorted {
  readonly stored: readonly Carried[];
  readonly ignored: readonly string[];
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
  const { stored, ignored } = sortBody(carried, [email, ...Object.values(passwords)], account, isManaged);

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
  if (
    !isManaged &&
    (kind === 'link' || kind === 'unlink') &&
    name !== undefined &&
    (account.privileged.includes(name) || (entity.memberships.has(name) && namesAPrivilege(name)))
  )
    refuse(`It would let users give themselves ${name}. Restrict it with x-groups.`);

  const user: UserChangeConfig = {
    account: planFirstUse(entity, account),
    values: toValues(
      isWrite ? { ...passwords, email } : { currentPassword: passwords.currentPassword ?? passwords.password },
    ),
    statuses: chooseStatuses(endpoint.operation),
    confirms: entities.confirmsEmails,
  };
  const change = email ?? passwords.password;
  const onAccount: AccountItemConfig = {
    isManaged: isManaged || undefined,
    change: isWrite && change ? user : undefined,
    removal: kind === 'delete' ? user : undefined,
    echo,
  };
  const output: Output = echo ? { ...echo, body: { content: true } } : action.config.output;
  const poolCalls = onAccount.change || onAccount.removal ? listPoolCalls(kind, user) : undefined;
  const notes = [kind === 'delete' && 'and its user', ignored.length > 0 && `ignoring ${ignored.join(' and ')}`];
  return {
    action: { ...action, config: { ...action.config, output }, onAccount, poolCalls },
    description: [description, ...notes].filter(Boolean).join(', '),
  };
}

/** A body that has the current email beside a new one changes it to the new one. */
export function findEmail(carried: readonly Carried[], { emailField }: Account): Carried | undefined {
  if (emailField === undefined) return undefined;
  const renewed = carried.find(({ role, property }) => role === 'email' && /^new/i.test(property.name));
  return renewed ?? carried.find(({ property }) => property.name === emailField) ?? findCarried(carried, 'email');
}

/** The fields that come from the pool, and never straight from a body. */
export function listKept({ subField, emailField, verifiedField }: Account): string[] {
  return [subField, emailField, verifiedField].flatMap((field) => field ?? []);
}

export function sortBody(
  carried: readonly Carried[],
  forPool: readonly (Carried | undefined)[],
  account: Account,
  isManaged: boolean,
): Sorted {
  const fields = carried.filter(
    (one) => one.source.in === 'body' && !forPool.includes(one) && !isCredential(one.property, account.roles),
  );
  const isClosed = ({ property: { name } }: Carried): boolean =>
    listKept(account).includes(name) || (!isManaged && account.privileged.includes(name));
  const stored = fields.filter((one) => !isClosed(one));
  if (new Set(stored.map(({ source }) => source.path.slice(0, -1).join())).size > 1)
    refuse('Its body has fields of the account at several depths.');
  const ignored = fields.filter((one) => isClosed(one) && !one.property.shape.schema.readOnly);
  return { stored, ignored: ignored.map(({ property }) => `"${property.name}"`) };
}

/** A fixed value on the caller's own account is the author's decision. All else would be the caller's. */
export function checkAssignments(set: readonly Assignment[], { privileged }: Account, isOwn: boolean): void {
  const chosen = set.find(({ field, parameter }) => privileged.includes(field) && (parameter || !isOwn));
  if (!chosen) return;
  refuse(
    `It would let users set their own "${chosen.field}". Restrict it with x-groups, or say that they may with ` +
      `x-entity.fields.${chosen.field}.setBy: holder.`,
  );
}

export function checkPoolFields(set: readonly Assignment[], account: Account): void {
  const { field } = set.find((one) => listKept(account).includes(one.field)) ?? {};
  if (field !== undefined) refuse(`"${field}" comes from the user pool, so neither "set" nor a parameter can give it.`);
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
