/** @module Gives each parameter its meaning: paging, a filter, or nothing that matters here. */
import type { Filter, Paging, PagingParameter } from '../../../runtime/built-ins/types';
import type { Parameter } from '../../../spec/api';
import type { Endpoint } from '../endpoint';
import type { Entities, Entity } from '../entities/entity';
import { plain } from '../shapes/names';
import type { Shape } from '../shapes/shape';
import { filterOf } from './filter';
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
    const mayPage = parameter.in === 'query' && !intent.stated?.has(parameter.name);
    const role = mayPage ? roleOf(parameter, entities.shapeOf(parameter.schema), intent.entity) : undefined;
    if (role && !roles.has(role)) roles.set(role, parameter);
    else filters.push(filterOf(parameter, intent, entities) ?? refuseParameter(parameter));
  }
  if (intent.needsFilter && filters.length === 0) refuse('Its path promises a filter that no parameter gives.');
  if (roles.has('page') && roles.has('offset')) refuse('It pages both by number and by offset.');
  return { filters, paging: pagingOf(roles, entities) };
}

function roleOf({ name }: Parameter, { type, schema }: Shape, entity: Entity): keyof typeof PAGING | undefined {
  const role = (['limit', 'offset', 'page', 'cursor'] as const).find((key) => PAGING[key].test(plain(name)));
  const isOpaque = type === 'string' && !schema.format?.startsWith('date') && !schema.pattern && !schema.enum;
  if (role === 'cursor') return isOpaque ? role : undefined;
  // A `size` may be a shoe's, unless it comes with a page size's default or bound.
  const isField = entity.fields.has(name) && schema.default === undefined && schema.maximum === undefined;
  return (type === 'integer' || type === 'number') && !isField ? role : undefined;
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
