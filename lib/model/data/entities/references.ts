/** @module Checks and adds the fields that refer to other entities. */
import type { Diagnostics } from '../../../spec/diagnostics';
import type { DeleteRule } from '../../../store/model';
import { canIdentify } from '../infer/identity';
import type { ReferenceSetting } from '../settings/entity';
import type { Named } from '../settings/reader';
import type { Property } from '../shapes/shape';
import { fieldNamed, toValueType, type Entities, type Entity } from './entity';

/** Of two settings for one field, the later holds. */
export function addReferences(
  entity: Entity,
  settings: readonly ReferenceSetting[],
  entities: Entities,
  diagnostics: Diagnostics,
): void {
  const targets = new Map<string, Entity | undefined>();
  for (const { field, target: named } of settings) {
    const target = named ? entities.resolve(named, diagnostics) : undefined;
    if (checkReference(entity, field, target, entities, diagnostics)) targets.set(field.name, target);
  }
  for (const field of entity.fields.values()) {
    const target = targets.get(field.name);
    const isOtherOwner = field.name === entity.owner?.field && !(entity.owner.byAccount && target?.account);
    if (target && field.name !== entity.id.field && !isOtherOwner) addRelation(entity, field, target);
  }
}

/** Reports a field that does not exist or cannot refer to the target, and tells whether all is well. */
export function checkReference(
  entity: Entity,
  named: Named,
  target: Entity | undefined,
  entities: Entities,
  diagnostics: Diagnostics,
): boolean {
  const field = fieldNamed(entity, named, diagnostics);
  if (!field) return false;
  if (!target || canReferTo(field, target, entities)) return true;
  const message = `"${field.name}" cannot hold the ${target.id.type} id of ${target.name}.`;
  diagnostics.error('invalidSetting', message, named.at);
  return false;
}

export function canReferTo({ name, shape: { element } }: Property, target: Entity, entities: Entities): boolean {
  if (canIdentify(element)) return toValueType(element) === target.id.type;
  // An account is often shown by a schema of its own, with a name and a picture and no id.
  const shown = [...element.properties.keys()];
  if (target.account && shown.some((field) => target.fields.has(field)) && !entities.shownAs(element, name))
    return true;
  return element.properties.has(target.id.field) || entities.shownAs(element, name) === target;
}

export function addRelation(entity: Entity, { name, shape }: Property, target: Entity): void {
  const shows = canIdentify(shape.element) ? 'id' : 'item';
  const many = shape.type === 'array';
  let onDelete: DeleteRule = shows === 'id' && !many ? 'keep' : 'unlink';
  if (entity.fields.get(name)?.required && (!many || shape.schema.minItems)) onDelete = 'restrict';
  if (entity.parents.has(name) || (name === entity.owner?.field && target.account)) onDelete = 'cascade';
  const only = shows === 'item' && target.account && { only: [target.id.field, ...shape.element.properties.keys()] };
  entity.relations.set(name, { field: name, target: target.name, shows, many, onDelete, ...only });
}
