/** @module What can be said of each entity alone: its name, its fields, its id and its keys. */
import type { Diagnostics } from '../../../spec/diagnostics';

import type { Endpoint } from '../endpoint';
import { readEntitySettings, type Named } from '../settings';
import { fallbackOf, isAlwaysSent } from '../shapes/fit';
import { namesASecret, secretIn, stampOf, startsFalse } from '../shapes/meanings';
import { byText, idStem, noun, pascal } from '../shapes/names';
import type { Property, Shape, ShapeOf } from '../shapes/shape';
import { extensionOf, inputsOf, viewsOf, type Candidate } from './discover';
import { fieldNamed, hiddenField, type Entity } from './entity';
import { canIdentify, idModelOf, idPropertyOf, meansOwnId, namedBy } from './identity';

/** Sorted by name. */
export function draftEntities(candidates: readonly Candidate[], shapeOf: ShapeOf, diagnostics: Diagnostics): Entity[] {
  const subjects = new Map<string, number>();
  for (const { subject } of candidates) subjects.set(noun(subject), (subjects.get(noun(subject)) ?? 0) + 1);
  const names = new Set<string>();

  const entities = candidates.map((candidate): Entity => {
    const extension = extensionOf(candidate);
    const settings = extension && readEntitySettings(extension, diagnostics);
    const name = nameOf(candidate, settings?.name, subjects.get(noun(candidate.subject))! > 1, names, diagnostics);
    const [views, inputs] = [viewsOf(candidate), inputsOf(candidate)];
    const fields = fieldsOf(candidate, views, inputs, shapeOf);
    const isOther = (stem: string): boolean => stem !== noun(candidate.subject) && subjects.has(stem);
    const stated = settings?.id && statedId({ ...candidate, name, fields }, settings.id, diagnostics);
    const { id, keys } = identify(candidate, fields, stated ?? idPropertyOf(candidate, isOther)?.name, shapeOf);
    return {
      ...candidate,
      name,
      at: extension?.locate() ?? candidate.main.origin.at ?? candidate.resources[0]?.endpoints[0]?.operation.at,
      settings,
      views,
      inputs,
      id,
      keys,
      fields,
      stamps: [...fields.values()].flatMap((field) => (field.name === id.field ? [] : (stampOf(field) ?? []))),
      parents: new Map(),
      relations: new Map(),
      collections: new Map(),
      joins: new Map(),
      secret: secretOf(candidate, [...views, ...inputs]),
    };
  });
  return entities.sort((a, b) => byText(a.name, b.name));
}

function nameOf(
  { subject, main, resources }: Candidate,
  stated: Named | undefined,
  isShared: boolean,
  taken: Set<string>,
  diagnostics: Diagnostics,
): string {
  const path = resources[0]?.segments.flatMap(({ text, parameter }) => (parameter ? [] : text)) ?? [];
  const qualified = main.name ?? [...path.slice(0, -1), subject].join(' ');
  const base = pascal(stated?.name ?? (isShared ? qualified : subject)).replace(/^(?!\p{L})/u, 'Item');
  if (stated && (base !== stated.name || taken.has(base))) {
    const message = `x-entity.name must be letters and digits, start with a capital, and be no other entity's name.`;
    diagnostics.error('invalidSetting', message, stated.at);
  }
  let name = base;
  for (let count = 2; taken.has(name); count++) name = `${base}${count}`;
  taken.add(name);
  return name;
}

function fieldsOf(
  { main, homes }: Candidate,
  views: readonly Shape[],
  inputs: readonly Shape[],
  shapeOf: ShapeOf,
): Map<string, Property> {
  const isAlwaysCreated = (name: string): boolean =>
    homes.length > 0 &&
    homes.map(({ create }) => create?.sent?.item.properties.get(name)).every((sent) => sent && isAlwaysSent(sent));
  const isRequired = (property: Property): boolean => {
    const { name, shape } = property;
    if (shape.nullable || shape.schema.writeOnly) return false;
    if (isAlwaysCreated(name)) return views.some((view) => view.properties.get(name)?.required);
    return main.properties.get(name)?.required === true && fallbackOf(property) === undefined;
  };
  const fields = new Map<string, Property>();
  for (const property of [...views, ...inputs].flatMap(({ properties }) => [...properties.values()])) {
    const { name, shape } = property;
    if (fields.has(name)) continue;
    const required = isRequired(property);
    const needsDefault = required && !isAlwaysCreated(name) && startsFalse(property);
    fields.set(name, {
      ...property,
      required,
      shape: needsDefault ? shapeOf({ ...shape.schema, default: false }) : shape,
    });
  }
  return fields;
}

function secretOf({ subject, homes }: Candidate, views: readonly Shape[]): string | undefined {
  const bodies = homes.flatMap(({ create }) => create?.requestBody ?? []);
  return (
    [...views, ...bodies].map((view) => secretIn(view)).find(Boolean) ?? (namesASecret(subject) ? subject : undefined)
  );
}

function statedId(
  entity: Candidate & Pick<Entity, 'name' | 'fields'>,
  id: Named,
  diagnostics: Diagnostics,
): string | undefined {
  // A schema with no id may be given one that only the store sees.
  if (!entity.fields.has(id.name) && idStem(id.name) !== undefined && !idPropertyOf(entity)) return id.name;
  const field = fieldNamed(entity, id, diagnostics);
  if (!field || canIdentify(field.shape)) return field?.name;
  diagnostics.error('invalidSetting', `"${id.name}" cannot be an id: it must be a string or an integer.`, id.at);
  return undefined;
}

/** Settles the id, and adds to `fields` whatever that takes. */
function identify(
  candidate: Candidate,
  fields: Map<string, Property>,
  known: string | undefined,
  shapeOf: ShapeOf,
): Pick<Entity, 'id' | 'keys'> {
  const itemPaths = candidate.resources.flatMap(({ endpoints }) =>
    endpoints.filter(({ key, listed }) => key && !listed),
  );
  const isNested = ({ collection }: Endpoint): boolean => collection.some(({ parameter }) => parameter);
  const isGlobal = new Map<string, boolean>();
  for (const endpoint of itemPaths) {
    const field = namedBy(candidate, endpoint.key!)?.name;
    if (field !== undefined && field !== known) isGlobal.set(field, isGlobal.get(field) || !isNested(endpoint));
  }

  const free = (name: string): string => (fields.has(name) ? free(`_${name}`) : name);
  const natural = known === undefined ? [...isGlobal].find(([, global]) => global)?.[0] : undefined;
  const field = known ?? natural ?? free('id');
  const parameters = itemPaths
    .filter(({ key }) => (namedBy(candidate, key!)?.name ?? (meansOwnId(candidate, key!) && field)) === field)
    .flatMap(({ operation, key }) =>
      operation.parameters.filter(({ name, in: place }) => place === 'path' && name === key),
    )
    .map(({ schema }) => schema)
    .filter((schema) => canIdentify(shapeOf(schema)));
  const declared = fields.get(field);
  const property = declared ?? hiddenField(field, parameters[0] ?? { type: ['string'], format: 'uuid' }, true, shapeOf);
  fields.set(field, { ...property, required: true });
  const isNatural =
    declared !== undefined && !declared.shape.schema.readOnly && (field === natural || !/(id|^pk)$/i.test(field));
  const id = idModelOf(field, property.shape, parameters.map(shapeOf), isNatural);

  isGlobal.delete(field);
  const keys = new Map<string, string | undefined>();
  for (const [key, global] of isGlobal) {
    const compound = global ? undefined : free(`${key}InParent`);
    keys.set(key, compound);
    fields.set(key, { ...fields.get(key)!, required: true });
    if (compound === undefined) continue;
    const description = `The parent's id, a slash, and \`${key}\`.`;
    fields.set(compound, hiddenField(compound, { type: ['string'], description }, true, shapeOf));
  }
  return { id, keys };
}
