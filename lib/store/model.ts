/** @module What the store needs to know about entities. Plain data, derived at synth and compiled into bundles. */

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
  /** Always includes the index with no fields, which lists the whole type. */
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
  /** Set when rows are private. `field` holds the owner's `sub`; members of `groups` reach every row. */
  readonly owner?: { readonly field: string; readonly groups: readonly string[] };
  /** Every value of each field that `countBy` may be asked about. */
  readonly enums?: Readonly<Record<string, readonly (string | number | boolean)[]>>;
  /**
   * How many partitions each index value is spread over, and how many ids a process takes from the counter at once.
   * It may rise freely; lowering it hides items from queries until they are migrated.
   */
  readonly shards: number;
}

export interface IdModel {
  readonly field: string;
  readonly type: 'integer' | 'string';
  /** How an item created without an id gets one. With `never` the caller must bring it. */
  readonly assign: 'counter' | 'uuid' | 'never';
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
  /** Whether the field is an array. */
  readonly many: boolean;
  readonly onDelete: DeleteRule;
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
  /** From 1. */
  readonly slot: number;
  /** Set while items stored before the index existed may be missing from it. */
  readonly filling?: boolean;
}

/** A field that the store keeps. */
export interface StampModel {
  readonly field: string;
  readonly on: 'create' | 'update';
  readonly format: 'ticks' | 'date-time' | 'date' | 'epoch-seconds' | 'epoch-millis';
}
