/** @module Plans the item of a user who did not come through `register`, such as one made in the console. */
import type { AccountConfig, FirstValue } from '../../../runtime/accounts/types';
import { isStored, isSupplied, isUniqueKey, type Account, type Entity } from '../entities/entity';
import { tighterBounds } from '../shapes/fit';
import type { Property } from '../shapes/shape';
import { findBarringValue, guessAttribute } from './names';

export function planFirstUse(entity: Entity, account: Account): AccountConfig {
  const { subField, emailField, verifiedField } = account;
  const kept = [subField, emailField, verifiedField, ...entity.stamps.map(({ field }) => field)];
  if (entity.id.assign !== 'never') kept.push(entity.id.field);
  const open = [...entity.fields.values()].filter(
    ({ name }) => !kept.includes(name) && isStored(entity, name) && !entity.relations.has(name),
  );
  const firstValues = open.flatMap((field): FirstValue[] => {
    const { name, shape } = field;
    const attribute = shape.type === 'string' && !shape.schema.enum ? guessAttribute(name) : undefined;
    const placeholder = choosePlaceholder(entity, field);
    const bounds = tighterBounds(name, { ...shape, schema: {} }, shape) ?? { field: name };
    return (attribute ?? placeholder) ? [{ field: name, attribute, placeholder, bounds }] : [];
  });
  return {
    entity: entity.name,
    subField,
    emailField,
    verifiedField,
    firstValues,
    barredBy: listBarringFlags(entity, account),
  };
}

/** A flag that would bar every new account means something else, such as that an email awaits its code. */
function listBarringFlags({ fields, initial }: Entity, { privileged }: Account): AccountConfig['barredBy'] {
  const flags = [...fields.values()].flatMap((field) => {
    const value = privileged.includes(field.name) ? findBarringValue(field) : undefined;
    const source = initial.get(field.name);
    const first = source && 'value' in source ? source.value : field.shape.schema.default;
    return value === undefined || value === first ? [] : [[field.name, value] as const];
  });
  return flags.length > 0 ? flags : undefined;
}

/** A number or one of several choices would be a guess, so such a field stays out until it is set. */
function choosePlaceholder(entity: Entity, { name, required, shape }: Property): FirstValue['placeholder'] {
  const { schema, type } = shape;
  if (!required || schema.default !== undefined || entity.initial.has(name)) return undefined;
  if (type === 'boolean') return 'false';
  if (type !== 'string' || schema.enum || (isSupplied(entity, name) && !isUniqueKey(entity, name))) return undefined;
  if (isUniqueKey(entity, name)) return 'name';
  return schema.format ? undefined : schema.minLength || schema.pattern ? 'name' : 'empty';
}
