/** @module Decides whether an operation can be built in, and plans how. */
import type { CreateConfig, ItemConfig, ListConfig, Scope } from '../../../runtime/built-ins/types';
import type { Diagnostics } from '../../../spec/diagnostics';
import { didYouMean } from '../../../spec/suggest';
import { pathShape, type Endpoint } from '../endpoint';
import { fieldNamed, type Entities, type Entity } from '../entities/entity';
import type { ActionSettings } from '../settings';
import type { Shape } from '../shapes/shape';
import { onlyReads, type Action, type Inference } from '../types';
import { checkCompoundKeys, locatorOf, placeOfNew, scopesOf } from './address';
import { inputOf } from './input';
import { intentOf, type Intent } from './intent';
import { itemOutputOf, listOutputOf } from './output';
import { listParametersOf, openParameters, refuseParameter } from './parameters';
import { Refusal, refuse } from './refusal';

/** A list's `indexes` are left empty here: they depend on what all lists ask for. */
export function infer(
  endpoint: Endpoint,
  settings: ActionSettings | undefined,
  entities: Entities,
  diagnostics: Diagnostics,
): Inference {
  if (endpoint.operation.action && !settings) return { reason: 'Its x-action turns the built-in off.' };
  try {
    const intent = settings ? statedIntent(endpoint, settings, entities, diagnostics) : intentOf(endpoint, entities);
    if (!intent) return { reason: 'Its x-action is at fault.' };
    const action = actionOf(endpoint, intent, entities);
    return { action, reason: describe(action) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (settings) {
      const message = `x-action cannot make this operation a built-in ${settings.kind}. ${error.message}`;
      diagnostics.error('impossibleAction', message, settings.at);
    }
    return { reason: error.message };
  }
}

/**
 * Where creating an item takes a handler, changing or deleting one is likely to as well: a total must be worked out
 * again, or something outside the table undone. `inferences` holds what `infer` gave for each endpoint.
 */
export function withholdChanges(
  inferences: Map<string, Inference>,
  endpoints: readonly Endpoint[],
  entities: Entities,
): void {
  const actions = [...inferences.values()].flatMap(({ action }) => action ?? []);
  const creates = actions.filter(({ kind, config }) => kind === 'create' || 'creation' in config);
  const created = new Set(creates.map(({ entity }) => entity));
  for (const { operation } of endpoints) {
    const { action } = inferences.get(operation.name)!;
    if (!action || operation.action || onlyReads(action)) continue;
    const { name, settings, homes } = entities.named(action.entity)!;
    if (created.has(name) || settings || homes.length === 0) continue;
    const reason = `Creating ${name} takes a handler, so changing it may too. If not, add x-action: ${action.kind}.`;
    inferences.set(operation.name, { reason });
  }
}

/** The view that says which entity an `x-action` is about. */
export function viewActedOn({ listed, returned, sent }: Endpoint, { kind }: ActionSettings): Shape | undefined {
  if (kind === 'list') return listed?.item;
  return kind === 'delete' ? undefined : (kind === 'read' || returned?.item.name ? returned : sent)?.item;
}

function statedIntent(
  endpoint: Endpoint,
  settings: ActionSettings,
  entities: Entities,
  diagnostics: Diagnostics,
): Intent | undefined {
  const { kind } = settings;
  const { segments, operation } = endpoint;
  const view = viewActedOn(endpoint, settings);
  const last = segments.findLastIndex(({ parameter }) => parameter);
  const isOnItem = kind !== 'create' && kind !== 'list' && last >= 0;
  const collection = isOnItem ? segments.slice(0, last) : endpoint.collection;
  const entity = settings.entity
    ? entities.resolve(settings.entity, diagnostics)
    : ((view && entities.shownAs(view)) ??
      entities.at(pathShape(collection)) ??
      refuse('Name its entity in x-action.entity.'));
  if (!entity) return undefined;

  const names = operation.parameters.map(({ name }) => name);
  const stated = new Map<string, string | false>();
  for (const { parameter, field } of settings.parameters) {
    if (!names.includes(parameter.name)) {
      const message = `This operation has no parameter "${parameter.name}".${didYouMean(parameter.name, names)}`;
      diagnostics.error('invalidSetting', message, parameter.at);
    } else if (!field || fieldNamed(entity, field, diagnostics)) stated.set(parameter.name, field && field.name);
  }
  if (stated.size < settings.parameters.length) return undefined;
  const idInQuery = operation.parameters.find(({ name }) => (stated.get(name) ?? name) === entity.id.field)?.key;
  const key = isOnItem ? segments[last]!.parameter : kind === 'create' || kind === 'list' ? undefined : idInQuery;
  return { kind, entity, collection, key, stated };
}

function actionOf(endpoint: Endpoint, intent: Intent, entities: Entities): Action {
  const { kind, entity, key } = intent;
  const scopes = scopesOf(intent, entities);
  const open = openParameters(endpoint, intent, [key, ...scopes.map(({ parameter }) => parameter)]);
  const action = {
    kind,
    entity: entity.name,
    needsCaller: touchesPrivate(entity, scopes, entities),
    keepsReadOnly: [],
  };
  if (kind !== 'create' && kind !== 'replace' && kind !== 'patch' && endpoint.operation.body)
    refuse('Its body has no known meaning.');

  if (kind === 'list') {
    const { filters, paging } = listParametersOf(open, intent, entities);
    const config: ListConfig = {
      entity: entity.name,
      scopes,
      filters,
      indexes: [],
      paging,
      ...listOutputOf(endpoint, intent, paging, entities),
    };
    return { ...action, config };
  }
  open.filter((parameter) => parameter.key !== key).forEach(refuseParameter);
  const isNested = scopes.length > 0;
  if (key === undefined && (kind === 'read' || kind === 'delete'))
    refuse(`No parameter says which ${entity.name} is meant.`);
  const { item, location } =
    kind === 'create'
      ? placeOfNew(intent, isNested)
      : { item: locatorOf(entity, key, isNested, (key && intent.stated?.get(key)) || undefined), location: undefined };
  if (kind === 'read' || kind === 'delete') {
    return { ...action, config: { scopes, item, output: itemOutputOf(endpoint, intent, entities, false) } };
  }
  const { input, keepsReadOnly } = inputOf(endpoint, intent, { scopes, item }, entities);
  const output = itemOutputOf(endpoint, intent, entities, location !== undefined);
  const creation = creationOf(endpoint, intent, { scopes, item }, entities);
  return { ...action, keepsReadOnly, config: { scopes, item, input, output, location, ...(creation && { creation }) } };
}

/** How a PUT creates the item that its path names, if the spec says that it does. */
function creationOf(
  endpoint: Endpoint,
  replacing: Intent,
  address: Pick<ItemConfig, 'scopes' | 'item'>,
  entities: Entities,
): CreateConfig | undefined {
  const { creation, response, operation } = endpoint;
  if (!creation || replacing.stated) return undefined;
  // Beside a POST, a lone 201 is more likely a slip than a second way to create.
  if (response === creation.response && !replacing.entity.homes.some(({ create }) => create === endpoint))
    return undefined;
  const intent: Intent = { ...replacing, kind: 'create' };
  checkCompoundKeys(intent.entity, address.item.field);
  return {
    ...address,
    input: inputOf(creation, intent, address, entities).input,
    output: itemOutputOf(creation, intent, entities, true),
    location: { up: 1, before: '', after: operation.path.endsWith('.json') ? '.json' : '' },
  };
}

function touchesPrivate(entity: Entity, scopes: readonly Scope[], entities: Entities): boolean {
  const others = [...scopes.flatMap(({ parent }) => parent ?? []), ...entity.joins.values()];
  return [entity, ...others.map((other) => entities.named(other.entity)!)].some(({ owner }) => owner);
}

function describe({ kind, entity, config, needsCaller }: Action): string {
  const last = config.scopes.at(-1);
  const within = last ? ` within its ${last.parent?.entity ?? last.field}` : '';
  const whose = needsCaller ? ', private to its owner' : '';
  if ('item' in config) {
    const verb = {
      create: 'Creates',
      read: 'Reads',
      replace: 'creation' in config ? 'Creates or replaces' : 'Replaces',
      patch: 'Merges changes into',
      delete: 'Deletes',
      list: '',
    }[kind];
    const by =
      kind === 'create' ? '' : ` by ${config.item.parameter === undefined ? "the body's " : ''}${config.item.field}`;
    return `${verb} one ${entity}${by}${within}${whose}.`;
  }
  const filters = config.filters.map(({ field, target }) => (target ? `${field}.${target.by}` : field));
  const { page, offset, cursor, limit } = config.paging;
  const paging = [cursor, page, offset, limit].flatMap((parameter) => parameter?.name ?? []);
  const by = filters.length > 0 ? ` by ${filters.join(', ')}` : '';
  return `Lists ${entity}${within}${by}${paging.length > 0 ? `, paged by ${paging.join(' and ')}` : ''}${whose}.`;
}
