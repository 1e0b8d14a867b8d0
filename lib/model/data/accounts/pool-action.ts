/** @module What the planners of the kinds that call the user pool share. */
import type { PoolCall, PoolConfig, RequestRole, SessionOutput } from '../../../runtime/accounts/types';
import type { Locator } from '../../../runtime/built-ins/types';
import { planLocator } from '../actions/address';
import { refuse } from '../actions/refusal';
import { idStem } from '../conventions/names';
import { isUniqueKey, type Entity } from '../entities/entity';
import type { PlannedKind } from '../actions/planner';
import { planFirstUse } from './first-use';
import { checkFieldNames, chooseStatuses, findCarried, toValues, type AccountRequest, type Carried } from './request';

/** How a request says who is meant. */
export interface Naming {
  readonly email?: Carried;
  readonly login?: Carried;
  readonly loginBy?: Locator;
}

export interface PoolAction {
  readonly found: Partial<Record<RequestRole, Carried>>;
  readonly loginBy?: Locator;
  readonly output: SessionOutput;
  readonly poolCalls: readonly PoolCall[];
  /** What it does to the account's item, if the spec has that entity. */
  readonly effect?: 'read' | 'create' | 'update';
  readonly needsCaller?: boolean;
  readonly isForAnonymous?: boolean;
}

export const POOL_PLANNER = { target: 'pool', effects: [], keys: ['fields'], findView: () => undefined } as const;

export function toPoolAction(request: AccountRequest, action: PoolAction): PlannedKind<PoolConfig> {
  const { found, loginBy, output, poolCalls, needsCaller = false, isForAnonymous } = action;
  const { endpoint, entities, settings } = request;
  const effect = action.effect ?? (loginBy && 'read');
  const entity = effect && entities.account;
  checkFieldNames(request);
  if (settings.entity !== undefined && ![entities.account?.name, entities.account?.main.name].includes(settings.entity))
    refuse(`${settings.entity} is not the account. Give its schema x-entity: { account: true }.`, ['entity']);
  const config = {
    parents: [] as const,
    values: toValues(found),
    statuses: chooseStatuses(endpoint.operation),
    output,
    account: entity?.account && planFirstUse(entity, entity.account),
    loginBy,
  };
  const effects = entity ? [effect] : [];
  return { config, entity: entity?.name, effects, poolCalls, needsCaller, isForAnonymous, isAccountCall: true };
}

/** An email, a user name, or else a unique field of the account. A user name is an email where the account has none. */
export function findNaming(carried: readonly Carried[], account: Entity | undefined): Naming {
  const email = findCarried(carried, 'email');
  const named = findCarried(carried, 'username');
  const toField = ({ property: { name } }: Carried): string =>
    account && /^(|user|account)$/.test(idStem(name) ?? '-') ? account.id.field : name;
  const keyed = account && carried.find((one) => (!one.role || one === named) && isUniqueKey(account, toField(one)));
  const login = named ?? (email ? undefined : keyed);
  const field = login && (login === keyed ? toField(login) : account?.account?.usernameField);
  return {
    email,
    login,
    loginBy: account && field !== undefined ? planLocator(account, undefined, false, field) : undefined,
  };
}

export function requireNaming(carried: readonly Carried[], account: Entity | undefined): Naming {
  const naming = findNaming(carried, account);
  if (naming.email ?? naming.login) return naming;
  return refuse(
    'Cognito needs to know whose it is, and its request has no email or user name. Add one, or write a handler. If one has ' +
      'another name, give it $email or $username in x-action.fields.',
  );
}
