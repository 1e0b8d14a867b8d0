/** @module The settings of a built-in operation, and how `x-action` gives them. Inference gives the same type. */
import type { ActionKind } from '../../../runtime/built-ins/types';
import type { Extension, Parameter } from '../../../spec/api';
import type { Diagnostics } from '../../../spec/diagnostics';
import { isMapping, SettingReader } from './reader';
import { nearest } from '../../../spec/suggest';
import type { Operator } from '../../../store/model';
import { FIELD_ROLES, type FieldRoles } from '../accounts/names';

/** Exactly what `x-action` holds in its long form. */
export interface ActionSettings {
  readonly kind: ActionKind;
  readonly entity?: string;
  /** By the parameter's name. */
  readonly parameters: Readonly<Record<string, ParameterSetting>>;
  readonly where?: Readonly<Record<string, unknown>>;
  readonly when?: Readonly<Record<string, unknown>>;
  readonly set?: Readonly<Record<string, unknown>>;
  readonly order?: string;
  readonly membership?: string;
  readonly relation?: string;
  readonly member?: string;
  readonly body?: unknown;
  readonly item?: '$caller';
  readonly fields?: FieldRoles;
}

/** The settings that only some kinds take. */
export type KindKey = Exclude<keyof ActionSettings, 'kind' | 'entity' | 'parameters'>;

/** `false` ignores the parameter. A text is a role or a field. With `by`, it gives a unique field of the item referred to. */
export type ParameterSetting = false | string | Omit<Meaning, 'role'>;

export const ROLES = [
  '$limit',
  '$offset',
  '$page',
  '$pageIndex',
  '$cursor',
  '$sort',
  '$direction',
  '$parent',
  '$unsupported',
] as const;

export const OPERATORS = ['eq', 'ne', 'gt', 'gte', 'lt', 'lte', 'prefix', 'contains'] as const satisfies Operator[];

const KEYS = ['kind', 'entity', 'parameters'];
const PARAMETER_KEYS = ['field', 'op', 'by', 'search'];

export type Role = (typeof ROLES)[number];

/** A parameter's setting, with its short forms spelled out. */
export interface Meaning {
  readonly role?: Role;
  readonly field?: string;
  readonly by?: string;
  readonly op?: Operator;
  readonly search?: readonly string[];
}

export function readMeaning(setting: ParameterSetting | undefined): Meaning {
  if (!setting) return {};
  if (typeof setting !== 'string') return setting;
  const role = ROLES.find((one) => one === setting);
  return role ? { role } : { field: setting.replace(/^\$\$/, '$') };
}

export function writeField(field: string): string {
  return field.startsWith('$') ? `$${field}` : field;
}

/** Two parameters that share a name are told apart by their keys. */
export function findSetting(
  { parameters }: Pick<ActionSettings, 'parameters'>,
  { key, name }: Pick<Parameter, 'key' | 'name'>,
): ParameterSetting | undefined {
  const found = [key, name].find((one) => Object.hasOwn(parameters, one));
  return found === undefined ? undefined : parameters[found];
}

export function readActionSettings(
  extension: Extension,
  planners: Readonly<Record<ActionKind, { readonly keys?: readonly KindKey[] }>>,
  diagnostics: Diagnostics,
): ActionSettings | undefined {
  const kinds = Object.keys(planners) as ActionKind[];
  const read = new SettingReader('x-action', extension, diagnostics);
  const isLong = isMapping(extension.value);
  if (isForeign(extension.value, kinds)) {
    const message =
      `must be false, one of ${kinds.join(', ')}, or a mapping with a "kind". If it is another tool's setting, ` +
      'rename it in the copy of the spec that this package reads.';
    return read.fail([], message);
  }
  const kind = read.choice(isLong ? ['kind'] : [], kinds);
  if (isLong) read.keys([], [...KEYS, ...(kind ? (planners[kind].keys ?? []) : [])], 'kind');
  const readMapping = (key: string): Record<string, unknown> | undefined =>
    read.keys([key]).length > 0 ? (read.value([key]) as Record<string, unknown>) : undefined;
  if (!kind) return undefined;
  return {
    kind,
    entity: read.name(['entity'])?.name,
    parameters: Object.fromEntries(
      read.keys(['parameters']).flatMap(({ name }) => readParameter(read, ['parameters', name])),
    ),
    where: readMapping('where'),
    when: readMapping('when'),
    set: readMapping('set'),
    order: read.name(['order'])?.name,
    membership: read.name(['membership'])?.name,
    relation: read.name(['relation'])?.name,
    member: read.name(['member'])?.name,
    body: read.value(['body']),
    item: read.choice(['item'], ['$caller'] as const),
    fields: readFieldRoles(read),
  };
}

function readFieldRoles(read: SettingReader): FieldRoles | undefined {
  const choices = FIELD_ROLES.map((role) => `$${role}`);
  const entries = read.keys(['fields']).flatMap(({ name }) => {
    const role = read.value(['fields', name]) !== false && read.choice(['fields', name], choices)?.slice(1);
    return role === undefined ? [] : [[name, role]];
  });
  return entries.length > 0 ? (Object.fromEntries(entries) as FieldRoles) : undefined;
}

/** A mapping of other keys than ours gives the properties of an object parameter. */
function readParameter(read: SettingReader, path: readonly string[]): [string, ParameterSetting][] {
  const name = path.slice(1).join('.');
  const value = read.value(path);
  if (!isMapping(value)) {
    const named = read.nameOrFalse(path);
    return named === undefined ? [] : [[name, named && named.name]];
  }
  const isOurs = Object.keys(value).some((key) => PARAMETER_KEYS.includes(key) && !String(value[key]).startsWith('$'));
  if (!isOurs && path.length === 2) return Object.keys(value).flatMap((key) => readParameter(read, [...path, key]));
  if ('search' in value) {
    read.keys(path, ['search']);
    const search = read.names([...path, 'search']).map((field) => field.name);
    return search.length > 0 ? [[name, { search }]] : (read.fail(path, 'needs the fields to search.') ?? []);
  }
  read.keys(path, PARAMETER_KEYS, 'field');
  const field = read.name([...path, 'field'])?.name;
  const meaning = { field, by: read.name([...path, 'by'])?.name, op: read.choice([...path, 'op'], OPERATORS) };
  return field === undefined ? [] : [[name, meaning]];
}

/** Whether a value is too unlike ours to be a slip. */
function isForeign(value: unknown, kinds: readonly ActionKind[]): boolean {
  if (isMapping(value)) return !Object.keys(value).some((key) => nearest(key, KEYS, 2));
  return typeof value !== 'string' || /^(get|post|put)$/i.test(value) || nearest(value, kinds, 2) === undefined;
}
