import { planApi } from '../../../lib/model';
import { readSpec } from '../../../lib/spec/read';

/**
 * A schema, in short. Text is a type, a format or a schema's name, then `[]` for an array, then any of ` !` (required),
 * ` ro`, ` wo` and ` null`; `a|b` is an enum. An object gives properties, unless it is marked with `raw`.
 */
export type Short = string | { [property: string]: Short | object };

const FORMATS = ['uuid', 'date', 'date-time', 'email', 'uri', 'password', 'binary'];
const RAW = Symbol('raw');

/** A schema with keywords of its own. */
export const raw = (short: Short, keywords: object, flags = ''): any => ({
  [RAW]: { ...schema(short), ...keywords },
  flags: typeof short === 'string' ? short : flags,
});
export const required = (short: Short): any => raw(short, {}, ' !');

export function schema(short: any): any {
  if (short[RAW]) return short[RAW];
  if (typeof short !== 'string') {
    const entries = Object.entries<any>(short);
    const isRequired = (value: any) =>
      (value[RAW] ? value.flags : typeof value === 'string' ? value : '').includes('!');
    return {
      type: 'object',
      properties: Object.fromEntries(entries.map(([name, value]) => [name, schema(value)])),
      required: entries.filter(([, value]) => isRequired(value)).map(([name]) => name),
    };
  }
  const [word, ...flags] = short.split(' ');
  const name = word.replace('[]', '');
  let result: any = { type: name };
  if (name.includes('|')) result = { type: 'string', enum: name.split('|') };
  else if (FORMATS.includes(name)) result = { type: 'string', format: name };
  else if (name === 'int64') result = { type: 'integer', format: name };
  else if (/^\p{Lu}/u.test(name)) result = { $ref: `#/components/schemas/${name}` };
  if (word.endsWith('[]')) result = { type: 'array', items: result };
  if (flags.includes('null')) result = { anyOf: [result, { type: 'null' }] };
  return {
    ...result,
    ...(flags.includes('ro') && { readOnly: true }),
    ...(flags.includes('wo') && { writeOnly: true }),
  };
}

export interface Call {
  in?: Short;
  out?: Short;
  status?: number;
  query?: Record<string, Short>;
  /** The type of every path parameter. */
  path?: string;
  headers?: object;
  mediaType?: string;
  [other: string]: unknown;
}

export function spec(calls: Record<string, Call>, schemas: Record<string, Short> = {}): any {
  const paths: Record<string, any> = {};
  for (const [key, call] of Object.entries(calls)) {
    const {
      in: body,
      out,
      status,
      query = {},
      path: type = 'string',
      headers,
      mediaType,
      parameters = [],
      ...rest
    } = call;
    const [method, path] = key.split(' ');
    const content = (short: Short, name = 'application/json') => ({ [name]: { schema: schema(short) } });
    (paths[path] ??= {})[method.toLowerCase()] = {
      parameters: [
        ...[...path.matchAll(/\{(.*?)\}/g)].map(([, name]) => ({
          name,
          in: 'path',
          required: true,
          schema: schema(type),
        })),
        ...Object.entries(query).map(([name, short]) => ({ name, in: 'query', schema: schema(short) })),
        ...(parameters as object[]),
      ],
      ...(body && { requestBody: { required: true, content: content(body) } }),
      responses: {
        [status ?? (out ? 200 : 204)]: {
          description: 'Done',
          headers,
          ...(out && { content: content(out, mediaType) }),
        },
      },
      ...rest,
    };
  }
  return JSON.parse(
    JSON.stringify({
      openapi: '3.1.0',
      info: { title: 'Library', version: '1' },
      paths,
      components: {
        schemas: Object.fromEntries(Object.entries(schemas).map(([name, short]) => [name, schema(short)])),
        securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      },
    }),
  );
}

/** The five usual operations on a collection. */
export function crud(path: string, view: string, { input = view, key = 'id', type = 'string', ...rest }: any = {}) {
  return {
    [`POST ${path}`]: { in: input, out: view, status: 201, path: type, ...rest },
    [`GET ${path}`]: { out: `${view}[]`, path: type, ...rest },
    [`GET ${path}/{${key}}`]: { out: view, path: type, ...rest },
    [`PUT ${path}/{${key}}`]: { in: input, out: view, path: type, ...rest },
    [`DELETE ${path}/{${key}}`]: { path: type, ...rest },
  } as Record<string, Call>;
}

export const entity = (short: Short, settings: unknown) => raw(short, { 'x-entity': settings });

export function planOf(document: string | object, layoutFile?: string) {
  const plan = planApi(readSpec(document), { layoutFile });
  const inferenceOf = (key: string) =>
    plan.operations.find(({ operation }) => `${operation.method} ${operation.path}` === key)!.inference;
  return {
    ...plan,
    kind: (key: string) => inferenceOf(key).action?.kind,
    reason: (key: string) => inferenceOf(key).reason,
    model: (name: string) => plan.data.entities.find((other) => other.name === name)!.model,
    names: plan.data.entities.map(({ name }) => name),
    unserved: plan.operations
      .filter(({ inference }) => !inference.action)
      .map(({ operation, inference }) => `${operation.method} ${operation.path}: ${inference.reason}`),
  };
}
