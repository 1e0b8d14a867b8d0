/** @module All the schemas that apply to one value, with `$ref` and `allOf` followed. */
import type { Api, Schema, SchemaType } from '../../spec/api';

export interface Conjunction {
  /** The same for conjunctions that validate alike. */
  readonly key: string;
  /** Bases come before what extends them. */
  readonly parts: readonly Schema[];
  /** The unions, discriminators and conditions that were decided on the way here. It is what ends their cycles. */
  readonly settled: ReadonlySet<object>;
}

const wrapping = new Set([
  '$ref',
  'allOf',
  'title',
  'description',
  'deprecated',
  'readOnly',
  'writeOnly',
  'default',
  'at',
  'entity',
]);

export class Conjunctions {
  private readonly ids = new Map<object, number>();

  constructor(readonly schemas: Api['schemas']) {}

  of(schemas: readonly Schema[], decided: Iterable<object> = []): Conjunction {
    const parts = this.partsOf(schemas);
    const all = new Set(decided);
    const own = parts.flatMap(choicesOf);
    // Once nothing is left to decide, how the value got here no longer matters, and the result can be shared.
    const settled = own.every((choice) => all.has(choice)) ? new Set(own) : all;
    // To a discriminator it matters which child this is, even one that adds nothing to its parent.
    const polymorphic = parts.some(({ discriminator }) => discriminator !== undefined);
    const telling = parts.filter(
      (part) => (polymorphic && part.at !== undefined) || Object.keys(part).some((keyword) => !wrapping.has(keyword)),
    );
    return { key: `${this.idsOf(telling)}/${this.idsOf(settled)}`, parts, settled };
  }

  partsOf(schemas: readonly Schema[]): Schema[] {
    const seen = new Set<Schema>();
    const parts: Schema[] = [];
    const visit = (schema: Schema | undefined): void => {
      if (schema === undefined || seen.has(schema)) return;
      seen.add(schema);
      if (schema.$ref !== undefined) visit(this.schemas.get(schema.$ref));
      schema.allOf?.forEach(visit);
      parts.push(schema);
    };
    schemas.forEach(visit);
    return parts;
  }

  private idsOf(objects: Iterable<object>): string {
    const ids = [...objects].map((object) => this.ids.get(object) ?? this.ids.set(object, this.ids.size).size - 1);
    return ids.sort((a, b) => a - b).join();
  }
}

function choicesOf(part: Schema): object[] {
  const choices = [part.oneOf, part.anyOf, part.discriminator, part.if, part.dependentSchemas];
  return choices.filter((choice) => choice !== undefined);
}

/** The values that the parts give a keyword. */
export function valuesOf<K extends keyof Schema>(
  parts: readonly Schema[],
  keyword: K,
): Exclude<Schema[K], undefined>[] {
  // A loop, because this runs some forty times for each schema of a spec.
  const values: Exclude<Schema[K], undefined>[] = [];
  for (const part of parts) if (part[keyword] !== undefined) values.push(part[keyword] as (typeof values)[number]);
  return values;
}

/** The types that every part allows, or nothing if none restricts them. */
export function typesOf(parts: readonly Schema[]): readonly SchemaType[] | undefined {
  const lists = valuesOf(parts, 'type');
  if (lists.length <= 1) return lists[0];
  const allows = (list: readonly SchemaType[], type: SchemaType): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  return [...new Set(lists.flat())].filter((type) => lists.every((list) => allows(list, type)));
}

/** The schemas of each property, or of each pattern, from all parts. */
export function membersOf(
  parts: readonly Schema[],
  keyword: 'properties' | 'patternProperties',
): Map<string, Schema[]> {
  const members = new Map<string, Schema[]>();
  for (const [name, schema] of valuesOf(parts, keyword).flatMap((record) => Object.entries(record))) {
    members.set(name, [...(members.get(name) ?? []), schema]);
  }
  return members;
}

const NOTHING: Schema = { not: {} };

/** The schemas under a keyword that may also be `false`. */
export function schemasOf(
  parts: readonly Schema[],
  keyword: 'items' | 'additionalProperties' | 'unevaluatedItems' | 'unevaluatedProperties',
): Schema[] {
  return valuesOf(parts, keyword).map((schema) => schema || NOTHING);
}

/** The schemas of each position of a tuple. A part with a shorter tuple applies its `items` there. */
export function prefixOf(parts: readonly Schema[]): Schema[][] {
  const length = Math.max(0, ...valuesOf(parts, 'prefixItems').map((prefix) => prefix.length));
  return Array.from({ length }, (_, index) =>
    parts.flatMap((part) => part.prefixItems?.[index] ?? schemasOf([part], 'items')),
  );
}
