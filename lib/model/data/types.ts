/** @module The entities of a spec, and the operations that can be served from them. */
import type { ActionConfigs, ActionKind, UnsupportedParameter } from '../../runtime/built-ins/types';
import type { Schema } from '../../spec/api';
import type { EntityModel } from '../../store/model';
import type { Layout } from '../layout/types';
import type { ActionSettings } from './settings/action';

import type { Location } from '../../spec/diagnostics';
import type { AccountConfig, AccountItemConfig, PoolCall } from '../../runtime/accounts/types';

export interface DataPlan {
  /** Sorted by name. */
  readonly entities: readonly EntityPlan[];
  /** How many generic indexes the table has: at least five. */
  readonly slots: number;
  /** By operation name. */
  readonly inferences: ReadonlyMap<string, Inference>;
  /** What the layout file should hold for this spec. */
  readonly layout: Layout;
  /** The path of each migration file that is in use, by the name of its conversion. */
  readonly migrations: ReadonlyMap<string, string>;
  /** Whether some table items carry the attribute that DynamoDB's TTL reads. */
  readonly expires: boolean;
}

/** The top-level attribute, in seconds since 1970. */
export const TTL_ATTRIBUTE = 'expires';

/** The user's module for one entity, as synth sees it without running it. */
export interface EntityModule {
  /** An absolute path. */
  readonly file: string;
  readonly beforeWrite: boolean;
  readonly onChange?: boolean;
  /** The keys of its export `computed`. */
  readonly computed: readonly string[];
  /** The identifiers, property names and string literals in its code and in the app's files that it imports. */
  readonly words: ReadonlySet<string>;
}

export interface EntityPlan {
  readonly name: string;
  readonly model: EntityModel;
  /** Every field of an item, from all views of the entity, with those that no schema shows (a hidden id or parent). */
  readonly fields: readonly FieldPlan[];
  /** The keys in `Api.schemas` of its views, the main one first. */
  readonly views: readonly string[];
  /** Why it is an entity, in a sentence. */
  readonly reason: string;
  readonly at?: Location;
  /** The names of the GET operations on its paths, built in or not. */
  readonly readers: readonly string[];
  /** A field that suggests that each item is one user's own. */
  readonly person?: string;
  /** Whether `x-entity: true` says that all who may call may reach every item. */
  readonly isShared: boolean;
  /** The fields that a create need not be given. */
  readonly supplied: readonly string[];
  readonly sortable: readonly string[];
  /** Set for the account: how a user who has no item gets one. */
  readonly firstUse?: AccountConfig;
  /** The path of its module, if reads or writes run any of it. */
  readonly module?: string;
  /** The path of its module, if that exports `onChange`. */
  readonly onChange?: string;
}

export interface FieldPlan {
  readonly name: string;
  readonly schema: Schema;
  /** Whether every stored item has it. */
  readonly required: boolean;
}

export interface Inference {
  /** Absent when the operation needs a handler. */
  readonly action?: Action;
  /** The `x-action` that gives this action with nothing left to guess. */
  readonly settings?: ActionSettings;
  /** What the action does, or why there is none, in a sentence. */
  readonly reason: string;
  /** The name of the header, if the operation honours an idempotency key. */
  readonly idempotencyKey?: string;
  /** Set if its built-in only reads, and some entity does without consistent reads. */
  readonly mayLag?: boolean;
}

/** A built-in operation. Its `kind` tells the type of its `config`. */
export type Action = { [K in ActionKind]: ActionOf<K> }[ActionKind];

export interface ActionOf<K extends ActionKind> extends ActionDetails {
  readonly kind: K;
  /** Absent for a constant. */
  readonly entity?: string;
  readonly effects: readonly Effect[];
  /** Whether a field that the body leaves out keeps its value, so that defaults do not apply. */
  readonly merges?: boolean;
  /** The parameters that it cannot honour. */
  readonly unsupported?: readonly UnsupportedParameter[];
  /** What the built-in of this kind is called with. */
  readonly config: ActionConfigs[K];
}

export type Effect = 'read' | 'create' | 'update' | 'delete';

/** What the rest of synth needs to know of an action, whatever its kind. */
export interface ActionDetails {
  /** Whether it touches private rows or uses `$caller`. */
  readonly needsCaller: boolean;
  /** Names of `readOnly` properties that must reach it in a body all the same: ids and update stamps. */
  readonly keepsReadOnly: readonly string[];
  /** The properties of the body that it stores. */
  readonly written: readonly string[];
  /** The fields that a new item is without, and that no request ever sets. */
  readonly unfilled: readonly string[];
  readonly query?: QueryFields;
  /** The path of a password or the like among `written`. */
  readonly secret?: string;
  /** Body fields in which a typed client's "no value" counts as absent. Arrays on a path are passed through. */
  readonly unsetFields?: readonly UnsetField[];
  /** What it asks of the user pool, if it deals with that or with tokens. */
  readonly poolCalls?: readonly PoolCall[];
  /** Whether it is one of the kinds that sign users up and in, which reach no account but the caller's. */
  readonly isAccountCall?: boolean;
  /** Whether it serves callers who have no token yet, whatever `security` the whole document has. */
  readonly isForAnonymous?: boolean;
  /** Set when it reads or changes an item of the account entity. */
  readonly onAccount?: AccountItemConfig;
}

export interface UnsetField {
  /** From the body, with its wrapper. */
  readonly path: readonly string[];
  readonly kind: 'id' | 'stamp';
}

/** The fields that an action looks items up by. */
export interface QueryFields {
  /** The path gives these. */
  readonly fixed: readonly string[];
  /** The settings give these. */
  readonly where: readonly string[];
  readonly filters: readonly string[];
}

export function onlyReads({ effects }: Action): boolean {
  return effects.every((effect) => effect === 'read');
}

export function usesStore({ effects }: Action): boolean {
  return effects.length > 0;
}
