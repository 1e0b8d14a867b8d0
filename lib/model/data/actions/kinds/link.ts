/** @module Plans the built-ins that add and remove a member, or an id in an array of references. */
import type { LinkConfig } from '../../../../runtime/built-ins/types';
import { didYouMean } from '../../../../spec/suggest';
import type { MembershipModel } from '../../../../store/model';
import type { Entity } from '../../entities/entity';
import { keyNamedBy } from '../../infer/links';
import { planLocator } from '../address';
import { planCriteria } from '../criteria';
import { describeItem, locateItem } from '../item';
import { planItemOutput } from '../output';
import type { ActionRequest, Planner } from '../planner';
import { refuse } from '../refusal';

export const link: Planner<'link'> = {
  target: 'item',
  effects: ['update'],
  keys: ['item', 'membership', 'relation', 'member', 'where'],
  findView: () => undefined,
  plan,
  describe: (config) => `Adds ${config.member?.name ?? 'the caller'} to the ${config.name} of ${describeItem(config)}`,
};

export const unlink: Planner<'unlink'> = {
  ...link,
  describe: (config) =>
    `Removes ${config.member?.name ?? 'the caller'} from the ${config.name} of ${describeItem(config)}`,
};

export function findMembership({ settings: { membership: name }, entity }: ActionRequest): MembershipModel {
  if (name === undefined) refuse('It needs a "membership".');
  const hint = didYouMean(name, entity.memberships.keys()) || ' Declare it in x-entity.memberships.';
  return entity.memberships.get(name) ?? refuse(`${entity.name} has no membership "${name}".${hint}`, ['membership']);
}

function plan(request: ActionRequest): ReturnType<Planner<'link'>['plan']> {
  const { settings, entity, entities, parents, key } = request;
  if ((settings.membership === undefined) === (settings.relation === undefined))
    refuse('It needs either a "membership" or a "relation".');
  const { name, target, ...array } =
    settings.relation === undefined ? findMembership(request) : findArray(entity, settings.relation);
  const member = planMember(request, entities.named(target ?? ''));
  const parameters = request.parameters.filter((parameter) => parameter.key !== member?.name);
  const item = locateItem({ ...request, parameters });
  if (key === undefined && !item.isCaller) refuse(`No parameter says which ${entity.name} is meant.`);
  const config = {
    parents,
    item,
    name,
    member,
    byAccount: (!member && target !== undefined) || undefined,
    ...array,
    where: planCriteria(request, 'where'),
    output: planItemOutput(request, 'updated'),
  };
  return { config, needsCaller: !member || entities.named(target ?? '')?.owner !== undefined };
}

function findArray(
  entity: Entity,
  given: string,
): MembershipModel & Pick<LinkConfig, 'isRelation' | 'minItems' | 'maxItems'> {
  const relation = entity.relations.get(entity.joins.get(given)?.from ?? given);
  const arrays = [...entity.relations.values()].filter(({ many }) => many).map(({ field }) => field);
  if (!relation?.many)
    refuse(`${entity.name} has no array of references "${given}".${didYouMean(given, arrays)}`, ['relation']);
  const { minItems, maxItems } = entity.fields.get(relation.field)?.shape.schema ?? {};
  return { name: relation.field, target: relation.target, isRelation: true, minItems, maxItems };
}

/** Gives nothing for the caller. */
function planMember({ settings, endpoint }: ActionRequest, target: Entity | undefined): LinkConfig['member'] {
  const { member: name = '$caller' } = settings;
  const properties = [...(endpoint.requestBody?.properties.keys() ?? [])];
  const parameter = endpoint.operation.parameters.find((one) => one.name === name);
  const inBody = !parameter && properties.includes(name);
  if (name === '$caller' && target && !target.account) {
    refuse(`Its members are items of ${target.name}, so "member" must name the parameter that gives one.`, ['member']);
  }
  if (name !== '$caller' && !parameter && !inBody) {
    const known = ['$caller', ...endpoint.operation.parameters.map((one) => one.name), ...properties];
    refuse(`It has no parameter or body property "${name}".${didYouMean(name, known)}`, ['member']);
  }
  if (endpoint.operation.body && !(inBody && properties.length === 1)) refuse('Its body has no known meaning.');
  if (name === '$caller') return undefined;
  const item = target && planLocator(target, name, false, keyNamedBy(target, name) ?? target.id.field);
  return { name: parameter?.key ?? name, inBody, item };
}
