/** @module What the store needs to know about entities. Plain data, derived at synth and compiled into bundles. */
import type { ValueLayout } from '../values/misfits';

export interface DataModel {
  readonly entities: readonly EntityModel[];
}

export interface EntityModel {
  /** The name in code, as in `store.Book`. Starts with a capital where its script has them. */
  readonly name: string;
  /** The name in keys. The layout file pins it, so it outlives a renamed schema. */
  readonly key: string;
  readonly id: IdModel;
  readonly relations: readonly RelationModel[];
  readonly collections: readonly CollectionModel[];
  /** Includes the index with no fields, which lists the whole type, unless the spec does without spare indexes. */
  readonly indexes: readonly IndexModel[];
  /** Scalar fields that no two items may share. */
  readonly unique: readonly string[];
  readonly stamps: readonly StampModel[];
  /** Filled in by create and replace. */
  readonly defaults: Readonly<Record<string, unknown>>;
  /**
   * Set when embedding an unknown item in another creates it. An item is matched by id, or else by `nameField`, which
   * is also in `unique`.
   */
  readonly createdOnMention?: { readonly nameField?: string };
  /** Set when rows are private. */
  readonly owner?: OwnerModel;
  /** Set when each item stands for a user of the pool. Its `owner` is then its own id. */
  readonly account?: AccountModel;
  /** Every value of each field that `countBy` may be asked about. */
  readonly enums?: Readonly<Record<string, readonly (string | number | boolean)[]>>;
  /**
   * How many partitions each index value is spread over, and how many ids a process takes from the counter at once.
   * It may rise freely; lowering it hides items from queries until they are migrated.
   */
  readonly shards: number;
  readonly counts?: readonly CountModel[];
  /** Set if deletes are refused, so that a reference to an item needs no check at the commit. */
  readonly neverDeleted?: boolean;
  /** Set if calls that only read may miss the latest write. */
  readonly eventualReads?: boolean;
  /** By field, where values that are written differently can be equal. */
  readonly compare?: Readonly<Record<string, Comparison>>;
  /** The sort fields and relations whose values no response shows. */
  readonly concealed?: readonly string[];
  /** The relations that an item can be without. */
  readonly optionalReferences?: readonly string[];
  /** The fields that a query can compare or sort by. Absent in a model from 0.1.0. */
  readonly fields?: readonly string[];
  /** The arrays of plain values that are in an index. Each element has an auxiliary item. */
  readonly arrays?: readonly string[];
  /** By numeric field: its `minimum`, `maximum` and their exclusive forms, which a sum must keep to. */
  readonly limits?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** Those of `unique` that two owners may share. */
  readonly uniquePerOwner?: readonly string[];
  /** For a create that does not set the field. */
  readonly initial?: Readonly<Record<string, ValueSource>>;
  /** The field with the time at which an item is gone. */
  readonly expires?: { readonly field: string; readonly unit?: 'seconds' | 'milliseconds' };
  readonly memberships?: readonly MembershipModel[];
  /** The fields that are worked out on read. */
  readonly virtual?: readonly VirtualModel[];
  /** Set if its module has that hook, with the required fields that only the hook gives. */
  readonly beforeWrite?: { readonly supplies: readonly string[] };
  /** Of its layout. It rises with each change that takes a migration, and is 1 if absent. */
  readonly version?: number;
  /** The version of its last conversion. */
  readonly converted?: number;
  /** Set while stored items may lag behind `version`. */
  readonly migrationDue?: boolean;
  /** The unique fields whose values older items may not have claimed yet. */
  readonly unclaimed?: readonly string[];
  readonly history?: History;
  /** Applies `history` to stored fields, in place. Alone here it is not data: `withHistory` adds it. */
  readonly upgrade?: (fields: Record<string, unknown>, converted: number) => Unconverted | undefined;
}

export interface AccountModel {
  /** The unique field with the user's `sub`. An item without one belongs to no user yet. */
  readonly subField: string;
}

export interface OwnerModel {
  readonly field: string;
  /** Set when the field holds the id of the owner's account. Otherwise it holds their `sub`. */
  readonly byAccount?: boolean;
  /** Their members reach every row. */
  readonly groups: readonly string[];
  /**
   * Set when the entity has a field of its own under the name that it inherits for the owner. Keys still use that name,
   * and items written by 0.1.0 hold the owner there.
   */
  readonly inheritedAs?: string;
  /** With `all`, whoever may call reads every row, and only writing is for the owner. */
  readonly read?: 'all';
  /** With `read: all`, the relations to the parents whose owner it shares. */
  readonly through?: readonly string[];
}

export interface MembershipModel {
  readonly name: string;
  /** The `name` of the members' entity. Absent where they are users. */
  readonly target?: string;
}

export interface VirtualModel {
  readonly field: string;
  readonly kind: 'countOf' | 'includesCaller' | 'hasValue' | 'computed';
  /** For `hasValue`: the stored field. */
  readonly of?: string;
  readonly membership?: string;
}

export type Operator = 'eq' | 'ne' | 'gt' | 'gte' | 'lt' | 'lte' | 'prefix' | 'contains';

export type ValueSource =
  | { readonly from?: undefined; readonly value: unknown }
  | { readonly from: 'now'; readonly format: StampModel['format'] }
  | { readonly from: 'uuid' | 'caller' | 'account' };

export type Comparison = 'uuid' | 'instant' | 'ignoreCase';

/** How items that earlier specs wrote differ from today's. */
export interface History {
  /** The former names of each field. */
  readonly names?: Readonly<Record<string, readonly string[]>>;
  readonly values?: readonly RenamedValue[];
  /** The oldest first. Each gives new values for its `fields`. */
  readonly conversions?: readonly {
    readonly name: string;
    readonly version: number;
    readonly fields: readonly string[];
  }[];
  /** What the converted fields must hold. */
  readonly expected?: Readonly<Record<string, ValueLayout>>;
  /** The paths of values that were given up. Arrays on a path are passed through. */
  readonly dropped?: readonly (readonly string[])[];
  /** What an item has in a required field that is younger than the item. */
  readonly filled?: Readonly<Record<string, unknown>>;
}

/** The fields of an item for which a conversion gave no fitting value. The item is read without them. */
export interface Unconverted {
  readonly fields: readonly string[];
  readonly problem: string;
}

export interface RenamedValue {
  readonly field: string;
  readonly from: string | number | boolean;
  readonly to: string | number | boolean;
}

/** A field to fill on read. */
export interface JoinField {
  readonly field: string;
  /** The relation that holds the ids, where that is another field, as `authorId` is for `author`. */
  readonly from?: string;
  /** The fields to fill in the joined items. */
  readonly select?: readonly JoinField[];
}

export interface IdModel {
  readonly field: string;
  readonly type: 'integer' | 'string';
  /** How an item created without an id gets one. With `never` the caller must bring it. */
  readonly assign: 'counter' | 'uuid' | 'never';
  /** The highest id that the counter may give, where that is below 2^53. */
  readonly max?: number;
  /** Stands before each assigned id. */
  readonly prefix?: string;
}

/**
 * What deleting an item does to those that refer to it: `cascade` deletes them, `restrict` refuses while there are
 * any, `unlink` takes the reference out of them, and `keep` leaves the id in place as history.
 */
export type DeleteRule = 'cascade' | 'restrict' | 'unlink' | 'keep';

/** A field that refers to another entity. Only ids are stored, with a link item beside each target. */
export interface RelationModel {
  readonly field: string;
  /** The `name` of the entity referred to. */
  readonly target: string;
  /** Whether the field shows the target's id or the whole target, joined on read. */
  readonly shows: 'id' | 'item';
  /** For an embedded account: all that a handler is shown of it, so that returning the item gives no email away. */
  readonly only?: readonly string[];
  /** Whether the field is an array. */
  readonly many: boolean;
  readonly onDelete: DeleteRule;
  /** Set if no delete and no collection looks for its links. It then has only those that stand in an index. */
  readonly unlinked?: boolean;
  /** Set while items stored before the relation existed may lack their link items. */
  readonly filling?: boolean;
}

/** A read-only array of the items that refer to this one, filled on read. */
export interface CollectionModel {
  readonly field: string;
  /** The `name` of the entity whose items are listed. */
  readonly source: string;
  /** The relation field of `source` that points here. */
  readonly via: string;
}

/** An access pattern, served by the table index `gsi<slot>` with the keys `gsi<slot>pk` and `gsi<slot>sk`. */
export interface IndexModel {
  /**
   * The fields that a query gives values for: scalars and relations. At most one is a `many` relation, whose link
   * items then stand in the index.
   */
  readonly fields: readonly string[];
  /** The field that orders results. Ties, and indexes without one, go by id. */
  readonly sort?: string;
  /** From 1. Slot 0 is no table index: the links of one array of references, read where they lie, serve as one. */
  readonly slot: number;
  /** Set while items stored before the index existed may be missing from it. */
  readonly filling?: boolean;
}

/** A count of items that is kept for each combination of values of some fields. With no fields it is the total. */
export interface CountModel {
  readonly fields: readonly string[];
  /** Of the layout in which it began. It is part of its keys, so a count that is stated anew starts from nothing. */
  readonly version: number;
  /** Set while items stored before then may be missing from it. */
  readonly filling?: boolean;
}

/** A field that the store keeps. */
export interface StampModel {
  readonly field: string;
  readonly on: 'create' | 'update';
  readonly format: 'ticks' | 'date-time' | 'date' | 'epoch-seconds' | 'epoch-millis';
}
