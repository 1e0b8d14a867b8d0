/** @module What the built-ins that act on items are told at synth. Plain data, compiled into its bundle. */
import type { Bounds as NumberBounds } from '../validation/numbers';
import type { JoinField, Operator, ValueSource } from '../../store/model';

/** How a path parameter, or the body, names one item. */
export interface Locator {
  readonly entity: string;
  readonly idField: string;
  /** The key in `params`. Without one, the body holds the id. */
  readonly parameter?: string;
  /** Set when the item is the caller's own account, which no request names. */
  readonly isCaller?: boolean;
  /** The field that the value is of: the id, or a natural key. */
  readonly field: string;
  readonly type: ValueType;
  /** For a key that is unique only within a parent: the unique field that holds both. */
  readonly compound?: string;
}

export type ValueType = 'integer' | 'string' | 'boolean';

/** A path parameter before the collection's name, such as the first in `/shelves/{shelfId}/books`. */
export interface ParentParameter {
  readonly parameter: string;
  /** The field that holds the value in the items below. */
  readonly field: string;
  readonly type: ValueType;
  /** Set when the parameter names an item, which must exist. */
  readonly parent?: Locator;
  /** Set when the items below are private through the parent: its owner field. */
  readonly owner?: string;
  /** A field of the operation's own entity that repeats the id of this more distant ancestor. */
  readonly repeatedIn?: string;
  /** Set when `field` is a membership. The list is of the parent's `members`, or of the `items` that have this member. */
  readonly membership?: 'members' | 'items';
}

/** The part of an object, or of each object in an array, that a schema shows. */
export interface View {
  readonly fields: readonly ViewField[];
  /** Set when the schema allows other properties: the fields that must stay hidden all the same. */
  readonly allBut?: readonly string[];
}

export interface ViewField {
  readonly name: string;
  readonly nullable?: boolean;
  /** Shown when nothing is stored. */
  readonly fallback?: unknown;
  /** Without one, the value is shown whole. */
  readonly view?: View;
}

/** What a list's envelope can say about its page. */
export type PageFact =
  | 'total'
  | 'count'
  | 'limit'
  | 'offset'
  | 'page'
  | 'pages'
  | 'nextPage'
  | 'previousPage'
  | 'nextOffset'
  | 'nextCursor'
  | 'nextUrl'
  | 'previousUrl'
  | 'selfUrl'
  | 'hasMore'
  | 'hasPrevious'
  | 'isFirst'
  | 'isLast'
  | 'isEmpty';

/** A response body, with the places where the item or items go. */
export type Template =
  | { readonly content: true }
  | { readonly field: string }
  | { readonly element: Template }
  | { readonly constant: unknown }
  | { readonly fact: PageFact; readonly fallback?: unknown }
  | { readonly members: readonly (readonly [string, Template])[] };

export interface Output {
  readonly status: number;
  /** Absent when the response has no body. */
  readonly body?: Template;
  readonly view?: View;
  /** The fields of the view that are filled from other items. */
  readonly joins?: readonly JoinField[];
}

export interface Input {
  /** The property that holds the item in a wrapped body. */
  readonly wrapper?: string;
  /** The fields that the request may set. */
  readonly view: View;
  /** Fields that show other items and are not written here. A create refuses a body that fills one. */
  readonly derived: readonly string[];
  /** Fields that every stored item has, so that an update cannot remove them. */
  readonly required: readonly string[];
  /** What responses promise of a field and the request's schema does not check. */
  readonly bounds: readonly Bounds[];
  /** Whether the request may come without a body. */
  readonly optional?: boolean;
  /** The decimals that may be sent as a number or as a string, with the type in which they are stored. */
  readonly decimals?: readonly { readonly field: string; readonly type: 'number' | 'integer' | 'string' }[];
}

export interface Bounds extends NumberBounds {
  readonly field: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minItems?: number;
  readonly maxItems?: number;
  /** The only strings that are allowed. */
  readonly values?: readonly string[];
  readonly pattern?: { readonly source: string; readonly flags: string };
}

/** A condition that settings fix. */
export interface Criterion {
  readonly field: string;
  readonly operator: Operator;
  readonly values: readonly ValueSource[];
}

/** A field that a write sets from a `source` or a `parameter`, or that it adds to. */
export interface Assignment {
  readonly field: string;
  readonly source?: ValueSource;
  readonly parameter?: { readonly key: string; readonly in: ParameterLocation; readonly type: ValueType | 'number' };
  readonly add?: number;
  readonly bounds?: Bounds;
}

export type ParameterLocation = 'path' | 'query' | 'header' | 'cookie';

export interface UnsupportedParameter extends PagingParameter {
  readonly in: ParameterLocation;
  readonly hasDefault: boolean;
}

export interface ItemConfig {
  readonly parents: readonly ParentParameter[];
  readonly item: Locator;
  readonly output: Output;
  /** An item that fails these is not found. */
  readonly where?: readonly Criterion[];
  /** An item that fails these cannot be written. */
  readonly when?: readonly Criterion[];
}

export interface WriteConfig extends ItemConfig {
  readonly input: Input;
  readonly set?: readonly Assignment[];
}

export interface LinkConfig extends ItemConfig {
  /** Of the membership, or of the array of references. */
  readonly name: string;
  readonly isRelation?: boolean;
  /** Whether the caller is a member by the id of their account. */
  readonly byAccount?: boolean;
  readonly minItems?: number;
  readonly maxItems?: number;
  /** The parameter or the body's property that gives the member, and how it names an item. Absent for the caller. */
  readonly member?: { readonly name: string; readonly inBody: boolean; readonly item?: Locator };
}

export interface ConstantConfig {
  readonly parents: readonly [];
  readonly output: Output;
  readonly body: unknown;
}

export interface CreateConfig extends WriteConfig {
  /** Whether a key that the request leaves out comes from the entity's settings or module. */
  readonly isKeySupplied?: boolean;
  /** The new item's path: the request's own less `up` segments, then its key between two texts. */
  readonly location?: { readonly up: number; readonly before: string; readonly after: string };
}

export interface UpsertConfig extends WriteConfig {
  /** For when there is no item to replace. Its `item` keeps the parameter, which gives the new item its key. */
  readonly creation: CreateConfig;
}

export interface Filter {
  readonly parameter: string;
  readonly field: string;
  readonly type: ValueType | 'number';
  /** `eq` if absent. */
  readonly operator?: Operator;
  /** For a search: the fields in which each of its words may be. */
  readonly search?: readonly string[];
  /** Set when the parameter gives not the ids that the field holds, but a unique field of those items. */
  readonly target?: { readonly entity: string; readonly by: string };
}

export interface PagingParameter {
  /** In `params`. For a property of an object there, both names with a dot between. */
  readonly key: string;
  /** In the query string. */
  readonly name: string;
}

export interface Paging {
  readonly limit?: PagingParameter;
  readonly offset?: PagingParameter;
  readonly page?: PagingParameter & { readonly first: number };
  readonly cursor?: PagingParameter;
  /** The page size when the request gives none. Without it, a page is as long as a response can be. */
  readonly size?: number;
}

/** Which items a list or a count is about. */
export interface QueryConfig {
  readonly entity: string;
  readonly parents: readonly ParentParameter[];
  readonly filters: readonly Filter[];
  readonly where?: readonly Criterion[];
  readonly output: Output;
}

export interface PagedConfig {
  readonly paging: Paging;
  readonly output: Output;
  /** Whether the response needs the number of all matching items. */
  readonly counts: boolean;
  readonly headers: readonly (readonly [string, PageFact])[];
}

export interface ListConfig extends QueryConfig, PagedConfig {
  /** Unless the caller asks for another. */
  readonly order?: { readonly field: string; readonly descending?: boolean };
  readonly sorting?: {
    readonly sort?: PagingParameter;
    readonly direction?: PagingParameter;
    readonly fields: readonly string[];
  };
}

export interface MembersConfig extends ItemConfig, PagedConfig {
  /** Of the membership. */
  readonly name: string;
  /** The property that holds each user's id. Without one, the list is of the ids. */
  readonly property?: string;
  /** Set when the members are accounts: the field with their id. */
  readonly idField?: string;
}
