/** @module An entity while it is being worked out, and the set of them. */
import type { ValueType } from '../../../runtime/built-ins/types';
import type { Api, Operation, Schema } from '../../../spec/api';
import type { Diagnostics, Location } from '../../../spec/diagnostics';
import { didYouMean } from '../../../spec/suggest';
import type {
  CollectionModel,
  EntityModel,
  IdModel,
  MembershipModel,
  RelationModel,
  RenamedValue,
  StampModel,
  ValueSource,
  VirtualModel,
} from '../../../store/model';
import type { EntitySettings } from '../settings/entity';
import type { Named } from '../settings/reader';
import { noun, subject } from '../conventions/names';
import { isComparable, isRecord, type Property, type Shape, type ShapeOf } from '../shapes/shape';
import type { Candidate } from '../infer/discover';
import type { Pins } from '../../layout/pins';
import type { EntityLayout } from '../../layout/types';
import type { EntityModule } from '../types';
import type { FieldRoles } from '../accounts/names';
import { listGroupSettings } from '../../tags';

export interface Entity extends Candidate {
  readonly name: string;
  readonly at?: Location;
  /** What its `x-entity` states. */
  readonly settings: EntitySettings;
  readonly views: readonly Shape[];
  readonly inputs: readonly Shape[];
  /** What the layout file says of it, in today's names. */
  readonly pinned?: EntityLayout;
  /** From each former name of a field to today's. */
  readonly renamed: Map<string, string>;
  readonly renamedValues: readonly RenamedValue[];
  /** The field that a path parameter gives, where the layout file pins that. */
  readonly pathKeys: ReadonlyMap<string, string>;
  readonly id: IdModel;
  readonly hasUuid: boolean;
  /** The natural keys that paths name beside the id, each with its compound field if it is unique within a parent. */
  readonly keys: ReadonlyMap<string, string | undefined>;
  /** `required` here means that every stored item has it. */
  readonly fields: Map<string, Property>;
  readonly stamps: readonly StampModel[];
  /** The fields that its paths fix, each with the parent that it refers to, if that is an entity. */
  readonly parents: Map<string, Entity | undefined>;
  /** Those of `parents` that a setting gave, in the order of the path. They go before what names suggest. */
  readonly statedParents: Map<string, Entity | undefined>;
  readonly relations: Map<string, RelationModel>;
  readonly collections: Map<string, CollectionModel>;
  readonly joins: Map<string, Join>;
  readonly memberships: Map<string, MembershipModel>;
  /** The fields that are worked out on read. */
  readonly virtual: ReadonlyMap<string, VirtualModel>;
  readonly initial: Map<string, ValueSource>;
  readonly module?: EntityModule;
  readonly suppliedByHook: Set<string>;
  expires?: EntityModel['expires'];
  owner?: EntityModel['owner'];
  /** Set if it has `account: true`. */
  readonly account?: Account;
  /** Whether embedding an unknown item in another creates it. */
  createOnMention?: boolean;
  /** The unique field by which an embedded item is matched, if it has no id. */
  nameField?: string;
  /** Where a password or the like is, in any view. */
  readonly secret?: string;
}

/** What the fields of the account entity mean. */
export interface Account {
  readonly subField: string;
  readonly emailField?: string;
  readonly verifiedField?: string;
  readonly usernameField?: string;
  /** The fields that are unique without a setting. */
  readonly unique: readonly string[];
  /** The fields that only an operation with `x-groups` takes from a request. */
  readonly privileged: readonly string[];
  readonly roles: FieldRoles;
}

/** A field that shows the items whose ids another field holds, as `author` does for `authorId`. */
export interface Join {
  readonly field: string;
  readonly from: string;
  readonly entity: string;
}

export class Entities {
  /** Whether an operation takes the code of a sign-up, so that new users must confirm their email. */
  confirmsEmails = false;

  private readonly byName: ReadonlyMap<string, Entity>;
  private readonly byPath = new Map<string, Entity>();
  private readonly byOrigin = new Map<Schema, Entity[]>();
  private readonly byNoun = new Map<string, Entity[]>();

  constructor(
    /** Sorted by name. */
    readonly all: readonly Entity[],
    readonly shapeOf: ShapeOf,
    readonly pins: Pins,
    private readonly tags: Api['tags'],
  ) {
    this.byName = new Map(all.map((entity) => [entity.name, entity]));
    const addTo = <K>(map: Map<K, Entity[]>, keys: K[], entity: Entity): void =>
      new Set(keys).forEach((key) => map.set(key, [...(map.get(key) ?? []), entity]));
    for (const entity of all) {
      for (const { path } of entity.resources) this.byPath.set(path, entity);
      addTo(
        this.byOrigin,
        [...entity.views, ...entity.inputs].map(({ origin }) => origin),
        entity,
      );
      addTo(this.byNoun, [entity.subject, ...entity.createPaths.map(({ name }) => name)].map(noun), entity);
    }
  }

  /** The one with `account: true`. */
  get account(): Entity | undefined {
    return this.all.find(({ account }) => account);
  }

  /** Whether only named groups may call an operation. */
  hasGroups(operation: Operation): boolean {
    return listGroupSettings(operation, this.tags).length > 0;
  }

  named(name: string): Entity | undefined {
    return this.byName.get(name);
  }

  /** The entity that the layout file gives this key. */
  withKey(key: string | undefined): Entity | undefined {
    return this.named(this.pins.findName(key) ?? '');
  }

  /** For a name that is known to be an entity's. */
  get(name: string): Entity {
    const entity = this.named(name);
    if (!entity) throw new Error(`There is no entity ${name}.`);
    return entity;
  }

  /** The entity whose collection is at a path, given as its `pathShape`. */
  at(path: string): Entity | undefined {
    return this.byPath.get(path);
  }

  /** The one entity that goes by a word such as `author` or `authors`. */
  called(word: string): Entity | undefined {
    const found = this.byNoun.get(noun(word)) ?? [];
    const exact = found.length > 1 ? found.filter((entity) => noun(entity.subject) === noun(word)) : found;
    return exact.length === 1 ? exact[0] : undefined;
  }

  /** The entity that a schema is a view of. `field` names an inline one. */
  shownAs(shape: Shape, field = ''): Entity | undefined {
    if (!isRecord(shape)) return undefined;
    const owners = this.byOrigin.get(shape.origin) ?? [];
    if (owners.length > 0)
      return owners.length === 1 ? owners[0] : owners.find(({ main }) => main.origin === shape.origin);
    const entity = this.called(
      shape.name === undefined ? field : subject(shape.name).replace(/(Ref|Reference|Brief|Info)$/, ''),
    );
    const isPart = entity && [...shape.properties.keys()].every((name) => entity.fields.has(name));
    return isPart && shape.properties.has(entity.id.field) ? entity : undefined;
  }

  /** Looks up the entity that a setting names, by its own name or a schema's, and reports if there is none. */
  resolve({ name, at }: Named, diagnostics: Diagnostics): Entity | undefined {
    const entity = this.named(name) ?? this.all.find(({ views }) => views.some((view) => view.name === name));
    const hint = entity ? '' : didYouMean(name, this.byName.keys()) || ' Give its schema x-entity to make it one.';
    if (!entity) diagnostics.error('unknownEntity', `"${name}" is not an entity.${hint}`, at);
    return entity;
  }
}

/** Looks up the field that a setting names, and reports if there is none. */
export function fieldNamed(
  entity: Pick<Entity, 'name' | 'fields'>,
  { name, at }: Named,
  diagnostics: Diagnostics,
): Property | undefined {
  const field = entity.fields.get(name);
  if (field) return field;
  diagnostics.error(
    'unknownField',
    `${entity.name} has no field "${name}".${didYouMean(name, entity.fields.keys())}`,
    at,
  );
  return undefined;
}

/** A field that the store holds though no schema shows it. */
export function hiddenField(name: string, schema: Schema, required: boolean, shapeOf: ShapeOf): Property {
  return { name, schema, shape: shapeOf(schema), required };
}

export function toValueType({ element: { type } }: Shape): ValueType {
  return type === 'boolean' ? type : type === 'integer' || type === 'number' ? 'integer' : 'string';
}

/** Whether a client may write a field. An entity that only handlers create has no input views. */
export function isEverSent({ inputs, main }: Entity, field: string): boolean {
  return (inputs.length > 0 ? inputs : [main]).some((input) => {
    const property = input.properties.get(field);
    return property !== undefined && !property.shape.schema.readOnly;
  });
}

/** Whether a field names one item, at least within its parent. */
export function isUniqueKey({ id, keys, settings, account }: Entity, field: string): boolean {
  const unique = [...settings.unique.map(({ name }) => name), ...(account?.unique ?? [])];
  return field === id.field || keys.has(field) || unique.includes(field);
}

export function markRequired({ fields }: Pick<Entity, 'fields'>, name: string): void {
  const field = fields.get(name);
  if (field) fields.set(name, { ...field, required: true });
}

/** A name that no field has yet. */
export function freeName(fields: ReadonlyMap<string, unknown>, name: string): string {
  return fields.has(name) ? freeName(fields, `_${name}`) : name;
}

export function isStored({ collections, virtual }: Entity, field: string): boolean {
  return !collections.has(field) && !virtual.has(field);
}

/** Whether a create that is not given the field gets it from the entity's settings or module. */
export function isSupplied({ initial, suppliedByHook }: Entity, field: string): boolean {
  return initial.has(field) || suppliedByHook.has(field);
}

export function listSortable(entity: Entity): string[] {
  return [...entity.fields.values()]
    .filter(({ name, shape }) => isStored(entity, name) && isComparable(shape))
    .map(({ name }) => name);
}
