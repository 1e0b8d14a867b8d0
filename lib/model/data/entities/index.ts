/** @module Finds the entities of a spec, with their fields and relations. */
import { Diagnostics } from '../../../spec/diagnostics';
import type { Endpoint } from '../endpoint';
import { byText } from '../conventions/names';
import { isRecord, type Shape, type ShapeOf } from '../shapes/shape';
import type { Api } from '../../../spec/api';
import { discover } from '../infer/discover';
import { defineEntities } from './define';
import { Entities, fieldNamed, type Entity } from './entity';
import { assignOwners } from './owners';
import { linkParents } from './parents';
import { relate } from './relations';
import { groupResources } from '../infer/resources';
import type { Pins } from '../../layout/pins';
import { planners } from '../actions/kinds';
import { unlessRefused } from '../actions/refusal';
import { guessEntity } from '../infer/action';
import type { ActionSettings } from '../settings/action';
import { checkRenamedFields } from './renames';
import { didYouMean } from '../../../spec/suggest';
import { findStatedEntities } from '../stated-paths';
import type { EntityModule } from '../types';
import { addMemberships, checkExtras } from './extras';
import { checkAccounts } from '../accounts/define';
import { isAboutCaller, withAccountViews } from '../accounts/views';
import { confirmsSignUps } from '../actions/kinds/passwords';

export interface EntitySources {
  readonly api: Api;
  /** Every operation, with its `x-action` if it has one. */
  readonly stated: ReadonlyMap<Endpoint, ActionSettings | undefined>;
  /** The views of the operations whose `x-action` leaves the entity to be worked out. */
  readonly actedOn: readonly Shape[];
  readonly shapeOf: ShapeOf;
  readonly pins: Pins;
  readonly modules: ReadonlyMap<string, EntityModule>;
}

export function findEntities(
  { api, stated, actedOn, shapeOf, pins, modules }: EntitySources,
  diagnostics: Diagnostics,
): Entities {
  const named = [...api.schemas].sort(([a], [b]) => byText(a, b)).map(([, schema]) => schema);
  const marked = named.filter((schema) => schema.entity ?? schema.allOf?.some((part) => part.entity)).map(shapeOf);
  const { candidates: withPaths, others } = findStatedEntities(stated, marked);
  const resources = groupResources(others.filter((endpoint) => !isAboutCaller(stated.get(endpoint))));
  const inline = resources.flatMap(({ main }) => (main?.schema.entity ? [main] : []));
  for (const { schema } of marked.filter((shape) => !isRecord(shape) && shape.schema.entity!.value !== false)) {
    const message = 'x-entity belongs on an object schema that has properties, and no oneOf, anyOf or discriminator.';
    diagnostics.error('invalidSetting', message, schema.entity!.locate());
  }

  const candidates = discover(resources, [...marked.filter(isRecord), ...inline, ...actedOn], pins, withPaths);
  const entities = new Entities(
    defineEntities(withAccountViews(candidates, stated), shapeOf, pins, modules, diagnostics),
    shapeOf,
    pins,
    api.tags,
  );
  for (const { name, views, inputs } of entities.all) {
    const [first, ...others] = new Set([...views, ...inputs].flatMap(({ schema }) => schema.entity ?? []));
    for (const other of others.filter(({ value }) => JSON.stringify(value) !== JSON.stringify(first!.value))) {
      const message = `Another schema of ${name} has x-entity too. Put all of the settings on one of them.`;
      diagnostics.error('invalidSetting', message, other.locate());
    }
  }
  linkParents(entities, diagnostics);
  assignOwners(entities, diagnostics);
  relate(entities, listCreated(stated, entities), diagnostics);
  for (const entity of entities.all) addMemberships(entity, entities, diagnostics);
  for (const entity of entities.all) {
    checkFieldSettings(entity, diagnostics);
    checkExtras(entity, entities, diagnostics);
  }
  checkAccounts(entities, diagnostics);
  entities.confirmsEmails = [...stated].some(
    ([endpoint, settings]) => settings?.kind === 'confirm' && confirmsSignUps({ endpoint, settings, entities }),
  );
  checkUnused(api, modules, entities, diagnostics);
  return entities;
}

/** The entities that an `x-action` creates. Its faults are reported when the operation is planned. */
function listCreated(stated: EntitySources['stated'], entities: Entities): Set<Entity | undefined> {
  const created = [...stated].map(([endpoint, settings]) => {
    if (!settings || !planners[settings.kind].effects.includes('create')) return undefined;
    if (settings.entity === undefined) return unlessRefused(() => guessEntity(endpoint, settings, entities));
    return entities.resolve({ name: settings.entity }, new Diagnostics());
  });
  return new Set(created);
}

function checkFieldSettings(entity: Entity, diagnostics: Diagnostics): void {
  for (const { field, uniqueIn, prefix } of entity.settings.fields.values()) {
    if (uniqueIn === 'owner' && (!entity.owner || entity.owner.read)) {
      diagnostics.error(
        'invalidSetting',
        `"${field.name}" cannot be unique for each owner: ${entity.name} is not private.`,
        field.at,
      );
    }
    if (prefix && (field.name !== entity.id.field || entity.id.assign === 'never')) {
      const message = `"${field.name}" takes no prefix: it must be a string id whose schema allows the prefix and then a UUID or a number.`;
      diagnostics.error('invalidSetting', message, prefix.at);
    }
  }
  checkRenamedFields(entity, diagnostics);
  for (const { field: named, ignoreCase } of entity.settings.fields.values()) {
    const field = entity.joins.has(named.name) ? undefined : fieldNamed(entity, named, diagnostics);
    const isKey = [entity.id.field, entity.owner?.field, ...entity.relations.keys()].includes(named.name);
    if (!ignoreCase || !field || (field.shape.element.type === 'string' && !isKey)) continue;
    const message =
      `"${named.name}" cannot ignore case: that takes a string that is not an id, an owner or a reference. ` +
      'For a natural key, give the entity an id and make the key unique.';
    diagnostics.error('invalidSetting', message, named.at);
  }
}

/** A module or a setting that did nothing in silence could leave rows unprotected. */
function checkUnused(api: Api, modules: EntitySources['modules'], entities: Entities, diagnostics: Diagnostics): void {
  const names = entities.all.map(({ name }) => name);
  for (const [name, { file }] of modules) {
    if (names.includes(name)) continue;
    const message = `This module is named after no entity.${didYouMean(name, names)} A helper's name starts in lower case.`;
    diagnostics.error('unknownEntity', message, { file, pointer: '' });
  }

  const shapes = [
    ...entities.all.flatMap(({ views, inputs }) => [...views, ...inputs]),
    ...[...api.schemas.values()].map(entities.shapeOf),
  ];
  const used = new Set(shapes.flatMap(({ schema }) => JSON.stringify(schema.entity?.locate()) ?? []));
  const isNamed = (pointer: string): boolean =>
    /^\/(components\/schemas|definitions)\/[^/]+\/(allOf\/\d+\/)?x-entity$|^\/x-entity$/.test(pointer);
  for (const extension of api.entityExtensions) {
    const at = extension.locate();
    if (extension.value === false || isNamed(at.pointer) || used.has(JSON.stringify(at))) continue;
    const message = 'x-entity has no effect here. Put it on the schema of the item that a collection takes or returns.';
    diagnostics.error('invalidSetting', message, at);
  }
}
