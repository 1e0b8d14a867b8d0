/** @module Relates entities to each other, by their settings and by guesses where those are silent. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { didYouMean } from '../../../spec/suggest';
import type { RelationModel } from '../../../store/model';
import { guessCreateOnMention, guessIdField, guessInverse, guessNameField, guessReferences } from '../infer/relations';
import type { Named } from '../settings/reader';
import type { Entities, Entity } from './entity';
import { addCollection, addJoin, isInverse } from './filled';
import { addReferences } from './references';
import { pinReferences } from '../pinned';
import { findOwnerSource, listOwnerReferences } from '../accounts/owners';

/** @param created The entities that have a stated create, whose protection a mention must not get round. */
export function relate(entities: Entities, created: ReadonlySet<Entity | undefined>, diagnostics: Diagnostics): void {
  for (const entity of entities.all) {
    const references = [
      ...guessReferences(entity, entities),
      ...pinReferences(entity, entities),
      ...listOwnerReferences(entity, entities),
      ...entity.settings.references,
    ];
    addReferences(entity, references, entities, diagnostics);
    checkFilledFields(entity, diagnostics);
    for (const [relation, from] of listSources(entity, guessIdField, entities)) {
      if (!isInverse(relation, from)) addJoin(entity, relation, from, entities, diagnostics);
    }
  }
  for (const entity of entities.all) {
    for (const [relation, from] of listSources(entity, guessInverse, entities)) {
      if (isInverse(relation, from)) addCollection(entity, relation, from, entities, diagnostics);
    }
  }
  for (const entity of entities.all) {
    applyDeleteRules(entity, diagnostics);
    // No mention can make a user.
    if (entity.account) continue;
    const isMentioned = guessCreateOnMention(entity, entities);
    entity.createOnMention = entity.settings.createOnMention ?? (isMentioned && !created.has(entity));
    // An item that may not be created on mention can still be named.
    if (isMentioned || entity.createOnMention) entity.nameField = guessNameField(entity);
  }
}

/** Each embedded relation that has a `from`, stated or guessed. A guess sees what was done with those before. */
function* listSources(
  entity: Entity,
  guess: typeof guessIdField,
  entities: Entities,
): Generator<[RelationModel, Named]> {
  for (const relation of [...entity.relations.values()].filter(({ shows }) => shows === 'item')) {
    const name = findOwnerSource(entity, relation, entities) ?? guess(entity, relation, entities);
    const from = entity.settings.fields.get(relation.field)?.from ?? (name !== undefined && { name, at: entity.at });
    if (from) yield [relation, from];
  }
}

function checkFilledFields({ settings, relations, fields }: Entity, diagnostics: Diagnostics): void {
  for (const { field, from } of settings.fields.values()) {
    if (!from || !fields.has(field.name) || relations.get(field.name)?.shows === 'item') continue;
    const message = `"${field.name}" cannot be filled on read: it embeds no entity. Name one in x-entity.references.`;
    diagnostics.error('invalidSetting', message, from.at);
  }
}

function applyDeleteRules(entity: Entity, diagnostics: Diagnostics): void {
  for (const { field, rule } of entity.settings.onDelete) {
    const name = entity.joins.get(field.name)?.from ?? field.name;
    const relation = entity.relations.get(name);
    const fail = (message: string): void => diagnostics.error('invalidSetting', message, field.at);
    if (!relation) {
      const hint = didYouMean(name, entity.relations.keys()) || ' Name its target in x-entity.references.';
      fail(`${entity.name} has no relation "${name}".${hint}`);
      continue;
    }
    const isRequired = entity.fields.get(name)?.required && !relation.many;
    const isShown =
      relation.shows === 'item' ||
      [...entity.joins.values()].some((join) => join.from === name && entity.main.properties.get(join.field)?.required);
    if (isRequired && (rule === 'unlink' || (rule === 'keep' && isShown))) {
      fail(
        `"${name}" is required, so "${rule}" would leave items of ${entity.name} without it. Use restrict or cascade.`,
      );
    } else entity.relations.set(name, { ...relation, onDelete: rule });
  }
}
