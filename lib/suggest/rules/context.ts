/** @module What the rules are given, and what the rule for an operation gives back. */
import { isEverSent, isStored, isSupplied, type Entities, type Entity } from '../../model/data/entities/entity';
import type { Property } from '../../model/data/shapes/shape';
import { idStem, noun, plain } from '../../model/data/conventions/names';
import type { EntitySetting } from '../proposal';
import type { App } from '../read/app';
import type { Route } from '../read/route';
import type { Thing } from '../read/things';

export interface Context {
  readonly app: App;
  readonly routes: readonly Route[];
  readonly things: readonly Thing[];
  /** As they are with what has been proposed so far. */
  readonly entities: Entities;
}

/** An `x-action` in its long form. */
export interface ActionValue {
  readonly kind: string;
  readonly entity?: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly member?: string;
  readonly item?: string;
  readonly [key: string]: unknown;
}

export interface Guess {
  readonly action: ActionValue;
  readonly why: string;
  /** Where it is listed, if its action names no entity. */
  readonly section?: string;
  /** What its entity, or another, must state for the action to work. */
  readonly needs?: readonly EntitySetting[];
}

/** The field that a name in a path or a query means: `name` for `book_name`, `isActive` for `active`. */
export function findField(entity: Entity, name: string): Property | undefined {
  const fields = [...entity.fields.values()].filter(({ shape }) => !shape.schema.writeOnly);
  const own = noun(entity.subject);
  const toCore = (text: string): string => {
    const word = plain(idStem(text) || text).replace(/^is(?=...)/, '');
    return noun(word.startsWith(own) && word !== own ? word.slice(own.length) : word);
  };
  const wanted = toCore(name);
  if (wanted === '') return undefined;
  const ending = fields.filter((field) => idStem(field.name) && idStem(name) && toCore(field.name).endsWith(wanted));
  const joined = [...entity.joins.values()].find(({ field }) => toCore(field) === wanted);
  return (
    fields.find((field) => plain(field.name) === plain(name)) ??
    entity.fields.get(joined?.from ?? '') ??
    fields.find((field) => toCore(field.name) === wanted) ??
    (ending.length === 1 ? ending[0] : undefined)
  );
}

/** A filter on a field that nothing sets would find nothing, ever. */
export function isFilled(entity: Entity, { name, required }: Property): boolean {
  const isSet =
    isEverSent(entity, name) || isSupplied(entity, name) || entity.parents.has(name) || entity.owner?.field === name;
  return isStored(entity, name) && (isSet || required || entity.main.properties.has(name));
}

export function quote(names: readonly string[]): string {
  const quoted = names.map((name) => `"${name}"`);
  return quoted.length > 1 ? `${quoted.slice(0, -1).join(', ')} and ${quoted.at(-1)}` : quoted.join('');
}
