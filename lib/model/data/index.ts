/** @module From a spec to its entities, their place in the table, and the operations that are built in. */
import type { ListConfig } from '../../runtime/built-ins/types';
import type { Api } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { layOut } from '../layout';
import { infer, viewActedOn, withholdChanges } from './actions';
import { endpointOf } from './endpoint';
import { findEntities } from './entities';
import { indexesFor } from './indexes';
import { entityPlanOf, sketchOf } from './model';
import { readActionSettings } from './settings';
import { byText } from './shapes/names';
import { shapesOf } from './shapes/shape';
import type { DataPlan } from './types';

/** `layoutFile` is where the layout file is, or would be. Nothing is written there. */
export function planData(api: Api, layoutFile: string | undefined, diagnostics: Diagnostics): DataPlan {
  const shapeOf = shapesOf(api.schemas);
  const operations = api.operations.map((operation) => ({
    endpoint: endpointOf(operation, shapeOf),
    settings:
      operation.action && operation.action.value !== false
        ? readActionSettings(operation.action, diagnostics)
        : undefined,
  }));
  const actedOn = operations
    .flatMap(({ endpoint, settings }) => (settings && !settings.entity && viewActedOn(endpoint, settings)) || [])
    .filter(({ name }) => name !== undefined)
    .sort((a, b) => b.properties.size - a.properties.size || byText(a.name!, b.name!));
  const endpoints = operations.map(({ endpoint }) => endpoint);
  const entities = findEntities(api, endpoints, actedOn, shapeOf, diagnostics);
  const inferences = new Map(
    operations.map(({ endpoint, settings }) => [
      endpoint.operation.name,
      infer(endpoint, settings, entities, diagnostics),
    ]),
  );
  withholdChanges(inferences, endpoints, entities);

  const lists = new Map<string, ListConfig[]>(entities.all.map(({ name }) => [name, []]));
  for (const { action } of inferences.values()) {
    if (action && 'filters' in action.config) lists.get(action.entity)!.push(action.config);
  }
  const sketches = entities.all.map((entity) => sketchOf(entity, lists.get(entity.name)!, diagnostics));
  const layout = layOut(sketches, layoutFile, diagnostics);
  const placed = new Map(layout.entities.map((entity) => [entity.name, entity]));
  for (const [name, { action, reason }] of inferences) {
    if (!action || !('filters' in action.config)) continue;
    const indexes = indexesFor(action.config, entities.named(action.entity)!, placed.get(action.entity)!.indexes);
    inferences.set(name, { reason, action: { ...action, config: { ...action.config, indexes } } });
  }
  return {
    entities: entities.all.map((entity) => entityPlanOf(entity, placed.get(entity.name)!)),
    slots: layout.slots,
    inferences,
    layout,
  };
}
