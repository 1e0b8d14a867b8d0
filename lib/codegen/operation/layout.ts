/** @module What a schema says about how to read its value from text. */
import type { Schema, SchemaType } from '../../spec/api';
import { possibleParts } from '../validators/choices';
import { membersOf, prefixOf, schemasOf, typesOf, valuesOf, type Conjunctions } from '../validators/conjunction';
import { objectSource, type ModuleSource } from '../validators/module-source';
import { isFile } from '../validators/scalars';

export interface Layout {
  /** Every type that the value may have. Empty if the schema does not say. */
  readonly types: ReadonlySet<SchemaType>;
  readonly items?: Layout;
  readonly properties?: ReadonlyMap<string, Layout>;
  readonly rest?: Layout;
  readonly commaFree: boolean;
  readonly file: boolean;
  /** The strings of an enum that also has other values, if those are all the strings that it allows. */
  readonly listed: boolean;
}

/** Text nests only through brackets, and seldom far. Whatever is deeper, or recursive, arrives as strings. */
const MAX_DEPTH = 5;

export function layoutOf(
  schemas: readonly Schema[],
  all: Conjunctions,
  above: readonly Schema[] = [],
  depth = 0,
): Layout {
  const parts = possibleParts(schemas, all);
  const certain = all.partsOf(schemas);
  const types = new Set(typesOf(certain) ?? parts.flatMap((part) => part.type ?? impliedTypes(part)));
  const enums = valuesOf(certain, 'enum');
  const listed =
    enums.length > 0 ||
    (valuesOf(parts, 'enum').length > 0 && parts.every((part) => part.enum || !part.type?.includes('string')));
  const commaFree = listed
    ? valuesOf(parts, 'enum')
        .flat()
        .every((value) => (typeof value !== 'object' || value === null ? !String(value).includes(',') : false))
    : types.size > 0 && [...types].every((type) => !['string', 'array', 'object'].includes(type));
  const layout = { types, commaFree, listed, file: parts.some((part) => isFile([part])) };
  if (depth === MAX_DEPTH || schemas.some((schema) => above.includes(schema))) return layout;

  // A member's schemas may come from different branches, so any one of them may apply.
  const inner = (members: readonly Schema[]): Layout =>
    layoutOf(members.length > 1 ? [{ anyOf: members }] : members, all, [...above, ...schemas], depth + 1);
  const declared = membersOf(parts, 'properties');
  const others = [
    ...valuesOf(parts, 'additionalProperties').filter((one) => one !== false),
    ...[...membersOf(parts, 'patternProperties').values()].flat(),
  ];
  return {
    ...layout,
    ...(types.has('array') && { items: inner([...prefixOf(parts).flat(), ...schemasOf(parts, 'items')]) }),
    ...(types.has('object') && {
      properties: new Map([...declared].map(([name, members]) => [name, inner(members)])),
      rest: others.length > 0 || declared.size === 0 ? inner(others) : undefined,
    }),
  };
}

function impliedTypes(part: Schema): SchemaType[] {
  if (part.enum !== undefined) return part.enum.map(typeOf);
  if (part.properties !== undefined || part.additionalProperties !== undefined) return ['object'];
  return part.items !== undefined || part.prefixItems !== undefined ? ['array'] : [];
}

function typeOf(value: unknown): SchemaType {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return typeof value === 'bigint' ? 'integer' : (typeof value as SchemaType);
}

export function isCompound({ items, properties }: Layout): boolean {
  return (items ?? properties) !== undefined;
}

export function isScalar({ types }: Layout): boolean {
  return [...types].some((type) => !['array', 'object', 'null'].includes(type));
}

/** An expression of type `Convert`, or nothing for a string. */
export function convertSource({ types, listed }: Layout, source: ModuleSource): string | undefined {
  const text = types.has('string');
  const converters = [
    (types.has('integer') || types.has('number')) && (text ? 'toPlainNumber' : 'toNumber'),
    types.has('boolean') && 'toBoolean',
    types.has('null') && !text && 'toNull',
    (types.has('object') || types.has('array')) && (!text || listed) && 'toStructure',
  ].flatMap((name) => (name ? [source.use('request/convert', name)] : []));
  return converters.length > 1 ? source.call('request/convert', 'either', ...converters) : converters[0];
}

/** An expression of the runtime's type `Layout`. With `files`, it says which fields of a multipart body are files. */
export function layoutSource(layout: Layout, source: ModuleSource, files = false): string {
  const { items, properties, rest, types } = layout;
  const inner = (one: Layout): string => layoutSource(one, source, files);
  return objectSource({
    convert: convertSource(layout, source),
    items: items && inner(items),
    properties: properties && objectSource([...properties].map(([name, one]) => [name, inner(one)] as const)),
    rest: rest && inner(rest),
    scalar: isCompound(layout) && isScalar(layout) ? 'true' : undefined,
    commaFree: layout.commaFree ? 'true' : undefined,
    file: !files
      ? undefined
      : layout.file && types.size <= 2
        ? '"always"'
        : layout.file || types.size === 0
          ? '"named"'
          : undefined,
  });
}
