/** @module A schema reduced to what inference asks of it: its one type, its properties, and which schema it is. */
import type { Api, Schema, SchemaType } from '../../../spec/api';
import { flatten } from '../../../spec/flatten';

export interface Shape {
  /** The schema that aliases lead to. Two shapes with one origin are the same view. */
  readonly origin: Schema;
  /** The key of `origin` in `Api.schemas`, if it has one. */
  readonly name?: string;
  /** With its references and `allOf`s merged. */
  readonly schema: Schema;
  /** Absent for a union, and where anything goes. */
  readonly type?: Exclude<SchemaType, 'null'>;
  readonly nullable: boolean;
  readonly properties: ReadonlyMap<string, Property>;
  /** For an array, the shape of its elements. For anything else, itself. */
  readonly element: Shape;
}

export interface Property {
  readonly name: string;
  /** As the spec has it. */
  readonly schema: Schema;
  readonly shape: Shape;
  readonly required: boolean;
}

export type ShapeOf = (schema: Schema) => Shape;

/** Each schema is worked out once, and only when asked for. */
export function shapesOf(schemas: Api['schemas']): ShapeOf {
  const known = new Map<Schema, Shape>();
  const names = new Map([...schemas].map(([name, schema]) => [schema, name]));

  function originOf(schema: Schema, seen = new Set<Schema>()): Schema {
    if (seen.has(schema) || schema.properties) return schema;
    const target = schema.$ref === undefined ? [] : [schemas.get(schema.$ref) ?? {}];
    const parts = [...target, ...(schema.allOf ?? []), ...branchesOf(schema)].filter(hasSubstance);
    return parts.length === 1 ? originOf(parts[0]!, seen.add(schema)) : schema;
  }

  function shapeOf(given: Schema): Shape {
    const cached = known.get(given);
    if (cached) return cached;
    let schema = flatten(given, schemas);
    let nullable = false;
    for (let depth = 0; depth < 8 && branchesOf(schema).length === 1; depth++) {
      const { anyOf, oneOf, ...outer } = schema;
      nullable ||= (anyOf ?? oneOf)!.length > 1;
      schema = flatten({ ...outer, allOf: branchesOf(schema) }, schemas);
    }
    const types = typesOf(schema);
    const origin = originOf(given);
    let properties: Map<string, Property> | undefined;
    const shape: Shape = {
      origin,
      name: names.get(origin),
      schema,
      type: types.length === 1 && !isUnion(schema) ? types[0] : undefined,
      nullable: nullable || allowsNull(schema),
      get properties() {
        const required = new Set(properties ? [] : schema.required);
        return (properties ??= new Map(
          Object.entries(schema.properties ?? {}).map(([name, property]) => [
            name,
            { name, schema: property, shape: shapeOf(property), required: required.has(name) },
          ]),
        ));
      },
      get element() {
        return shape.type === 'array' ? shapeOf(schema.items || ANYTHING) : shape;
      },
    };
    known.set(given, shape);
    return shape;
  }
  return shapeOf;
}

const ANYTHING: Schema = {};

/** An object with declared properties, and no subtypes that would add others. */
export function isRecord(shape: Shape): boolean {
  return shape.type === 'object' && shape.properties.size > 0 && !shape.schema.discriminator;
}

/** Whether any object would do. */
export function isUnspecified({ type, schema }: Shape): boolean {
  const { anyOf, oneOf, discriminator, required, additionalProperties = {} } = schema;
  const isOpen = additionalProperties !== false && Object.keys(additionalProperties).length === 0;
  return (type === undefined || type === 'object') && isOpen && !anyOf && !oneOf && !discriminator && !required?.length;
}

/** A value that can be a key, or be compared for equality. */
export function isKeyable({ type, schema }: Shape): boolean {
  return type === 'integer' || type === 'boolean' || (type === 'string' && schema.format !== 'binary');
}

export function isComparable(shape: Shape): boolean {
  return isKeyable(shape) || shape.type === 'number';
}

export function isWritable({ shape }: Property): boolean {
  return !shape.schema.readOnly;
}

function isUnion(schema: Schema): boolean {
  return branchesOf(schema).length > 1 && branchesOf(schema).some(hasSubstance);
}

function branchesOf(schema: Schema): Schema[] {
  const isNull = ({ type, enum: values }: Schema): boolean =>
    type?.every((name) => name === 'null') ?? values?.every((value) => value === null) ?? false;
  return (schema.anyOf ?? schema.oneOf ?? []).filter((branch) => !isNull(branch));
}

/** Whether a part says what a value is, rather than only annotating or constraining it. */
function hasSubstance(schema: Schema): boolean {
  const { $ref, properties, allOf, anyOf, oneOf, items, type } = schema;
  return Boolean($ref ?? properties ?? allOf ?? anyOf ?? oneOf ?? items ?? type?.some((name) => name !== 'object'));
}

function allowsNull(schema: Schema): boolean {
  if (schema.enum) return schema.enum.includes(null);
  if (schema.type) return schema.type.includes('null');
  const branches = schema.anyOf ?? schema.oneOf;
  return branches ? branches.some(allowsNull) : !hasSubstance(schema);
}

function typesOf(schema: Schema): Exclude<SchemaType, 'null'>[] {
  if (schema.type) return schema.type.filter((name) => name !== 'null');
  if (schema.properties) return ['object'];
  if (schema.items) return ['array'];
  const values = schema.enum?.filter((value) => value !== null) ?? [];
  if (values.length === 0) return [];
  if (values.every((value) => typeof value === 'string')) return ['string'];
  return values.every((value) => Number.isInteger(value)) ? ['integer'] : [];
}
