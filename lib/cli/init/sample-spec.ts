/** @module An OpenAPI 3.1 spec that lists, creates, reads, replaces and deletes what some samples or types show. */
import { basename } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { planApi } from '../../model';
import { camel, isPlural, words } from '../../model/data/conventions/names';
import { SpecError } from '../../spec/diagnostics';
import { readSpec } from '../../spec/read';
import { readSamples, type Thing } from './samples';
import type { AppSpec } from './spec-files';
import { readTypes, type Types } from './types';

const FILE = 'openapi.yaml';

export function specFromSamples(paths: readonly string[], folder: string): AppSpec {
  const notes: string[] = [];
  return specFromThings({ things: readSamples(paths, notes), parts: new Map() }, folder, notes);
}

export function specFromTypes(paths: readonly string[], folder: string): AppSpec {
  const notes: string[] = [];
  return specFromThings(readTypes(paths, notes), folder, notes);
}

function specFromThings(types: Types, folder: string, notes: string[]): AppSpec {
  const { things } = types;
  const title =
    words(basename(folder))
      .join(' ')
      .replace(/^./u, (first) => first.toUpperCase()) || 'API';

  // Some names, such as Import or Search, leave inference in doubt. Only those things get their meaning spelled out.
  const { operations, data } = planApi(readSpec(buildSpec(title, types, new Set())));
  const isDoubtful = ({ name, id }: Thing): boolean =>
    operations.some((one) => one.tag === nameTag(name) && one.inference.action?.entity !== name) ||
    data.entities.find((entity) => entity.name === name)?.model.id.field !== id;
  // The store sets the times of creation and change, so a client need not send them.
  for (const { name, schema } of things) {
    const stamps = data.entities.find((entity) => entity.name === name)?.model.stamps ?? [];
    for (const { field } of stamps) schema.properties![field]!.readOnly = true;
  }
  const state = (some: readonly Thing[]): object => buildSpec(title, types, new Set(some));
  const doubtful = things.filter(isDoubtful);
  // What cannot be built in even then is left to a handler.
  const spec = state(compiles(state(doubtful)) ? doubtful : doubtful.filter((thing) => compiles(state([thing]))));
  return { api: readSpec(spec), path: FILE, files: new Map([[FILE, formatYaml(spec)]]), notes };
}

function compiles(spec: object): boolean {
  try {
    return planApi(readSpec(spec)) !== undefined;
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

function buildSpec(title: string, { things, parts }: Types, stated: ReadonlySet<Thing>): object {
  const schemas = things.map((thing) => {
    const { name, id, references, lists = {}, schema } = thing;
    const settings = {
      ...(stated.has(thing) && { name, id }),
      ...(references && { references }),
      ...(Object.keys(lists).length > 0 && { fields: lists }),
    };
    return [name, { ...(Object.keys(settings).length > 0 && { 'x-entity': settings }), ...schema }] as const;
  });
  const inputs = things.flatMap(({ name, input }) => (input ? [[nameInput(name, parts), input] as const] : []));
  return {
    openapi: '3.1.0',
    info: { title, version: '1.0.0' },
    security: [{ signIn: [] }],
    tags: things.map(({ name }) => ({ name: nameTag(name) })),
    paths: Object.assign({}, ...things.map((thing) => buildPaths(thing, stated.has(thing), parts))),
    components: {
      securitySchemes: { signIn: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
      schemas: Object.fromEntries([...schemas, ...inputs, ...parts]),
    },
  };
}

function buildPaths({ name, id, schema, input }: Thing, isStated: boolean, parts: Types['parts']): object {
  const noun = words(name).join(' ');
  const collection = `/${words(plural(name)).join('-')}`;
  const variable = `${camel(name)}Id`;
  const { type, format } = schema.properties![id]!;
  const item = { $ref: `#/components/schemas/${name}` };
  const json = (body: object): object => ({ content: { 'application/json': { schema: body } } });
  const page = {
    type: 'object',
    required: ['items'],
    properties: { items: { type: 'array', items: item }, nextCursor: { type: 'string' } },
  };

  const requestBody = {
    required: true,
    ...json(input ? { $ref: `#/components/schemas/${nameInput(name, parts)}` } : item),
  };
  const notFound = { description: `There is no such ${noun}` };
  const operation = (kind: string, operationId: string, summary: string, rest: object): object => ({
    operationId,
    summary,
    tags: [nameTag(name)],
    ...(isStated && { 'x-action': { kind, entity: name } }),
    ...rest,
  });
  return {
    [collection]: {
      get: operation('list', `list${plural(name)}`, `List ${plural(noun)}`, {
        parameters: [
          { name: 'limit', in: 'query', schema: { type: 'integer', minimum: 1, maximum: 100, default: 50 } },
          { name: 'cursor', in: 'query', description: 'The nextCursor of the page before', schema: { type: 'string' } },
        ],
        responses: { 200: { description: `A page of ${plural(noun)}`, ...json(page) } },
      }),
      post: operation('create', `create${name}`, `Create one ${noun}`, {
        requestBody,
        responses: { 201: { description: `The new ${noun}`, ...json(item) } },
      }),
    },
    [`${collection}/{${variable}}`]: {
      parameters: [{ name: variable, in: 'path', required: true, schema: { type, format } }],
      get: operation('read', `get${name}`, `Get one ${noun}`, {
        responses: { 200: { description: `The ${noun}`, ...json(item) }, 404: notFound },
      }),
      put: operation('replace', `replace${name}`, `Replace one ${noun}`, {
        requestBody,
        responses: { 200: { description: `The ${noun} as stored`, ...json(item) }, 404: notFound },
      }),
      delete: operation('delete', `delete${name}`, `Delete one ${noun}`, {
        responses: { 204: { description: 'Deleted' }, 404: notFound },
      }),
    },
  };
}

function nameInput(name: string, parts: Types['parts']): string {
  return parts.has(`${name}Input`) ? `${name}RequestBody` : `${name}Input`;
}

function nameTag(name: string): string {
  return camel(plural(name));
}

function plural(name: string): string {
  const irregular = name.replace(/(p)erson$/i, '$1eople').replace(/(child)$/i, '$1ren');
  if (irregular !== name || isPlural(name) || /(series|species|news)$|[^ -~]/i.test(name)) return irregular;
  return name.replace(/(?<=[^aeiou])y$/, 'ie').replace(/(s|x|z|ch|sh)$/, '$1e') + 's';
}

/** Short lists and plain schemas go on one line, as a person would write them. */
function formatYaml(spec: object): string {
  // Tools that read YAML 1.1 would take a field named "on" or "no" for a boolean, so such text gets quotes.
  const document = new Document(spec, { aliasDuplicateObjects: false, compat: 'yaml-1.1' });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.items.every(isScalar);
    },
    Map(_key, map) {
      map.flow =
        (map.has('type') || map.has('$ref') || map.items.length === 0) &&
        map.items.every(({ value }) => isScalar(value));
    },
  });
  return document.toString({ singleQuote: true, lineWidth: 120, flowCollectionPadding: false });
}
