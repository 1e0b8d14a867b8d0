/** @module Checks that each field of a request body has a known meaning, and that a new item lacks nothing. */
import type { Input, Locator, Scope, ViewField } from '../../../runtime/built-ins/types';
import type { Endpoint } from '../endpoint';
import type { Entities, Entity } from '../entities/entity';
import { fits, isAlwaysSent } from '../shapes/fit';
import { isWritable, type Property, type Shape } from '../shapes/shape';
import type { Intent } from './intent';
import { refuse } from './refusal';
import { isOpen, valueView } from './view';

export interface InputPlan {
  readonly input: Input;
  readonly keepsReadOnly: readonly string[];
}

export function inputOf(
  endpoint: Endpoint,
  { kind, entity, stated }: Intent,
  { scopes, item }: { readonly scopes: readonly Scope[]; readonly item: Locator },
  entities: Entities,
): InputPlan {
  const { item: shape, path } = bodyOf(endpoint, entities);
  const isCreate = kind === 'create';
  const direct = scopes.slice(
    Math.max(
      0,
      scopes.findLastIndex(({ parent }) => parent),
    ),
  );
  // What the path or the store decides is not the body's to change.
  const fixed = new Set([
    ...direct.map(({ field }) => field),
    ...scopes.flatMap(({ repeatedIn }) => repeatedIn ?? []),
    ...entity.stamps.filter(({ on }) => isCreate || on === 'create').map(({ field }) => field),
    ...(entity.owner ? [entity.owner.field] : []),
    ...(isCreate
      ? []
      : [entity.id.field, item.field, ...[...entity.keys].flatMap(([key, compound]) => (compound ? key : []))]),
  ]);

  const fields: ViewField[] = [];
  const keepsReadOnly = new Set(!isCreate && item.parameter === undefined ? [item.field] : []);
  for (const property of shape.properties.values()) {
    const { name } = property;
    if (fixed.has(name) || entity.joins.has(name)) continue;
    if (entity.stamps.some(({ field }) => field === name)) keepsReadOnly.add(name);
    else if (!isWritable(property)) continue;
    if (entity.collections.has(name)) {
      if (isCreate && property.required) refuse(`Its body has "${name}", whose items are created on their own.`);
      continue;
    }
    checkMeaning(entity, property, stated !== undefined);
    const relation = entity.relations.get(name);
    const target = relation?.shows === 'item' ? entities.named(relation.target)! : undefined;
    if (target) keepsReadOnly.add(checkReference(property, target));
    else checkFit(entity, property, kind === 'patch');
    fields.push({ name, nullable: true, view: valueView(property.shape, 'sent', target?.id.field) });
  }
  if (fields.length === 0) refuse(`Its body sets no field of ${entity.name}.`);
  if (isCreate) checkSupplied(entity, shape, fixed, item);

  const carried = new Set(fields.map(({ name }) => name));
  const others = [...entity.fields.keys(), ...entity.joins.keys()].filter((name) => !carried.has(name));
  const isHeld = ({ name, required }: Property): boolean =>
    required || (!isCreate && entity.parents.has(name) && isAlwaysNested(entity));
  return {
    input: {
      wrapper: path[0],
      view: { fields, allBut: isOpen(shape) && isOpen(entity.main) ? others : undefined },
      derived: [...entity.collections.keys()].filter((name) => shape.properties.has(name)),
      required: [...entity.fields.values()]
        .filter((field) => isHeld(field) && carried.has(field.name) && field.name !== entity.id.field)
        .map(({ name }) => name),
    },
    keepsReadOnly: [...keepsReadOnly].sort(),
  };
}

function isAlwaysNested({ homes }: Entity): boolean {
  return homes.every(({ segments }) => segments.some(({ parameter }) => parameter));
}

function bodyOf({ operation, sent, requestBody }: Endpoint, entities: Entities): NonNullable<Endpoint['sent']> {
  if (!operation.body) refuse('It has no body to store.');
  if (!requestBody) refuse(`Its body is ${operation.body.content[0]!.mediaType}, not JSON or a form.`);
  if (!sent)
    refuse(
      requestBody.type === 'array'
        ? 'Its body is an array, not one item.'
        : 'Its body is not one object with known properties.',
    );
  const fieldsOf = (shape: Shape): string => [...shape.properties.keys()].sort().join();
  for (const { kind, mediaType, schema } of operation.body.content) {
    const isDecoded = kind === 'json' || kind === 'form' || kind === 'multipart';
    if (isDecoded && fieldsOf(entities.shapeOf(schema)) !== fieldsOf(requestBody))
      refuse(`Its ${mediaType} body differs from its others.`);
  }
  const beside = [...requestBody.properties.keys()].find((name) => sent.path.length > 0 && name !== sent.path[0]);
  if (beside !== undefined) refuse(`"${beside}" in its body has no known meaning.`);
  return sent;
}

/** A field that is sent but never shown, such as a coupon code, is an instruction rather than data. */
function checkMeaning(entity: Entity, { name, shape }: Property, isStated: boolean): void {
  if (shape.element.schema.format === 'binary') refuse(`"${name}" in its body is a file.`);
  const isShown = entity.views.some((view) => view.properties.has(name));
  const isKept = isStated || shape.schema.writeOnly || entity.relations.has(name) || entity.parents.has(name);
  if (!entity.fields.has(name) || !(isShown || isKept)) {
    refuse(`"${name}" in its body is in no response of ${entity.name}, so its meaning is not known.`);
  }
}

/** Returns the name of the id that must get through. */
function checkReference({ name, shape }: Property, target: Entity): string {
  const { properties } = shape.element;
  const nameField = target.createdOnMention?.nameField;
  if (!properties.has(target.id.field) && !(nameField !== undefined && properties.has(nameField))) {
    refuse(`"${name}" in its body has no "${target.id.field}" to say which ${target.name} is meant.`);
  }
  const lacking = [...target.fields.values()].find(
    (field) => field.required && field.name !== target.id.field && !isSupplied(target, shape.element, field),
  );
  if (target.createdOnMention && lacking)
    refuse(`"${name}" in its body could create a ${target.name} without "${lacking.name}".`);
  return target.id.field;
}

function checkFit(entity: Entity, { name, shape }: Property, isPartial: boolean): void {
  for (const view of entity.views) {
    const shown = view.properties.get(name)?.shape;
    if (!shown || fits(shape, shown) || (isPartial && shape.type === 'object' && shown.type === 'object')) continue;
    refuse(`"${name}" in its body allows values that responses of ${entity.name} do not.`);
  }
}

function checkSupplied(entity: Entity, sent: Shape, fixed: ReadonlySet<string>, item: Locator): void {
  for (const field of entity.fields.values()) {
    const { name, required, shape } = field;
    const property = sent.properties.get(name);
    const isOffered = property !== undefined && isWritable(property);
    if (name === entity.id.field) {
      if (entity.id.assign === 'never' && !isOffered)
        refuse(`Nothing supplies "${name}", and a counter or UUID would not fit it.`);
    } else if (fixed.has(name) || name === item.compound || entity.collections.has(name)) continue;
    else if (required && !isSupplied(entity, sent, field)) {
      refuse(
        isOffered
          ? `"${name}" is required of a ${entity.name} but optional in its body. Require it, or give it a default.`
          : `Nothing supplies "${name}", which is required of a ${entity.name}.`,
      );
    } else if (
      shape.type === 'array' &&
      entity.main.properties.get(name)?.required &&
      !entity.inputs.some((input) => input.properties.has(name) && isWritable(input.properties.get(name)!)) &&
      !entity.relations.has(name) &&
      shape.schema.default === undefined
    ) {
      refuse(`Nothing supplies "${name}", which is required of a ${entity.name}.`);
    }
  }
}

function isSupplied(entity: Entity, sent: Shape, { name, shape }: Property): boolean {
  const property = sent.properties.get(name);
  if (property && isAlwaysSent(property)) return true;
  return (
    shape.schema.default !== undefined ||
    entity.stamps.some(({ field }) => field === name) ||
    entity.collections.has(name)
  );
}
