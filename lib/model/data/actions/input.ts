/** @module Checks that each field of a request body has a known meaning, and says which of them are written. */
import type { Assignment, Bounds, Input, Locator, ViewField } from '../../../runtime/built-ins/types';
import { innermost, type Endpoint } from '../endpoint';
import type { Entities, Entity } from '../entities/entity';
import type { ActionDetails, UnsetField } from '../types';
import { fits, isNarrowerEnum, tighterBounds } from '../shapes/fit';

import type { Payload } from '../shapes/payload';
import { isWritable, type Property, type Shape } from '../shapes/shape';
import type { ActionRequest } from './planner';
import { refuse } from './refusal';
import { checkSupplied, unsupplied } from './supply';
import { isOpen, referenceView, valueView } from './view';
import { findSecret } from '../conventions/fields';

export type WriteMode = 'create' | 'replace' | 'merge';

export interface InputPlan extends Partial<ActionDetails> {
  readonly input: Input;
}

export function planInput(
  request: ActionRequest,
  item: Locator,
  mode: WriteMode,
  set: readonly Assignment[] = [],
): InputPlan {
  const { endpoint, entity, entities, supplied = [] } = request;
  const others = set.length + supplied.length;
  // A transition needs no body.
  const optional = others > 0 && mode !== 'replace' && !endpoint.operation.body?.required;
  const isBare =
    others > 0 &&
    (endpoint.requestBody
      ? endpoint.requestBody.type !== 'array' && endpoint.requestBody.properties.size === 0
      : optional && !endpoint.operation.body);
  const { item: shape, path } = isBare ? { item: entities.shapeOf({}), path: [] } : checkBody(endpoint, entities);
  const isCreate = mode === 'create';
  const fixed = fixedFields(request, item, isCreate);
  const isOptional = (key: string): boolean => request.parameters.some((one) => one.key === key && !one.required);
  for (const { field, parameter } of set) if (!parameter || !isOptional(parameter.key)) fixed.add(field);
  const decimals: NonNullable<Input['decimals']>[number][] = [];

  const written: Property[] = [];
  const fields: ViewField[] = [];
  const keepsReadOnly = new Set(!isCreate && item.parameter === undefined && !item.isCaller ? [item.field] : []);
  for (const property of shape.properties.values()) {
    const { name } = property;
    if (fixed.has(name) || entity.joins.has(name) || entity.virtual.has(name)) continue;
    if (entity.stamps.some(({ field }) => field === name)) keepsReadOnly.add(name);
    else if (!isWritable(property)) continue;
    if (entity.collections.has(name)) {
      if (isCreate && property.required) refuse(`Its body has "${name}", whose items are created on their own.`);
      continue;
    }
    checkStorable(entity, property);
    written.push(property);
    const relation = entity.relations.get(name);
    const target = relation?.shows === 'item' ? entities.get(relation.target) : undefined;
    if (target) {
      checkReference(property, target);
      keepsReadOnly.add(target.id.field);
    } else decimals.push(...checkFit(request, property, mode === 'merge'));
    fields.push({
      name,
      nullable: true,
      view: target ? referenceView(property.shape, target) : valueView(property.shape, 'sent'),
    });
  }
  if (fields.length + others === 0) refuse(`Its body sets no field of ${entity.name}.`);
  const unfilled = isCreate ? checkSupplied(entity, shape, fixed) : [];

  const carried = new Set(fields.map(({ name }) => name));
  const uncarried = [...entity.fields.keys(), ...entity.joins.keys()].filter((name) => !carried.has(name));
  return {
    input: {
      wrapper: path[0],
      view: { fields, allBut: isOpen(shape) && isOpen(entity.main) ? uncarried : undefined },
      derived: [...entity.collections.keys()].filter((name) => shape.properties.has(name)),
      required: [...carried].filter((name) => entity.fields.get(name)?.required && name !== entity.id.field),
      bounds: written.flatMap((property) => listBounds(entity, property)),
      optional: optional || undefined,
      decimals: decimals.length > 0 ? decimals : undefined,
    },
    keepsReadOnly: [...keepsReadOnly].sort(),
    written: written.map(({ name }) => name),
    unfilled: unfilled.map(({ name }) => name),
    secret: findSecret(written.filter(({ name }) => !entity.relations.has(name))),
    unsetFields: listUnsetFields(entity, shape, isCreate, entities).map((one) => ({
      ...one,
      path: [...path, ...one.path],
    })),
  };
}

/** Where a typed client sends 0, an empty text or the like for a value that it does not have. */
function listUnsetFields(entity: Entity, body: Shape, isCreate: boolean, entities: Entities): UnsetField[] {
  return [...body.properties.keys()].flatMap((name): UnsetField[] => {
    if (entity.stamps.some(({ field }) => field === name)) return [{ path: [name], kind: 'stamp' }];
    if (name === entity.id.field) return isCreate && entity.id.assign === 'never' ? [] : [{ path: [name], kind: 'id' }];
    const relation = entity.relations.get(name);
    if (relation?.shows !== 'item')
      return relation && !entity.fields.get(name)?.required ? [{ path: [name], kind: 'id' }] : [];
    const { id, stamps } = entities.get(relation.target);
    const inner = stamps.map(({ field }): UnsetField => ({ path: [name, field], kind: 'stamp' }));
    return id.assign === 'never' ? inner : [{ path: [name, id.field], kind: 'id' }, ...inner];
  });
}

/** What the path or the store decides, and so is not the body's to set. */
function fixedFields({ entity, parents, supplied = [] }: ActionRequest, item: Locator, isCreate: boolean): Set<string> {
  const compounds = [...entity.keys].flatMap(([key, compound]) => (compound ? [isCreate ? compound : key] : []));
  return new Set([
    ...innermost(parents).map(({ field }) => field),
    ...parents.flatMap(({ repeatedIn }) => repeatedIn ?? []),
    ...entity.stamps.filter(({ on }) => isCreate || on === 'create').map(({ field }) => field),
    ...supplied,
    ...(entity.owner && !entity.account ? [entity.owner.field] : []),
    ...compounds,
    ...(isCreate ? [] : [entity.id.field]),
    ...(isCreate && item.parameter === undefined ? [] : [item.field]),
    // A compound key holds the parent's id, and a child is private through its parent, so neither can move.
    ...(!isCreate && (compounds.length > 0 || entity.owner?.groups.length) ? entity.parents.keys() : []),
  ]);
}

function checkBody({ operation, sent, requestBody }: Endpoint, entities: Entities): Payload {
  if (!operation.body) refuse('It has no body to store.');
  if (!requestBody) refuse(`Its body is ${operation.body.content[0]!.mediaType}, not JSON or a form.`);
  if (requestBody.type === 'array') refuse('Its body is an array, not one item.');
  if (!sent) refuse('Its body is not one object with known properties.');

  const fieldsOf = (shape: Shape): string => [...shape.properties.keys()].sort().join();
  const different = operation.body.content
    .filter(({ kind }) => kind === 'json' || kind === 'form' || kind === 'multipart')
    .find(({ schema }) => fieldsOf(entities.shapeOf(schema)) !== fieldsOf(requestBody));
  if (different) refuse(`Its ${different.mediaType} body differs from its others.`);
  const beside = [...requestBody.properties.keys()].find((name) => sent.path.length > 0 && name !== sent.path[0]);
  if (beside !== undefined) refuse(`"${beside}" in its body has no known meaning.`);
  return sent;
}

function checkStorable(entity: Entity, { name, shape }: Property): void {
  if (shape.element.schema.format === 'binary') refuse(`"${name}" in its body is a file.`);
  if (entity.fields.has(name)) return;
  refuse(`"${name}" in its body is in no response of ${entity.name}. If it is only to be stored, mark it writeOnly.`);
}

function checkReference({ name, shape: { element } }: Property, target: Entity): void {
  const identifiers = [target.id.field, target.nameField ?? []].flat();
  if (!identifiers.some((field) => element.properties.has(field))) {
    refuse(`"${name}" in its body has no "${target.id.field}" to say which ${target.name} is meant.`);
  }
  const lacking = target.createOnMention && unsupplied(target, element).find(({ required }) => required);
  const isBare = [...element.properties.keys()].every((field) => field === target.id.field);
  if (lacking && !isBare) refuse(`"${name}" in its body could create ${target.name} items without "${lacking.name}".`);
}

/** Returns the field if it is a decimal that must be converted to be stored. */
function checkFit(
  { entity, assume }: ActionRequest,
  { name, shape }: Property,
  isPartial: boolean,
): NonNullable<Input['decimals']> {
  const reason = `"${name}" in its body allows values that responses of ${entity.name} do not.`;
  const misfits = entity.views
    .flatMap(({ properties }) => properties.get(name)?.shape ?? [])
    .filter((shown) => !fits(shape, shown) && !(isPartial && shape.type === 'object' && shown.type === 'object'));
  if (misfits.length === 0) return [];
  // `listBounds` rejects the values that the responses do not allow.
  if (misfits.every((shown) => isNarrowerEnum(shape, shown))) {
    assume(reason);
    return [];
  }
  const { type, schema } = entity.fields.get(name)?.shape ?? shape;
  const sent = (shape.schema.anyOf ?? shape.schema.oneOf ?? [shape.schema]).flatMap((branch) => branch.type ?? 'any');
  const isDecimal =
    (sent.includes('number') || (sent.includes('string') && (type === 'number' || type === 'integer'))) &&
    !shape.schema.format?.startsWith('date') &&
    sent.every((one) => /^(number|integer|string|null)$/.test(one));
  if (!isDecimal || schema.enum || (type !== 'number' && type !== 'integer' && type !== 'string')) refuse(reason);
  if (misfits.some((shown) => shown.type !== type)) refuse(reason);
  assume(reason);
  return [{ field: name, type }];
}

function listBounds({ views }: Entity, { name, shape }: Property): Bounds[] {
  const shown = views.flatMap(({ properties }) => properties.get(name)?.shape ?? []);
  return shown.flatMap((other) => tighterBounds(name, shape, other) ?? []);
}
