/** @module Turns the rules for owners and groups into proposals. What is pinned or stated is left as it is. */
import type { Entity } from '../model/data/entities/entity';
import { nameRoute, type EntitySetting, type Proposal } from './proposal';
import type { Lessons } from './propose';
import type { Route } from './read/route';
import type { Thing } from './read/things';
import type { Context } from './rules/context';
import { explainGroup, type Served } from './rules/groups';
import { ADMIN_GROUP, guessOwnership } from './rules/owners';
import type { Survey } from './survey';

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
  if (
    entity.settings.owner ||
    survey.earlier.has(key) ||
    (extension && entity.settings.declared && !survey.earlier.has(entity.name))
  )
    return undefined;
  const ownership = guessOwnership(entity, routes, context);
  // A child is private through its parent already.
  if (!ownership || (entity.owner && !entity.owner.read)) return undefined;
  const { isReadByAll, evidence } = ownership;
  const field = ownership.fields.find((name) => canOwn(entity, name));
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

function canOwn({ fields }: Entity, name: string): boolean {
  const field = fields.get(name);
  return field ? field.shape.type === 'string' : true;
}

export function proposeAccess(served: readonly Served[], unowned: ReadonlySet<string>, survey: Survey): Proposal[] {
  const { app, scheme, settled } = survey;
  return served.flatMap((one): Proposal[] => {
    const { operation } = one.route;
    if (settled.has(operation)) return [];
    const base = { section: one.entity.name, on: operation, isDecision: true };
    const reason = explainGroup(one, app, unowned.has(one.entity.name));
    const isDeclaredOpen = operation.security !== undefined && app.isOpen(operation);
    if (reason !== undefined && !isDeclaredOpen) {
      const why = `${reason}, so they need the group ${ADMIN_GROUP}.`;
      return [{ ...base, key: `x-groups of ${nameRoute(operation)}`, path: ['x-groups'], value: [ADMIN_GROUP], why }];
    }
    const isPrivate = one.entity.owner !== undefined && (one.writes || !one.entity.owner.read);
    if (!app.signIn || app.declaresSecurity || operation.security || !app.isOpen(operation) || isPrivate || one.isOwn)
      return [];
    const why = `The spec has ${nameRoute(app.signIn)} but asks for a token nowhere, so the built-in operations need a sign-in.`;
    return [
      { ...base, key: `security of ${nameRoute(operation)}`, path: ['security'], value: [{ [scheme]: [] }], why },
    ];
  });
}
