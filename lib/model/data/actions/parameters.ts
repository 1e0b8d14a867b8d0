/** @module Gives each parameter its meaning: paging, a filter, or nothing that matters here. */
import type { Filter, Paging, PagingParameter } from '../../../runtime/built-ins/types';
import type { Parameter } from '../../../spec/api';
import type { Endpoint } from '../endpoint';
import { valueTypeOf, type Entities, type Entity } from '../entities/entity';
import { idStem, noun, plain, words } from '../shapes/names';
import { isKeyable, type Shape } from '../shapes/shape';
import type { Intent } from './intent';
import { refuse } from './refusal';

const PAGING = {
  limit:
    /^(limit|top|take|size|count|first|pagesize|pagelimit|perpage|itemsperpage|max|max(items|results|count|pagesize))$/,
  offset: /^(offset|skip|pageoffset|skipcount)$/,
  page: /^(page|pagenumber|pagenum|pageno|pageindex)$/,
  cursor:
    /^((next|page|nextpage|continuation|skip|pagination|start)?(cursor|token)|next|marker|continuation|(page)?after|startkey)$/,
};
const INCIDENTAL_HEADER =
  /^(x)?(ifmatch|authorization|contenttype|accept|useragent|apikey|apiversion|(request|correlation|trace)id|traceparent)$/;
/** A header that narrows a request or holds it back cannot be passed over, even if it is optional. */
const WEIGHTY_HEADER = /tenant|org|account|workspace|company|customer|project|user(?!agent)|dryrun|filter/;
const LOOSE_MATCH =
  /\b(search\w*|contain\w*|partial\w*|prefix|substring|like|fuzzy|wildcard|regex\w*|(start|begin|end)\w* with|insensitive|at (least|most)|greater|less|minimum|maximum|before|after)\b/i;
const PAGE_SIZE = 20;
const CURSOR_PAGE_SIZE = 100;

/** The parameters that ask for something, less those of the path that `used` accounts for. */
export function openParameters(
  { operation }: Endpoint,
  { stated }: Intent,
  used: readonly (string | undefined)[],
): Parameter[] {
  return operation.parameters.filter(({ name, in: place, required }) => {
    if (place === 'path' && used.includes(name)) return false;
    if (stated?.has(name)) return stated.get(name) !== false;
    if (place === 'path' || place === 'query') return plain(name) !== 'apiversion';
    return !INCIDENTAL_HEADER.test(plain(name)) && (required || WEIGHTY_HEADER.test(plain(name)));
  });
}

export function refuseParameter({ name, in: place }: Parameter): never {
  return refuse(`The ${place} parameter "${name}" has no known meaning.`);
}

export function listParametersOf(
  parameters: readonly Parameter[],
  intent: Intent,
  entities: Entities,
): { filters: Filter[]; paging: Paging } {
  const filters: Filter[] = [];
  const roles = new Map<keyof typeof PAGING, Parameter>();
  for (const parameter of parameters) {
    const shape = entities.shapeOf(parameter.schema);
    const stated = intent.stated?.get(parameter.name) || undefined;
    const role = stated === undefined && parameter.in === 'query' ? roleOf(parameter, shape, intent.entity) : undefined;
    if (role && !roles.has(role)) roles.set(role, parameter);
    else filters.push(filterOf(parameter, shape, intent.entity, stated, entities) ?? refuseParameter(parameter));
  }
  if (intent.needsFilter && filters.length === 0) refuse('Its path promises a filter that no parameter gives.');
  if (roles.has('page') && roles.has('offset')) refuse('It pages both by number and by offset.');
  return { filters, paging: pagingOf(roles, entities) };
}

function roleOf({ name }: Parameter, { type, schema }: Shape, entity: Entity): keyof typeof PAGING | undefined {
  const role = (['limit', 'offset', 'page', 'cursor'] as const).find((key) => PAGING[key].test(plain(name)));
  const isNumber = type === 'integer' || type === 'number';
  if (role === 'cursor')
    return type === 'string' && !schema.format?.startsWith('date') && !schema.pattern && !schema.enum
      ? role
      : undefined;
  // A `size` may be a shoe's, unless it comes with a page size's default or bound.
  const isField = entity.fields.has(name) && schema.default === undefined && schema.maximum === undefined;
  return isNumber && !isField ? role : undefined;
}

function pagingOf(roles: ReadonlyMap<keyof typeof PAGING, Parameter>, entities: Entities): Paging {
  const named = (role: keyof typeof PAGING): PagingParameter | undefined => {
    const parameter = roles.get(role);
    return parameter && { key: parameter.key, name: parameter.name };
  };
  const schemaOf = (role: keyof typeof PAGING): Shape['schema'] =>
    entities.shapeOf(roles.get(role)?.schema ?? {}).schema;
  const page = named('page');
  const { default: start, minimum, description = '' } = schemaOf('page');
  const isFromZero =
    start === undefined
      ? minimum === 0 || /zero|0-(based|index)/i.test(`${description} ${roles.get('page')?.description}`)
      : start === 0;
  const usual = page ? PAGE_SIZE : roles.has('cursor') ? CURSOR_PAGE_SIZE : undefined;
  return {
    limit: named('limit'),
    offset: named('offset'),
    page: page && { ...page, first: isFromZero ? 0 : 1 },
    cursor: named('cursor'),
    size: usual && Math.min(usual, Number(schemaOf('limit').maximum ?? usual)),
  };
}

function filterOf(
  parameter: Parameter,
  shape: Shape,
  entity: Entity,
  stated: string | undefined,
  entities: Entities,
): Filter | undefined {
  const { element } = shape;
  const word = plain(parameter.name.replace(/^filter\[(.+)\]$/, '$1'));
  if (!isKeyable(element) || (stated === undefined && parameter.in !== 'query' && parameter.in !== 'path'))
    return undefined;
  const fields = [...entity.fields.values()].filter((field) => !field.shape.schema.writeOnly);
  const isRelated = (name: string): boolean =>
    entity.relations.has(name) && noun(idStem(name) ?? name) === noun(idStem(parameter.name) ?? word);
  const field =
    stated !== undefined
      ? entity.fields.get(stated)
      : (fields.find(({ name }) => plain(name) === word) ??
        fields.find(
          ({ name, shape: held }) => isRelated(name) || (held.type === 'array' && noun(name) === noun(word)),
        ));
  if (!field || entity.collections.has(field.name)) return undefined;

  const filter = { parameter: parameter.key, field: field.name };
  const relation = entity.relations.get(field.name);
  const target = relation && entities.named(relation.target)!;
  if (target && relation.shows === 'item') {
    const nameField = target.createdOnMention?.nameField;
    const isById =
      idStem(parameter.name) !== undefined ||
      (valueTypeOf(element) === target.id.type &&
        (target.id.type === 'integer' || element.schema.format === 'uuid' || target.id.assign === 'never'));
    if (isById) return { ...filter, type: target.id.type };
    if (nameField === undefined || element.type !== 'string') return undefined;
    return { ...filter, type: 'string', target: { entity: target.name, by: nameField } };
  }

  const held = field.shape.element;
  const type = valueTypeOf(held);
  if (!isKeyable(held) && !relation) return undefined;
  if (stated !== undefined) return { ...filter, type };
  const isExact = held.schema.enum !== undefined || type === 'boolean' || idStem(field.name) !== undefined;
  const isBound =
    held.schema.format === 'date-time' ||
    words(parameter.name).some((part) => /^(start|end|from|to|since|until|min|max)$/.test(part));
  if (!isExact && (isBound || LOOSE_MATCH.test(`${parameter.description ?? ''} ${shape.schema.description ?? ''}`))) {
    refuse(`The parameter "${parameter.name}" seems to ask for more than an equal "${field.name}".`);
  }
  // `author=Austen` is not a value of `authorId`, and `genre=all` is not a genre.
  const isOtherName =
    plain(field.name) !== word &&
    relation &&
    idStem(parameter.name) === undefined &&
    element.type === 'string' &&
    element.schema.format !== 'uuid';
  const isWider =
    held.schema.enum && element.schema.enum?.some((value) => value !== null && !held.schema.enum!.includes(value));
  return isOtherName || isWider || (valueTypeOf(element) !== type && element.type !== 'string')
    ? undefined
    : { ...filter, type };
}
