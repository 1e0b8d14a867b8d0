/** @module A schema's `discriminator`, with the entries that OpenAPI leaves implicit filled in. */
import type { Api, Schema } from '../api';
import { open } from '../fields';
import { flatten } from '../flatten';
import type { Reader } from '../reader';
import { follow, muted } from '../reference';
import type { Node } from '../source/node';
import { asMap } from '../values';
import type { Draft } from './table';

export function readDiscriminator(owner: Node, schema: Draft, reader: Reader): void {
  const written = owner.get('discriminator');
  if (written === undefined) return;
  // Swagger 2.0 gives just the property's name.
  const node = written.text === undefined ? open(written, 'discriminator', reader) : undefined;
  const propertyName = written.text ?? node?.get('propertyName')?.text;
  if (propertyName === undefined) {
    const message = 'This discriminator is ignored: it has no "propertyName". Add one.';
    return reader.diagnostics.warn('invalidDiscriminator', message, written.at);
  }
  const mapping = new Map<string, Node>();
  for (const entry of asMap(node?.get('mapping'), reader)) {
    const target = reader.schemas.components.get(entry.text ?? '') ?? followEntry(entry, reader);
    if (target === undefined) continue;
    reader.schemas.named.add(target);
    mapping.set(entry.key, target);
  }
  reader.schemas.discriminators.push({ schema, propertyName, mapping, owner });
}

/** Few tools check a mapping, so stale entries are common. Without its entry, a value selects no schema. */
function followEntry(entry: Node, reader: Reader): Node | undefined {
  const quiet = muted(reader);
  const target = follow(entry, quiet);
  for (const { message, at } of quiet.diagnostics.all) {
    const cause = /[#/.]/.test(entry.text ?? '#') ? message : `No schema is named "${entry.text}". Correct the name.`;
    reader.diagnostics.warn('invalidDiscriminator', `The mapping of "${entry.key}" is ignored. ${cause}`, at);
  }
  return target;
}

export function settleDiscriminators(names: ReadonlyMap<Node, string>, schemas: Api['schemas'], reader: Reader): void {
  const heirs = directHeirs(schemas);
  for (const { schema, propertyName, mapping: explicit, owner } of reader.schemas.discriminators) {
    const mapping = new Map(Array.from(explicit, ([value, target]) => [value, names.get(target)!]));
    const mapped = new Set(mapping.values());
    const branches = schema.oneOf ?? schema.anyOf;
    const members = branches?.flatMap(({ $ref }) => $ref ?? []) ?? descendants(holderOf(owner, names), heirs);
    for (const name of members.filter((member) => !mapped.has(member))) {
      for (const value of valuesFor(name, propertyName, schemas, reader)) {
        if (!mapping.has(value)) mapping.set(value, name);
      }
    }
    schema.discriminator = { propertyName, mapping: Object.fromEntries(mapping) };
  }
}

/** The named schema that a node is, or is an `allOf` part of. */
function holderOf(node: Node, names: ReadonlyMap<Node, string>): string | undefined {
  return names.get(node) ?? (node.parent?.key === 'allOf' ? holderOf(node.parent.parent!, names) : undefined);
}

/** A schema is selected by its name, unless it says otherwise, or its own enum for the property rules the name out. */
function valuesFor(name: string, propertyName: string, schemas: Api['schemas'], reader: Reader): string[] {
  const node = reader.schemas.components.get(name);
  const declared = (node?.get('x-discriminator-value') ?? node?.get('x-ms-discriminator-value'))?.text;
  if (declared !== undefined) return [declared];
  const { properties = {} } = flatten(schemas.get(name)!, schemas);
  const options = Object.hasOwn(properties, propertyName)
    ? flatten(properties[propertyName]!, schemas).enum
    : undefined;
  if (options?.length === 1) return [String(options[0])];
  const likeName = options?.filter((option) => String(option).toLowerCase() === name.toLowerCase()) ?? [];
  return likeName.length > 0 ? likeName.map(String) : [name];
}

function directHeirs(schemas: Api['schemas']): Map<string, string[]> {
  const bases = (schema: Schema): string[] => (schema.allOf ?? []).flatMap((part) => part.$ref ?? bases(part));
  const heirs = new Map<string, string[]>();
  for (const [name, schema] of schemas) {
    const extendsReference = schema.$ref !== undefined && schema.properties !== undefined;
    for (const base of [...bases(schema), ...(extendsReference ? [schema.$ref!] : [])]) {
      if (!heirs.has(base)) heirs.set(base, []);
      heirs.get(base)!.push(name);
    }
  }
  return heirs;
}

function descendants(name: string | undefined, heirs: ReadonlyMap<string, string[]>): string[] {
  const found = new Set(name === undefined ? [] : heirs.get(name));
  for (const heir of found) heirs.get(heir)?.forEach((next) => found.add(next));
  return [...found].sort();
}
