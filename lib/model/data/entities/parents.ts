/** @module Nested paths: which item each parameter names, and which field of the child refers to it. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { pathShape, type Segment } from '../endpoint';
import { byText, camel, idStem, isPlural, noun, plain, singular } from '../shapes/names';
import { isKeyable, type Property } from '../shapes/shape';
import { fieldNamed, hiddenField, valueTypeOf, type Entities, type Entity } from './entity';
import { canIdentify, meansOwnId, namedBy } from './identity';
import { isNamed } from './resources';

/** A parameter before a collection's name. */
export interface Step {
  readonly parameter: string;
  /** The segment before it, unless that is a parameter too. */
  readonly collection?: string;
  readonly parent?: Entity;
}

export function stepsOf(segments: readonly Segment[], entities: Entities): Step[] {
  return segments.flatMap(({ parameter }, position) => {
    if (parameter === undefined) return [];
    const before = segments[position - 1];
    if (!before || before.parameter !== undefined) return [{ parameter }];
    const parent = entities.at(pathShape(segments.slice(0, position))) ?? entities.called(before.text);
    return [{ parameter, collection: before.text, parent }];
  });
}

/** The field of an entity that a path parameter gives, if that is its id or one of its natural keys. */
export function keyNamedBy(entity: Entity, parameter: string): string | undefined {
  const field = namedBy(entity, parameter)?.name;
  if (field === undefined) return meansOwnId(entity, parameter) ? entity.id.field : undefined;
  const isUnique = entity.keys.has(field) || entity.settings?.unique.some(({ name }) => name === field);
  return field === entity.id.field || isUnique ? field : undefined;
}

/** The field of `child` that holds what a step names. */
export function linkOf(child: Entity, step: Step, entities: Entities): Property | undefined {
  const { parameter, collection, parent } = step;
  const fields = [...child.fields.values()].filter(({ name }) => name !== child.id.field);
  const scalars = fields.filter(({ shape }) => canIdentify(shape));
  if (!parent) {
    const stem = collection === undefined ? undefined : noun(collection);
    const byName = scalars.find(({ name }) => plain(name) === plain(parameter) && idStem(name) !== '');
    return byName ?? scalars.find(({ name }) => stem !== undefined && idStem(name) === stem);
  }

  const stems = [noun(parent.subject), noun(collection!), idStem(parameter), parent === child && 'parent'];
  const ids = scalars.filter(({ shape }) => valueTypeOf(shape) === parent.id.type);
  const names = stems.flatMap((stem) => (stem ? [`${stem}id`, `${stem}${plain(parent.id.field)}`] : []));
  const byName = names.flatMap((name) => ids.filter((field) => plain(field.name) === name))[0];
  const related = fields.filter(({ name, shape }) => {
    const relation = child.relations.get(name);
    return relation ? relation.target === parent.name && !relation.many : entities.shownAs(shape, name) === parent;
  });
  const plainName = ids.find(({ name }) => isNamed(parent.subject, name) && !isPlural(name));
  return byName ?? (related.length === 1 ? related[0] : plainName);
}

/** Records each entity's parents, with a hidden field where no schema shows the link. */
export function linkParents(entities: Entities): void {
  for (const child of entities.all) {
    const places = child.homes.map(({ segments }) => innermost(stepsOf(segments, entities)));
    // Where items also exist on their own, posting one beneath another item may only mean to associate the two.
    const standsAlone = places.some((steps) => steps.length === 0);
    const uses = new Map<string, number>();
    for (const step of places.flat()) {
      let field = linkOf(child, step, entities);
      if (field && !isKeyable(field.shape) && field.shape.type !== 'number' && !standsAlone) field = undefined;
      field ??= standsAlone ? undefined : addLink(child, step, entities);
      if (!field) continue;
      child.parents.set(field.name, step.parent);
      uses.set(field.name, (uses.get(field.name) ?? 0) + 1);
    }
    // A field that repeats a more distant ancestor goes the way of the parent in between.
    for (const step of child.homes.flatMap(({ segments }) => stepsOf(segments, entities))) {
      const field = step.parent && linkOf(child, step, entities);
      if (field && isKeyable(field.shape)) child.parents.set(field.name, step.parent);
    }
    for (const [name, count] of uses) {
      if (count === places.length) child.fields.set(name, { ...child.fields.get(name)!, required: true });
    }
  }
}

function addLink(child: Entity, { parameter, collection, parent }: Step, entities: Entities): Property | undefined {
  if (collection === undefined || parent === child) return undefined;
  // `/users/{userId}/notes` keeps each user's notes apart. What `/reports/{year}/notes` means is anyone's guess.
  const isKey = isPlural(collection)
    ? /(id|name|slug)$/.test(plain(parameter))
    : idStem(parameter) === noun(collection);
  if (!parent && !isKey) return undefined;
  const name = `${camel(parent?.subject ?? singular(collection))}Id`;
  if (child.fields.has(name)) return undefined;
  const schema = parent ? parent.fields.get(parent.id.field)!.shape.schema : { type: ['string' as const] };
  const field = hiddenField(name, { type: schema.type, format: schema.format }, false, entities.shapeOf);
  child.fields.set(name, field);
  return field;
}

/** Sets the owner of each private entity, and of each descendant, which is private through it. */
export function assignOwners(entities: Entities, diagnostics: Diagnostics): void {
  const own = (entity: Entity, field: string, groups: readonly string[]): void => {
    entity.owner = { field, groups: groups.toSorted(byText) };
    const declared = entity.fields.get(field) ?? hiddenField(field, { type: ['string'] }, true, entities.shapeOf);
    entity.fields.set(field, { ...declared, required: true });
  };

  for (const entity of entities.all) {
    const owner = entity.settings?.owner;
    if (!owner) continue;
    const { name, at } = owner.field;
    const isHidden = !entity.fields.has(name) && isPlausibleOwner(entity, name);
    const field = isHidden ? undefined : fieldNamed(entity, owner.field, diagnostics);
    if (field && (field.shape.type !== 'string' || name === entity.id.field)) {
      diagnostics.error(
        'invalidSetting',
        `"${name}" cannot hold the owner: that takes a string other than the id.`,
        at,
      );
    } else if (field || isHidden) own(entity, name, owner.groups);
  }

  const holders = new Map(entities.all.map((entity) => [entity, holdersOf(entity, entities)]));
  for (let changed = true; changed;) {
    changed = false;
    for (const entity of entities.all) {
      const inherited = entity.owner ? undefined : holders.get(entity)!.find(({ owner }) => owner)?.owner;
      if (!inherited) continue;
      let { field } = inherited;
      while (
        entity.fields.has(field) &&
        (entity.fields.get(field)!.shape.type !== 'string' || field === entity.id.field)
      )
        field = `_${field}`;
      own(entity, field, inherited.groups);
      changed = true;
    }
  }
}

/** Its parents, and each entity that it cannot be without and that some path shows it beneath. */
function holdersOf(entity: Entity, entities: Entities): Entity[] {
  const steps = entity.resources.flatMap(({ segments }) => innermost(stepsOf(segments, entities)));
  const shownBeneath = steps.filter((step) => linkOf(entity, step, entities)?.required).map(({ parent }) => parent);
  return [...entity.parents.values(), ...shownBeneath].flatMap((parent) => parent ?? []);
}

/** The owner need not be shown in any schema. The usual names tell such a field from a mistyped one. */
function isPlausibleOwner(entity: Entity, name: string): boolean {
  const isUsual = (field: string): boolean => /^(owner|user|createdby)(id|sub)?$/.test(plain(field));
  return isUsual(name) && ![...entity.fields.keys()].some(isUsual);
}

/** The steps that the items themselves answer to: the last parent, and all after it. */
export function innermost<T extends { readonly parent?: unknown }>(steps: readonly T[]): T[] {
  const last = steps.findLastIndex(({ parent }) => parent);
  return steps.slice(Math.max(0, last));
}
