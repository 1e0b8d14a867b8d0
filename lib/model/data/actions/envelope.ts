/** @module Fills what a response has around its item or items: counts, links, cursors and acknowledgements. */
import type { PageFact, Paging, Template } from '../../../runtime/built-ins/types';
import { fallbackOf } from '../shapes/fit';
import { plain } from '../shapes/names';
import { isRecord, type Property, type Shape } from '../shapes/shape';
import { refuse, unlessRefused } from './refusal';

export interface Occasion {
  readonly status: number;
  /** For a `message` that the response must have. */
  readonly message: string;
  /** Set for a list. */
  readonly paging?: Paging;
  /** Set for a receipt: its property for the id, and the field that holds it. */
  readonly id?: { readonly property: string; readonly field: string };
}

type Member = readonly [string, Template];

const NUMBERS: readonly (readonly [RegExp, PageFact])[] = [
  [/^(totalpages?|pages|pagecount|pagescount|lastpage|numpages|numberofpages)$/, 'pages'],
  [/^(total(count|items|elements|results|records|entries|size|docs|rows)?|odatacount|results)$/, 'total'],
  [/^(limit|size|pagesize|perpage|itemsperpage|top|take|maxresults)$/, 'limit'],
  [/^(offset|skip)$/, 'offset'],
  [/^(page|pagenumber|pageindex|pageno|currentpage|number)$/, 'page'],
  [/^(next|nextpage)$/, 'nextPage'],
  [/^(prev|previous)(page)?$/, 'previousPage'],
  [/^nextoffset$/, 'nextOffset'],
  [/^(numberofelements|returned)$/, 'count'],
];
const FLAGS: readonly (readonly [RegExp, PageFact])[] = [
  [/^(more|has(more|next)(pages?|items|results)?)$/, 'hasMore'],
  [/^has(prev|previous)(page)?$/, 'hasPrevious'],
  [/^(is)?first(page)?$/, 'isFirst'],
  [/^(is)?last(page)?$/, 'isLast'],
  [/^empty$/, 'isEmpty'],
];
const ALWAYS_KNOWN = /^(total|count|limit|offset|page|pages|selfUrl|has.*|is.*)$/;

/** `path` leads to the content. Without one, the body has none. */
export function templateOf(body: Shape, path: readonly string[] | undefined, occasion: Occasion): Template {
  if (path?.length === 0) return { content: true };
  return {
    members: membersOf(body, (property) =>
      property.name === path?.[0]
        ? templateOf(property.shape, path.slice(1), occasion)
        : fill(property, body, occasion, 0),
    ),
  };
}

function membersOf({ properties }: Shape, templateFor: (property: Property) => Template | undefined): Member[] {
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
  return factOf(bare, shape, false, paging) ?? factOf(bare, { ...shape, type: 'integer' }, false, paging);
}

function fill(property: Property, holder: Shape, occasion: Occasion, depth: number): Template | undefined {
  const { name, shape, required } = property;
  if (name === occasion.id?.property) return { field: occasion.id.field };
  const hasTotal = [...holder.properties.keys()].some((other) => /^total(?!page)/.test(plain(other)));
  const fact = occasion.paging && factOf(name, shape, hasTotal, occasion.paging);
  if (fact) {
    const fallback = shape.nullable
      ? null
      : required && shape.type === 'string' && !shape.schema.format
        ? ''
        : undefined;
    if (!required || fallback !== undefined || ALWAYS_KNOWN.test(fact)) return { fact, fallback };
    refuse(`Its response requires "${name}" even on a page that has none.`);
  }

  if (isRecord(shape) && depth < 2 && !/^errors?$/.test(name)) {
    const members = (): Member[] => membersOf(shape, (inner) => fill(inner, shape, occasion, depth + 1));
    const filled = required && !shape.nullable ? members() : unlessRefused(members);
    if (filled && (required || filled.length > 0)) return { members: filled };
  }
  const constant = acknowledgement(property, occasion) ?? (required ? fallbackOf(property) : undefined);
  if (constant === undefined && required) refuse(`Nothing supplies "${name}", which its response requires.`);
  return constant === undefined ? undefined : { constant };
}

function acknowledgement({ name, shape: { type, schema }, required }: Property, occasion: Occasion): unknown {
  const word = plain(name);
  if (schema.enum?.length === 1) return schema.enum[0];
  if (type === 'boolean') return /^(success|ok|deleted)$/.test(word) ? true : undefined;
  if (type === 'integer')
    return required && /^(status|statuscode)$/.test(word) && !schema.enum ? occasion.status : undefined;
  if (type !== 'string') return undefined;
  if (word === 'status') return schema.enum?.find((value) => /^(ok|success)$/i.test(String(value)));
  return /^(message|msg|detail)$/.test(word) && !schema.enum && !schema.pattern ? occasion.message : undefined;
}

function factOf(name: string, { type, schema }: Shape, hasTotal: boolean, paging: Paging): PageFact | undefined {
  const word = plain(name);
  if (type === 'boolean') return FLAGS.find(([pattern]) => pattern.test(word))?.[1];
  if (type === 'integer' || type === 'number') {
    const fact = NUMBERS.find(([pattern]) => pattern.test(word))?.[1];
    if (fact && /page/i.test(fact) && !paging.page) return word === 'next' && paging.offset ? 'nextOffset' : undefined;
    // A lone count is of the whole list. Beside a total, it can only be of the page.
    return fact ?? (/^(.*s|item|record|result)?count$/.test(word) ? (hasTotal ? 'count' : 'total') : undefined);
  }
  if (type !== 'string') return undefined;

  const isUrl = /(url|uri|link|href)$/.test(word) || /^ur[il]/.test(schema.format ?? '');
  const isCursor =
    word === plain(paging.cursor?.name ?? '') ||
    /^(next|end|continuation|after|last)?(page)?(cursor|token|marker|evaluatedkey)$|^next(page)?$/.test(word);
  if (paging.cursor && isCursor && !isUrl) return 'nextCursor';
  if (/^(odata)?next(page)?(url|uri|link|href)?$/.test(word)) return 'nextUrl';
  if (/^(prev|previous)(page)?(url|uri|link|href)?$/.test(word) && !paging.cursor) return 'previousUrl';
  return word === 'self' ? 'selfUrl' : undefined;
}
