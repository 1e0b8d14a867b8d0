/** @module What decides where stored data lies and what it means. The layout file pins it. */
import type { Location } from '../../spec/diagnostics';
import type {
  Comparison,
  CountModel,
  IdModel,
  IndexModel,
  MembershipModel,
  RelationModel,
  RenamedValue,
} from '../../store/model';
import type { ActionSettings } from '../data/settings/action';
import type { StampSetting } from '../data/settings/field';
import type { ValueLayout } from '../../values/misfits';

export interface Layout {
  /** Format 1 has no fields and no operations. */
  readonly format: 1 | 2;
  /** How many generic indexes the table has. It never shrinks. */
  readonly slots: number;
  /** Sorted by name. */
  readonly entities: readonly EntityLayout[];
  /** The keys of former entities, whose items may still be in the table. */
  readonly retired: readonly string[];
  /** Those that something serves, sorted by route. */
  readonly operations: readonly OperationLayout[];
}

export interface EntityLayout {
  readonly name: string;
  /** The name in keys. */
  readonly key: string;
  /** Rises with each change that takes a migration. */
  readonly version: number;
  readonly id: Pick<IdModel, 'field' | 'type'>;
  readonly shards: number;
  readonly owner?: string;
  /** The owner's name in keys, where that is another. */
  readonly ownerKey?: string;
  readonly ownerRead?: 'all';
  /** Set when the owner is the id of an account, and not a `sub`. */
  readonly ownerByAccount?: boolean;
  /** Set when its items stand for the users of the pool. */
  readonly account?: boolean;
  /** `target` is the key of the members' entity. */
  readonly memberships: readonly MembershipModel[];
  /** Whether items may hold fields that no schema declares. */
  readonly open?: boolean;
  /** The stored fields. Absent in format 1. */
  readonly fields?: ReadonlyMap<string, FieldLayout>;
  /** The fields that the path of a create gives, in its order. */
  readonly parents: readonly string[];
  readonly relations: readonly RelationLayout[];
  /** The fields that hold objects in place. It is all that format 1 knows of types. */
  readonly objects: readonly string[];
  readonly unique: readonly string[];
  /** Those of `unique` whose values older items may not have claimed. */
  readonly unclaimed: readonly string[];
  /** Sorted by slot. */
  readonly indexes: readonly IndexModel[];
  readonly counts: readonly CountModel[];
  readonly neverDeleted?: boolean;
  /** The oldest first. */
  readonly conversions: readonly ConversionLayout[];
  readonly dropped: readonly DroppedLayout[];
  /** Set while stored items may lag behind all this. */
  readonly migrationDue?: boolean;
}

export type { ValueLayout };

export interface FieldLayout extends ValueLayout {
  /** No schema has it. */
  readonly hidden?: boolean;
  readonly stamp?: StampSetting['on'];
  readonly unit?: StampSetting['unit'];
  readonly compare?: Comparison;
  readonly expires?: boolean;
  readonly uniqueIn?: 'owner';
  /** For the hidden field that makes a key unique within its parent: that key. */
  readonly keyOf?: string;
  /** Names and values that items may still have, until they are migrated. */
  readonly formerNames?: readonly string[];
  readonly formerValues?: readonly Omit<RenamedValue, 'field'>[];
  /** Set until `migrate` has seen that every item's value fits. */
  readonly filling?: boolean;
}

export interface RelationLayout {
  readonly field: string;
  /** The `key` of the entity referred to. */
  readonly target: string;
  readonly shows: RelationModel['shows'];
  readonly many: boolean;
  /** Set if items may have been stored without its links. */
  readonly unlinked?: boolean;
  /** Set if its links take the place of an index. */
  readonly indexed?: boolean;
  readonly filling?: boolean;
}

/** A function of the user's, which gives some fields of each older item new values. */
export interface ConversionLayout {
  readonly version: number;
  /** Of its file in the migrations folder, without the extension. */
  readonly name: string;
  readonly fields: readonly string[];
  readonly filling?: boolean;
  /** Set once a later rename has made the function unfit for what it would be given. */
  readonly retired?: boolean;
}

/** A value that was given up. */
export interface DroppedLayout {
  readonly path: readonly string[];
  /** Set until `migrate` has erased it. */
  readonly filling?: boolean;
}

export interface OperationLayout {
  /** Such as `GET /books/{id}`. */
  readonly route: string;
  /** Its built-in behaviour. The entity is given by its key. */
  readonly action?: ActionSettings;
  /** Whether an `x-action` gave that. */
  readonly stated?: boolean;
  readonly handler?: boolean;
}

/** What the spec asks of the table for one entity. */
export interface LayoutRequest extends Pick<
  EntityLayout,
  | 'name'
  | 'id'
  | 'shards'
  | 'owner'
  | 'ownerKey'
  | 'ownerRead'
  | 'ownerByAccount'
  | 'account'
  | 'memberships'
  | 'open'
  | 'parents'
  | 'objects'
  | 'unique'
  | 'neverDeleted'
> {
  readonly at?: Location;
  readonly fields: ReadonlyMap<string, FieldLayout>;
  /** The required fields that have a default for items without a value. */
  readonly defaulted: readonly string[];
  readonly renames: Renames;
  readonly relations: readonly (RelationModel & Pick<RelationLayout, 'indexed'>)[];
  /** The most needed first. */
  readonly indexes: readonly IndexRequest[];
  /** Set if it does without spare indexes: those that it would have with them. */
  readonly spares?: readonly IndexRequest[];
  /** The fields of each. */
  readonly counts: readonly (readonly string[])[];
}

export interface Renames {
  /** From each former name to today's. */
  readonly names: ReadonlyMap<string, string>;
  readonly values: readonly RenamedValue[];
}

export interface IndexRequest extends Pick<IndexModel, 'fields' | 'sort'> {
  /** A filter can do without its index, at a cost in reads. The last two are conveniences for handlers. */
  readonly need: 'always' | 'filter' | 'reference' | 'enum';
}

/** What the user has decided about edits that would otherwise stop synth. Only the `layout` command gives these. */
export interface LayoutDecisions {
  /** Nothing is stored, so the file is ignored. */
  readonly reset?: boolean;
  /** Each names an entity, an `Entity.field` or an operation. */
  readonly accept?: readonly string[];
  /** Each names an entity or an `Entity.field`. */
  readonly convert?: readonly string[];
}
