/** @module Makes entities private: those whose settings say so, and their descendants. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { namesAnOwner } from '../conventions/fields';
import { byText } from '../conventions/names';
import { innermost } from '../endpoint';
import { findLink, listSteps } from '../infer/links';
import { fieldNamed, freeName, hiddenField, isEverSent, type Entities, type Entity } from './entity';
import type { OwnerModel } from '../../../store/model';
import { findShownOwner, isOwnedByAccount } from '../accounts/owners';

export function assignOwners(entities: Entities, diagnostics: Diagnostics): void {
  for (const entity of entities.all) (entity.account ? applyHolder : applyStatedOwner)(entity, entities, diagnostics);

  const holders = new Map(entities.all.map((entity) => [entity, listHolders(entity, entities)]));
  for (let changed = true; changed;) {
    changed = false;
    for (const [entity, above] of holders) {
      const inherited = entity.owner ? undefined : chooseOwner(above);
      if (!inherited) continue;
      inheritOwner(entity, inherited, above, entities);
      changed = true;
    }
  }
}

/** A private parent goes before one that all may read. */
function chooseOwner(holders: readonly Entity[]): OwnerModel | undefined {
  const owners = holders.flatMap(({ owner }) => owner ?? []);
  return owners.find(({ read }) => !read) ?? owners[0];
}

function inheritOwner(entity: Entity, owner: OwnerModel, holders: readonly Entity[], entities: Entities): void {
  const { groups, read, byAccount } = owner;
  const { pinned, fields } = entity;
  const { account } = entities;
  // What lies directly beneath an account is its holder's, and the link says whose.
  const link = owner === account?.owner ? [...entity.parents].find(([, parent]) => parent === account)?.[0] : undefined;
  if (link !== undefined) return setOwner(entity, { field: link, groups, read, byAccount }, entities);

  let field = pinned?.owner ?? (owner === account?.owner ? 'ownerId' : owner.field);
  const type = (byAccount && account?.id.type) || 'string';
  while (!canHoldOwner(entity, field, type)) field = `_${field}`;
  // A field that requests set is the child's own, such as the user whom a membership is for.
  const isOwn = fields.has(field) && (isEverSent(entity, field) || entity.parents.has(field));
  const steps = entity.resources.flatMap(({ segments }) => listSteps(segments, entities));
  const shared = steps.filter(({ parent }) => parent?.owner?.read && holders.includes(parent));
  const through = [...new Set(shared.flatMap((step) => findLink(entity, step, entities)?.name ?? []))];
  const inheritedAs = isOwn ? field : pinned?.ownerKey;
  setOwner(
    entity,
    {
      field: isOwn ? freeName(fields, field) : field,
      groups,
      inheritedAs,
      read,
      byAccount,
      through: through.length > 0 ? through : undefined,
    },
    entities,
  );
}

function applyStatedOwner(entity: Entity, entities: Entities, diagnostics: Diagnostics): void {
  const { owner } = entity.settings;
  if (!owner) return;
  const { name, at } = owner.field;
  // The owner need not be shown in any schema. The usual names tell such a field from a mistyped one.
  const isHidden =
    name === entity.pinned?.owner ||
    findShownOwner(entity, name, entities) !== undefined ||
    (namesAnOwner(name) && ![...entity.fields.keys()].some(namesAnOwner));
  if (!isHidden && !fieldNamed(entity, owner.field, diagnostics)) return;
  if (isOwnedByAccount(entity, name, entities))
    return setOwner(entity, { ...owner, field: name, byAccount: true }, entities);
  if (canHoldOwner(entity, name)) return setOwner(entity, { ...owner, field: name }, entities);
  const other = entities.account ? `the id of one ${entities.account.name}` : 'an entity with account: true';
  diagnostics.error(
    'invalidSetting',
    `"${name}" cannot hold the owner: that takes a string other than the id, or ${other}.`,
    at,
  );
}

/** An account is owned through its own id. Others may read it, unless `owner` names that id and says otherwise. */
function applyHolder(entity: Entity, _: Entities, diagnostics: Diagnostics): void {
  const { field } = entity.id;
  const { owner } = entity.settings;
  entity.owner = {
    field,
    byAccount: true,
    groups: owner?.groups.toSorted(byText) ?? [],
    read: owner ? owner.read : 'all',
  };
  if (!owner || owner.field.name === field) return;
  diagnostics.error(
    'invalidSetting',
    `An account is its holder's own, so the owner of ${entity.name} must be "${field}".`,
    owner.field.at,
  );
}

function canHoldOwner({ fields, id }: Entity, name: string, type = 'string'): boolean {
  const field = fields.get(name);
  return !field || (field.shape.type === type && name !== id.field);
}

function setOwner(entity: Entity, owner: OwnerModel, entities: Entities): void {
  const { field, groups } = owner;
  entity.owner = { ...owner, groups: groups.toSorted(byText) };
  const type = (owner.byAccount && entities.account?.id.type) || 'string';
  const declared = entity.fields.get(field) ?? hiddenField(field, { type: [type] }, true, entities.shapeOf);
  entity.fields.set(field, { ...declared, required: true });
}

/** Its parents, and each entity that it cannot be without and that some path shows it beneath. */
function listHolders(entity: Entity, entities: Entities): Entity[] {
  const steps = entity.resources.flatMap(({ segments }) => innermost(listSteps(segments, entities)));
  const shownBeneath = steps.filter((step) => findLink(entity, step, entities)?.required).map(({ parent }) => parent);
  return [...entity.parents.values(), ...shownBeneath].flatMap((parent) => parent ?? []);
}
