/** @module Rules for who may call an operation, where the spec lets in more callers than it seems to mean. */
import { noun, plain } from '../../model/data/conventions/names';
import { isEverSent, type Entity } from '../../model/data/entities/entity';
import { findExtension } from '../../model/data/infer/discover';
import { nameRoute } from '../proposal';
import { isForAdmins, type App } from '../read/app';
import type { Route } from '../read/route';
import { PERSONAL_DATA, USER_THING } from '../vocabulary';

/** An operation that a built-in serves, or would. */
export interface Served {
  readonly route: Route;
  readonly entity: Entity;
  readonly writes: boolean;
  /** Whether it acts only on what is the caller's. */
  readonly isOwn: boolean;
}

/**
 * Why only the admin group should call it, if that is so.
 * @param isUnowned Whether its items look personal, though they could not be given an owner.
 */
export function explainGroup(
  { route, entity, writes, isOwn }: Served,
  app: App,
  isUnowned: boolean,
): string | undefined {
  if (isForAdmins(route)) return `Some operations on ${entity.name} are marked as for administrators`;
  if (isOwn) return undefined;
  const hasUsers = app.signIn !== undefined || app.signUp !== undefined || !app.isOpen(route.operation);
  if (hasUsers && USER_THING.test(noun(entity.name)))
    return `Some operations reach every ${entity.name}, and not only the caller`;
  if (isUnowned) return `Operations on ${entity.name} reach items that look personal but cannot be given an owner`;
  const isPublic = app.declaresSecurity && app.isOpen(route.operation);
  if (!app.signUp || entity.owner || isPublic || findExtension(entity)?.value === true) return undefined;
  const anyone = `Anyone can sign up at ${nameRoute(app.signUp)}`;
  const personal = [...entity.fields.keys()].find(
    (name) => PERSONAL_DATA.test(plain(name)) && isEverSent(entity, name),
  );
  if (personal && route.operation.security?.length !== 0)
    return `${anyone}, and operations on ${entity.name} reach the "${personal}" of each`;
  return writes ? `${anyone}, and writes reach every ${entity.name}` : undefined;
}
