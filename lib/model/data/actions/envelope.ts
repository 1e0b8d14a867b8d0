/** @module Fills what a response has around its item or items: counts, links, cursors and acknowledgements. */
import type { PageFact, Paging, Template } from '../../../runtime/built-ins/types';
import { findFallback } from '../shapes/fit';
import { plain } from '../conventions/names';
import { isRecord, type Property, type Shape } from '../shapes/shape';
import { refuse, unlessRefused } from './refusal';
import { MESSAGE, STATUS_CODE, SUCCESS_FLAG } from '../conventions/envelopes';
import { FLAG_FACTS, NUMBER_FACTS, PAGE_MEMBERS } from '../conventions/paging';

export interface ResponseContext {
  readonly status: number;
  /** For a `message` that the response must have. */
  readonly message: string;
  readonly assume: (reason: string) => void;
  readonly isStated?: boolean;
  /** What stands where the path leads, if not the item or items. */
  readonly content?: Template;
  /** Set for a list. */
  readonly paging?: Paging;
  /** Set for a receipt: its property for the id, and the field that holds it. */
  readonly id?: { readonly property: string; readonly field: string };
}

type Member = readonly [string, Template];

const ALWAYS_KNOWN = /^(total|count|limit|offset|page|pages|selfUrl|has.*|is.*)$/;

/** `path` leads to the content. Without one, the body has none. */
export function planTemplate(body: Shape, path: readonly string[] | undefined, context: ResponseContext): Template {
  if (path?.length === 0) return context.content ?? { content: true };
  return {
    members: planMembers(body, (property) =>
      property.name === path?.[0]
        ? planTemplate(property.shape, path.slice(1), context)
        : fill(property, body, context, 0),
    ),
  };
}

function planMembers({ properties }: Shape, templateFor: (property: Property) => Template | undefined): Member[] {
  return [...properties.values()].flatMap((property): Member[] => {
    const template = templateFor(property);
    return template ? [[property.name, template]] : [];
  });
}

export function factsIn(template: Template): PageFact[] {
  if ('fact' in template) return [template.fact];
  return 'members' in template ? template.members.flatMap(([, member]) => factsIn(member)) : [];
}

/** The fact that a response header such as `X-Total-Count` gives. */
export function headerFact(name: string, shape: Shape, paging: Paging): PageFact | undefined {
  const bare = name.replace(/^x-(pagination-)?/i, '');
  return guessFact(bare, shape, false, paging) ?? guessFact(bare, { ...shape, type: 'integer' }, false, paging);
}

function fill(property: Property, holder: Shape, context: ResponseContext, depth: number): Template | undefined {
  const { name, shape, required } = property;
  if (name === context.id?.property) return { field: context.id.field };
  const hasTotal = [...holder.properties.keys()].some((other) => PAGE_MEMBERS.total.test(plain(other)));
  const fact = context.paging && guessFact(name, shape, hasTotal, context.paging);
  if (fact) {
    const takesEmptyText = required && shape.type === 'string' && !shape.schema.format;
    const fallback = shape.nullable ? null : takesEmptyText ? '' : undefined;
    if (!required || fallback !== undefined || ALWAYS_KNOWN.test(fact)) return { fact, fallback };
    refuse(`Its response requires "${name}" even on a page that has none.`);
  }

  if (isRecord(shape) && depth < 2 && !/^errors?$/.test(name)) {
    const members = (): Member[] => planMembers(shape, (inner) => fill(inner, shape, context, depth + 1));
    const filled = required && !shape.nullable ? members() : unlessRefused(members);
    if (filled && (required || filled.length > 0)) return { members: filled };
  }
  const constant =
    acknowledgement(property, context) ??
    (context.isStated ? acknowledgeLoosely(property, context) : undefined) ??
    (required ? findFallback(property) : undefined);
  if (constant === undefined && required) refuse(`Nothing supplies "${name}", which its response requires.`);
  return constant === undefined ? undefined : { constant };
}

function acknowledgement(
  { name, shape: { type, schema, nullable }, required }: Property,
  context: ResponseContext,
): unknown {
  const word = plain(name);
  if (schema.enum?.length === 1) return schema.enum[0];
  if (type === 'boolean') return SUCCESS_FLAG.test(word) ? true : undefined;
  if (type === 'integer') return required && STATUS_CODE.test(word) && !schema.enum ? context.status : undefined;
  if (type === 'number' && required && STATUS_CODE.test(word) && !schema.enum && schema.default === undefined) {
    if (nullable) return undefined;
    context.assume(`Nothing supplies "${name}", which its response requires.`);
    return context.status;
  }
  if (type !== 'string') return undefined;
  if (word === 'status') return schema.enum?.find((value) => /^(ok|success)$/i.test(String(value)));
  return MESSAGE.test(word) && !schema.enum && !schema.pattern ? context.message : undefined;
}

/** The further ways of saying that all went well, which only a stated action takes at their word. */
function acknowledgeLoosely({ name, shape: { type, schema }, required }: Property, context: ResponseContext): unknown {
  const word = plain(name);
  if (schema.enum || schema.pattern || schema.default !== undefined) return undefined;
  if (type === 'boolean' && /^(is|has)?(error|errors|failed|failure)$/.test(word)) return false;
  if (type === 'boolean') return /^(is)?(success(ful)?|succeeded|status|result)$/.test(word) ? true : undefined;
  if (type === 'string') return word === 'status' && required ? 'success' : undefined;
  const isCode = /^(http)?status(code)?$/.test(word) || (required && word === 'code');
  return isCode && (type === 'integer' || type === 'number') ? context.status : undefined;
}

function guessFact(name: string, { type, schema }: Shape, hasTotal: boolean, paging: Paging): PageFact | undefined {
  const word = plain(name);
  if (type === 'boolean') return FLAG_FACTS.find(([pattern]) => pattern.test(word))?.[1];
  if (type === 'integer' || type === 'number') {
    const fact = NUMBER_FACTS.find(([pattern]) => pattern.test(word))?.[1];
    if (fact && /page/i.test(fact) && !paging.page) return word === 'next' && paging.offset ? 'nextOffset' : undefined;
    return fact ?? (PAGE_MEMBERS.count.test(word) ? (hasTotal ? 'count' : 'total') : undefined);
  }
  if (type !== 'string') return undefined;

  const isUrl = PAGE_MEMBERS.url.test(word) || /^ur[il]/.test(schema.format ?? '');
  const isCursor = word === plain(paging.cursor?.name ?? '') || PAGE_MEMBERS.nextCursor.test(word);
  if (paging.cursor && isCursor && !isUrl) return 'nextCursor';
  if (PAGE_MEMBERS.nextUrl.test(word)) return 'nextUrl';
  if (PAGE_MEMBERS.previousUrl.test(word) && !paging.cursor) return 'previousUrl';
  return word === 'self' ? 'selfUrl' : undefined;
}
