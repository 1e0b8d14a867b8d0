/** @module What the planner of each kind of action is given, and what it gives back. */
import type { ActionConfigs, ActionKind, ParentParameter } from '../../../runtime/built-ins/types';
import type { Parameter } from '../../../spec/api';
import type { Endpoint, Segment } from '../endpoint';
import type { Entities, Entity } from '../entities/entity';
import type { ActionSettings, KindKey } from '../settings/action';
import type { Shape } from '../shapes/shape';
import type { ActionDetails, Effect } from '../types';

/** Where in an operation's path its items are. */
export interface Address {
  /** The path up to the collection's name. */
  readonly collection: readonly Segment[];
  /** The key of the parameter that names the item. */
  readonly key?: string;
}

/** An operation with its complete settings, whether they were stated or inferred. */
export interface ActionRequest extends Address {
  readonly endpoint: Endpoint;
  readonly settings: ActionSettings;
  readonly entity: Entity;
  readonly entities: Entities;
  readonly parents: readonly ParentParameter[];
  /** The parameters that are not ignored, and name neither the item nor a parent. */
  readonly parameters: readonly Parameter[];
  readonly queries?: boolean;
  /** The fields that a write gets from the user pool, and not from its body. */
  readonly supplied?: readonly string[];
  /** Whether an `x-action` gave the settings. */
  readonly isStated: boolean;
  /** Says that the plan rests on more than the spec shows. A guess is then refused with this reason. */
  readonly assume: (reason: string) => void;
}

/** The kinds whose paths name no item. */
export type BareKind = { [K in ActionKind]: ActionConfigs[K] extends { parents: readonly [] } ? K : never }[ActionKind];

type BareRequest = Pick<ActionRequest, 'endpoint' | 'settings' | 'entities'>;

/** A kind whose path names no item says for itself which entity it touches, and how. */
export interface PlannedKind<Config> extends Partial<ActionDetails> {
  readonly config: Config;
  readonly entity?: string;
  readonly effects?: readonly Effect[];
  /** Ends its description. */
  readonly note?: string;
}

export interface Planner<K extends ActionKind> {
  /** What its path names. With `pool` that is nothing too, and it calls the user pool. */
  readonly target: 'item' | 'collection' | 'nothing' | 'pool';
  /** The settings that it takes beside `entity` and `parameters`. */
  readonly keys?: readonly KindKey[];
  readonly effects: readonly Effect[];
  /** The kind that `explain` reports, if it is another. */
  readonly reportedAs?: ActionKind;
  /** Whether its parameters filter and page. */
  readonly queries?: boolean;
  /** Whether a field that its body leaves out keeps its value. */
  readonly merges?: boolean;
  /** The schema that says which entity an operation is about, when its settings do not. */
  findView(endpoint: Endpoint): Shape | undefined;
  /** Throws a `Refusal` if the operation cannot be served so. */
  plan(request: K extends BareKind ? BareRequest : ActionRequest): PlannedKind<ActionConfigs[K]>;
  /** A sentence for `explain`, without its full stop. */
  describe(config: ActionConfigs[K]): string;
}
