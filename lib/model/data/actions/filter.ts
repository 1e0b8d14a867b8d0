/** @module Whether a parameter of a list asks for items with an equal field, and which. */
import type { Filter } from '../../../runtime/built-ins/types';
import type { Parameter } from '../../../spec/api';
import { valueTypeOf, type Entities, type Entity } from '../entities/entity';
import { idStem, noun, plain, words } from '../shapes/names';
import { isKeyable, type Property, type Shape } from '../shapes/shape';
import type { Intent } from './intent';
import { refuse } from './refusal';

const LOOSE_MATCH =
  /\b(search\w*|contain\w*|partial\w*|prefix|substring|like|fuzzy|wildcard|regex\w*|(start|begin|end)\w* with|insensitive|at (least|most)|greater|less|minimum|maximum|before|after|above|below|under|over|up to|or (more|higher|lower))\b/i;

export function filterOf(parameter: Parameter, { entity, stated }: Intent, entities: Entities): Filter | undefined {
  const { element } = entities.shapeOf(parameter.schema);
  const statedField = stated?.get(parameter.name);
  const field = statedField ? entity.fields.get(statedField) : fieldFor(parameter, entity);
  if (!field || !isComparable(element) || entity.collections.has(field.name)) return undefined;

  const filter = { parameter: parameter.key, field: field.name };
  const relation = entity.relations.get(field.name);
  if (!relation) {
    const held = field.shape.element;
    if (!isComparable(held)) return undefined;
    const isEquality = statedField !== undefined || asksForEquality(parameter, element, field);
    return isEquality ? { ...filter, type: held.type === 'number' ? held.type : valueTypeOf(held) } : undefined;
  }

  // `author=Austen` gives a name, where `authorId=a1` and `author=7` give ids.
  const { name, id, createdOnMention } = entities.named(relation.target)!;
  const isOwnValue =
    relation.shows === 'id' && (statedField !== undefined || plain(field.name) === plain(parameter.name));
  const looksLikeId = id.type === 'integer' || element.schema.format === 'uuid' || id.assign === 'never';
  if (isOwnValue || idStem(parameter.name) !== undefined || (valueTypeOf(element) === id.type && looksLikeId)) {
    return { ...filter, type: id.type };
  }
  const by = createdOnMention?.nameField;
  return by !== undefined && element.type === 'string'
    ? { ...filter, type: 'string', target: { entity: name, by } }
    : undefined;
}

function isComparable(shape: Shape): boolean {
  return isKeyable(shape) || shape.type === 'number';
}

function fieldFor({ name, in: place }: Parameter, entity: Entity): Property | undefined {
  if (place !== 'query' && place !== 'path') return undefined;
  const given = name.replace(/^filter\[(.+)\]$/, '$1');
  const fields = [...entity.fields.values()].filter(({ shape }) => !shape.schema.writeOnly);
  const thingOf = (text: string): string => noun(idStem(text) || text);
  return (
    fields.find((field) => plain(field.name) === plain(given)) ??
    fields.find((field) => entity.relations.has(field.name) && thingOf(field.name) === thingOf(given)) ??
    fields.find((field) => field.shape.type === 'array' && noun(field.name) === noun(given))
  );
}

function asksForEquality({ name, description = '' }: Parameter, given: Shape, field: Property): boolean {
  const held = field.shape.element;
  const choices = held.schema.enum;
  const isBound =
    held.schema.format === 'date-time' ||
    words(name).some((word) => /^(start|end|from|to|since|until|min|max)$/.test(word));
  const isExact = choices !== undefined || held.type === 'boolean' || idStem(field.name) !== undefined;
  if (!isExact && (isBound || LOOSE_MATCH.test(`${description} ${given.schema.description ?? ''}`))) {
    refuse(`The parameter "${name}" seems to ask for more than an equal "${field.name}".`);
  }
  // `genre=all` names no genre.
  const isWider = choices && given.schema.enum?.some((value) => value !== null && !choices.includes(value));
  return !isWider && (valueTypeOf(given) === valueTypeOf(held) || (given.type === 'string' && held.type !== 'number'));
}
