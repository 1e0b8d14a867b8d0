/** @module Fits our errors into the error schema that a spec declares, where the meaning of its fields is plain. */
import type { Schema } from '../../spec/api';
import { literal } from '../literal';
import { collectMembers, collectSubschemas, intersectTypes, collectKeyword } from '../validators/conjunction';
import { objectSource } from '../validators/module-source';
import type { Compiler } from './compiler';

interface Filled {
  readonly source: string;
  /** Whether it carries the text that says what went wrong. */
  readonly explains: boolean;
}

/** What a string field holds, by its name in lower case without punctuation. `p` is the problem. */
const strings: readonly (readonly [RegExp, string])[] = [
  [/^(error)?(message|msg|details?|description|reason)$/, 'p.detail'],
  [/^(title|error|name)$/, 'p.title'],
  [/^(error)?(code|type)$/, 'p.title.replaceAll(" ", "")'],
  [/^(http)?status(code)?$/, 'String(p.status)'],
  [/^(request|trace|correlation)id$/, 'p.requestId'],
  [/^timestamp$/, 'new Date().toISOString()'],
];

/** The source of a function from a `Problem` to a value of the schema, or nothing if that would take a guess. */
export function errorSource(schema: Schema, compiler: Compiler): string | undefined {
  const filled = fill([schema], 'message', { depth: 0, inList: false }, compiler);
  return filled?.explains ? `(p) => (${filled.source})` : undefined;
}

interface FieldContext {
  readonly depth: number;
  /** Within a list of faults, where `e` is one of them and `p.detail` is its sentence. */
  readonly inList: boolean;
  /** Whether a sibling carries the explanation, so that this field need not. */
  readonly explained?: boolean;
  readonly required?: boolean;
}

function fill(
  schemas: readonly Schema[],
  written: string,
  context: FieldContext,
  compiler: Compiler,
): Filled | undefined {
  const { all, source } = compiler;
  const parts = all.partsOf(schemas);
  const name = written.toLowerCase().replace(/[^a-z]/g, '');
  if (context.depth > 3 || collectKeyword(parts, 'writeOnly').includes(true)) return undefined;
  const deeper = { ...context, depth: context.depth + 1 };

  const [values] = collectKeyword(parts, 'enum');
  if (values !== undefined) return values.length === 1 ? { source: literal(values[0]), explains: false } : undefined;
  const [branches] = [...collectKeyword(parts, 'anyOf'), ...collectKeyword(parts, 'oneOf')];
  if (branches !== undefined) {
    // Any branch of an anyOf will do, but to pick from a oneOf of objects would be a guess.
    if (collectKeyword(parts, 'oneOf').length > 0 || collectMembers(parts, 'properties').size > 0) return undefined;
    return branches.map((branch) => fill([branch], written, deeper, compiler)).find((one) => one !== undefined);
  }

  const types = intersectTypes(parts) ?? (collectMembers(parts, 'properties').size > 0 ? ['object'] : []);
  if (types.includes('object')) return fillObject(parts, deeper, compiler);
  if (types.includes('array')) {
    if (context.inList) return name === 'loc' ? { source: 'e ? [e.in, e.field] : []', explains: false } : undefined;
    if (!/errors|details?$|messages|violations|^body$|^message$/.test(name)) return undefined;
    const item = fill(collectSubschemas(parts, 'items'), 'message', { depth: deeper.depth, inList: true }, compiler);
    if (!item?.explains) return undefined;
    return { source: source.call('response/faults', 'eachFault', 'p', `(p, e) => (${item.source})`), explains: true };
  }
  if (types.includes('integer') || types.includes('number')) {
    const bounded = parts.some(({ minimum, maximum }) => (minimum ?? 0) > 400 || (maximum ?? 599) < 599);
    return /^(error|http)?(status|code|statuscode)$/.test(name) && !bounded
      ? { source: 'p.status', explains: false }
      : undefined;
  }
  if (types.includes('boolean')) {
    const flag = /^(is)?(success(ful)?|succeeded|ok|status)$/.test(name)
      ? 'false'
      : /^(is|has)?errors?$/.test(name) && 'true';
    return flag ? { source: flag, explains: false } : undefined;
  }
  return types.includes('string') ? fillString(parts, name, context) : undefined;
}

function fillString(
  parts: readonly Schema[],
  name: string,
  { inList, explained, required }: FieldContext,
): Filled | undefined {
  const [format] = collectKeyword(parts, 'format');
  let text = strings.find(([names]) => names.test(name))?.[1];
  if (inList && /^(field|fieldname|param|parameter|property|path)$/.test(name)) {
    text = required ? '(e?.field ?? "")' : '(e?.field || undefined)';
    return { source: text, explains: false };
  }
  if (text === 'p.title' && name !== 'name' && !explained) text = 'p.detail';
  // RFC 9457's way to say that the status tells the type.
  if (name === 'type' && format?.startsWith('uri')) text = '"about:blank"';
  else if (format !== undefined && format !== (name === 'timestamp' ? 'date-time' : 'string')) return undefined;
  if (text === undefined) return undefined;

  const explains = text === 'p.detail';
  if (!explains && !required && collectKeyword(parts, 'pattern').length > 0) return undefined;
  const most = Math.min(...collectKeyword(parts, 'maxLength'));
  return { source: most < Infinity ? `${text}.slice(0, ${most})` : text, explains };
}

function fillObject(parts: readonly Schema[], context: FieldContext, compiler: Compiler): Filled | undefined {
  const required = collectKeyword(parts, 'required').flat();
  const attempt = (explained: boolean): (readonly [string, Filled])[] =>
    [...collectMembers(parts, 'properties')].flatMap(([name, schemas]) => {
      const needed = required.includes(name);
      const filled = fill(schemas, name, { ...context, explained, required: needed }, compiler);
      // An optional object is of no use unless it says what went wrong.
      const idle = filled?.source.startsWith('{') && !filled.explains && !needed;
      return filled === undefined || idle ? [] : [[name, filled] as const];
    });

  let members = attempt(true);
  if (!members.some(([, { explains }]) => explains)) members = attempt(false);
  if (!required.every((name) => members.some(([filled]) => filled === name))) return undefined;
  return {
    source: objectSource(members.map(([name, { source }]) => [name, source] as const)),
    explains: members.some(([, { explains }]) => explains),
  };
}
