/** @module Rules for the parameters of a list: sorts, searches, ranges and filters under other names. */
import { refuse, unlessRefused } from '../../model/data/actions/refusal';
import { findSecret } from '../../model/data/conventions/fields';
import { idStem, noun, plain, words } from '../../model/data/conventions/names';
import { isEverSent, isStored, toValueType, type Entities, type Entity } from '../../model/data/entities/entity';
import { completeSettings } from '../../model/data/infer/parameters';
import { writeField } from '../../model/data/settings/action';
import { isComparable, isRecord, type Property, type Shape } from '../../model/data/shapes/shape';
import type { Parameter } from '../../spec/api';
import type { Intent } from '../read/intent';
import { anyOf } from '../vocabulary';
import { findField, isFilled } from './context';

interface Query {
  readonly parameter: Parameter;
  readonly shape: Shape;
  readonly entity: Entity;
  readonly intent: Intent;
  readonly description: string;
}

const SORT = anyOf('sort(by|field|column|key|on|property)? order(by|field|column) ordering');
const DIRECTION = anyOf('(sort|order)?(dir|direction) sort(order|type) order');
const SEARCH = anyOf(
  'q s query search(term|text|query|string|key|keyword|value|phrase|word)? keywords? term text filter',
);
const LOWER = anyOf('min minimum from start since after gte begin earliest gt');
const UPPER = anyOf('max maximum to end until before lte till latest lt');
const TIME = anyOf('date time datetime at on day timestamp');
const SEARCHED = /(name|title|description|subject|summary|content|body|text|notes?|email|label|author|url|tags)$/;

/** The setting of each parameter to which synth would give no meaning, or the wrong one. */
export function mapQuery(intent: Intent, entity: Entity, entities: Entities): Record<string, unknown> {
  const { operation } = intent.route;
  const settings = operation.parameters.flatMap((parameter): [string, unknown][] => {
    const shape = entities.shapeOf(parameter.schema);
    if (parameter.in === 'path' || (isRecord(shape) && parameter.in === 'query')) return [];
    const description = `${parameter.description ?? ''} ${shape.schema.description ?? ''}`.toLowerCase();
    const query = { parameter, shape, entity, intent, description };
    const first = parameter.in === 'query' ? (mapRange(query) ?? mapLooseMatch(query)) : undefined;
    const namesake = findField(entity, parameter.name);
    if (namesake && parameter.in === 'query' && !isFilled(entity, namesake))
      return parameter.required
        ? refuse(`No request sets "${namesake.name}", by which it filters.`)
        : [[parameter.key, '$unsupported']];
    if (first === undefined && hasUsualMeaning(query, entities)) return [];
    const setting =
      first ??
      (parameter.in === 'query'
        ? (mapOrder(query) ?? mapPaging(query) ?? mapSearch(query) ?? mapFilter(query))
        : undefined);
    return setting === undefined && parameter.required ? [] : [[parameter.key, setting ?? '$unsupported']];
  });
  return Object.fromEntries(settings);
}

function hasUsualMeaning({ parameter, intent: { route }, entity }: Query, entities: Entities): boolean {
  const endpoint = { ...route.endpoint, operation: { ...route.operation, parameters: [parameter] } };
  const settings = unlessRefused(() => completeSettings(endpoint, { kind: 'list', parameters: {} }, entity, entities));
  return settings !== undefined && Object.hasOwn(settings.parameters, parameter.key);
}

function mapOrder({ parameter, shape, intent }: Query): string | undefined {
  const name = plain(parameter.name);
  const choices = shape.element.schema.enum?.filter((value) => value !== null);
  if (shape.element.type !== 'string') return undefined;
  if (choices?.every((value) => /^(asc|desc)(ending)?$/i.test(String(value)))) {
    return SORT.test(name) || DIRECTION.test(name) ? '$direction' : undefined;
  }
  if (SORT.test(name)) return '$sort';
  const hasSort = intent.route.operation.parameters.some((other) => SORT.test(plain(other.name)));
  return DIRECTION.test(name) && hasSort ? '$direction' : undefined;
}

function mapPaging({ parameter, shape }: Query): string | undefined {
  const name = plain(parameter.name);
  if (shape.type !== 'integer' && shape.type !== 'number') return undefined;
  if (/^(start|startindex|from)$/.test(name)) return '$offset';
  if (/^(currentpage|pagenr|p)$/.test(name)) return '$page';
  return /^(rows|length|(results|records|rows)perpage|maxresultcount|pagelength)$/.test(name) ? '$limit' : undefined;
}

function mapSearch(query: Query): object | undefined {
  const { parameter, shape, entity, description } = query;
  if (!SEARCH.test(plain(parameter.name)) || shape.type !== 'string' || shape.schema.enum) return undefined;
  if (plain(parameter.name) === 'filter' && !/search|keyword/.test(description)) return undefined;
  const search = chooseSearched(entity, `${description} ${query.intent.route.text}`);
  return search && { search };
}

/** The text fields that the description names, or else those that people search by. */
export function chooseSearched(entity: Entity, description: string): string[] | undefined {
  const texts = [...entity.fields.values()].filter((field) => isText(field, entity)).map(({ name }) => name);
  const said = words(/\b(?:by|in|on|across|against|match\w*)\b(.*)/s.exec(description)?.[1] ?? '').map(noun);
  const named = texts.filter((name) => said.includes(noun(words(name).at(-1) ?? '')));
  const chosen = named.length > 0 ? named : texts.filter((name) => SEARCHED.test(plain(name)));
  return chosen.length > 0 ? chosen : undefined;
}

function isText(field: Property, entity: Entity): boolean {
  const {
    name,
    shape: { element, schema },
  } = field;
  const isFree =
    element.type === 'string' && !element.schema.enum && !/date|uuid|binary/.test(element.schema.format ?? '');
  const isKey =
    idStem(name) !== undefined || entity.relations.has(name) || entity.stamps.some((stamp) => stamp.field === name);
  const isShown = !schema.writeOnly && entity.views.some(({ properties }) => properties.has(name));
  return isFree && isShown && isEverSent(entity, name) && !isKey && isStored(entity, name) && !findSecret([field]);
}

/** `name` on a search path, `nameContains`, or a parameter that is described as matching in part. */
function mapLooseMatch({ parameter, shape, entity, intent, description }: Query): object | undefined {
  const parts = words(parameter.name);
  const bare = parts.filter((word) => !/^(search|contains|icontains|like|query|keyword)$/.test(word));
  const field = findField(entity, bare.join('_'));
  const names = [...entity.fields.values()].filter(
    (one) => /^(first|last|sur|full)name$/.test(plain(one.name)) && isText(one, entity),
  );
  if (!field && bare.join() === 'name' && names.length > 0) return { search: names.map(({ name }) => name) };
  if (!field || !isText(field, entity) || shape.type !== 'string' || field.shape.type !== 'string') return undefined;
  if (/\b(starts?|starting|begins?|beginning) with|prefix/.test(description))
    return { field: field.name, op: 'prefix' };
  const isSearch = intent.isSearch && /(name|title|description)$/.test(plain(field.name));
  const isLoose =
    bare.length < parts.length || /search|contain|partial|substring|\blike\b|fuzzy|insensitive/.test(description);
  return (isSearch || isLoose) && !/exact/.test(description) ? { search: [field.name] } : undefined;
}

function mapRange({ parameter, shape, entity, intent }: Query): object | undefined {
  const parts = words(parameter.name);
  const bound = parts.find((word) => LOWER.test(word) || UPPER.test(word));
  if (bound === undefined || !isComparable(shape) || shape.type === 'boolean') return undefined;
  const rest = parts.filter((word) => word !== bound);
  const isTime = /^date/.test(shape.schema.format ?? '') || (rest.length > 0 && rest.every((word) => TIME.test(word)));
  const hasPartner = intent.route.operation.parameters.some((other) =>
    words(other.name).some((word) => (LOWER.test(bound) ? UPPER : LOWER).test(word)),
  );
  const ordered = [...entity.fields.values()].filter((field) => isOrdered(field, entity));
  const stem = rest.filter((word) => !TIME.test(word)).join('');
  const hasStem = (field: Property): boolean =>
    stem !== '' &&
    words(field.name)
      .filter((word) => !TIME.test(word))
      .join('') === stem;
  const namesake = ordered.find((field) => plain(field.name) === plain(parameter.name));
  // A lone `startDate` beside a field of that name may as well ask for an equal one.
  if (namesake && !(hasPartner && isTime)) return undefined;
  const isBare = rest.length === 0 && shape.type === 'string' && hasPartner && !entity.fields.has(parameter.name);
  const field =
    namesake ??
    ordered.find((one) => one === findField(entity, rest.join('_'))) ??
    ordered.find(hasStem) ??
    chooseOnly(ordered.filter((one) => stem !== '' && words(one.name).includes(stem))) ??
    (stem === '' && (isTime || isBare) ? chooseTime(ordered, entity) : undefined);
  const isStrict = /^(after|before|gt|lt)$/.test(bound);
  return field && { field: field.name, op: `${LOWER.test(bound) ? 'gt' : 'lt'}${isStrict ? '' : 'e'}` };
}

/** The one time that an item is about, or else when it was created. */
function chooseTime(fields: readonly Property[], { stamps }: Entity): Property | undefined {
  const times = fields.filter(
    (field) => field.shape.type === 'string' && !stamps.some((one) => one.field === field.name),
  );
  const created = fields.find(({ name }) => stamps.some(({ field, on }) => field === name && on === 'create'));
  return times.length === 0 ? created : chooseOnly(times);
}

function isOrdered({ name, shape: { type, schema } }: Property, entity: Entity): boolean {
  if (!isStored(entity, name) || idStem(name) !== undefined) return false;
  if (type === 'string')
    return /^date/.test(schema.format ?? '') || (!schema.format && /^(date|at)$/.test(words(name).at(-1) ?? ''));
  return type === 'integer' || type === 'number';
}

/** `active` for `isActive`, or `category` for `categoryId`. */
function mapFilter({ parameter, shape: { element }, entity }: Query): string | undefined {
  const field = findField(entity, parameter.name.replace(/^filter(By|_by|_)?/, ''));
  if (!field || !isStored(entity, field.name) || !isComparable(element)) return undefined;
  const held = field.shape.element;
  const isWider = element.schema.enum?.some((value) => value !== null && held.schema.enum?.includes(value) === false);
  // A day is not equal to an instant, and `category=toys` gives a name and no id.
  const isName = idStem(field.name) !== undefined && idStem(parameter.name) === undefined && element.type === 'string';
  if (isWider || isName || held.schema.format === 'date-time' || !isComparable(held)) return undefined;
  return toValueType(element) === toValueType(held) ? writeField(field.name) : undefined;
}

function chooseOnly<T>(items: readonly T[]): T | undefined {
  return items.length === 1 ? items[0] : undefined;
}
