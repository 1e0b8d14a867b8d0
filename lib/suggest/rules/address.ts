/** @module Rules for which parameter names the item of a read, an update or a delete. */
import { refuse } from '../../model/data/actions/refusal';
import { namesAPerson } from '../../model/data/conventions/fields';
import { idStem, plain } from '../../model/data/conventions/names';
import { isIdempotencyKey, isIncidental } from '../../model/data/conventions/parameters';
import { isUniqueKey, toValueType, type Entity } from '../../model/data/entities/entity';
import { canIdentify } from '../../model/data/infer/identity';
import { keyNamedBy } from '../../model/data/infer/links';
import { writeField } from '../../model/data/settings/action';
import type { Property } from '../../model/data/shapes/shape';
import type { Parameter } from '../../spec/api';
import type { EntitySetting } from '../proposal';
import { namesOwnId, type Intent } from '../read/intent';
import { COMPARISON } from '../vocabulary';
import { findField, type Context } from './context';

export interface ItemAddress {
  /** The field by which the item is found. */
  readonly field: string;
  readonly parameters: Record<string, unknown>;
  readonly needs: readonly EntitySetting[];
  /** The words of the path that only announce the parameter. */
  readonly explains: readonly string[];
}

export function addressItem(intent: Intent, entity: Entity, context: Context): ItemAddress {
  const { route, key, label, qualifiers } = intent;
  const inQuery = route.operation.parameters.filter((one) => one.in === 'query');
  const parameter =
    route.operation.parameters.find((one) => one.in === 'path' && one.name === key) ??
    inQuery.find((one) => namesOwnId(one.name, intent.thing)) ??
    (inQuery.length === 1 && intent.kind !== 'update' ? inQuery[0] : undefined);
  if (!parameter) {
    const isInBody = intent.kind === 'update' && route.sent?.properties.has(entity.id.field);
    if (!isInBody) refuse(`No parameter says which ${entity.name} is meant.`);
    return { field: `the body's ${entity.id.field}`, parameters: {}, needs: [], explains: [] };
  }

  const field = findKey(parameter, intent, entity, context);
  const given = context.entities.shapeOf(parameter.schema);
  if (
    given.type !== undefined &&
    given.type !== 'string' &&
    toValueType(field.shape) === 'string' &&
    !(field.name === entity.id.field && entity.id.assign === 'counter')
  ) {
    refuse(`"${parameter.name}" is a number, and "${field.name}" of ${entity.name} is not.`);
  }
  const isKnown =
    parameter.in === 'path' ? keyNamedBy(entity, parameter.name) === field.name : parameter.name === entity.id.field;
  const why = `${route.operation.method} ${route.operation.path} finds one by ${field.name}.`;
  const isKey = field.name === entity.id.field || entity.keys.has(field.name);
  return {
    field: field.name,
    parameters: isKnown ? {} : { [parameter.key]: writeField(field.name) },
    needs: isKey ? [] : [{ entity: entity.name, path: ['unique'], value: [field.name], why }],
    explains: [...label, ...qualifiers].filter(
      (word) => parameter.in === 'query' && plain(parameter.name).includes(word),
    ),
  };
}

function findKey(parameter: Parameter, { label, thing }: Intent, entity: Entity, { things }: Context): Property {
  const id = entity.fields.get(entity.id.field);
  const named = findField(entity, parameter.name);
  const isId =
    label.length === 0 && (named ? named === id : namesOwnId(parameter.name, thing) && plain(parameter.name) !== 'key');
  if (id && isId) return id;
  const field =
    findField(entity, label.join('_')) ??
    (label.length > 0 ? findField(entity, [...label, parameter.name].join('_')) : undefined) ??
    (idStem(parameter.name) === '' || named === id ? undefined : named);
  if (!field || !canIdentify(field.shape) || label.some((word) => COMPARISON.test(word))) {
    refuse(`No field of ${entity.name} holds "${label.join(' ') || parameter.name}".`);
  }
  // Many items may refer to the same one, or have the same status.
  const isReference =
    entity.relations.has(field.name) ||
    (namesAPerson(field.name) && idStem(field.name) !== undefined) ||
    things.some(({ nouns }) => nouns.has(idStem(field.name) ?? ''));
  const mayRepeat = isReference || field.shape.schema.enum || /^date/.test(field.shape.schema.format ?? '');
  if (mayRepeat && !isUniqueKey(entity, field.name))
    refuse(`More than one ${entity.name} may have the same "${field.name}".`);
  return field;
}

/** An optional parameter with no known meaning need not keep the calls without it from being served. */
export function mapOtherParameters(
  { route }: Intent,
  mapped: Readonly<Record<string, unknown>>,
  id = 'id',
): Record<string, string> {
  const unknown = route.operation.parameters.filter(
    (one) =>
      !one.required &&
      !isIncidental(one) &&
      !isIdempotencyKey(one) &&
      !Object.hasOwn(mapped, one.key) &&
      one.name !== id,
  );
  return Object.fromEntries(unknown.map(({ key }) => [key, '$unsupported']));
}
