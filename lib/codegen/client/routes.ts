/** @module The table that tells the client how to call each operation. Its helpers are those in `parts/`. */
import type { OperationPlan, Plan } from '../../model/plan';
import { clientQuery } from '../../model/routes/query';
import type { Api, Content, Encoding, Parameter } from '../../spec/api';
import { flatten } from '../../spec/flatten';
import { isText, preferred, listSuccesses } from '../types/content';
import { mergeSchema } from '../types/merged-schema';
import { block, entry, objectText, valueText } from '../types/source-text';
import { bodyChoices, callParameters } from './call';
import { findKeyParameter } from './idempotency';
import type { Snippet } from './library';
import { pagingOf } from './paging';
import { rivalPattern } from './rivals';

const SEPARATORS: Readonly<Record<string, string>> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };
const WRITERS = { path: 'inPath', query: 'inQuery', header: 'inHeader', cookie: 'inCookie' };
/** What a writer uses when it is given no style. */
const DEFAULT_STYLES = ['exploded', 'simple(false)'];

export function writeRoutes(plan: Plan): Snippet {
  const routes = plan.operations.map((planned) => ({ name: planned.operation.name, ...writeRoute(planned, plan) }));
  const lines = routes.map(({ name, text }) => `${entry(name, text)},`);
  return {
    text: `const routes: Record<keyof Operations, ClientRoute> = ${lines.length > 0 ? block(lines) : '{}'};`,
    uses: ['ClientRoute', ...routes.flatMap(({ uses }) => uses)],
  };
}

function writeRoute(planned: OperationPlan, plan: Plan): Snippet {
  const { operation, path, access } = planned;
  const { schemas } = plan.api;
  const query = clientQuery(operation);
  const rivals = rivalPattern(planned, plan);
  const key = findKeyParameter(planned, schemas);
  const prefix = access.admissions.find(({ carrier }) => carrier?.header === 'authorization')?.carrier?.prefix;
  return object([
    ['method', literal(operation.method)],
    ['path', literal(query === '' ? path : `${path}?${query}`)],
    ['except', rivals === undefined ? undefined : { text: rivals, uses: [] }],
    ['signed', access.auth === 'none' ? undefined : literal(true)],
    ['prefix', prefix ? literal(prefix) : undefined],
    ['parameters', objectIfAny(callParameters(operation).map((each) => [each.key, writeParameter(each)]))],
    ['body', objectIfAny(bodyChoices(operation).map((each) => [each.mediaType, writeEncoder(each, schemas)]))],
    ['accept', writeAccept(planned)],
    ['makeIdempotent', key && call('withKey', literal(key.name))],
    ['items', writePaging(planned, schemas)],
  ]);
}

function writeParameter(parameter: Parameter): Snippet {
  const style = writeStyle(parameter);
  const isDefault = DEFAULT_STYLES.includes(style?.text ?? '');
  return call(WRITERS[parameter.in], literal(parameter.name), isDefault ? undefined : style);
}

/** @see https://spec.openapis.org/oas/v3.1.0#style-values */
function writeStyle(parameter: Parameter): Snippet | undefined {
  const isPair = parameter.in === 'query' || parameter.in === 'cookie';
  if (parameter.mediaType === undefined) return isPair ? writePairStyle(parameter) : writeTextStyle(parameter);
  if (!isJson(parameter.mediaType)) return undefined;
  return helper(isPair ? 'jsonPair' : 'jsonText');
}

function writeTextStyle({ style, explode }: Parameter): Snippet {
  if (style === 'label' || style === 'matrix') return call(style, literal(explode));
  const separator = SEPARATORS[style];
  return call('simple', literal(explode), separator === undefined ? undefined : literal(separator));
}

function writePairStyle({ style = 'form', explode }: Pick<Encoding, 'style' | 'explode'>): Snippet {
  if (style === 'deepObject') return helper('deepObject');
  return explode ? helper('exploded') : call('delimited', literal(SEPARATORS[style] ?? ','));
}

function writeEncoder({ kind, schema, encoding = {} }: Content, schemas: Api['schemas']): Snippet {
  if (kind === 'json') return helper('asJson');
  if (kind !== 'form' && kind !== 'multipart') return helper('asIs');

  const { properties } = mergeSchema(schema, schemas);
  const encodings = new Map(Object.entries(encoding));
  const writeField = (name: string): Snippet | undefined => {
    const { style, explode, contentType = '' } = encodings.get(name) ?? {};
    const field = flatten(properties.get(name) ?? {}, schemas);
    const item = flatten(field.items || field, schemas);
    if (item.format === 'binary' && !item.type?.includes('object')) {
      const isOneType = /^[\w.+-]+\/[\w.+-]+$/.test(contentType);
      return kind === 'multipart' ? literal(isOneType ? contentType : 'application/octet-stream') : undefined;
    }
    if (style !== undefined) return writePairStyle({ style, explode });
    // Objects are JSON in any case, so only an array of other things has to be told.
    return isJson(contentType) && field.items && !item.properties ? helper('jsonPair') : undefined;
  };
  const names = [...new Set([...encodings.keys(), ...properties.keys()])];
  return call(kind === 'form' ? 'asForm' : 'asMultipart', objectIfAny(names.map((name) => [name, writeField(name)])));
}

/** Nothing where that is `application/json` alone, which the client assumes. */
function writeAccept(planned: OperationPlan): Snippet | undefined {
  const formats = new Map<string, Snippet>();
  for (const content of listSuccesses(planned).flatMap(preferred)) {
    const rawFormat = isText(content) ? 'text' : 'bytes';
    formats.set(content.mediaType, literal(content.kind === 'json' ? 'json' : rawFormat));
  }
  if (formats.size === 1) formats.delete('application/json');
  return objectIfAny([...formats]);
}

function writePaging(planned: OperationPlan, schemas: Api['schemas']): Snippet | undefined {
  const paging = pagingOf(planned, schemas);
  if (paging === undefined) return undefined;
  const { path, turn } = paging;
  const values = turn?.with.map((value) => literal(value)) ?? [];
  return call('paged', literal(path), turn && call(turn.by, ...values));
}

function isJson(mediaType = ''): boolean {
  return /[/+]json\b/i.test(mediaType);
}

type Entries = readonly (readonly [key: string, value: Snippet | undefined])[];

function literal(value: unknown): Snippet {
  return { text: valueText(value), uses: [] };
}

function helper(name: string): Snippet {
  return { text: name, uses: [name] };
}

function call(name: string, ...values: readonly (Snippet | undefined)[]): Snippet {
  const given = values.filter((value) => value !== undefined);
  return {
    text: `${name}(${given.map(({ text }) => text).join(', ')})`,
    uses: [name, ...given.flatMap(({ uses }) => uses)],
  };
}

/** Members without a value are left out. */
function object(members: Entries): Snippet {
  return {
    text: objectText(members.flatMap(([key, value]) => (value ? [entry(key, value.text)] : []))),
    uses: members.flatMap(([, value]) => value?.uses ?? []),
  };
}

function objectIfAny(members: Entries): Snippet | undefined {
  return members.some(([, value]) => value !== undefined) ? object(members) : undefined;
}
