/** @module What a body carries, seen through any envelope. */
import { COMPANION, ITEM_HOLDER, LIST_HOLDER } from '../../model/data/conventions/envelopes';
import { noun, plain, subject } from '../../model/data/conventions/names';
import { FLAG_FACTS, NUMBER_FACTS, PAGE_MEMBERS } from '../../model/data/conventions/paging';
import type { Endpoint } from '../../model/data/endpoint';
import { isRecord, isUnspecified, type Property, type Shape } from '../../model/data/shapes/shape';
import { anyOf } from '../vocabulary';

export interface Content {
  /** `unknown` where the schema does not say, and `nothing` for an acknowledgement. */
  readonly form: 'item' | 'list' | 'number' | 'text' | 'nothing' | 'unknown' | 'file' | 'other';
  /** The schema of the item, or of each item. */
  readonly view?: Shape;
}

const BESIDE_CONTENT = anyOf(
  '(is|has)?(success(ful)?|succeeded|error|errors|failed|failure) (http|response|result|error)?(status)?(code|message|messages|msg)',
  '(http|response)?status time path (trace|correlation)id (api)?version detail warnings? sort sorted pageable empty',
  'validationerrors exception',
);
const OTHER_HOLDER = anyOf('body object obj model page resultobj responsedata returndata');

export function readResponse({ response, responseBody }: Endpoint, name: string): Content {
  if (responseBody) return unwrap(responseBody, name);
  const [content] = response?.content ?? [];
  if (!content) return { form: response?.status === '204' ? 'nothing' : 'unknown' };
  return { form: content.mediaType === 'text/plain' ? 'text' : 'file' };
}

/** @param name What the path calls the items, which a wrapper may be named after. */
export function unwrap(shape: Shape, name: string, depth = 0): Content {
  const { type, element, properties, schema } = shape;
  if (type === 'array') {
    if (isRecord(element)) return { form: 'list', view: element };
    return { form: isUnspecified(element) ? 'list' : 'other' };
  }
  if (type === 'integer' || type === 'number') return { form: 'number' };
  if (type === 'boolean') return { form: 'nothing' };
  if (type === 'string') return { form: /^(binary|byte)$/.test(schema.format ?? '') ? 'file' : 'text' };
  if (properties.size === 0 && schema.additionalProperties && schema.additionalProperties.type?.join() === 'string')
    return { form: 'text' };
  if (!isRecord(shape)) return { form: properties.size === 0 && isUnspecified(shape) ? 'unknown' : 'other' };

  const [held, ...others] = [...properties.values()].filter((property) => !isBesideContent(property));
  if (!held) return { form: 'nothing' };
  const isWrapper = others.length === 0 && depth < 3 && holds(held, name, properties.size > 1);
  return isWrapper ? unwrap(held.shape, name, depth + 1) : { form: 'item', view: shape };
}

function holds({ name, shape }: Property, collection: string, hasCompanions: boolean): boolean {
  const isScalar = shape.type !== undefined && shape.type !== 'object' && shape.type !== 'array';
  if (isScalar) return hasCompanions && /^(data|result|payload)$/.test(plain(name));
  if (ITEM_HOLDER.test(plain(name)) || LIST_HOLDER.test(noun(name)) || OTHER_HOLDER.test(plain(name))) return true;
  const word = noun(plain(name).replace(/(?<=.)(list|dtos?|data|info|details?)$/, ''));
  return [collection, subject(shape.element.name ?? '')].some((other) => noun(other).endsWith(word));
}

function isBesideContent({ name, shape }: Property): boolean {
  const word = plain(name);
  if (COMPANION.test(word) || BESIDE_CONTENT.test(word) || word === 'deleted') return true;
  if (shape.type === 'array' || (word === 'page' && shape.properties.has('content'))) return false;
  const isFact = [...NUMBER_FACTS, ...FLAG_FACTS].some(([pattern]) => pattern.test(word));
  const { count, nextCursor, nextUrl, previousUrl } = PAGE_MEMBERS;
  const isAboutPage = /^(pagination|paging|page(info|data|meta)|(prev|previous)cursor)$/.test(word);
  return isFact || isAboutPage || [count, nextCursor, nextUrl, previousUrl].some((pattern) => pattern.test(word));
}

/** A body is taken for an item even if it has only such fields as `status` or `message`. */
export function readRequest({ requestBody, segments }: Endpoint, name: string): Shape | undefined {
  if (!requestBody || !isRecord(requestBody)) return undefined;
  const [only, ...others] = requestBody.properties.values();
  if (!only || others.length > 0 || !isRecord(only.shape)) return requestBody;
  return [name, ...segments.map(({ text }) => text)].some((word) => holds(only, word, false))
    ? only.shape
    : requestBody;
}

/** How many properties two schemas share, as a part of the smaller one. */
export function measureOverlap(one: Shape, other: Shape): number {
  const shared = [...one.properties.keys()].filter((name) => other.properties.has(name)).length;
  return shared / Math.max(1, Math.min(one.properties.size, other.properties.size));
}
