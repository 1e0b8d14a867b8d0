/** @module Settles what serves an operation: its `x-action` if it has one, and otherwise a guess. */
import type { Extension } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { planAction, planBareAction, type PlannedAction } from './actions';
import { Refusal, refuse } from './actions/refusal';
import { checkNames } from './actions/stated';
import type { Endpoint } from './endpoint';
import type { Entities, Entity } from './entities/entity';
import { guessAction, guessEntity } from './infer/action';
import { doubtAction, doubtEntity } from './infer/doubts';
import { completeSettings } from './infer/parameters';
import { resembles } from './infer/resources';
import { locateContent } from './stated-paths';
import type { ActionSettings } from './settings/action';
import type { Inference } from './types';
import { pinAction } from './pinned';
import { planners } from './actions/kinds';

const NO_ACCOUNT = '$caller is an item of the entity that has account: true in its x-entity.';

/** `stated` is absent if the operation has no `x-action`, or one that is `false` or cannot be read. */
export function planOperation(
  endpoint: Endpoint,
  stated: ActionSettings | undefined,
  entities: Entities,
  diagnostics: Diagnostics,
): Inference {
  const extension = endpoint.operation.action;
  try {
    if (!extension) return planGuess(endpoint, entities);
    if (!stated) return { reason: 'Its x-action turns the built-in off.' };
    return planStated(endpoint, stated, extension, entities, diagnostics) ?? { reason: 'Its x-action is at fault.' };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (stated) {
      const message = `x-action cannot make this operation a built-in ${stated.kind}. ${error.message}`;
      diagnostics.error('impossibleAction', message, extension?.locate(...error.path));
    }
    return { reason: error.message };
  }
}

function planGuess(endpoint: Endpoint, entities: Entities): Inference {
  const { settings, entity } = guessAction(endpoint, entities);
  if (entity.stated) refuse(`${entity.name} has "paths: stated", so each of its operations needs an x-action.`);
  doubtEntity(entity);
  const { assumptions, ...inference } = plan(
    endpoint,
    pinAction(endpoint, settings, entity, entities),
    entity,
    entities,
  );
  doubtAction(endpoint, inference.action, entity, entities);
  if (inference.action.poolCalls)
    refuse(`It would change the user in the pool too. If that is meant, state x-action: ${settings.kind}.`);
  if (assumptions.length > 0)
    refuse(`${assumptions[0]} If it is a plain ${settings.kind} all the same, say so in x-action.`);
  return inference;
}

function planStated(
  endpoint: Endpoint,
  settings: ActionSettings,
  extension: Extension,
  entities: Entities,
  diagnostics: Diagnostics,
): Inference | undefined {
  if (['nothing', 'pool'].includes(planners[settings.kind].target)) {
    const { action, reason } = planBareAction(endpoint, settings, entities);
    return { action, reason, settings };
  }
  const entity =
    settings.entity === undefined
      ? settings.item
        ? (entities.account ?? refuse(NO_ACCOUNT, ['item']))
        : guessEntity(endpoint, settings, entities)
      : entities.resolve({ name: settings.entity, at: extension.locate('entity') }, diagnostics);
  if (!entity || !checkNames(endpoint, settings, extension, entity, entities, diagnostics)) return undefined;
  if (settings.item && !entity.account) refuse(NO_ACCOUNT, ['item']);
  if (settings.fields && !entity.account) refuse('"fields" is for operations on the account.', ['fields']);
  const { assumptions, ...inference } = plan(withContent(endpoint, settings, entity), settings, entity, entities);
  return inference;
}

/** A response in which inference finds the entity is read as it always was. */
function withContent(endpoint: Endpoint, settings: ActionSettings, entity: Entity): Endpoint {
  const { item } = (settings.kind === 'list' ? endpoint.listed : endpoint.returned) ?? {};
  const isFound = item !== undefined && (item.properties.has(entity.id.field) || resembles(item, entity.main));
  if (entity.stated) return locateContent(endpoint, settings, entity);
  const located = locateContent(endpoint, settings, entity);
  const setsFields = [...(endpoint.sent?.item.properties.keys() ?? [])].some((name) => entity.fields.has(name));
  return { ...(isFound ? endpoint : located), sent: setsFields ? endpoint.sent : located.sent };
}

function plan(
  endpoint: Endpoint,
  given: ActionSettings,
  entity: Entity,
  entities: Entities,
): Inference & PlannedAction {
  const settings = completeSettings(endpoint, given, entity, entities);
  return { ...planAction(endpoint, settings, entity, entities), settings };
}

/** Adds to the reason of a create that needs an item which nothing can create yet. */
export function noteMissingCreates(
  inferences: Map<string, Inference>,
  entities: Entities,
  handlers: ReadonlyMap<string, string> | undefined,
): void {
  const creates = [...inferences].filter(([, { action }]) => action?.effects.includes('create'));
  const isServed = ({ create }: Entity['createPaths'][number]): boolean =>
    Boolean(handlers?.has(create?.operation.name ?? ''));
  const isBlocked = ({ name, createPaths, createOnMention }: Entity): boolean =>
    !createOnMention && !createPaths.some(isServed) && !creates.some(([, { action }]) => action?.entity === name);

  for (const [name, inference] of creates) {
    const { relations, fields } = entities.get(inference.action?.entity ?? '');
    const needed = [...relations.values()].filter(({ field, many }) => !many && fields.get(field)?.required);
    const [missing] = needed
      .map(({ target }) => entities.get(target))
      .filter(isBlocked)
      .flatMap(({ createPaths }) => createPaths);
    const operation = missing?.create?.operation;
    if (!operation) continue;
    const note = `It cannot succeed until ${operation.method} ${operation.path} has a handler, to create what it refers to.`;
    inferences.set(name, { ...inference, reason: `${inference.reason} ${note}` });
  }
}
