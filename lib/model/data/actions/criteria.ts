/** @module Plans `where` and `when`, and finds what a condition compares. */
import type { Criterion, ValueType } from '../../../runtime/built-ins/types';
import { didYouMean } from '../../../spec/suggest';
import type { Operator, ValueSource } from '../../../store/model';
import { isStored, toValueType, type Entities, type Entity } from '../entities/entity';
import { OPERATORS, ROLES } from '../settings/action';
import { isMapping, type Path } from '../settings/reader';
import { isComparable, type Property } from '../shapes/shape';
import type { ActionRequest } from './planner';
import { refuse } from './refusal';
import { planValue } from './values';

/** A field, or a membership of the entity or of one that it refers to. */
export interface Compared {
  /** As the store knows it. */
  readonly name: string;
  readonly type: ValueType | 'number';
  /** Absent for a membership. */
  readonly field?: Property;
  /** The entity whose ids its values are. */
  readonly target?: Entity;
}

export function findCompared(given: string, entity: Entity, entities: Entities, path: Path): Compared {
  const toStored = (name: string): string => entity.joins.get(name)?.from ?? name;
  const field = entity.fields.get(toStored(given));
  if (field) {
    const { element } = field.shape;
    const target = entities.named(entity.relations.get(field.name)?.target ?? '');
    if (target) return { name: field.name, type: target.id.type, field, target };
    if (!isStored(entity, field.name)) refuse(`"${given}" is filled on read, so it cannot be compared.`, path);
    if (!isComparable(element))
      refuse(`"${given}" cannot be compared: that takes a string, a number or a boolean.`, path);
    return { name: field.name, type: element.type === 'number' ? element.type : toValueType(element), field };
  }

  const [first = '', second] = given.split('.');
  const holder = second === undefined ? entity : entities.named(entity.relations.get(toStored(first))?.target ?? '');
  const membership = holder?.memberships.get(second ?? first);
  if (!membership) {
    const known = [...entity.fields.keys(), ...entity.memberships.keys()];
    const related = [...entity.relations.values()].flatMap(({ field: via, target }) =>
      [...entities.get(target).memberships.keys()].map((name) => `${via}.${name}`),
    );
    const roles = path[0] === 'parameters' ? ROLES : [];
    refuse(`${entity.name} has no field "${given}".${didYouMean(given, [...known, ...related, ...roles])}`, path);
  }
  const target = entities.named(membership.target ?? '');
  return {
    name: second === undefined ? first : `${toStored(first)}.${second}`,
    type: target?.id.type ?? 'string',
    target,
  };
}

export function checkOperator({ name, type, field, target }: Compared, operator: Operator, path: Path): void {
  const isArray = field?.shape.type === 'array';
  if (operator === 'eq' || (field && operator === 'ne') || (isArray && operator === 'contains')) return;
  if (!field || target) refuse(`"${name}" holds ids, which can only be equal.`, path);
  if ((operator === 'prefix' || operator === 'contains') && type !== 'string')
    refuse(`${operator} takes a string, and "${name}" is none.`, path);
}

export function planCriteria(request: ActionRequest, key: 'where' | 'when'): Criterion[] | undefined {
  const { settings, entity, entities } = request;
  const criteria = Object.entries(settings[key] ?? {}).flatMap(([name, setting]) => {
    const compared = findCompared(name, entity, entities, [key, name]);
    if (!compared.field && !request.queries)
      refuse(`Only a list can be filtered by the membership "${name}".`, [key, name]);
    const comparisons = isMapping(setting) ? Object.entries(setting) : [['eq', setting] as const];
    if (comparisons.length === 0) refuse(`"${name}" needs a value or an operator.`, [key, name]);

    return comparisons.map(([word, given]): Criterion => {
      const path = [key, name, word];
      const operator = OPERATORS.find((one) => one === word);
      if (!operator) {
        const hint = didYouMean(word.replace(/^([gl])e$/, '$1te'), OPERATORS) || ` Use ${OPERATORS.join(', ')}.`;
        refuse(`"${word}" is no operator.${hint}`, path);
      }
      checkOperator(compared, operator, path);
      const isEquality = operator === 'eq' || operator === 'ne';
      const values = [given].flat();
      if (given === null && isEquality && compared.field) {
        return { field: compared.name, operator, values: [{ value: null }] };
      }
      if (values.length === 0) refuse(`"${name}" has an empty list, which nothing would match.`, path);
      if (values.length > 1 && !(isEquality && compared.field)) refuse(`"${name}" takes one value here.`, path);
      const { field } = compared;
      const plan = (value: unknown): ValueSource =>
        field
          ? planValue(value, { entity, entities, field, path, as: isEquality ? 'element' : 'bound' })
          : planMember(value, compared, path);
      return { field: compared.name, operator, values: values.map(plan) };
    });
  });
  return criteria.length > 0 ? criteria : undefined;
}

function planMember(value: unknown, { name, type, target }: Compared, path: Path): ValueSource {
  if (value === '$caller' && target?.account) return { from: 'account' };
  if (value === '$caller')
    return target
      ? refuse(`The members of "${name}" are items of ${target.name}, and no caller.`, path)
      : { from: 'caller' };
  const fits = type === 'integer' ? Number.isSafeInteger(value) : typeof value === 'string' && !value.startsWith('$');
  return fits ? { value } : refuse(`"${name}" takes $caller or the id of a member.`, path);
}

/** Such a condition asks whether the field has a value, which no index can answer. */
export function comparesWithNull({ values }: Criterion): boolean {
  return values.some((source) => 'value' in source && source.value === null);
}
