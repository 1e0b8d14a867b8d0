/** @module The table that tells the client how to call each operation. Its helpers are those in `parts/`. */
import type { OperationPlan, Plan } from '../../model/plan';
import type { Api, Content, Encoding, Parameter } from '../../spec/api';
import { flatten } from '../../spec/flatten';
import { isText, preferred, successesOf } from '../types/content';
import { block, entry, objectText, quoted, valueText } from '../types/layout';
import { shapeOf } from '../types/shape';
import { bodyChoices, callParameters } from './call';
import { pagingOf } from './paging';
import { rivalPattern } from './rivals';

const SEPARATORS: Readonly<Record<string, string>> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };
const PLACERS = { path: 'inPath', query: 'inQuery', header: 'inHeader', cookie: 'inCookie' };

export function routeTable(plan: Plan): string {
  const routes = plan.operations.map((planned) => `${entry(planned.operation.name, routeText(planned, plan))},`);
  return `const routes: Record<keyof Operations, Route> = ${routes.length > 0 ? block(routes) : '{}'};`;
}

function routeText(planned: OperationPlan, plan: Plan): string {
  const { operation, path, access } = planned;
  const paging = pagingOf(planned, plan.api.schemas);
  const accepted = new Map(
    successesOf(planned)
      .flatMap(preferred)
      .map((content) => [content.mediaType, decoder(content)]),
  );
  if (accepted.size === 1) accepted.delete('application/json');

  const members = {
    method: quoted(operation.method),
    path: quoted(path),
    except: rivalPattern(planned, plan),
    signed: access.auth === 'none' ? undefined : 'true',
    parameters: table(callParameters(operation).map((parameter) => [parameter.key, placer(parameter)])),
    body: table(bodyChoices(operation).map((content) => [content.mediaType, encoder(content, plan.api.schemas)])),
    accept: table([...accepted]),
    items:
      paging &&
      call('paged', valueText(paging.path), paging.turn && call(paging.turn.by, ...paging.turn.with.map(valueText))),
  };
  return table(Object.entries(members))!;
}

function placer(parameter: Parameter): string {
  const isPair = parameter.in === 'query' || parameter.in === 'cookie';
  const styled = isPair ? pairStyle(parameter) : textStyle(parameter);
  const document = isJson(parameter.mediaType) ? (isPair ? 'jsonPair' : 'jsonText') : undefined;
  const style = parameter.mediaType === undefined ? styled : document;
  return call(
    PLACERS[parameter.in],
    quoted(parameter.name),
    style === 'exploded' || style === 'simple(false)' ? undefined : style,
  );
}

function textStyle({ style, explode }: Parameter): string {
  if (style === 'label' || style === 'matrix') return call(style, String(explode));
  const separator = SEPARATORS[style];
  return call('simple', String(explode), separator && quoted(separator));
}

function pairStyle({ style = 'form', explode }: Pick<Encoding, 'style' | 'explode'>): string {
  if (style === 'deepObject') return 'deepObject';
  return explode ? 'exploded' : call('delimited', quoted(SEPARATORS[style] ?? ','));
}

function encoder({ kind, schema, encoding = {} }: Content, schemas: Api['schemas']): string {
  if (kind === 'json') return 'asJson';
  if (kind !== 'form' && kind !== 'multipart') return 'asIs';

  const { properties } = shapeOf(schema, schemas);
  const encodingOf = (name: string, { style, explode, contentType = '' }: Encoding): string | undefined => {
    const field = flatten(properties.get(name) ?? {}, schemas);
    const item = flatten(field.items || field, schemas);
    if (item.format === 'binary')
      return kind === 'multipart' && /^[\w.+-]+\/[\w.+-]+$/.test(contentType) ? quoted(contentType) : undefined;
    if (style !== undefined) return pairStyle({ style, explode });
    // Objects are JSON in any case, so only an array of other things has to be told.
    return isJson(contentType) && field.items && !item.properties ? 'jsonPair' : undefined;
  };
  const fields = Object.entries(encoding).map(([name, field]) => [name, encodingOf(name, field)] as const);
  return call(kind === 'form' ? 'asForm' : 'asMultipart', table(fields));
}

function isJson(mediaType = ''): boolean {
  return /[/+]json\b/i.test(mediaType);
}

function decoder(content: Content): string {
  if (content.kind === 'json') return 'readJson';
  return isText(content) ? 'readText' : 'readBytes';
}

/** An object literal of the entries that have a value, or nothing if none has. */
function table(entries: readonly (readonly [string, string | undefined])[]): string | undefined {
  const present = entries.flatMap(([key, value]) => (value === undefined ? [] : [entry(key, value)]));
  return present.length > 0 ? objectText(present) : undefined;
}

function call(name: string, ...values: readonly (string | undefined)[]): string {
  return `${name}(${values.filter((value) => value !== undefined).join(', ')})`;
}
