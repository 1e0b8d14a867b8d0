/** @module The source that reads an operation's body. */
import type { OperationPlan } from '../../model/plan';
import type { Content } from '../../spec/api';
import { literal } from '../literal';
import { readOnlyAmong, type Direction } from '../validators/direction';
import { arraySource, objectSource, type ModuleSource } from '../validators/module-source';
import type { Compiler } from './compiler';
import { isCompound, layoutOf, layoutSource, possibleTypes, type Layout } from './layout';
import { isJsonType } from './parameters';
import { bracketReader, pairsReader, spreads, type Styled } from './styles';

/** Whether a body that is passed along unparsed reaches the handler as a string. */
export function isTextual(mediaType: string): boolean {
  return /^text\/|[/+-](xml|yaml|ndjson|javascript|graphql|sql|jwt)$/.test(mediaType);
}

/** Exact types come first, then ranges from the narrowest. */
export function bySpecificity(contents: readonly Content[]): Content[] {
  const rank = ({ mediaType }: Content): number => (mediaType.includes('*') ? 1 / mediaType.length : 0);
  return [...contents].sort((a, b) => rank(a) - rank(b));
}

/** An expression of type `ReadBody`. */
export function bodySource({ operation, inference }: OperationPlan, compiler: Compiler): string | undefined {
  if (operation.body === undefined) return undefined;
  const { source, all, checks, shapes } = compiler;
  const patching = operation.method === 'PATCH';

  const contents = bySpecificity(operation.body.content).map((content) => {
    const { kind, mediaType, schema } = content;
    const direction: Direction = {
      without: 'readOnly',
      keeps: readOnlyAmong(inference.action?.keepsReadOnly ?? [], schema, all),
      mergePatch: patching && mediaType === 'application/merge-patch+json',
      defaults: !patching,
    };
    const parsed = isParsed(content);
    // The schema of a text body may describe what the text stands for, such as the rows of a CSV file.
    const checked = parsed || (kind === 'text' && possibleTypes([schema], all).has('string'));
    return objectSource({
      mediaType: literal(mediaType),
      decode: decodeSource(content, compiler),
      check: checked ? checks.of(all.of([schema]), direction) : undefined,
      reshape: parsed ? shapes.of([schema], direction) : undefined,
    });
  });
  return source.call('request/body', 'body', `${operation.body.required}`, arraySource(contents));
}

export function isParsed({ kind }: Content): boolean {
  return kind === 'json' || kind === 'form' || kind === 'multipart';
}

function decodeSource(content: Content, { source, all }: Compiler): string {
  const { kind, mediaType, schema } = content;
  if (kind === 'form' || kind === 'multipart') {
    return source.call(`request/${kind}`, kind, fieldsSource(content, layoutOf([schema], all), source));
  }
  if (kind === 'json') return source.use('request/body', 'json');
  return source.use('request/body', kind === 'text' || (kind === 'other' && isTextual(mediaType)) ? 'text' : 'bytes');
}

/** An expression of type `Fields`. Scalars are read by the layout alone. */
function fieldsSource({ kind, encoding = {} }: Content, layout: Layout, source: ModuleSource): string {
  const names = [...(layout.properties?.keys() ?? [])];
  const readers: string[] = [];
  const taken: string[] = [];
  let greedy = false;
  for (const [name, field] of layout.properties ?? []) {
    const { contentType = '', style, explode } = Object.hasOwn(encoding, name) ? encoding[name]! : {};
    const styled = style !== undefined || explode !== undefined;
    const document = !styled && isJsonType(contentType) && field.items?.properties === undefined;
    if (!isCompound(field) || field.items?.file) continue;

    const form = (reader: string, ...args: string[]): string => source.call('request/styles/form', reader, ...args);
    const described: Styled = {
      name,
      layout: field,
      style: style ?? 'form',
      explode: explode ?? (style ?? 'form') === 'form',
    };
    const others = names.filter((other) => other !== name);
    let read;
    if (styled) read = pairsReader(described, others, source);
    else if (document) read = form('single', literal(name), source.use('json', 'parseJson'));
    else {
      // With no encoding given, clients send an object as JSON, in brackets or spread out, and all are understood.
      const ways = [form('given', literal(name), layoutSource(field, source)), bracketReader(name, field, source)];
      const spread = spreads(described) && ![...field.properties!.keys()].some((member) => names.includes(member));
      if (spread) ways.push(pairsReader({ ...described, layout: { ...field, rest: undefined } }, others, source));
      if (spread) taken.push(...field.properties!.keys());
      read = form('firstOf', ...ways);
    }
    if (styled && spreads(described))
      taken.push(...[...field.properties!.keys()].filter((member) => !names.includes(member)));
    greedy ||= styled && spreads(described) && field.rest !== undefined;
    taken.push(name);
    readers.push(arraySource([literal(name), read]));
  }
  return objectSource({
    readers: arraySource(readers),
    taken: literal(taken),
    greedy: greedy ? 'true' : undefined,
    layout: layoutSource(layout, source, kind === 'multipart'),
  });
}
