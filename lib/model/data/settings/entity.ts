/** @module The settings of an entity, and how `x-entity` gives them. Inference gives the same types. */
import type { Extension } from '../../../spec/api';
import type { Diagnostics, Location } from '../../../spec/diagnostics';
import type { DeleteRule } from '../../../store/model';
import { readFieldSettings, type FieldSettings } from './field';
import { isMapping, SettingReader, type Named, type Path } from './reader';
import { NO_SAVINGS, readSavings, SAVING_KEYS, type Savings } from './savings';

export interface EntitySettings {
  /**
   * Whether `x-entity` says that the schema is an entity as it stands. Inference then drops its doubts about who may
   * reach the rows. A setting that only adjusts a detail, such as a rename, must not have that effect.
   */
  readonly declared: boolean;
  readonly name?: Named;
  readonly id?: Named;
  readonly indexes: readonly IndexSetting[];
  readonly unique: readonly Named[];
  readonly references: readonly ReferenceSetting[];
  /** The fields that hold the parameters of the path where items are created. */
  readonly parents: readonly ReferenceSetting[];
  readonly onDelete: readonly { readonly field: Named; readonly rule: DeleteRule }[];
  readonly owner?: { readonly field: Named; readonly groups: readonly string[]; readonly read?: 'all' };
  readonly account?: boolean;
  readonly memberships: readonly ReferenceSetting[];
  readonly createOnMention?: boolean;
  readonly shards?: number;
  readonly savings: Savings;
  readonly fields: ReadonlyMap<string, FieldSettings>;
}

export interface IndexSetting {
  readonly fields: readonly Named[];
  readonly sort?: Named;
  readonly at: Location;
}

export interface ReferenceSetting {
  readonly field: Named;
  /** `false` for a plain value. */
  readonly target: Named | false;
}

export const NO_SETTINGS: EntitySettings = {
  declared: false,
  indexes: [],
  unique: [],
  references: [],
  parents: [],
  memberships: [],
  onDelete: [],
  savings: NO_SAVINGS,
  fields: new Map(),
};

const DECLARING_KEYS = [
  'name',
  'paths',
  'id',
  'indexes',
  'unique',
  'references',
  'onDelete',
  'owner',
  'account',
  'shards',
];
const DETAIL_KEYS = ['parents', 'memberships', 'createOnMention', 'fields'];
const RULES = ['cascade', 'restrict', 'unlink', 'keep'] as const;
const MAX_SHARDS = 32;

export function readEntitySettings(extension: Extension, diagnostics: Diagnostics): EntitySettings {
  const read = new SettingReader('x-entity', extension, diagnostics);
  const isBare = extension.value === true || extension.value === null;
  const keys = isBare ? [] : read.keys([], [...DECLARING_KEYS, ...DETAIL_KEYS, ...SAVING_KEYS]);
  // Which schemas are the entity's depends on this one, so it has had its effect by now.
  read.choice(['paths'], ['inferred', 'stated']);
  return {
    declared: keys.length === 0 || keys.some(({ name }) => DECLARING_KEYS.includes(name)),
    name: read.name(['name']),
    id: read.name(['id']),
    indexes: read.list(['indexes']).map((path) => readIndex(read, path)),
    unique: read.names(['unique']),
    references: readReferences(read, 'references'),
    parents: readReferences(read, 'parents'),
    onDelete: read.keys(['onDelete']).flatMap((field) => {
      const rule = read.choice(['onDelete', field.name], RULES);
      return rule ? [{ field, rule }] : [];
    }),
    memberships: read.keys(['memberships']).flatMap((field) => {
      const target = read.name(['memberships', field.name]);
      return target ? [{ field, target }] : [];
    }),
    owner: readOwner(read),
    account: read.flag(['account']),
    createOnMention: read.flag(['createOnMention']),
    shards: readShards(read),
    savings: readSavings(read),
    fields: new Map(read.keys(['fields']).map((field) => [field.name, readFieldSettings(read, field)])),
  };
}

function readIndex(read: SettingReader, path: Path): IndexSetting {
  const at = read.locate(path);
  if (!isMapping(read.value(path))) return { fields: read.names(path), at };
  read.keys(path, ['fields', 'sort']);
  return { fields: read.names([...path, 'fields']), sort: read.name([...path, 'sort']), at };
}

function readReferences(read: SettingReader, key: string): ReferenceSetting[] {
  return read.keys([key]).flatMap((field) => {
    const target = read.nameOrFalse([key, field.name]);
    return target === undefined ? [] : [{ field, target }];
  });
}

function readOwner(read: SettingReader): EntitySettings['owner'] {
  const isLong = isMapping(read.value(['owner']));
  if (isLong) read.keys(['owner'], ['field', 'groups', 'read'], 'field');
  const field = read.name(isLong ? ['owner', 'field'] : ['owner']);
  const groups = read.names(['owner', 'groups']).map(({ name }) => name);
  return (
    field && { field, groups, read: read.choice(['owner', 'read'], ['owner', 'all']) === 'all' ? 'all' : undefined }
  );
}

function readShards(read: SettingReader): number | undefined {
  const shards = read.value(['shards']);
  if (shards === undefined) return undefined;
  if (typeof shards === 'number' && Number.isInteger(shards) && shards >= 1 && shards <= MAX_SHARDS) return shards;
  return read.fail(['shards'], `must be a whole number from 1 to ${MAX_SHARDS}.`);
}
