/** @module The settings of one field, under `x-entity.fields`. */
import type { Named, SettingReader } from './reader';
import type { Location } from '../../../spec/diagnostics';

export const STAMP_UNITS = ['seconds', 'milliseconds', 'ticks'] as const;

export interface StampSetting {
  readonly on: 'create' | 'update';
  /** For a number. */
  readonly unit?: (typeof STAMP_UNITS)[number];
}

export interface FieldSettings {
  readonly field: Named;
  /** `false` for a field that only looks like a stamp. */
  readonly stamp?: StampSetting | false;
  /**
   * For a field that is filled on read: the field beside it that holds the ids, or `Entity.field` for the items that
   * refer back. `false` stores it.
   */
  readonly from?: Named | false;
  /** Among which items a value is unique, if not among all. */
  readonly uniqueIn?: 'parent' | 'owner';
  /** Of a number that is a time. */
  readonly unit?: StampSetting['unit'];
  readonly initial?: { readonly value: unknown; readonly at: Location };
  readonly expires?: boolean;
  readonly countOf?: Named;
  readonly includesCaller?: Named;
  /** For a boolean that is filled on read: the field whose presence it tells. */
  readonly hasValue?: Named;
  /** For the id: what stands before each one that is assigned. */
  readonly prefix?: Named;
  readonly renamedFrom: readonly Named[];
  readonly renamedValues: readonly { readonly from: Named; readonly to: string | number }[];
  readonly ignoreCase?: boolean;
  /** For a field of the account: whether its holder may set it, or only an operation with `x-groups`. */
  readonly setBy?: 'holder' | 'group';
}

const KEYS = [
  'initial',
  'renamedFrom',
  'renamedValues',
  'ignoreCase',
  'expires',
  'countOf',
  'includesCaller',
  'hasValue',
  'prefix',
  'stamp',
  'unit',
  'from',
  'uniqueIn',
  'setBy',
];

export function readFieldSettings(read: SettingReader, field: Named): FieldSettings {
  const path = ['fields', field.name];
  read.keys(path, KEYS);
  const on = read.value([...path, 'stamp']) !== false && read.choice([...path, 'stamp'], ['create', 'update']);
  const unit = read.choice([...path, 'unit'], STAMP_UNITS);
  const initial = read.value([...path, 'initial']);
  const expires = read.flag([...path, 'expires']);
  const isTime = read.value([...path, 'stamp']) || expires || initial === '$now';
  if (unit && !isTime) read.fail([...path, 'unit'], 'goes with "stamp", "expires" or an "initial" of $now.');
  return {
    field,
    stamp: on && { on, unit },
    from: read.nameOrFalse([...path, 'from']),
    uniqueIn: read.choice([...path, 'uniqueIn'], ['parent', 'owner']),
    unit,
    initial: initial === undefined ? undefined : { value: initial, at: read.locate([...path, 'initial']) },
    expires,
    countOf: read.name([...path, 'countOf']),
    hasValue: read.name([...path, 'hasValue']),
    includesCaller: read.name([...path, 'includesCaller']),
    prefix: read.name([...path, 'prefix']),
    renamedFrom: read.names([...path, 'renamedFrom']),
    renamedValues: read.keys([...path, 'renamedValues']).flatMap((from) => {
      const at = [...path, 'renamedValues', from.name];
      const to = read.value(at);
      if (typeof to === 'string' || typeof to === 'number') return [{ from, to }];
      return read.fail(at, 'must be the new value.') ?? [];
    }),
    setBy: read.choice([...path, 'setBy'], ['holder', 'group']),
    ignoreCase: read.flag([...path, 'ignoreCase']),
  };
}
