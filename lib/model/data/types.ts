/** @module The entities of a spec, and the operations that can be served from them. */
import type { CreateConfig, ItemConfig, ListConfig, UpsertConfig, WriteConfig } from '../../runtime/built-ins/types';
import type { Schema } from '../../spec/api';
import type { EntityModel } from '../../store/model';
import type { Layout } from '../layout/types';

export interface DataPlan {
  /** Sorted by name. */
  readonly entities: readonly EntityPlan[];
  /** How many generic indexes the table has: at least five. */
  readonly slots: number;
  /** By operation name. */
  readonly inferences: ReadonlyMap<string, Inference>;
  /** What the layout file should hold for this spec. */
  readonly layout: Layout;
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
  /** What the action does, or why there is none, in a sentence. */
  readonly reason: string;
}

export interface Action {
  readonly kind: 'create' | 'read' | 'replace' | 'patch' | 'delete' | 'list';
  readonly entity: string;
  /** Whether it touches private rows, which only a signed-in caller can have. */
  readonly needsCaller: boolean;
  /** Names of `readOnly` properties that must reach it in a body all the same: ids and update stamps. */
  readonly keepsReadOnly: readonly string[];
  /** What the built-in of this kind is called with. */
  readonly config: CreateConfig | UpsertConfig | WriteConfig | ItemConfig | ListConfig;
}

export function onlyReads({ kind }: Action): boolean {
  return kind === 'read' || kind === 'list';
}
