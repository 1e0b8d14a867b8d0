/** @module What can be said of each entity alone: its name, its settings, its fields and its keys. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { findSecret, namesASecret } from '../conventions/fields';
import { byText, noun, pascal } from '../conventions/names';
import { findExtension, listInputs, listViews, type Candidate } from '../infer/discover';
import { NO_SETTINGS, readEntitySettings, type EntitySettings } from '../settings/entity';
import type { Named } from '../settings/reader';
import type { Property, Shape, ShapeOf } from '../shapes/shape';
import type { Entity } from './entity';
import { gatherFields, planStamps } from './fields';
import { planKeys } from './keys';
import type { Pins } from '../../layout/pins';
import { applyRenames } from '../../layout/renames';
import { pinPathKeys } from '../pinned';
import { listRenamedFields, listRenamedValues } from './renames';
import type { EntityModule } from '../types';
import { listVirtual } from './extras';
import { defineAccount } from '../accounts/define';
import { isAccountSchema } from '../accounts/views';

/** Sorted by name. */
export function defineEntities(
  candidates: readonly Candidate[],
  shapeOf: ShapeOf,
  pins: Pins,
  modules: ReadonlyMap<string, EntityModule>,
  diagnostics: Diagnostics,
): Entity[] {
  const nouns = candidates.map(({ subject }) => noun(subject));
  const taken = new Set<string>();

  const entities = candidates.map((candidate): Entity => {
    const ownNoun = noun(candidate.subject);
    const extension = findExtension(candidate);
    const settings = extension ? readEntitySettings(extension, diagnostics) : NO_SETTINGS;
    const isShared = nouns.indexOf(ownNoun) !== nouns.lastIndexOf(ownNoun);
    const name = chooseName(candidate, settings.name, isShared, taken, diagnostics);
    const views = listViews(candidate);
    const inputs = listInputs(candidate);
    const fields = gatherFields(candidate, views, inputs, shapeOf);

    const isOther = (word: string): boolean => word !== ownNoun && nouns.includes(word);
    const renamed = listRenamedFields(settings);
    const stored = pins.findEntity(name);
    const pinned = stored && applyRenames(stored, { names: renamed, values: [] });
    const pathKeys = pinPathKeys(candidate, renamed, pins);
    const unkeyed = { ...candidate, name, settings, pinned, renamed, pathKeys, fields };
    const { id, hasUuid, keys } = planKeys(unkeyed, isOther, shapeOf, diagnostics);
    return {
      ...unkeyed,
      at: extension?.locate() ?? candidate.main.origin.at ?? candidate.resources[0]?.endpoints[0]?.operation.at,
      views,
      inputs,
      id,
      hasUuid,
      keys,
      renamedValues: listRenamedValues(unkeyed, diagnostics),
      stamps: planStamps({ ...unkeyed, id }, diagnostics),
      parents: new Map(),
      statedParents: new Map(),
      relations: new Map(),
      collections: new Map(),
      joins: new Map(),
      memberships: new Map(),
      virtual: listVirtual(settings, modules.get(name)),
      initial: new Map(),
      module: modules.get(name),
      suppliedByHook: new Set(),
      account: defineAccount({ ...unkeyed, inputs, id }, shapeOf),
      secret: findOwnSecret(candidate, settings, [...views, ...inputs]),
    };
  });
  return entities.sort((a, b) => byText(a.name, b.name));
}

function chooseName(
  { subject, main, resources }: Candidate,
  stated: Named | undefined,
  isShared: boolean,
  taken: Set<string>,
  diagnostics: Diagnostics,
): string {
  const path = resources[0]?.segments.flatMap(({ text, parameter }) => (parameter ? [] : text)) ?? [];
  const qualified = main.name ?? [...path.slice(0, -1), subject].join(' ');
  const base = pascal(stated?.name ?? (isShared ? qualified : subject)).replace(/^(?!\p{L})/u, 'Item');
  if (stated && (base !== stated.name || taken.has(base))) {
    const message = `x-entity.name must be letters and digits, start with a capital, and be no other entity's name.`;
    diagnostics.error('invalidSetting', message, stated.at);
  }
  let name = base;
  for (let count = 2; taken.has(name); count++) name = `${base}${count}`;
  taken.add(name);
  return name;
}

/** An item that is stated to be filled on read is not stored here. It is shown without the secrets that it may lack. */
function findOwnSecret(
  { subject, createPaths, accountViews }: Candidate,
  { fields }: EntitySettings,
  views: readonly Shape[],
): string | undefined {
  const isShown = ({ required, shape }: Property): boolean => required && !shape.schema.writeOnly;
  const counts = ({ name, shape }: Property): boolean =>
    !isAccountSchema(shape.element) &&
    (!fields.get(name)?.from || findSecret([...shape.element.properties.values()].filter(isShown)) !== undefined);
  const bodies = (accountViews ? [] : createPaths).flatMap(({ create }) => create?.requestBody ?? []);
  const secrets = [...views, ...bodies].map(({ properties }) => findSecret([...properties.values()].filter(counts)));
  return secrets.find(Boolean) ?? (namesASecret(subject) ? subject : undefined);
}
