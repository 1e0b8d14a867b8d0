/** @module What a schema shows of an entity, checked against what the store can give. */
import type { View, ViewField } from '../../../runtime/built-ins/types';
import { isStored, type Entities, type Entity } from '../entities/entity';
import { MAX_VIEW_DEPTH, findFallback, fits } from '../shapes/fit';
import { isRecord, isWritable, type Property, type Shape } from '../shapes/shape';
import { refuse, unlessRefused } from './refusal';
import type { JoinField } from '../../../store/model';
import { findSecret } from '../conventions/fields';
import { isCredential, isPassword } from '../accounts/names';

/** How many levels of related items are shown, where the schema leaves them optional and where it requires them. */
const LEVELS = { optional: 2, required: 5 };

export function isOpen({ schema }: Shape): boolean {
  return Boolean(schema.additionalProperties || schema.patternProperties);
}

/** The view of a plain value, or nothing if it passes whole. */
export function valueView({ element }: Shape, way: 'sent' | 'shown', depth = 1): View | undefined {
  if (!isRecord(element) || depth > MAX_VIEW_DEPTH) return undefined;
  const isLeftOut = ({ shape: { schema } }: Property): boolean =>
    Boolean(way === 'sent' ? schema.readOnly : schema.writeOnly);
  const properties = [...element.properties.values()];
  return {
    fields: properties
      .filter((property) => !isLeftOut(property))
      .map((property) => ({
        ...(way === 'sent' ? { name: property.name, nullable: true } : shownField(property)),
        view: valueView(property.shape, way, depth + 1),
      })),
    allBut: isOpen(element) ? properties.filter(isLeftOut).map(({ name }) => name) : undefined,
  };
}

/** What counts of an item that a request embeds: its id and its name, unless the mention may create it. */
export function referenceView({ element }: Shape, { id, createOnMention, nameField }: Entity): View {
  const writable = [...element.properties.values()].filter(isWritable).map(({ name }) => name);
  const described = writable.filter((name) => createOnMention || name === nameField);
  return { fields: [...new Set([id.field, ...described])].map((name) => ({ name })) };
}

export function entityView(entity: Entity, shape: Shape, entities: Entities): JoinedView {
  return planView(entity, shape, entities, []);
}

interface JoinedView {
  readonly view: View;
  /** The fields of the view that other items fill. Nothing else is read. */
  readonly joins?: readonly JoinField[];
}

/** `trail` holds the entities that this one is shown within, outermost first. */
function planView(entity: Entity, shape: Shape, entities: Entities, trail: readonly Entity[]): JoinedView {
  const fields: ViewField[] = [];
  const joins: JoinField[] = [];
  for (const property of shape.properties.values()) {
    const { name, required } = property;
    const stored = entity.fields.get(name);
    if (entity.account && !stored && !entity.joins.has(name) && isCredential(property, entity.account.roles)) {
      const isNeeded =
        required && !isPassword(property) && !property.shape.schema.writeOnly && !property.shape.nullable;
      if (isNeeded) refuse(`Its response requires "${name}", which only the caller's own ${entity.name} can show.`);
      continue;
    }
    // A secret of a related item is never what a response is for.
    const isRelated = entity.relations.has(name) || entity.joins.has(name) || entity.collections.has(name);
    const isSecret = trail.length > 0 && !isRelated && findSecret([property]) !== undefined;
    if (property.shape.schema.writeOnly || stored?.shape.schema.writeOnly || (isSecret && !required)) {
      if (required && !property.shape.schema.writeOnly) refuse(`Its response requires "${name}", which is write-only.`);
      continue;
    }
    const field = shownField(property);
    const join = entity.joins.get(name);
    const relation = entity.relations.get(name);
    const other =
      join?.entity ??
      entity.collections.get(name)?.source ??
      (relation?.shows === 'item' ? relation.target : undefined);

    // The store stops joining where it comes back to an entity that it has passed, and built-ins join one level.
    const isOutOfReach =
      other !== undefined &&
      trail.length > 0 &&
      (join !== undefined || trail.includes(entity) || trail.length >= LEVELS[required ? 'required' : 'optional']);
    const source = join ? entity.fields.get(join.from) : stored;
    const isStamp = entity.stamps.some((stamp) => stamp.field === name);
    const isCertain =
      source?.required || isStamp || (stored && !isStored(entity, name)) || field.fallback !== undefined;
    if (required && (isOutOfReach || !isCertain))
      refuse(`Its response requires "${name}", which stored items of ${entity.name} may lack.`);
    if (isOutOfReach) continue;

    if (other === undefined) {
      if (stored && !isStamp && stored.shape !== property.shape && !fits(stored.shape, property.shape)) {
        refuse(`"${name}" in its response is not what ${entity.name} stores there.`);
      }
      fields.push({ ...field, view: valueView(property.shape, 'shown') });
      if (entity.virtual.has(name)) joins.push({ field: name });
    } else {
      const { element } = property.shape;
      if (!isRecord(element)) refuse(`"${name}" in its response does not show ${other} as an object.`);
      const show = (): JoinedView => planView(entities.get(other), element, entities, [...trail, entity]);
      // Deep inside, an optional field that cannot be shown in full is left out, as one beyond a cycle is.
      const inner = trail.length > 0 && !required ? unlessRefused(show) : show();
      if (!inner) continue;
      fields.push({ ...field, view: inner.view });
      joins.push({ field: name, from: join?.from, select: inner.joins });
    }
  }
  const hidden = [...entity.fields.keys()].filter((name) => !fields.some((field) => field.name === name));
  return { view: { fields, allBut: isOpen(shape) ? hidden : undefined }, joins: joins.length > 0 ? joins : undefined };
}

function shownField(property: Property): ViewField {
  const { name, shape, required } = property;
  return { name, nullable: shape.nullable || undefined, fallback: required ? findFallback(property) : undefined };
}
