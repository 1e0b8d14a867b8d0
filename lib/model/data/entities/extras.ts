/** @module Checks the settings that add to what an entity stores or shows: memberships, first values and expiry. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { didYouMean } from '../../../spec/suggest';
import type { VirtualModel } from '../../../store/model';
import { Refusal } from '../actions/refusal';
import { planValue } from '../actions/values';
import type { EntitySettings } from '../settings/entity';
import { isAlwaysSent } from '../shapes/fit';
import type { EntityModule } from '../types';
import { isStored, type Entities, type Entity } from './entity';
import { chooseStampFormat } from './fields';

/** The fields that are worked out on read. `checkExtras` reports those that cannot be. */
export function listVirtual(settings: EntitySettings, module: EntityModule | undefined): Map<string, VirtualModel> {
  const stated = [...settings.fields.values()].flatMap(
    ({ field: { name: field }, countOf, includesCaller, hasValue }): VirtualModel[] => {
      if (hasValue) return [{ field, kind: 'hasValue', of: hasValue.name }];
      if (countOf) return [{ field, kind: 'countOf', membership: countOf.name }];
      return includesCaller ? [{ field, kind: 'includesCaller', membership: includesCaller.name }] : [];
    },
  );
  const computed = (module?.computed ?? []).map((field): VirtualModel => ({ field, kind: 'computed' }));
  return new Map([...stated, ...computed].map((virtual) => [virtual.field, virtual]));
}

export function addMemberships(entity: Entity, entities: Entities, diagnostics: Diagnostics): void {
  for (const {
    field: { name, at },
    target,
  } of entity.settings.memberships) {
    if (!/^\w+$/.test(name) || entity.fields.has(name) || entity.joins.has(name)) {
      const message = `"${name}" cannot be a membership: that takes a name of letters and digits which no field of ${entity.name} has.`;
      diagnostics.error('invalidSetting', message, at);
    } else if (target && /^(\$|user$)/.test(target.name) && target.name !== '$user') {
      diagnostics.error('invalidSetting', `The members of "${name}" must be $user or an entity.`, target.at);
    } else {
      // Members that were stored by their `sub` stay so when the spec gains an account.
      const holdsSubs = entity.pinned?.memberships.some((one) => one.name === name && one.target === undefined);
      const users = holdsSubs ? undefined : entities.account;
      const members = target && target.name !== '$user' ? entities.resolve(target, diagnostics) : users;
      entity.memberships.set(name, { name, target: members?.name });
    }
  }
}

/** Runs once all relations and memberships are known. */
export function checkExtras(entity: Entity, entities: Entities, diagnostics: Diagnostics): void {
  checkVirtual(entity, entities, diagnostics);
  addInitial(entity, entities, diagnostics);
  addExpiry(entity, entities, diagnostics);
  const { module, fields, inputs } = entity;
  // Synth does not run the hook. What it names and no request must send is taken to be what it supplies.
  const isAlwaysGiven = (name: string): boolean =>
    inputs.some(({ properties }) => [...properties.values()].some((one) => one.name === name && isAlwaysSent(one)));
  for (const name of module?.beforeWrite ? fields.keys() : []) {
    if (module?.words.has(name) && isStored(entity, name) && !isAlwaysGiven(name)) entity.suppliedByHook.add(name);
  }
}

function checkVirtual(entity: Entity, { account }: Entities, diagnostics: Diagnostics): void {
  const { fields, settings, memberships, module } = entity;
  const keyed = [
    ...settings.unique,
    ...settings.indexes.flatMap(({ fields: names, sort }) => [...names, ...(sort ? [sort] : [])]),
  ];
  const kept = [
    entity.id.field,
    entity.owner?.field,
    ...entity.parents.keys(),
    ...entity.keys.keys(),
    ...keyed.map(({ name }) => name),
  ];
  for (const { field: name, kind, membership = '', of = '' } of entity.virtual.values()) {
    const setting = settings.fields.get(name);
    const at =
      kind === 'computed'
        ? { file: module?.file, pointer: '' }
        : (setting?.hasValue ?? setting?.countOf ?? setting?.includesCaller)?.at;
    const fail = (message: string): void => diagnostics.error('invalidSetting', message, at);
    const type = fields.get(name)?.shape.type;
    if (!fields.has(name)) {
      if (kind === 'computed')
        fail(`${entity.name} has no field "${name}" to compute.${didYouMean(name, fields.keys())}`);
    } else if (kept.includes(name)) fail(`"${name}" is not stored, so it can be in no key, index or unique value.`);
    else if (kind === 'computed') continue;
    else if (kind === 'hasValue') {
      if (type !== 'boolean') fail(`"${name}" must be a boolean, to tell whether "${of}" has a value.`);
      else if (!fields.has(of) || !isStored(entity, of))
        fail(`${entity.name} stores no field "${of}".${didYouMean(of, fields.keys())}`);
    } else if (!memberships.has(membership)) {
      fail(`${entity.name} has no membership "${membership}".${didYouMean(membership, memberships.keys())}`);
    } else if (kind === 'countOf' && type !== 'integer' && type !== 'number')
      fail(`"${name}" must be an integer, to hold a count.`);
    else if (
      kind === 'includesCaller' &&
      (type !== 'boolean' || ![undefined, account?.name].includes(memberships.get(membership)?.target))
    ) {
      fail(`includesCaller takes a boolean field, and a membership of $user or of the account.`);
    }
  }
}

function addInitial(entity: Entity, entities: Entities, diagnostics: Diagnostics): void {
  for (const {
    field: { name },
    initial,
  } of entity.settings.fields.values()) {
    const field = entity.fields.get(name);
    if (!initial || !field) continue;
    const kept = [!entity.account && entity.owner?.field, ...entity.stamps.map((stamp) => stamp.field)];
    try {
      if (kept.includes(name) || !isStored(entity, name))
        throw new Refusal(`"${name}" is kept by the store, and takes no initial value.`);
      const source = planValue(initial.value, { entity, entities, field, path: [], as: 'stored' });
      entity.initial.set(name, source);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      diagnostics.error('invalidSetting', error.message, initial.at);
    }
  }
}

/** TTL removes table items and applies no delete rule, so nothing may depend on an item that expires. */
function addExpiry(entity: Entity, entities: Entities, diagnostics: Diagnostics): void {
  const expiring = ({ settings }: Entity): boolean => [...settings.fields.values()].some(({ expires }) => expires);
  for (const {
    field: { name, at },
    expires,
    unit,
  } of entity.settings.fields.values()) {
    const field = entity.fields.get(name);
    if (!expires || !field) continue;
    const fail = (reason: string): void =>
      diagnostics.error('invalidSetting', `${entity.name} cannot expire by "${name}": ${reason}`, at);
    const format = chooseStampFormat(
      { on: 'update', unit: unit ?? entity.pinned?.fields?.get(name)?.unit },
      field.shape,
    );
    const dependent = entities.all.find((other) =>
      [...other.relations.values()].some(
        ({ target, onDelete }) =>
          target === entity.name && (onDelete === 'cascade' || onDelete === 'restrict') && !expiring(other),
      ),
    );
    const isInMembership =
      entity.memberships.size > 0 ||
      entities.all.some((other) => [...other.memberships.values()].some(({ target }) => target === entity.name));

    if (entity.expires) fail(`it expires by "${entity.expires.field}" already.`);
    else if (
      !format ||
      format === 'ticks' ||
      !isStored(entity, name) ||
      entity.stamps.some((stamp) => stamp.field === name)
    ) {
      fail('that takes a stored date-time, date, or number of seconds or milliseconds, which is no stamp.');
    } else if (dependent)
      fail(`items of ${dependent.name} depend on it, and would be left behind. Let them expire too.`);
    else if (isInMembership) fail('its memberships would be left behind.');
    else
      entity.expires = {
        field: name,
        unit: format === 'epoch-seconds' ? 'seconds' : format === 'epoch-millis' ? 'milliseconds' : undefined,
      };
  }
}
