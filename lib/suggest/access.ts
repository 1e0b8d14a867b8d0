/** @module Turns the rules for owners and groups into proposals. What is pinned or stated is left as it is. */
import type { Entities, Entity } from '../model/data/entities/entity';
import { canReferTo } from '../model/data/entities/references';
import type { Lessons } from './draft';
import { nameRoute, type EntitySetting, type Proposal } from './proposal';
import { findMentions } from './read/intent';
import type { Route } from './read/route';
import type { Thing } from './read/things';
import type { Context } from './rules/context';
import { explainGroup, isProfile, isRead, type Served } from './rules/groups';
import { ADMIN_GROUP, guessOwnership } from './rules/owners';
import { readRoles } from './rules/roles';
import type { Survey } from './survey';

/** These are called before the caller has a token. */
const ANONYMOUS = /^(login|refresh|confirm|forgotPassword|resetPassword)$/;

export function proposeAccount({ things }: Survey): EntitySetting[] {
  return things
    .filter(({ isAccount }) => isAccount)
    .map(({ name }) => ({
      entity: name,
      path: ['account'],
      value: true,
      why: `Each ${name} is the account of one user. Cognito keeps the password.`,
    }));
}

/** `impossible` means that the items look personal, but that stored ones or handlers do not expect an owner. */
export function proposeOwner(
  { extension }: Thing,
  entity: Entity,
  routes: readonly Route[],
  context: Context,
  survey: Survey,
  { rejected }: Lessons,
): EntitySetting | 'impossible' | undefined {
  const key = `${entity.name}.owner`;
  const isUsersOwn =
    extension && entity.settings.declared && ![...survey.earlier].some((one) => one.split('.')[0] === entity.name);
  if (entity.settings.owner || survey.earlier.has(key) || isUsersOwn) return undefined;
  if (entity.account) {
    const isByRole = routes.some(({ operation }) => readRoles(operation, survey.api, context.app));
    return entity.pinned || isByRole ? undefined : proposeHolder(entity, routes, context.entities);
  }
  const ownership = guessOwnership(entity, routes, context);
  // A child is private through its parent already.
  if (!ownership || (entity.owner && !entity.owner.read && !ownership.isReadByAll)) return undefined;
  const { isReadByAll, evidence } = ownership;
  const field = ownership.fields.find((name) => canOwn(entity, name, context.entities));
  const hasHandler = routes.some(({ operation }) => survey.handled.has(operation));
  if (field === undefined || entity.pinned || hasHandler || rejected.has(key)) return 'impossible';

  const groups = context.app.hasRoles ? [ADMIN_GROUP] : undefined;
  const value =
    groups || isReadByAll ? { field, ...(isReadByAll && { read: 'all' }), ...(groups && { groups }) } : field;
  const who = isReadByAll
    ? `Only its creator can change each ${entity.name}, and others can read it`
    : `Each ${entity.name} is private to its creator`;
  const why = `${who}${groups ? `. The group ${ADMIN_GROUP} reaches all` : ''}. ${evidence}.`;
  return { entity: entity.name, path: ['owner'], value, why, isDecision: true };
}

/** Accounts that other items show or name cannot be private. Their own operations then get a group instead. */
function proposeHolder({ name, id }: Entity, routes: readonly Route[], { all }: Entities): EntitySetting | undefined {
  if (routes.length === 0) return undefined;
  const isNamed = all.some((other) =>
    [...other.relations.values()].some(
      ({ field, target, shows }) => target === name && (shows === 'item' || !other.parents.has(field)),
    ),
  );
  const isSeen = isNamed || routes.some((route) => route.operation.method === 'GET' && isProfile(route));
  const value = { field: id.field, ...(isSeen && { read: 'all' }), groups: [ADMIN_GROUP] };
  const why = `Only its user and the group ${ADMIN_GROUP} can ${isSeen ? 'change' : 'read or change'} each ${name}.`;
  return { entity: name, path: ['owner'], value, why, isDecision: true };
}

function canOwn({ fields }: Entity, name: string, entities: Entities): boolean {
  const field = fields.get(name);
  if (!field || field.shape.type === 'string') return true;
  return (
    entities.account !== undefined && field.shape.type !== 'array' && canReferTo(field, entities.account, entities)
  );
}

type Decision = Pick<Proposal, 'path' | 'value' | 'why'>;

export function proposeAccess(served: readonly Served[], unowned: ReadonlySet<string>, survey: Survey): Proposal[] {
  const { app, routes, things, settled } = survey;
  const reasons = new Map(
    served.map((one) => [one, explainGroup(one, app, routes, unowned.has(one.entity?.name ?? ''))]),
  );
  const closed = new Set(
    served.flatMap((one) =>
      one.kind === 'read' && reasons.get(one) && !one.entity?.account ? (one.entity?.name ?? []) : [],
    ),
  );
  return served.flatMap((one): Proposal[] => {
    const { operation, parts } = one.route;
    if (settled.has(operation)) return [];
    const parent = findMentions(parts, things).find(
      ({ thing, part }) => closed.has(thing.name) && parts[part + 1]?.parameter && parts[part + 2],
    );
    const inherited =
      parent && one.entity && !one.entity.owner
        ? `Some operations lie beneath one ${parent.thing.name}, which only some may read`
        : undefined;
    return decide(one, reasons.get(one) ?? inherited, survey).map((decision) => ({
      ...decision,
      key: `${decision.path[0]} of ${nameRoute(operation)}`,
      section: one.entity?.name ?? '',
      on: operation,
      isDecision: true,
    }));
  });
}

/** @param reason Why only the admin group should call it, if that is so. */
function decide(served: Served, reason: string | undefined, { app, api, scheme }: Survey): Decision[] {
  const {
    route: { operation },
    kind,
    entity,
    isOwn,
  } = served;
  const isOpen = app.isOpen(operation);
  const secure = (value: unknown, why: string): Decision[] => [{ path: ['security'], value, why }];
  if (kind === 'register' && operation === app.signUp) {
    return isOpen ? [] : secure([], `Anyone can sign up at ${nameRoute(operation)}, though the spec asks for a token.`);
  }
  if (ANONYMOUS.test(kind)) {
    const isBlanket = operation.security && app.signIn && !app.isOpen(app.signIn) && !isOpen;
    return isBlanket ? secure([], 'Getting a token takes none, though the spec asks for one.') : [];
  }

  const forAdmins: Decision[] =
    reason === undefined
      ? []
      : [{ path: ['x-groups'], value: [ADMIN_GROUP], why: `${reason}, so they need the group ${ADMIN_GROUP}.` }];
  const roles = readRoles(operation, api, app);
  if (roles) {
    const { groups, security } = roles;
    const byRole: Decision = {
      path: ['x-groups'],
      value: groups,
      why: `The spec gives some operations to the roles ${groups.join(' or ')}, which are groups here.`,
    };
    return [
      ...secure(security, 'Some scopes in the spec are roles. Any user can ask for a scope, so they are left out.'),
      ...(groups.length > 0 ? [byRole] : forAdmins),
    ];
  }
  const required = operation.security?.filter(({ length }) => length > 0) ?? [];
  if ((isOwn || kind === 'logout' || kind === 'changePassword') && isOpen && required.length > 0) {
    const value = required.map((demands) => Object.fromEntries(demands.map((one) => [one.scheme, one.scopes])));
    return secure(value, `${nameRoute(operation)} is about the caller, so its token cannot be optional.`);
  }
  if (reason !== undefined && !(operation.security && isOpen)) return forAdmins;

  const needsCaller = isOwn || (entity?.owner !== undefined && (!isRead(kind) || !entity.owner.read));
  if (!entity || !app.omitsSecurity || api.security || operation.security || !isOpen || needsCaller) return [];
  const why = `The spec has ${nameRoute(app.omitsSecurity)} but asks for a token nowhere, so the built-in operations need a sign-in.`;
  return secure([{ [scheme]: [] }], why);
}
