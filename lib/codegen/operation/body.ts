/** @module The source that reads an operation's body. */
import type { OperationPlan } from '../../model/plan';
import type { Content } from '../../spec/api';
import { literal } from '../literal';
import { readOnlyAmong, selectConstrained, type Direction } from '../validators/direction';
import { arraySource, objectSource } from '../validators/module-source';
import type { Compiler } from './compiler';
import { formSource } from './form';
import { possibleTypes } from './text-schema';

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
export function bodySource({ operation, inference, servedBy }: OperationPlan, compiler: Compiler): string | undefined {
  if (operation.body === undefined) return undefined;
  const { source, all, checks, shapes } = compiler;
  const patching = operation.method === 'PATCH';
  // A handler is promised a body that fits the spec, with its defaults.
  const action = servedBy === 'built-in' ? inference.action : undefined;

  const contents = bySpecificity(operation.body.content).map((content) => {
    const { kind, mediaType, schema } = content;
    const direction: Direction = {
      without: 'readOnly',
      keeps: readOnlyAmong(inference.action?.keepsReadOnly ?? [], schema, all),
      mergePatch: patching && mediaType === 'application/merge-patch+json',
      defaults: !patching && !action?.merges,
      unset: selectConstrained(action?.unsetFields ?? [], schema, all),
    };
    const parsed = isParsed(content);
    // The schema of a text body may describe what the text stands for, such as the rows of a CSV file.
    const checked = parsed || (kind === 'text' && possibleTypes([schema], all).has('string'));
    return objectSource({
      mediaType: literal(mediaType),
      includes: mediaType.includes('*') ? source.use('request/media-type', 'includes') : undefined,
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

function decodeSource(content: Content, compiler: Compiler): string {
  const { kind, mediaType } = content;
  const { source } = compiler;
  if (kind === 'form' || kind === 'multipart') {
    return source.call('request/body', 'limitingValues', formSource(content, compiler));
  }
  if (kind === 'json') return source.use('request/body', 'json');
  return source.use('request/body', kind === 'text' || (kind === 'other' && isTextual(mediaType)) ? 'text' : 'bytes');
}
