/** @module From a spec to its entities, their place in the table, and the operations that are built in. */
import type { Api, Operation } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { layOut, loadLayout, type LayoutOptions } from '../layout';
import { findMigrations } from '../layout/migrations';
import { Pins } from '../layout/pins';
import { planners } from './actions/kinds';
import { byText } from './conventions/names';
import { toEndpoint, type Endpoint } from './endpoint';
import { findEntities } from './entities';
import type { Entities } from './entities/entity';
import { withholdChanges } from './infer/doubts';
import { listQueries } from './indexes';
import { checkSavings, markLagging } from './savings';
import { planEntity, requestLayout } from './model';
import { noteMissingCreates, planOperation } from './operations';
import { readActionSettings, type ActionSettings } from './settings/action';
import { shapesOf, type Shape } from './shapes/shape';
import type { DataPlan, EntityModule } from './types';
import { warnOfEntities } from './warnings';
import { findIdempotencyKey } from './idempotency';
import { findStatedView } from './infer/action';

export interface DataOptions extends LayoutOptions {
  /** By the name of each operation that has a handler. Absent if the handlers are not known. */
  readonly handlers?: ReadonlyMap<string, string>;
  /** By the name of the file, without its extension. */
  readonly entityModules?: ReadonlyMap<string, EntityModule>;
}

/** The entities of a spec and its operations, before any of those is planned. */
export interface Analysis {
  readonly endpoints: readonly Endpoint[];
  readonly stated: ReadonlyMap<Endpoint, ActionSettings | undefined>;
  readonly entities: Entities;
}

export function analyse(api: Api, options: DataOptions, diagnostics: Diagnostics): Analysis {
  const pins = new Pins(loadLayout(options, diagnostics), api.operations);
  const shapeOf = shapesOf(api.schemas);
  const endpoints = api.operations.map((operation) => toEndpoint(operation, shapeOf));
  const stated = new Map(endpoints.map((endpoint) => [endpoint, readStated(endpoint.operation, diagnostics)]));
  const entities = findEntities(
    { api, stated, actedOn: listActedOn(stated), shapeOf, pins, modules: options.entityModules ?? new Map() },
    diagnostics,
  );
  return { endpoints, stated, entities };
}

export function planData(api: Api, options: DataOptions, diagnostics: Diagnostics): DataPlan {
  const { layoutFile, handlers } = options;
  const { endpoints, stated, entities } = analyse(api, options, diagnostics);
  const { pins } = entities;
  warnOfEntities(entities, diagnostics);

  const inferences = new Map(
    endpoints.map((one) => [one.operation.name, planOperation(one, stated.get(one), entities, diagnostics)]),
  );
  withholdChanges(inferences, endpoints, entities);
  noteMissingCreates(inferences, entities, handlers);
  for (const operation of api.operations) {
    const inference = inferences.get(operation.name) ?? { reason: '' };
    const idempotencyKey = findIdempotencyKey(
      operation,
      inference,
      Boolean(handlers?.has(operation.name)),
      entities.all.length > 0,
      diagnostics,
    );
    if (idempotencyKey !== undefined) inferences.set(operation.name, { ...inference, idempotencyKey });
  }

  markLagging(inferences, entities);
  const requests = entities.all.map((entity) => {
    checkSavings(entity, entities, inferences, diagnostics);
    return requestLayout(entity, listQueries(entity, api, inferences), entities, diagnostics);
  });
  const served = api.operations.flatMap((operation) => {
    const inference = inferences.get(operation.name);
    return inference ? [{ operation, inference, handler: handlers?.has(operation.name) }] : [];
  });
  const layout = layOut(requests, served, pins, options, diagnostics);
  return {
    entities: layout.entities.map((placed) => planEntity(entities.get(placed.name), placed, entities)),
    slots: layout.slots,
    inferences,
    layout,
    expires:
      entities.all.some(({ expires }) => expires) ||
      [...inferences.values()].some(({ idempotencyKey }) => idempotencyKey !== undefined),
    migrations: layoutFile === undefined ? new Map() : findMigrations(layoutFile, pins.layout, layout, diagnostics),
  };
}

function readStated({ action }: Operation, diagnostics: Diagnostics): ActionSettings | undefined {
  return action && action.value !== false ? readActionSettings(action, planners, diagnostics) : undefined;
}

/** The named schemas of the operations whose `x-action` names no entity, the fullest first. */
function listActedOn(stated: ReadonlyMap<Endpoint, ActionSettings | undefined>): Shape[] {
  const views = [...stated].flatMap(([endpoint, settings]) => {
    const view =
      settings && settings.entity === undefined && !settings.item ? findStatedView(endpoint, settings) : undefined;
    return view?.name === undefined ? [] : [view];
  });
  return views.sort((a, b) => b.properties.size - a.properties.size || byText(a.name ?? '', b.name ?? ''));
}
