/** @module Rules for who may call an operation, where the spec lets in more callers than it seems to mean. */
import { namesAPrivilege } from '../../model/data/accounts/names';
import { idStem, noun, plain, words } from '../../model/data/conventions/names';
import { isEverSent, type Entities, type Entity } from '../../model/data/entities/entity';
import { findExtension } from '../../model/data/infer/discover';
import type { Plan } from '../../model/plan';
import { nameRoute } from '../proposal';
import { isAboutCaller } from '../read/account';
import { isForAdmins, isStaffStep, type App } from '../read/app';
import type { Route } from '../read/route';
import { GUARDED_THING, PERSONAL_DATA, USER_THING } from '../vocabulary';
import type { Guess } from './context';

/** An operation that a built-in serves, or would. */
export interface Served {
  readonly route: Route;
  readonly kind: string;
  /** Absent for a constant, and for a call to the pool. */
  readonly entity?: Entity;
  /** Whether it names no item or member but the caller. */
  readonly isOwn: boolean;
  /** The field of the account that says which organization a user is of. */
  readonly tenant?: string;
}

export function listServed(
  routes: readonly Route[],
  plan: Plan,
  guesses: ReadonlyMap<Route, Guess>,
  entities: Entities,
): Served[] {
  const tenant = [...(entities.account?.fields.keys() ?? [])].find((name) =>
    /^(organi[sz]ation|org|tenant|company|workspace)$/.test(idStem(name) ?? ''),
  );
  return routes.flatMap((route, at) => {
    const planned = plan.operations[at];
    const action =
      guesses.get(route)?.action ?? (planned?.servedBy === 'built-in' ? planned.inference.settings : undefined);
    if (!action) return [];
    const isOwn = [action.member, action.item].includes('$caller');
    return [{ route, kind: action.kind, entity: entities.named(action.entity ?? ''), isOwn, tenant }];
  });
}

export function isRead(kind: string): boolean {
  return /^(read|list|count|members)$/.test(kind);
}

/**
 * Why only the admin group should call it, if that is so.
 * @param isUnowned Whether its items look personal, though they could not be given an owner.
 */
export function explainGroup(
  served: Served,
  app: App,
  routes: readonly Route[],
  isUnowned: boolean,
): string | undefined {
  const { route, kind, entity, isOwn, tenant } = served;
  if (kind === 'register' && route.operation !== app.signUp) return 'Some operations make an account for someone else';
  if (!entity) return undefined;
  if (isForAdmins(route)) return `Some operations on ${entity.name} are marked as for administrators`;
  if (isOwn) return undefined;
  const hasUsers = app.signIn !== undefined || app.signUp !== undefined || !app.isOpen(route.operation);
  if (entity.account ? !isForEveryUser(served, entity, app, routes) : hasUsers && USER_THING.test(noun(entity.name))) {
    return `Some operations reach every ${entity.name}, and not only the caller`;
  }
  if (hasUsers && kind === 'patch' && isStaffStep(route))
    return `Some changes to ${entity.name} sound like the staff's to make`;
  if (tenant && (entity.fields.has(tenant) || noun(entity.name).endsWith(idStem(tenant) ?? tenant)) && !entity.owner) {
    return `Each user has an "${tenant}", but operations on ${entity.name} reach those of all`;
  }
  if (isUnowned)
    return `Operations on ${entity.name} reach items that look personal but cannot be given an owner${entity.pinned ? ' (while nothing is stored, delete the layout file to get one)' : ''}`;
  const isPublic = app.declaresSecurity && app.isOpen(route.operation);
  if (!app.signUp || entity.owner || isPublic || findExtension(entity)?.value === true) return undefined;
  const anyone = `Anyone can sign up at ${nameRoute(app.signUp)}`;
  const personal = [...entity.fields.keys()].find(
    (name) => PERSONAL_DATA.test(plain(name)) && isEverSent(entity, name),
  );
  if (personal) return `${anyone}, and operations on ${entity.name} reach the "${personal}" of each`;
  if (words(entity.name).some((word) => GUARDED_THING.test(noun(word))))
    return `${anyone}, and operations on ${entity.name} reach every one`;
  return isRead(kind) || app.marksAdmins ? undefined : `${anyone}, and writes reach every ${entity.name}`;
}

/** A profile with nothing personal in it, or a user's only way to their own account. */
function isForEveryUser({ route, kind }: Served, account: Entity, app: App, routes: readonly Route[]): boolean {
  if (!app.signUp) return false;
  if (isRead(kind) && isProfile(route)) return true;
  const hasOwnPath = routes.some(
    (other) => isAboutCaller(other) && (other.operation.method === 'GET') === isRead(kind),
  );
  const setsPrivilege = [...(route.sent?.properties.keys() ?? [])].some(namesAPrivilege);
  if (hasOwnPath || setsPrivilege) return false;
  return kind === 'read' ? !account.owner?.read : !isRead(kind);
}

export function isProfile({ answer: { view } }: Route): boolean {
  return view !== undefined && ![...view.properties.keys()].some((name) => PERSONAL_DATA.test(plain(name)));
}
