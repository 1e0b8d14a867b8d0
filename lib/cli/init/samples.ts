/** @module From files of sample JSON to the kinds of thing that they show. */
import { parse, resolve } from 'node:path';
import { namesASecret } from '../../model/data/conventions/fields';
import { idStem, noun, pascal, plain, singular, words } from '../../model/data/conventions/names';
import { Diagnostics, fail } from '../../spec/diagnostics';
import { Files } from '../../spec/source/files';
import type { Node } from '../../spec/source/node';
import { inferSchema, type SampleSchema } from './sample-schema';

export interface Thing {
  /** Such as `BookReview`. */
  readonly name: string;
  /** The field that identifies one. */
  readonly id: string;
  readonly schema: SampleSchema;
  /** By field, the thing that it refers to, where its name does not say so. */
  readonly references?: Readonly<Record<string, string>>;
  /** By list: the field that its items refer back through, as `Task.assignee`, where there is a choice. */
  readonly lists?: Record<string, { from: string }>;
  /** The schema of a request's body, where that is not `schema`. */
  readonly input?: SampleSchema;
}

/** @param notes Gains a sentence for each thing done that the user would not expect. */
export function readSamples(paths: readonly string[], notes: string[]): Thing[] {
  const diagnostics = new Diagnostics();
  const files = new Files(diagnostics);
  const samples = new Map<string, Node[]>();
  for (const path of paths) {
    const root = files.load(resolve(path));
    const name = thingName(path, root);
    samples.set(name, [...(samples.get(name) ?? []), ...unwrapObjects(root, name)]);
  }
  diagnostics.finish();

  const things = [...samples].map(([name, objects]) => {
    const schema = inferSchema(objects);
    dropSecrets(schema, name, notes);
    return withId(name, schema, notes);
  });
  for (const thing of things) alignReferences(thing, things);
  return things.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** `book.json`, `books.json`, `book-2.json` and `book.sample.json` all show a `Book`. */
function thingName(path: string, root: Node): string {
  const all = words(parse(path).name.normalize('NFC').replace(/\d+/g, ' '));
  const telling = all.filter((word) => !/^(sample|example|copy)s?$/.test(word));
  const name = singular(pascal((telling.length > 0 ? telling : all).join(' ')));
  return name || fail('badSample', 'Name this file after the thing that it shows, as in book.json.', root.at);
}

/** A file holds one object or a list of them, perhaps wrapped as an API would send it. */
function unwrapObjects(root: Node, name: string): readonly Node[] {
  const isWrapper = ({ key, isList, isObject, items }: Node): boolean =>
    (/^(data|results)$/.test(key) || noun(key) === noun(name) || (key === 'items' && root.size === 1)) &&
    (root.size === 1 ? isList || isObject : items[0]?.isObject === true && root.members.every(isPaging(key)));
  const inner = root.members.find(isWrapper) ?? root;
  const objects = inner.isList ? inner.items : [inner];
  const odd = objects.length === 0 ? inner : objects.find(({ isObject }) => !isObject);
  if (odd !== undefined) fail('badSample', 'A sample must be a JSON object, or a list of at least one.', odd.at);
  return objects;
}

function isPaging(except: string): (member: Node) => boolean {
  return ({ key }) => key === except || /count|total|page|next|prev|cursor|limit|offset|meta|links|more/i.test(key);
}

/** Built-in operations would keep a secret in the clear, and show it to every user. */
export function dropSecrets(schema: SampleSchema, path: string, notes: string[]): void {
  if (schema.items !== undefined) dropSecrets(schema.items, path, notes);
  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    if (namesASecret(name) && !/boolean|number|integer/.test(String(property.type))) {
      delete schema.properties![name];
      const required = schema.required?.filter((other) => other !== name);
      schema.required = required?.length ? required : undefined;
      notes.push(`${path}.${name} looks like a secret, so it is left out. Add it back with a handler that guards it.`);
    } else {
      dropSecrets(property, `${path}.${name}`, notes);
    }
  }
}

/** An id from the samples may be sent or left out, so the samples can be stored with their references intact. */
export function withId(name: string, { properties = {}, required = [] }: SampleSchema, notes: string[]): Thing {
  const readType = (field: string): string => String(properties[field]!.type).replace(/,null$/, '');
  const usable = Object.keys(properties).filter((field) => /^(string|integer)$/.test(readType(field)));
  const found =
    usable.find((field) => plain(field) === 'id') ??
    usable.find((field) => !/s$/.test(field) && ['', plain(name)].includes(idStem(field)!));
  let id = found ?? 'id';
  while (found === undefined && Object.hasOwn(properties, id)) id = `_${id}`;
  if (found === undefined) notes.push(`${name} has no id, so it is given "${id}", a UUID.`);

  const key: SampleSchema =
    found === undefined
      ? { type: 'string', format: 'uuid', readOnly: true }
      : { ...properties[found], type: readType(found) };
  // Only a UUID or a number can be made up. Any other kind of id must come from the client.
  const isOptional =
    found !== undefined && !key.readOnly && (key.type === 'integer' || (key.format ?? 'uuid') === 'uuid');
  const needed = [...(isOptional ? [] : [id]), ...required.filter((field) => field !== id)];
  const schema: SampleSchema = {
    type: 'object',
    required: needed.length > 0 ? needed : undefined,
    properties: Object.fromEntries([[id, key], ...Object.entries(properties).filter(([field]) => field !== id)]),
  };
  return { name, id, schema };
}

/** A field such as `authorId` must be able to hold any id of an `Author`, not only the ones in the samples. */
function alignReferences({ schema, id }: Thing, things: readonly Thing[]): void {
  for (const [field, property] of Object.entries(schema.properties!)) {
    const target = things.find(({ name }) => field !== id && plain(name) === idStem(field));
    const key = target?.schema.properties![target.id];
    const reference = property.items ?? property;
    if (key?.type === 'integer' && reference.format === 'int32') reference.format = key.format;
  }
}
