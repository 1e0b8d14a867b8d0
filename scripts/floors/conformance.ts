/** @module Validates values against the spec with Ajv, apart from the validators that the bundles carry. */
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import type { Api, Schema } from '../../lib/spec/api';
import { compilePattern } from '../../lib/values/misfits';

/** Gives what is wrong with a value, or nothing. */
export type FindBreach = (schema: Schema, value: unknown) => string | undefined;

const SCHEMA_MAPS = ['properties', 'patternProperties', 'dependentSchemas'];
const DATA = ['enum', 'required', 'type', 'dependentRequired'];
const DROPPED = ['at', 'entity', 'discriminator', 'default'];

export function createValidator({ schemas }: Api): FindBreach {
  const regExp = Object.assign((pattern: string) => compilePattern(pattern), { code: 'compilePattern' });
  const ajv = new Ajv({ strict: false, logger: false, validateSchema: false, code: { regExp, optimize: false } });
  addFormats(ajv, ['date', 'date-time', 'email', 'uuid']);
  const ids = new Map([...schemas.keys()].map((name, index) => [name, `schema${index}`]));

  function translate(schema: unknown): unknown {
    if (typeof schema !== 'object' || schema === null) return schema;
    if (Array.isArray(schema)) return schema.map(translate);
    const { $ref, required, properties, discriminator, oneOf, ...rest } = schema as Schema;
    const keywords = {
      ...rest,
      properties,
      required: required?.filter((name) => !properties?.[name]?.writeOnly),
      // A discriminator tells apart branches that overlap.
      [discriminator ? 'anyOf' : 'oneOf']: oneOf ?? (discriminator && rest.anyOf),
      $ref: ids.get($ref ?? ''),
    };
    const kept = Object.entries(keywords).filter(([key, value]) => value !== undefined && !DROPPED.includes(key));
    return Object.fromEntries(kept.map(([key, value]) => [key, translateKeyword(key, value)]));
  }

  function translateKeyword(key: string, value: unknown): unknown {
    if (DATA.includes(key) || typeof value === 'bigint') return withoutBigints(value);
    if (!SCHEMA_MAPS.includes(key)) return translate(value);
    return Object.fromEntries(Object.entries(value as object).map(([name, inner]) => [name, translate(inner)]));
  }

  for (const [name, schema] of schemas) ajv.addSchema(translate(schema) as object, ids.get(name));
  const translated = new Map<Schema, object>();
  return (schema, value) => {
    const known = translated.get(schema) ?? (translate(schema) as object);
    translated.set(schema, known);
    return ajv.validate(known, withoutBigints(value)) ? undefined : ajv.errorsText(ajv.errors, { dataVar: 'body' });
  };
}

function withoutBigints(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null, (_, part) => (typeof part === 'bigint' ? Number(part) : part)));
}
