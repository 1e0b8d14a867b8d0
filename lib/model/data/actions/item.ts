/** @module What the planners that act on one item share. */
import type { ItemConfig, Locator, ParentParameter, WriteConfig } from '../../../runtime/built-ins/types';
import type { Endpoint } from '../endpoint';
import { findSetting, readMeaning } from '../settings/action';
import type { Shape } from '../shapes/shape';
import type { ActionDetails } from '../types';
import { planLocator } from './address';
import { planInput, type WriteMode } from './input';
import { planItemOutput } from './output';
import type { ActionRequest } from './planner';
import { refuse, refuseParameter } from './refusal';
import { planAssignments } from './assignments';
import { planCriteria } from './criteria';

export function refuseBody({ endpoint }: ActionRequest): void {
  if (endpoint.operation.body) refuse('Its body has no known meaning.');
}

/** Without a key in the path or the query, the body holds the id. */
export function locateItem({ entity, key, parents, parameters, settings }: ActionRequest): Locator {
  parameters.forEach(refuseParameter);
  if (settings.item !== undefined) return { ...planLocator(entity, undefined, false), isCaller: true };
  const { field } = readMeaning(key === undefined ? undefined : findSetting(settings, { key, name: key }));
  return planLocator(entity, key, parents.length > 0, field);
}

/** For an action that takes no body. */
export function locateByParameter(request: ActionRequest): Locator {
  refuseBody(request);
  const item = locateItem(request);
  if (request.key === undefined && !item.isCaller) refuse(`No parameter says which ${request.entity.name} is meant.`);
  return item;
}

export function planUpdate(request: ActionRequest, mode: WriteMode): Partial<ActionDetails> & { config: WriteConfig } {
  const set = planAssignments(request, false);
  const item = locateItem({ ...request, parameters: [] });
  const { input, ...details } = planInput(request, item, mode, set);
  const output = planItemOutput(request, 'updated');
  const extras = { ...planConditions(request), set: set.length > 0 ? set : undefined };
  return { ...details, config: { parents: request.parents, item, input, output, ...extras } };
}

export function planConditions(request: ActionRequest): Pick<ItemConfig, 'where' | 'when'> {
  return { where: planCriteria(request, 'where'), when: planCriteria(request, 'when') };
}

/** The response if its schema has a name, and otherwise the body. */
export function findWrittenView({ returned, sent }: Endpoint): Shape | undefined {
  return (returned?.item.name ? returned : sent)?.item;
}

export function describeItem({ item, parents, when = [], set = [] }: ItemConfig & Partial<WriteConfig>): string {
  const source = item.parameter === undefined ? "the body's " : '';
  const list = (lead: string, things: readonly { field: string }[]): string =>
    things.length > 0 ? `${lead} ${[...new Set(things.map(({ field }) => field))].join(' and ')}` : '';
  const settings = list(', depending on its', when) + list(', setting', set);
  if (item.isCaller) return `the caller's ${item.entity}${settings}`;
  return `one ${item.entity} by ${source}${item.field}${describeParents(parents)}${settings}`;
}

export function describeParents(parents: readonly ParentParameter[]): string {
  const last = parents.at(-1);
  if (last?.membership)
    return last.membership === 'members'
      ? ` among the ${last.field} of one ${last.parent?.entity}`
      : ` by ${last.field}`;
  return last ? ` within its ${last.parent?.entity ?? last.field}` : '';
}
