/** @module Rules for creates, updates and deletes. */
import { refuse } from '../../model/data/actions/refusal';
import type { Entity } from '../../model/data/entities/entity';
import { writeField } from '../../model/data/settings/action';
import { isWritable, type Shape } from '../../model/data/shapes/shape';
import type { Intent } from '../read/intent';
import { listWords } from '../read/route';
import { AUDIENCE } from '../vocabulary';
import { addressItem, mapOtherParameters } from './address';
import { findField, type Context, type Guess } from './context';
import { guessTransition } from './transitions';

export function guessCreate(intent: Intent, entity: Entity): Guess {
  const fields = mapFields(intent, entity);
  const parameters = { ...fields, ...mapOtherParameters(intent, fields) };
  const why = `It posts ${intent.route.sent?.name ?? 'the fields of one item'} to the path of ${entity.name}.`;
  return { action: { kind: 'create', entity: entity.name, parameters }, why };
}

export function guessUpdate(intent: Intent, entity: Entity, context: Context): Guess {
  const { route, qualifiers, label, trailing } = intent;
  const isByField =
    label.length > 0 &&
    findField(entity, label.join('_')) !== undefined &&
    route.parts.some(({ words }) => words.includes('by'));
  const said = [...(isByField ? [] : label), ...qualifiers].filter((word) => !AUDIENCE.test(word));
  if (said.length > 0 || trailing.length > 0) return guessTransition(intent, said, entity, context);

  const address = addressItem(intent, entity, context);
  const fields = mapFields(intent, entity);
  const given = { ...fields, ...address.parameters };
  const parameters = { ...given, ...mapOtherParameters(intent, given) };
  const kind = route.operation.method !== 'PUT' || isPartial(intent, entity) ? 'patch' : 'replace';
  const merges = kind === 'patch' && route.operation.method !== 'PATCH' ? ' What its body leaves out is kept.' : '';
  const why = `It sends changes to one ${entity.name}, found by ${address.field}.${merges}`;
  return { action: { kind, entity: entity.name, parameters }, why, needs: address.needs };
}

export function guessDelete(intent: Intent, entity: Entity, context: Context): Guess {
  const address = addressItem(intent, entity, context);
  const said = [
    ...intent.qualifiers.filter((word) => !address.explains.includes(word) && !AUDIENCE.test(word)),
    ...intent.trailing,
  ];
  if (listWords(intent.route).includes('all')) refuse(`It deletes more than one ${entity.name}.`);
  if (said.length > 0)
    refuse(`"${said.join(' ')}" in its path says that it does not simply delete one ${entity.name}.`);
  const parameters = { ...address.parameters, ...mapOtherParameters(intent, address.parameters) };
  const why = `It deletes one ${entity.name} by ${address.field}.`;
  return { action: { kind: 'delete', entity: entity.name, parameters }, why, needs: address.needs };
}

/** Parameters of the query that are named after fields give their values. */
export function mapFields({ route }: Intent, entity: Entity): Record<string, string> {
  const entries = route.operation.parameters.flatMap(({ key, name, in: location }) => {
    const field = location === 'query' ? findField(entity, name) : undefined;
    return field && field.name !== entity.id.field ? [[key, writeField(field.name)]] : [];
  });
  return Object.fromEntries(entries);
}

/** A body that requires nothing, where the create's does, is a set of changes. */
function isPartial({ route: { sent } }: Intent, { id, main, createPaths }: Entity): boolean {
  const requiresSome = ({ properties }: Shape): boolean =>
    [...properties.values()].some((one) => one.required && isWritable(one) && one.name !== id.field);
  const created = createPaths.flatMap(({ create }) => create?.sent?.item ?? []);
  return !sent || (!requiresSome(sent) && [main, ...created].some(requiresSome));
}
