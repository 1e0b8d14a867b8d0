/** @module Checks the values that settings give a field: constants, `$now`, `$uuid` and `$caller`. */
import { didYouMean } from '../../../spec/suggest';
import type { ValueSource } from '../../../store/model';
import { findMisfit } from '../../layout/misfits';
import type { Entities, Entity } from '../entities/entity';
import { chooseStampFormat } from '../entities/fields';
import type { Path } from '../settings/reader';
import type { Property } from '../shapes/shape';
import { describeField } from '../stored';
import { refuse } from './refusal';

const VARIABLES = ['$now', '$uuid', '$caller'];

export interface ValueUse {
  readonly entity: Entity;
  readonly entities: Entities;
  readonly field: Property;
  /** Where the value stands in its setting. */
  readonly path: Path;
  /** Whether the value is stored, compared with an element, or only bounds one or is a part of it. */
  readonly as: 'stored' | 'element' | 'bound';
}

export function planValue(value: unknown, { entity, entities, field, path, as }: ValueUse): ValueSource {
  const whole = describeField(field, entity, entities);
  const layout = as === 'stored' ? whole : (whole.items ?? whole);
  const fail = (fault: string): never =>
    refuse(`"${field.name}" cannot ${as === 'stored' ? 'be set to' : 'be compared with'} ${fault}`, path);

  if (value === '$now') {
    const stamp = entity.stamps.find((one) => one.field === field.name);
    const format =
      stamp?.format ??
      chooseStampFormat({ on: 'update', unit: entity.settings.fields.get(field.name)?.unit }, field.shape);
    return format && !entity.relations.has(field.name) ? { from: 'now', format } : fail('$now: it holds no time.');
  }
  if (value === '$caller' && layout.type !== 'array' && holdsAccountId(field, entity, entities))
    return { from: 'account' };
  if (value === '$uuid' || value === '$caller') {
    const isText = layout.type === 'string' && !layout.enum && !/^date/.test(layout.format ?? '');
    return isText ? { from: value === '$uuid' ? 'uuid' : 'caller' } : fail(`${value}: that takes a plain string.`);
  }
  if (typeof value === 'string' && /^\$(?!\$)/.test(value)) {
    return fail(`${value}.${didYouMean(value, VARIABLES) || ` Use ${VARIABLES.join(', ')}, or write "$" as "$$".`}`);
  }

  const constant = typeof value === 'string' ? value.replace(/^\$\$/, '$') : value;
  if (constant === null && as !== 'stored') return fail('null here. It stands alone, for equality.');
  if (typeof constant === 'string' && /^date(-time)?$/.test(layout.format ?? '') && !/^\d{4}(-|$)/.test(constant)) {
    return fail(`"${constant}", which is no date.${didYouMean(constant, ['$now'])}`);
  }
  const loose = { type: layout.type === 'integer' ? 'number' : layout.type };
  const misfit = findMisfit(constant, as === 'bound' ? loose : layout);
  if (misfit === undefined) return { value: constant };
  const hint = typeof constant === 'string' ? didYouMean(constant, layout.enum?.map(String) ?? []) : '';
  return fail(`${typeof constant === 'bigint' ? constant : JSON.stringify(constant)}, which ${misfit}.${hint}`);
}

/** Any other field takes the caller's `sub`. */
function holdsAccountId({ name, shape }: Property, entity: Entity, { account }: Entities): boolean {
  if (name === entity.owner?.field) return Boolean(entity.owner.byAccount);
  const relation = entity.relations.get(name);
  if (relation) return relation.target === account?.name;
  return account?.id.type === 'integer' && shape.element.type === 'integer';
}
