/** @module Checks that a create leaves a new item lacking nothing. */
import { isEverSent, type Entity } from '../entities/entity';
import { isAlwaysSent } from '../shapes/fit';
import { isWritable, type Property, type Shape } from '../shapes/shape';
import type { Intent } from './intent';
import { refuse } from './refusal';

/** One or two optional fields that nothing fills are a detail. More, and filling them is the operation's real job. */
const MOST_UNFILLED = 2;

/** `fixed` holds the fields that the path or the store fills. */
export function checkSupplied({ entity, stated }: Intent, sent: Shape, fixed: ReadonlySet<string>): void {
  const isOffered = (name: string): boolean => sent.properties.has(name) && isWritable(sent.properties.get(name)!);
  const { field: id, assign } = entity.id;
  if (assign === 'never' && !isOffered(id) && !fixed.has(id))
    refuse(`Nothing supplies "${id}", and a counter or UUID would not fit it.`);

  const open = unsupplied(entity, sent).filter(({ name }) => !fixed.has(name));
  const unfilled = open.filter(({ name }) => !isEverSent(entity, name) && !entity.parents.has(name));
  // An empty array would be valid here, but one that no request ever fills is computed.
  const isComputed = ({ name, shape }: Property): boolean =>
    shape.type === 'array' && !entity.relations.has(name) && entity.main.properties.get(name)?.required === true;
  const lacking = open.find(({ required }) => required) ?? (stated ? undefined : unfilled.find(isComputed));
  if (lacking && isOffered(lacking.name)) {
    refuse(
      `"${lacking.name}" is required of ${entity.name} but optional in its body. Require it, or give it a default.`,
    );
  }
  if (lacking)
    refuse(
      `Nothing supplies "${lacking.name}", which is required of ${entity.name}. If it always starts the same, give it a default.`,
    );

  const shown = unfilled.filter(({ name, shape }) => !shape.nullable && entity.main.properties.has(name));
  if (shown.length > MOST_UNFILLED && !stated) {
    const names = shown.map(({ name }) => `"${name}"`).sort();
    refuse(
      `No request sets ${names.slice(0, 3).join(', ')}${names.length > 3 ? ' and more' : ''}, so it seems to work them out.`,
    );
  }
}

/** The fields, other than the id, that an item made from this view may be without. */
export function unsupplied(entity: Entity, sent: Shape): Property[] {
  return [...entity.fields.values()].filter(({ name, shape }) => {
    const property = sent.properties.get(name);
    const isKept =
      name === entity.id.field || entity.stamps.some(({ field }) => field === name) || entity.collections.has(name);
    const hasDefault = (shape.schema.default ?? null) !== null;
    return !isKept && !hasDefault && !(property && isAlwaysSent(property));
  });
}
