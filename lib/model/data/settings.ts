/** @module Reads `x-entity` and `x-action`, and reports what is wrong with their form. */
import type { Extension } from '../../spec/api';
import type { Diagnostics, Location } from '../../spec/diagnostics';
import { didYouMean } from '../../spec/suggest';
import type { DeleteRule } from '../../store/model';
import type { Action } from './types';

/** A name from a setting, with the place to report if it names nothing. */
export interface Named {
  readonly name: string;
  readonly at: Location;
}

export interface EntitySettings {
  readonly name?: Named;
  readonly id?: Named;
  readonly indexes: readonly { readonly fields: readonly Named[]; readonly sort?: Named; readonly at: Location }[];
  readonly unique: readonly Named[];
  readonly references: readonly { readonly field: Named; readonly target: Named | false }[];
  readonly onDelete: readonly { readonly field: Named; readonly rule: DeleteRule }[];
  readonly owner?: { readonly field: Named; readonly groups: readonly string[] };
  readonly shards?: number;
}

export interface ActionSettings {
  readonly kind: Action['kind'];
  readonly entity?: Named;
  /** The field that each parameter is of, or `false` for one to ignore. */
  readonly parameters: readonly { readonly parameter: Named; readonly field: Named | false }[];
  readonly at: Location;
}

type Path = (string | number)[];

const KINDS = ['create', 'read', 'replace', 'patch', 'delete', 'list'] as const;
const RULES = ['cascade', 'restrict', 'unlink', 'keep'] as const;
const MOST_SHARDS = 32;

export function readEntitySettings(extension: Extension, diagnostics: Diagnostics): EntitySettings {
  const read = reader('x-entity', extension, diagnostics);
  const keys = ['name', 'id', 'indexes', 'unique', 'references', 'onDelete', 'owner', 'shards'];
  if (extension.value !== true && extension.value !== null) read.keys([], keys);

  const shards = read.value(['shards']);
  const isCount = typeof shards === 'number' && Number.isInteger(shards) && shards >= 1 && shards <= MOST_SHARDS;
  if (shards !== undefined && !isCount) read.fail(['shards'], `must be a whole number from 1 to ${MOST_SHARDS}.`);

  const isLong = isMapping(read.value(['owner']));
  if (isLong) read.keys(['owner'], ['field', 'groups'], 'field');
  const owner = read.name(isLong ? ['owner', 'field'] : ['owner']);

  return {
    name: read.name(['name']),
    id: read.name(['id']),
    indexes: read.list(['indexes']).map((path) => {
      const at = extension.locate(...path);
      if (!isMapping(read.value(path))) return { fields: read.names(path), at };
      read.keys(path, ['fields', 'sort']);
      return { fields: read.names([...path, 'fields']), sort: read.name([...path, 'sort']), at };
    }),
    unique: read.names(['unique']),
    references: read.keys(['references']).flatMap((field) => {
      const target = read.nameOrFalse(['references', field.name]);
      return target === undefined ? [] : [{ field, target }];
    }),
    onDelete: read.keys(['onDelete']).flatMap((field) => {
      const rule = read.choice(['onDelete', field.name], RULES);
      return rule ? [{ field, rule }] : [];
    }),
    owner: owner && { field: owner, groups: read.names(['owner', 'groups']).map(({ name }) => name) },
    shards: isCount ? shards : undefined,
  };
}

export function readActionSettings(extension: Extension, diagnostics: Diagnostics): ActionSettings | undefined {
  const read = reader('x-action', extension, diagnostics);
  const isLong = isMapping(extension.value);
  if (isLong) read.keys([], ['kind', 'entity', 'parameters'], 'kind');
  const kind = read.choice(isLong ? ['kind'] : [], KINDS);
  const parameters = read.keys(['parameters']).flatMap((parameter) => {
    const field = read.nameOrFalse(['parameters', parameter.name]);
    return field === undefined ? [] : [{ parameter, field }];
  });
  return kind && { kind, entity: read.name(['entity']), parameters, at: extension.locate() };
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Each method takes the path of a part of the setting, and passes over a part that is left out. */
function reader(setting: string, extension: Extension, diagnostics: Diagnostics) {
  const read = {
    value: (path: Path): unknown =>
      path.reduce<unknown>(
        (value, key) =>
          typeof value === 'object' && value && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
        extension.value,
      ),
    fail(path: Path, message: string, at = extension.locate(...path)): undefined {
      diagnostics.error('invalidSetting', `${[setting, ...path].join('.')} ${message}`, at);
    },
    keys(path: Path, allowed?: readonly string[], required?: string): Named[] {
      const value = read.value(path);
      if (value === undefined) return [];
      if (!isMapping(value)) return read.fail(path, 'must be a mapping.') ?? [];
      const keys = Object.keys(value).map((name) => ({ name, at: extension.locate(...path, name) }));
      const unknown = keys.filter(({ name }) => allowed && !allowed.includes(name));
      for (const { name, at } of unknown) {
        read.fail(path, `has no setting "${name}".${didYouMean(name, allowed!) || ` Use ${allowed!.join(', ')}.`}`, at);
      }
      if (required && unknown.length === 0 && !Object.hasOwn(value, required)) read.fail(path, `needs "${required}".`);
      return keys;
    },
    name(path: Path): Named | undefined {
      const name = read.value(path);
      if (name === undefined) return undefined;
      return typeof name === 'string' && name
        ? { name, at: extension.locate(...path) }
        : read.fail(path, 'must be a name.');
    },
    nameOrFalse: (path: Path): Named | false | undefined => read.value(path) !== false && read.name(path),
    /** A lone value counts as a list of one. */
    list(path: Path): Path[] {
      const value = read.value(path);
      if (value === undefined) return [];
      return Array.isArray(value) ? value.map((_, position) => [...path, position]) : [path];
    },
    names: (path: Path): Named[] => read.list(path).flatMap((element) => read.name(element) ?? []),
    choice<T extends string>(path: Path, choices: readonly T[]): T | undefined {
      const value = read.value(path);
      if (value === undefined || choices.includes(value as T)) return value as T | undefined;
      const hint = typeof value === 'string' ? didYouMean(value, choices) : '';
      return read.fail(path, `must be one of ${choices.join(', ')}.${hint}`);
    },
  };
  return read;
}
