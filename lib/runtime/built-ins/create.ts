/** @module The built-in that stores a new item. */
import { StoreError } from '../../store/errors';
import type { BuiltIn } from '../stages';
import { refuseRemoval, unwrap } from './input';
import { compoundKey, enter } from './locate';
import { answer, entityTag } from './output';
import type { CreateConfig } from './types';
import { own, type Item } from './values';
import { project } from './view';

export function create(config: CreateConfig): BuiltIn {
  const { item: locator, input, location } = config;
  return async (call) => {
    const sent = unwrap(call.body, input);
    const derived = input.derived.find((field) => [own(sent, field) ?? []].flat().length > 0);
    if (derived !== undefined) {
      throw new StoreError('invalidValue', `"${derived}" lists items that are created on their own.`, derived);
    }
    const place = await enter(call, config.scopes);
    let fields: Item = { ...project(sent, input.view), ...place.fields };
    refuseRemoval(fields, input);

    const key = own(fields, locator.field);
    // The gateway decodes a path before it routes it, so such an item could never be reached again.
    if (location && typeof key === 'string' && /^\.{0,2}$|[/?]/.test(key)) {
      const message = `"${locator.field}" is used in paths, so it cannot be empty, "." or "..", or hold "/" or "?".`;
      throw new StoreError('invalidValue', message, locator.field);
    }
    if (locator.compound !== undefined) fields = { ...fields, [locator.compound]: compoundKey(place, key) };

    const item = (await call.store[locator.entity]!.create(fields)) as Item;
    const headers: Record<string, string> = entityTag(call.store, config, item);
    if (location && config.output.status === 201) {
      const segments = call.event.rawPath.split('/').filter(Boolean).map(encodeURIComponent);
      const base = ['', ...segments.slice(0, segments.length - location.up)].join('/');
      const name = encodeURIComponent(String(own(item, locator.field)));
      headers.location = `${base}/${location.before}${name}${location.after}`;
    }
    return answer(call.store, item, config.output, headers);
  };
}
