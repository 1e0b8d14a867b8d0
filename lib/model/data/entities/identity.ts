/** @module Which field identifies an item, and which field a path parameter is of. */
import type { IdModel } from '../../../store/model';
import { namesAPerson } from '../shapes/meanings';
import { idStem, noun, plain } from '../shapes/names';
import type { Property, Shape } from '../shapes/shape';
import { isNamed, type Resource } from './resources';

/** As much of a would-be entity as its identity depends on. */
interface Thing {
  readonly subject: string;
  readonly main: Shape;
  readonly resources: readonly Resource[];
}

const SAMPLE_UUID = '3f2b8c1e-7a4d-4e9b-8c05-1d6e2f7a9b30';

export function hasIdentity(thing: Thing): boolean {
  const keys = thing.resources.flatMap(({ endpoints }) => endpoints.flatMap(({ key }) => key ?? []));
  return idPropertyOf(thing) !== undefined || keys.some((key) => namedBy(thing, key) ?? meansOwnId(thing, key));
}

/** `id`, or an id named after the thing itself, unless `isOther` knows that name as another entity's. */
export function idPropertyOf(thing: Thing, isOther: (stem: string) => boolean = () => false): Property | undefined {
  const ids = [...thing.main.properties.values()].filter(({ name, shape }) => canIdentify(shape) && !/s$/.test(name));
  const isOwn = (stem: string | undefined): boolean => !!stem && isOwnName(thing, stem) && !isOther(stem);
  const stems = ids.map(({ name }) => idStem(name) ?? /^(.+)id$/i.exec(name)?.[1]?.toLowerCase());
  return (
    ids.find(({ name }) => plain(name) === 'id') ??
    ids.find((_, position) => stems[position] === noun(thing.subject)) ??
    ids.find((_, position) => isOwn(stems[position])) ??
    ids.find(({ name }) => idStem(name) === '' || /^([osu]id|pk)$/.test(plain(name)))
  );
}

/** The property that a parameter such as `{slug}` or `{bookSlug}` names. */
export function namedBy(thing: Thing, parameter: string): Property | undefined {
  const given = plain(parameter);
  const properties = [...thing.main.properties.values()].filter(({ shape }) => canIdentify(shape));
  return (
    properties.find(({ name }) => plain(name) === given) ??
    properties.find(({ name }) => given.endsWith(plain(name)) && isOwnName(thing, given.slice(0, -plain(name).length)))
  );
}

/** Whether a parameter that names no property stands for the id all the same. */
export function meansOwnId(thing: Thing, parameter: string): boolean {
  const stem = idStem(parameter);
  if (stem === undefined)
    return /^(.id|pk)$/.test(plain(parameter)) || isOwnName(thing, plain(parameter).replace(/id$/, ''));
  return stem === '' || isOwnName(thing, stem) || !namesAPerson(parameter);
}

export function canIdentify({ type, schema }: Shape): boolean {
  return type === 'integer' || type === 'number' || (type === 'string' && schema.format !== 'binary');
}

/** An id is assigned only where what we would assign is valid. A natural key always comes from the client. */
export function idModelOf(field: string, { type, schema }: Shape, isNatural: boolean): IdModel {
  const never = isNatural || schema.enum !== undefined;
  if (type !== 'string') {
    const fromOne = (schema.minimum ?? 1) <= 1 && (schema.exclusiveMinimum ?? 0) < 1;
    return { field, type: 'integer', assign: fromOne && !never ? 'counter' : 'never' };
  }
  const { format = 'uuid', pattern, minLength = 0, maxLength = Infinity } = schema;
  const takesUuid =
    /^(uuid\d?|guid|string|id)$/i.test(format) &&
    minLength <= SAMPLE_UUID.length &&
    maxLength >= SAMPLE_UUID.length &&
    (pattern === undefined || matches(pattern, SAMPLE_UUID));
  return { field, type: 'string', assign: takesUuid && !never ? 'uuid' : 'never' };
}

function isOwnName({ subject, resources }: Thing, stem: string): boolean {
  return isNamed(subject, stem) || resources.some(({ name }) => isNamed(name, stem));
}

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, 'u').test(text);
  } catch {
    return new RegExp(pattern).test(text);
  }
}
