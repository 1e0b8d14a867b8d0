/** @module Which parameters of a path name the item, and which name its parents. */
import type { ParentParameter } from '../../../runtime/built-ins/types';
import type { Endpoint, Segment } from '../endpoint';
import { isUniqueKey, toValueType, type Entities, type Entity } from '../entities/entity';
import { findLink, listSteps, type Step } from '../infer/links';
import { findSetting, readMeaning, type ActionSettings, type ParameterSetting } from '../settings/action';
import { isKeyable, type Property } from '../shapes/shape';
import { planLocator } from './address';
import { planners } from './kinds';
import type { Address } from './planner';
import { refuse } from './refusal';
import { didYouMean } from '../../../spec/suggest';

/** The last parameter of the path names the item, unless it is a parent. Without one, the query may give a key. */
export function findAddress(endpoint: Endpoint, settings: ActionSettings, entity?: Entity): Address {
  const { segments, collection, operation } = endpoint;
  // In `/orders/{id}/status/{status}` and `/teams/{id}/players/{playerId}`, the item is named by the earlier parameter.
  const givesValue = (name: string, at: number): boolean => {
    const { field } = readMeaning(findPathSetting(settings, name));
    const isField = field !== undefined && entity !== undefined && !isUniqueKey(entity, field);
    return name === settings.member || (isField && segments.slice(0, at).some(({ parameter }) => parameter));
  };
  if (settings.item !== undefined) return { collection: [] };
  if (planners[settings.kind].target !== 'item') return { collection };
  const last = segments.findLastIndex(({ parameter }, at) => parameter && !givesValue(parameter, at));
  const key = segments[last]?.parameter;
  if (key !== undefined && findPathSetting(settings, key) !== '$parent') {
    return { collection: segments.slice(0, last), key };
  }
  const [id] = operation.parameters.filter((parameter) => {
    const setting = findSetting(settings, parameter);
    if (setting === undefined) return parameter.name === entity?.id.field;
    const { field } = readMeaning(setting);
    return field !== undefined && entity !== undefined && isUniqueKey(entity, field);
  });
  return { collection, key: id?.in === 'path' ? undefined : id?.key };
}

function findPathSetting(settings: ActionSettings, name: string): ParameterSetting | undefined {
  return findSetting(settings, { key: name, name });
}

/** One for each parameter before the collection's name, the outermost first. */
export function planParents(
  collection: readonly Segment[],
  settings: ActionSettings,
  entity: Entity,
  entities: Entities,
): ParentParameter[] {
  const steps = listSteps(collection, entities).filter((step) => findPathSetting(settings, step.parameter) !== false);
  const findOwnLink = (step: Step): Property | undefined => {
    const { field } = readMeaning(findPathSetting(settings, step.parameter));
    if (field !== undefined) return entity.fields.get(field);
    const link = findLink(entity, step, entities);
    return link ?? (planners[settings.kind].queries ? findOnlyArray(step.parent, entity) : undefined);
  };

  const parents: ParentParameter[] = [];
  let child = entity;
  for (const step of steps.toReversed()) {
    const { parameter, parent } = step;
    const membership =
      step === steps.at(-1) && planners[settings.kind].queries
        ? planMembership(step, step !== steps[0], settings, entity)
        : undefined;
    if (membership) {
      parents.push(membership);
      child = (membership.parent && parent) ?? child;
      continue;
    }
    const field = child === entity ? findOwnLink(step) : findLink(child, step, entities);
    if (!field) refuse(`No field of ${child.name} is known to hold the path parameter "${parameter}".`);
    const repeated = child !== entity && parent ? findLink(entity, step, entities) : undefined;
    const isRepeated = repeated && isKeyable(repeated.shape) && repeated.name !== parents.at(-1)?.field;
    parents.unshift({
      parameter,
      field: field.name,
      type: parent?.id.type ?? toValueType(field.shape),
      parent: parent && planLocator(parent, parameter, step !== steps[0]),
      // Under a parent that all may read, a child with an owner of its own is its creator's.
      owner:
        parent?.owner?.read && child.settings.owner && child.owner?.field !== field.name
          ? undefined
          : child.owner && parent?.owner?.field,
      repeatedIn: isRepeated ? repeated.name : undefined,
    });
    child = parent ?? child;
  }
  if (
    settings.membership !== undefined &&
    planners[settings.kind].target === 'collection' &&
    !parents.at(-1)?.membership
  ) {
    const known = [...entity.memberships.keys(), ...(steps.at(-1)?.parent?.memberships.keys() ?? [])];
    const hint = didYouMean(settings.membership, known);
    refuse(`Its path names no item or member of a membership "${settings.membership}" of ${entity.name}.${hint}`, [
      'membership',
    ]);
  }
  return parents;
}

/** `/teams/{id}/players` lists the members of a team, and `/players/{id}/teams` the teams that have a member. */
function planMembership(
  { parameter, parent }: Step,
  isNested: boolean,
  settings: ActionSettings,
  entity: Entity,
): ParentParameter | undefined {
  const mapped = readMeaning(findPathSetting(settings, parameter)).field;
  const field = mapped ?? (planners[settings.kind].target === 'collection' ? settings.membership : undefined) ?? '';
  const own = entity.memberships.get(field);
  const isOfParent = mapped === undefined && parent?.memberships.get(field)?.target === entity.name;
  if (!isOfParent && own && own.target === undefined) return { parameter, field, type: 'string', membership: 'items' };
  if (!parent || (!isOfParent && own?.target !== parent.name)) return undefined;
  const locator = planLocator(parent, parameter, isNested);
  return { parameter, field, type: parent.id.type, parent: locator, membership: isOfParent ? 'members' : 'items' };
}

/** `/genres/{id}/books` lists the books whose `genres` hold that one. */
function findOnlyArray(parent: Entity | undefined, { relations, fields }: Entity): Property | undefined {
  const [relation, ...others] = [...relations.values()].filter(({ target }) => target === parent?.name);
  return relation?.many && others.length === 0 ? fields.get(relation.field) : undefined;
}
