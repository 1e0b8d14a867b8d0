/** @module Checks the settings of an operation and plans its built-in, wherever the settings came from. */
import type { ActionKind, ParentParameter } from '../../../runtime/built-ins/types';
import type { Endpoint } from '../endpoint';
import type { Entities, Entity } from '../entities/entity';
import { findSetting, type ActionSettings } from '../settings/action';
import type { Action, ActionOf } from '../types';
import { findAddress, planParents } from './path';
import { planners } from './kinds';
import type { Parameter } from '../../../spec/api';
import { listParameters } from './parameters';
import type { ActionRequest, BareKind, Planner } from './planner';
import { refuse } from './refusal';
import { planOnAccount } from '../accounts/item';

export interface PlannedAction {
  readonly action: Action;
  /** What it does, in a sentence. */
  readonly reason: string;
  /** Why only a stated action may be served so. */
  readonly assumptions: readonly string[];
}

/** `settings` gives each parameter that has a meaning. Throws a `Refusal` if the operation cannot be served so. */
export function planAction(
  endpoint: Endpoint,
  settings: ActionSettings,
  entity: Entity,
  entities: Entities,
): PlannedAction {
  const { queries, effects } = planners[settings.kind];
  const address = findAddress(endpoint, settings, entity);
  const parents = planParents(address.collection, settings, entity, entities);
  const inPath = parents.map(({ parameter }) => parameter);
  const all = listParameters(endpoint, settings, entities.shapeOf);
  const unsupported = all.filter((parameter) => findSetting(settings, parameter) === '$unsupported');
  const parameters = all.filter((parameter) => {
    const isUsed = parameter.key === address.key || (parameter.in === 'path' && inPath.includes(parameter.name));
    return !isUsed && findSetting(settings, parameter) !== false && !unsupported.includes(parameter);
  });

  const assumptions: string[] = [];
  const assume = (reason: string): void => void assumptions.push(reason);
  const isStated = endpoint.operation.action !== undefined;
  const request = { ...address, endpoint, settings, entity, entities, parents, parameters, queries, isStated, assume };
  const planOne = (given: ActionRequest): ReturnType<typeof planKind> => planKind(settings.kind, given);
  const planned = entity.account ? planOnAccount(request, entity.account, planOne) : planOne(request);

  const writes = effects.some((effect) => effect !== 'read');
  const isPrivate = touchesPrivate(entity, parents, entities);
  const sources = [
    settings.item,
    settings.where,
    settings.when,
    settings.set,
    effects.includes('create') && [...entity.initial.values()].map(({ from }) => `$${from}`),
  ];
  const needsCaller =
    planned.action.needsCaller || isPrivate || (writes && entity.owner !== undefined) || mentionsCaller(sources);
  const action = {
    ...planned.action,
    entity: entity.name,
    needsCaller,
    unsupported: planUnsupported(unsupported, entities),
  } as Action;
  const isAnyones = settings.item !== undefined || action.onAccount?.isManaged;
  const holder = entity.account ? 'holder' : 'owner';
  const notes = [
    !isAnyones &&
      (isPrivate
        ? `private to its ${holder}`
        : writes && entity.owner && !planned.action.needsCaller && `for its ${holder}`),
    unsupported.length > 0 && `but answers 501 to ${unsupported.map(({ name }) => name).join(' and ')}`,
  ];
  return { action, reason: `${[planned.description, ...notes].filter(Boolean).join(', ')}.`, assumptions };
}

/** For a kind whose path names no item. */
export function planBareAction(endpoint: Endpoint, settings: ActionSettings, entities: Entities): PlannedAction {
  const { action, description } = planKind(settings.kind as BareKind, { endpoint, settings, entities });
  return { action: action as Action, reason: `${description}.`, assumptions: [] };
}

function planKind<K extends ActionKind>(
  kind: K,
  request: Parameters<Planner<K>['plan']>[0],
): { action: ActionOf<K>; description: string } {
  const planner: Planner<K> = planners[kind];
  const { effects, merges } = planner;
  const { note, ...planned } = planner.plan(request);
  const action = {
    kind,
    effects,
    merges,
    needsCaller: false,
    keepsReadOnly: [],
    written: [],
    unfilled: [],
    ...planned,
  };
  return { action, description: [planner.describe(planned.config), note ?? []].flat().join(', ') };
}

function planUnsupported(parameters: readonly Parameter[], { shapeOf }: Entities): Action['unsupported'] {
  const planned = parameters.map(({ key, name, in: location, required, schema }) => {
    if (required) refuse(`"${name}" is required, so every call would answer 501.`, ['parameters', name]);
    return { key, name, in: location, hasDefault: shapeOf(schema).schema.default !== undefined };
  });
  return planned.length > 0 ? planned : undefined;
}

function touchesPrivate(entity: Entity, parents: readonly ParentParameter[], entities: Entities): boolean {
  const others = [...parents.flatMap(({ parent }) => parent ?? []), ...entity.joins.values()];
  return [entity, ...others.map((other) => entities.get(other.entity))].some(({ owner }) => owner && !owner.read);
}

function mentionsCaller(value: unknown): boolean {
  return (
    value === '$caller' || (typeof value === 'object' && value !== null && Object.values(value).some(mentionsCaller))
  );
}
