/** @module How a built-in finds its item and that item's parents from the path. */
import type { CreateConfig, Locator, Scope } from '../../../runtime/built-ins/types';
import { pathShape } from '../endpoint';
import { isEverSent, valueTypeOf, type Entities, type Entity } from '../entities/entity';
import { keyNamedBy, linkOf, stepsOf } from '../entities/parents';
import { isMountPoint } from '../shapes/meanings';
import { isKeyable, type Property } from '../shapes/shape';
import type { Intent } from './intent';
import { refuse } from './refusal';

export function scopesOf({ entity, collection, kind, stated }: Intent, entities: Entities): Scope[] {
  const steps = stepsOf(collection, entities).filter(({ parameter }) => stated?.get(parameter) !== false);
  const scopes: Scope[] = [];
  let child = entity;
  for (const step of steps.toReversed()) {
    const { parameter, parent } = step;
    const name = child === entity && stated?.get(parameter);
    const isListed = child === entity && kind === 'list';
    const field = name
      ? child.fields.get(name)
      : (linkOf(child, step, entities) ?? (isListed ? onlyArrayOf(parent, child) : undefined));
    if (!field) refuse(`No field of ${child.name} is known to hold the path parameter "${parameter}".`);
    if (kind === 'delete' && !stated && child === entity && !child.parents.has(field.name) && !field.required) {
      refuse(`It may mean to delete the ${entity.name}, or only to clear its "${field.name}".`);
    }
    const joined = child.joins.get(field.name)?.from;
    const repeated = child !== entity && parent ? linkOf(entity, step, entities) : undefined;
    scopes.unshift({
      parameter,
      field: joined ?? field.name,
      type: parent?.id.type ?? valueTypeOf(field.shape),
      parent: parent && locatorOf(parent, parameter, step !== steps[0]),
      owner: child.owner && parent?.owner?.field,
      repeatedIn:
        repeated && isKeyable(repeated.shape) && repeated.name !== scopes.at(-1)?.field ? repeated.name : undefined,
    });
    child = parent ?? child;
  }
  return scopes;
}

/** `/genres/{id}/books` lists the books whose `genres` hold that one. */
function onlyArrayOf(parent: Entity | undefined, { relations, fields }: Entity): Property | undefined {
  const [relation, ...others] = [...relations.values()].filter(({ target }) => target === parent?.name);
  return relation?.many && others.length === 0 ? fields.get(relation.field) : undefined;
}

export function locatorOf(entity: Entity, parameter: string | undefined, isNested: boolean, stated?: string): Locator {
  const field = stated ?? (parameter === undefined ? entity.id.field : keyNamedBy(entity, parameter));
  const isKey =
    field === entity.id.field || entity.keys.has(field!) || entity.settings?.unique.some(({ name }) => name === field);
  if (field === undefined || !isKey)
    refuse(`The path parameter "${parameter}" is no id or unique field of ${entity.name}.`);
  const compound = entity.keys.get(field);
  if (compound !== undefined && !isNested) refuse(`"${field}" names one ${entity.name} only within its parent.`);
  const type = valueTypeOf(entity.fields.get(field)!.shape);
  return { entity: entity.name, idField: entity.id.field, parameter, field, type, compound };
}

/** A create fills in the compound of one key only: the `field` that will name the item. */
export function checkCompoundKeys({ keys }: Entity, field: string | undefined): void {
  const [other] = [...keys].find(([key, compound]) => compound !== undefined && key !== field) ?? [];
  if (other !== undefined) refuse(`Its path does not say within what "${other}" is unique.`);
}

/** The key of a new item, and the path that it will have: beneath the collection if there is one, or else at the top. */
export function placeOfNew({ entity, collection }: Intent, isNested: boolean): Pick<CreateConfig, 'item' | 'location'> {
  const paths = entity.resources.flatMap(({ endpoints }) =>
    endpoints.filter(({ key }) => key !== undefined && keyNamedBy(entity, key) !== undefined),
  );
  const version = (segments: typeof collection): string => pathShape(segments.filter(({ text }) => isMountPoint(text)));
  const path =
    paths.find((endpoint) => pathShape(endpoint.collection) === pathShape(collection)) ??
    paths.find(
      (endpoint) =>
        endpoint.collection.every(({ parameter }) => !parameter) &&
        version(endpoint.collection) === version(collection),
    );
  const field = path && keyNamedBy(entity, path.key!);
  checkCompoundKeys(entity, field);
  if (!path) return { item: locatorOf(entity, undefined, isNested) };
  if (field !== entity.id.field && !isEverSent(entity, field!))
    refuse(`Nothing supplies "${field}", by which paths name each ${entity.name}.`);

  // Beneath the collection, the path keeps the request's own parents. Otherwise it has none.
  const isBeneath = pathShape(path.collection) === pathShape(collection);
  const rewritten = isBeneath ? collection.slice(-1) : path.collection;
  return {
    item: { ...locatorOf(entity, path.key, isNested), parameter: undefined },
    location: {
      up: isBeneath ? rewritten.length : collection.length,
      before: rewritten.map(({ text }) => `${encodeURIComponent(text)}/`).join(''),
      after: path.operation.path.endsWith('.json') ? '.json' : '',
    },
  };
}
