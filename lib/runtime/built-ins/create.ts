/** @module The built-in that stores a new item. */
import { internalsOf } from '../../store/internals';
import type { BuiltIn } from '../stages';
import { fieldsIn, invalidField, unwrap } from './input';
import { compoundKey, enter, notFound } from './locate';
import { answerWritten } from './output';
import type { CreateConfig } from './types';
import { asStored, own } from './values';

export function create(config: CreateConfig): BuiltIn {
  const { input, location } = config;
  const { entity, parameter, field, idField, type, compound } = config.item;
  return async (call) => {
    const sent = unwrap(call.body, input);
    const derived = input.derived.find((name) => [own(sent, name) ?? []].flat().length > 0);
    if (derived !== undefined) throw invalidField(input, derived, 'must be empty: its items are created on their own');
    const named = parameter === undefined ? {} : { [field]: asStored(own(call.params, parameter), type) };
    const fields = { ...fieldsIn(sent, input), ...named };
    const key = own(fields, field);
    if (parameter !== undefined && key === undefined) throw notFound(config.item);
    if (field !== idField && key === undefined) throw invalidField(input, field, 'is required');
    // The gateway decodes a path before it routes it, so such an item could never be reached again.
    if (location && typeof key === 'string' && /^\.{0,2}$|[/?]/.test(key)) {
      throw invalidField(input, field, 'is used in paths, so it must not be empty, "." or "..", nor hold "/" or "?"');
    }

    const place = await enter(call, config.scopes);
    const item = await internalsOf(call.store, entity).create(
      { ...fields, ...place.fields, ...(compound !== undefined && { [compound]: compoundKey(place.conditions, key) }) },
      { owner: place.owner },
    );
    if (!location || config.output.status !== 201) return answerWritten(call.store, item, config);

    const segments = call.event.rawPath.split('/').filter(Boolean).map(encodeURIComponent);
    const name = `${location.before}${encodeURIComponent(String(own(item, field)))}${location.after}`;
    const path = ['', ...segments.slice(0, segments.length - location.up), name].join('/');
    return answerWritten(call.store, item, config, { location: path });
  };
}
