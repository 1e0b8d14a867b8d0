/** @module Checks that a create leaves a new item lacking nothing. */
import { isEverSent, isStored, isSupplied, type Entity } from '../entities/entity';
import { isAlwaysSent } from '../shapes/fit';
import { isWritable, type Property, type Shape } from '../shapes/shape';

import { refuse } from './refusal';

/**
 * Returns the optional fields that no request ever sets.
 * @param fixed The fields that the path or the store fills.
 */
export function checkSupplied(entity: Entity, sent: Shape, fixed: ReadonlySet<string>): Property[] {
  const isOffered = (name: string): boolean =>
    [...sent.properties.values()].some((one) => one.name === name && isWritable(one));
  const { field: id, assign } = entity.id;
  if (assign === 'never' && !isOffered(id) && !fixed.has(id) && !isSupplied(entity, id))
    refuse(
      `Nothing supplies "${id}", and a counter or UUID would not fit it. Set it in beforeWrite, in the entity module ${entity.name}.`,
    );

  const open = unsupplied(entity, sent).filter(({ name }) => !fixed.has(name));
  const lacking = open.find(({ required }) => required);
  if (lacking && isOffered(lacking.name)) {
    refuse(
      `"${lacking.name}" is required of ${entity.name} but optional in its body. Require it, or give it a default.`,
    );
  }
  if (lacking)
    refuse(
      `Nothing supplies "${lacking.name}", which is required of ${entity.name}. If it always starts the same, give it a default. Otherwise give it "initial" or "stamp" in x-entity.fields, or set it in beforeWrite, in the entity module ${entity.name}.`,
    );

  return open.filter(({ name }) => !isEverSent(entity, name) && !entity.parents.has(name));
}

/** The fields, other than the id, that an item made from this view may be without. */
export function unsupplied(entity: Entity, sent: Shape): Property[] {
  return [...entity.fields.values()].filter(({ name, shape }) => {
    const property = sent.properties.get(name);
    const isKept =
      name === entity.id.field ||
      entity.stamps.some(({ field }) => field === name) ||
      !isStored(entity, name) ||
      isSupplied(entity, name);
    const hasDefault = (shape.schema.default ?? null) !== null;
    return !isKept && !hasDefault && !(property && isAlwaysSent(property));
  });
}
