/** @module The fields that refer to other entities, and those that only show what refers to them. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { didYouMean } from '../../../spec/suggest';
import type { RelationModel } from '../../../store/model';
import { idStem, noun, plain, words } from '../shapes/names';
import { isWritable, type Property } from '../shapes/shape';
import { fieldNamed, isEverSent, valueTypeOf, type Entities, type Entity } from './entity';
import { canIdentify } from './identity';
import { isNamed } from './resources';

/** Names for the other end of a relation, beside the name of its items. */
const CHILDREN = /^(children|replies|members|items|entries|lines|sub(?!scri).+)$/;

export function relate(entities: Entities, diagnostics: Diagnostics): void {
  for (const entity of entities.all) {
    const stated = statedTargets(entity, entities, diagnostics);
    const fields = [...entity.fields.values()].filter(
      ({ name }) => name !== entity.id.field && name !== entity.owner?.field,
    );
    for (const field of fields) {
      const target = stated.has(field.name) ? stated.get(field.name) : targetOf(entity, field, entities);
      if (target) addRelation(entity, field, target);
    }
    pairJoins(entity, entities);
  }
  for (const entity of entities.all) findCollections(entity, entities);
  for (const entity of entities.all) {
    stateDeleteRules(entity, diagnostics);
    for (const { field, target, shows } of entity.relations.values()) {
      if (shows === 'item' && isEverSent(entity, field)) allowMention(entities.named(target)!);
    }
  }
}

function targetOf(entity: Entity, { name, shape }: Property, entities: Entities): Entity | undefined {
  if (entity.parents.has(name)) return entity.parents.get(name);
  if (!canIdentify(shape.element)) return entities.shownAs(shape.element, name);
  const target =
    namedIn(name, entities) ?? (idStem(name) === 'parent' && hasChildren(entity, entities) ? entity : undefined);
  // An account's id often comes from a token rather than from this table.
  if (!target || target.secret !== undefined || target.id.type !== valueTypeOf(shape)) return undefined;
  // A book's `bookId`, beside its `id`, is another name for the book and not another book.
  return target === entity && shape.type !== 'array' && idStem(name) !== 'parent' ? undefined : target;
}

/** The entity whose id a field is named after: `authorId`, `author_ids`, or `branchCode` where `code` is the id. */
function namedIn(field: string, entities: Entities): Entity | undefined {
  const parts = words(field);
  const target = parts.length > 1 ? entities.called(parts.slice(0, -1).join('')) : undefined;
  if (!target) return undefined;
  const isNaturalKey = !/id$/i.test(target.id.field);
  return (isNaturalKey ? noun(parts.at(-1)!) === noun(target.id.field) : idStem(field) !== undefined)
    ? target
    : undefined;
}

function hasChildren(entity: Entity, entities: Entities): boolean {
  return [...entity.fields.values()].some(
    ({ name, shape }) => CHILDREN.test(plain(name)) && entities.shownAs(shape.element) === entity,
  );
}

function addRelation(entity: Entity, { name, shape }: Property, target: Entity): void {
  const shows = canIdentify(shape.element) ? 'id' : 'item';
  const many = shape.type === 'array';
  let onDelete: RelationModel['onDelete'] = shows === 'id' && !many ? 'keep' : 'unlink';
  if (entity.fields.get(name)!.required && (!many || shape.schema.minItems)) onDelete = 'restrict';
  if (entity.parents.has(name)) onDelete = 'cascade';
  entity.relations.set(name, { field: name, target: target.name, shows, many, onDelete });
}

/** Where `authorId` is beside `author`, only the id is stored, and built-ins look up the rest. */
function pairJoins(entity: Entity, entities: Entities): void {
  for (const { field, target, shows, many } of [...entity.relations.values()]) {
    if (shows !== 'item') continue;
    const { id, name } = entities.named(target)!;
    const ids = [...entity.fields.values()].filter(
      ({ shape, name }) =>
        name !== entity.id.field &&
        canIdentify(shape.element) &&
        valueTypeOf(shape) === id.type &&
        (shape.type === 'array') === many,
    );
    const isParent = (other: string): boolean =>
      entity.parents.get(other)?.name === target && noun(target).endsWith(noun(field));
    const twin =
      ids.find((other) => noun(idStem(other.name) ?? '') === noun(field)) ?? ids.find((other) => isParent(other.name));
    if (!twin || !(isEverSent(entity, twin.name) || entity.parents.has(twin.name))) continue;

    if (entity.fields.get(field)!.required && !many) entity.fields.set(twin.name, { ...twin, required: true });
    addRelation(entity, twin, entities.named(target)!);
    entity.relations.delete(field);
    entity.fields.delete(field);
    entity.joins.set(field, { field, from: twin.name, entity: name, idField: id.field });
  }
}

/** An array of the very items that refer to this one is the other end of their relation, not a relation of its own. */
function findCollections(entity: Entity, entities: Entities): void {
  for (const { field, target, shows, many } of [...entity.relations.values()]) {
    if (shows !== 'item' || !many) continue;
    const source = entities.named(target)!;
    const isNamesake = [source.subject, ...source.homes.map(({ name }) => name)].some((name) => isNamed(name, field));
    if (!CHILDREN.test(plain(field)) && (!isNamesake || source === entity)) continue;
    // Of two arrays that mirror each other, one is stored, so that they cannot disagree.
    const yields = !isEverSent(entity, field) || (source.homes.length > 0 && !entity.fields.get(field)!.required);
    const back = [...source.relations.values()].filter(
      (relation) =>
        relation.target === entity.name &&
        (!relation.many || (source !== entity && yields && isEverSent(source, relation.field))),
    );
    const via = back.length === 1 ? back[0] : back.find((relation) => source.parents.has(relation.field));
    if (!via) continue;
    entity.relations.delete(field);
    entity.collections.set(field, { field, source: target, via: via.field });
  }
}

function allowMention(target: Entity): void {
  if (target.homes.length > 0 || target.secret !== undefined) return;
  const name = target.fields.get('name');
  const isName = name?.shape.type === 'string' && isWritable(name) && target.id.field !== 'name';
  target.createdOnMention = { nameField: isName ? 'name' : undefined };
}

function statedTargets(entity: Entity, entities: Entities, diagnostics: Diagnostics): Map<string, Entity | undefined> {
  const stated = new Map<string, Entity | undefined>();
  for (const { field: named, target: name } of entity.settings?.references ?? []) {
    const field = fieldNamed(entity, named, diagnostics);
    const target = name ? entities.resolve(name, diagnostics) : undefined;
    if (!field) continue;
    const { element } = field.shape;
    const holds =
      !target ||
      (canIdentify(element) ? valueTypeOf(element) === target.id.type : element.properties.has(target.id.field));
    if (holds) stated.set(field.name, target);
    else
      diagnostics.error(
        'invalidSetting',
        `"${field.name}" cannot hold the ${target.id.type} id of ${target.name}.`,
        named.at,
      );
  }
  return stated;
}

function stateDeleteRules(entity: Entity, diagnostics: Diagnostics): void {
  for (const { field, rule } of entity.settings?.onDelete ?? []) {
    const name = entity.joins.get(field.name)?.from ?? field.name;
    const relation = entity.relations.get(name);
    const fail = (message: string): void => diagnostics.error('invalidSetting', message, field.at);
    if (!relation) {
      const hint = didYouMean(name, entity.relations.keys()) || ' Name its target in x-entity.references.';
      fail(`${entity.name} has no relation "${name}".${hint}`);
      continue;
    }
    const isRequired = entity.fields.get(name)!.required && !relation.many;
    const isShown =
      relation.shows === 'item' ||
      [...entity.joins.values()].some((join) => join.from === name && entity.main.properties.get(join.field)?.required);
    if (isRequired && (rule === 'unlink' || (rule === 'keep' && isShown))) {
      fail(
        `"${name}" is required, so "${rule}" would leave items of ${entity.name} without it. Use restrict or cascade.`,
      );
    } else entity.relations.set(name, { ...relation, onDelete: rule });
  }
}
