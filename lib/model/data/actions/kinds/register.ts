/** @module Plans the built-in that makes a user and their account. */
import type { PoolCall, SessionOutput } from '../../../../runtime/accounts/types';
import type { CreateConfig } from '../../../../runtime/built-ins/types';
import {
  checkAssignments,
  checkFirstValues,
  checkPoolFields,
  findEmail,
  listKept,
  sortBody,
} from '../../accounts/writes';
import { POOL_PLANNER, toPoolAction } from '../../accounts/pool-action';
import {
  findCarried,
  findPasswords,
  listCarried,
  need,
  refuseUnused,
  withBodyOf,
  type AccountRequest,
  type Carried,
} from '../../accounts/request';
import { planSessionOutput, showsToken, SIGNED_IN } from '../../accounts/response';
import type { Account, Entity } from '../../entities/entity';
import { planLocator } from '../address';
import { planAssignments } from '../assignments';
import { planInput } from '../input';
import type { ActionRequest, PlannedKind, Planner } from '../planner';
import { refuse } from '../refusal';

export const register: Planner<'register'> = {
  ...POOL_PLANNER,
  keys: ['fields', 'set'],
  plan(request) {
    const { endpoint, entities, settings } = request;
    const { account: entity } = entities;
    const account = entity?.account;
    const isManaged = entities.hasGroups(endpoint.operation);
    // Cognito mails a code only to those who sign up by themselves.
    const confirms = entities.confirmsEmails && !isManaged;

    const carried = listCarried(request);
    const { password, repeatedPassword } = findPasswords(carried);
    const named = carried.find(({ property }) => property.name === account?.usernameField);
    const email =
      (account && findEmail(carried, account)) ??
      findCarried(carried, 'email') ??
      (named && !confirms ? undefined : findCarried(carried, 'username'));
    const found = {
      password: need(password, 'password', 'password'),
      repeatedPassword,
      email: named && !confirms ? email : need(email, 'email', 'email'),
    };
    const forPool = Object.values(found).filter((one) => one !== named);
    if (!entity && settings.set) refuse('"set" needs an entity with account: true.', ['set']);
    if (!entity) checkNothingIsLost(carried, forPool);
    refuseUnused(
      carried.filter(({ source }) => source.in !== 'body'),
      forPool,
    );

    // Whoever makes an account for another must not be given its tokens.
    const facts = confirms || isManaged ? (['sub', 'email'] as const) : SIGNED_IN;
    const output = planSessionOutput(request, { facts, account: entity, message: 'Account created.' });
    const signsIn = showsToken(output);
    const created =
      entity && account && planCreation(request, { entity, account, carried, forPool, output, isManaged });
    const making: PoolCall[] = confirms ? [] : ['AdminCreateUser', 'AdminSetUserPassword'];
    const loginBy = entity && named && planLocator(entity, undefined, false, named.property.name);
    const poolCalls: PoolCall[] = [...making, 'AdminGetUser', 'AdminInitiateAuth', 'AdminDeleteUser'];
    const planned = toPoolAction(request, { found, loginBy, output, poolCalls, effect: 'create' });
    return { ...created, ...planned, config: { ...planned.config, creation: created?.config, confirms, signsIn } };
  },
  describe({ account, confirms, signsIn }) {
    const next = confirms ? ', and mails a code to confirm the email' : signsIn ? ', and signs them in' : '';
    return `Makes a user in the pool${account ? ` with their ${account.entity}` : ''}${next}`;
  },
};

function checkNothingIsLost(carried: readonly Carried[], forPool: readonly (Carried | undefined)[]): void {
  const { property } = carried.find((one) => one.source.in === 'body' && !forPool.includes(one)) ?? {};
  if (!property) return;
  refuse(
    `Nothing would store "${property.name}". Give the schema of a user x-entity: { account: true }, or ignore it with ` +
      `x-action.fields: { ${property.name}: false }.`,
  );
}

interface Creation {
  readonly entity: Entity;
  readonly account: Account;
  readonly carried: readonly Carried[];
  readonly forPool: readonly (Carried | undefined)[];
  readonly output: SessionOutput;
  readonly isManaged: boolean;
}

function planCreation(bare: AccountRequest, creation: Creation): PlannedKind<CreateConfig> {
  const { entity, account, carried, forPool, output, isManaged } = creation;
  const { id } = entity;
  const offered = carried.filter(({ property }) => property.name !== id.field || id.assign === 'never');
  const { stored, note } = sortBody(offered, forPool, account, isManaged);
  const hasEmail = carried.some(
    ({ role, property }) => (role === 'email' || property.name === account.emailField) && property.required,
  );
  const request: ActionRequest = {
    ...bare,
    endpoint: withBodyOf(bare.endpoint, stored, bare.entities),
    entity,
    collection: [],
    parents: [],
    parameters: [],
    supplied: listKept(account).filter(
      (field) =>
        field !== account.emailField ||
        hasEmail ||
        !stored.some(({ property }) => property.name === account.usernameField),
    ),
    isStated: true,
    assume: () => {},
  };
  const set = planAssignments(request, true);
  checkAssignments(set, account, true);
  checkPoolFields(set, account);
  if (!isManaged) checkFirstValues(entity, account, set);
  const item = planLocator(entity, undefined, false);
  const { input, ...details } = planInput(request, item, 'create', set);
  const { view, joins, status } = output;
  return {
    ...details,
    note,
    config: { parents: [], item, input, set, output: { status, view, joins, body: { content: true } } },
  };
}
