/** @module An entity as the layout sees it, and then as the store does. */
import { Diagnostics } from '../../spec/diagnostics';
import type { EntityModel, History } from '../../store/model';
import type { EntityLayout, FieldLayout, LayoutRequest } from '../layout/types';
import { isOpen } from './actions/view';
import { byText } from './conventions/names';
import {
  fieldNamed,
  isEverSent,
  isStored,
  isSupplied,
  listSortable,
  type Entities,
  type Entity,
} from './entities/entity';
import { listEnums, requestIndexes, type ListQuery } from './indexes';
import { findIndexesInLinks, markRelations, requestCounts } from './savings';
import { findFallback } from './shapes/fit';
import { isComparable, isKeyable, type Property } from './shapes/shape';
import { describeFields } from './stored';
import type { EntityPlan } from './types';
import { namesAnAccount, namesAPerson } from './conventions/fields';
import { findExtension } from './infer/discover';
import { planFirstUse } from './accounts/first-use';

export function requestLayout(
  entity: Entity,
  queries: readonly ListQuery[],
  entities: Entities,
  diagnostics: Diagnostics,
): LayoutRequest {
  const { name, at, id, owner, settings, relations, collections } = entity;
  const fields = [...entity.fields.values()];
  const isValue = (field: Property): boolean => !relations.has(field.name) && !collections.has(field.name);
  const layouts = describeFields(entity, entities);
  const requests = requestIndexes(entity, queries, entities, diagnostics);
  const inLinks = findIndexesInLinks(entity, requests, layouts);
  const objects = fields.filter((field) => isValue(field) && field.shape.element.type === 'object');
  return {
    name,
    at,
    id: { field: id.field, type: id.type },
    shards: settings.shards ?? 1,
    owner: owner?.field,
    ownerKey: owner?.inheritedAs,
    ownerRead: owner?.read,
    ownerByAccount: owner?.byAccount,
    account: entity.account && true,
    memberships: [...entity.memberships.values()],
    open: isOpen(entity.main) || undefined,
    fields: layouts,
    defaulted: [...listFillers(entity).keys()],
    renames: { names: entity.renamed, values: entity.renamedValues },
    parents: [...entity.parents.keys()],
    relations: markRelations(entity, entities, inLinks, diagnostics).sort((a, b) => byText(a.field, b.field)),
    objects: objects.map((field) => field.name).sort(),
    unique: listUnique(entity, diagnostics),
    indexes: requests.filter((request) => !inLinks.includes(request)),
    // Its faults have been reported once.
    spares: settings.savings.noSpareIndexes && requestIndexes(entity, queries, entities, new Diagnostics(), true),
    counts: requestCounts(entity, diagnostics),
    neverDeleted: settings.savings.neverDeleted && true,
  };
}

export function planEntity(entity: Entity, layout: EntityLayout, entities: Entities): EntityPlan {
  const { name, id, stamps, owner, createOnMention, nameField, reason } = entity;
  const fields = [...entity.fields.values()];
  const isKept = (field: string): boolean =>
    field === id.field || stamps.some((stamp) => stamp.field === field) || !isStored(entity, field);
  const defaulted = fields.filter((field) => hasDefault(field) && !isKept(field.name) && !isDerived(entity, field));
  const relations = layout.relations.flatMap(({ field, unlinked, filling }) => {
    const relation = entity.relations.get(field);
    return relation ? [{ ...relation, unlinked, filling }] : [];
  });
  const inLinks = layout.relations.flatMap(({ field, indexed, filling }) =>
    indexed ? [{ fields: [field], slot: 0, filling }] : [],
  );
  const optional = relations.map(({ field }) => field).filter((field) => !entity.fields.get(field)?.required);
  const compared = [...(layout.fields ?? [])].flatMap(([field, { compare }]) => (compare ? [[field, compare]] : []));

  const comparable = fields.filter(
    (field) => isStored(entity, field.name) && (isComparable(field.shape.element) || entity.relations.has(field.name)),
  );
  const indexed = new Set(layout.indexes.flatMap((index) => index.fields));
  const arrays = comparable.filter(
    (field) => field.shape.type === 'array' && indexed.has(field.name) && !entity.relations.has(field.name),
  );
  const hookFields = fields.filter(
    (field) =>
      field.required && entity.suppliedByHook.has(field.name) && (field.name === id.field || !isKept(field.name)),
  );

  const model: EntityModel = {
    name,
    key: layout.key,
    id,
    relations,
    collections: [...entity.collections.values()],
    indexes: [...layout.indexes, ...inLinks],
    unique: layout.unique,
    enums: listEnums(entity, [...layout.indexes, ...layout.counts]),
    stamps,
    defaults: Object.fromEntries(defaulted.map((field) => [field.name, field.shape.schema.default])),
    createdOnMention: createOnMention ? { nameField } : undefined,
    owner,
    account: entity.account && { subField: entity.account.subField },
    shards: layout.shards,
    counts: unlessEmpty(layout.counts),
    neverDeleted: layout.neverDeleted,
    eventualReads: entity.settings.savings.eventualReads && true,
    compare: unlessEmpty(Object.fromEntries(compared)),
    concealed: unlessEmpty(listConcealed(entity)),
    optionalReferences: unlessEmpty(optional),
    fields: comparable.map((field) => field.name),
    arrays: unlessEmpty(arrays.map((field) => field.name)),
    uniquePerOwner: unlessEmpty(layout.unique.filter((field) => layout.fields?.get(field)?.uniqueIn)),
    limits: unlessEmpty(Object.fromEntries(listNumberLimits(entity, layout))),
    initial: unlessEmpty(Object.fromEntries(entity.initial)),
    expires: entity.expires,
    memberships: unlessEmpty([...entity.memberships.values()]),
    virtual: unlessEmpty([...entity.virtual.values()]),
    beforeWrite: entity.module?.beforeWrite ? { supplies: hookFields.map((field) => field.name) } : undefined,
    version: layout.version > 1 ? layout.version : undefined,
    converted: layout.conversions.at(-1)?.version,
    migrationDue: layout.migrationDue,
    unclaimed: unlessEmpty(layout.unclaimed),
    history: planHistory(entity, layout),
  };
  return {
    name,
    model,
    fields: fields.map(({ name, schema, required }) => ({
      name,
      schema,
      required: required || (isKept(name) && entity.virtual.get(name)?.kind !== 'computed'),
    })),
    views: [...new Set([...entity.views, ...entity.inputs].flatMap((view) => view.name ?? []))],
    reason,
    supplied: [...entity.fields.keys()].filter((field) => isSupplied(entity, field)),
    sortable: listSortable(entity),
    firstUse: entity.account && planFirstUse(entity, entity.account),
    module: entity.module?.beforeWrite || entity.module?.computed.length ? entity.module.file : undefined,
    onChange: entity.module?.onChange ? entity.module.file : undefined,
    at: entity.at,
    readers: entity.resources
      .flatMap(({ endpoints }) => endpoints)
      .flatMap(({ operation }) => (operation.method === 'GET' ? operation.name : [])),
    person: [...entity.fields.keys(), ...entity.joins.keys()].find(
      (field) => field !== id.field && namesAPerson(field) && !isCatalogued(entity, field, entities),
    ),
    isShared: findExtension(entity)?.value === true,
  };
}

/** An author or a customer that anyone can create is a record like any other, and no account. */
function isCatalogued({ relations, joins }: Entity, field: string, entities: Entities): boolean {
  const target = entities.named(relations.get(field)?.target ?? joins.get(field)?.entity ?? '');
  return target !== undefined && target.secret === undefined && !namesAnAccount(target.subject);
}

function hasDefault({ shape }: Property): boolean {
  return (shape.schema.default ?? null) !== null;
}

/** A field that no request sets and that only a lesser view shows is worked out from others. Its default is no value. */
export function isDerived(entity: Entity, field: Property): boolean {
  const { name } = field;
  const hasSource = isEverSent(entity, name) || !isStored(entity, name) || isSupplied(entity, name);
  return hasDefault(field) && entity.inputs.length > 0 && !hasSource && !entity.main.properties.has(name);
}

/** What an item that is older than a required field can be given there. */
function listFillers(entity: Entity): Map<string, unknown> {
  const { fields, id } = entity;
  const required = [...fields.values()].filter(
    ({ name, required }) => required && name !== id.field && isStored(entity, name),
  );
  return new Map(
    required
      .map((field): [string, unknown] => [field.name, findFallback(field)])
      .filter(([, value]) => value !== undefined),
  );
}

/** Renames that the spec still states count beside those that the layout has pending, for the sake of a rollback. */
function planHistory(entity: Entity, layout: EntityLayout): History | undefined {
  const { conversions, dropped } = layout;
  const fields = layout.fields ?? new Map<string, FieldLayout>();
  const names = [...fields].flatMap(([field, { formerNames = [] }]) => {
    const stated = [...entity.renamed.keys()].filter((former) => entity.renamed.get(former) === field);
    const all = [...new Set([...stated, ...formerNames])];
    return all.length > 0 ? [[field, all]] : [];
  });
  const pending = [...fields].flatMap(([field, { formerValues = [] }]) =>
    formerValues.map((one) => ({ field, ...one })),
  );
  const isStated = ({ field, from }: (typeof pending)[number]): boolean =>
    entity.renamedValues.some((one) => one.field === field && one.from === from);
  const filled = [...listFillers(entity)].filter(([field]) => fields.get(field)?.filling);

  const converted = conversions.flatMap((one) => one.fields).filter((field) => field !== layout.owner);
  const expected = [...fields].flatMap(
    ([field, { type, enum: values, required, limits, pattern, items, properties, anyOf }]) =>
      converted.includes(field)
        ? [[field, { type, enum: values, required, limits, pattern, items, properties, anyOf }]]
        : [],
  );

  const history: History = {
    names: unlessEmpty(Object.fromEntries(names)),
    values: unlessEmpty([...entity.renamedValues, ...pending.filter((one) => !isStated(one))]),
    conversions: unlessEmpty(conversions.map(({ name, version, fields }) => ({ name, version, fields }))),
    expected: unlessEmpty(Object.fromEntries(expected)),
    dropped: unlessEmpty(dropped.map(({ path }) => path)),
    filled: unlessEmpty(Object.fromEntries(filled)),
  };
  return Object.values(history).some(Boolean) ? history : undefined;
}

function listNumberLimits({ id }: Entity, { fields }: EntityLayout): [string, Readonly<Record<string, number>>][] {
  return [...(fields ?? [])].flatMap(([name, { type, limits }]) =>
    limits && name !== id.field && (type === 'integer' || type === 'number') ? [[name, limits]] : [],
  );
}

function listConcealed(entity: Entity): string[] {
  const { views, fields, id, relations } = entity;
  const isShown = (name: string): boolean =>
    !fields.get(name)?.shape.schema.writeOnly && views.some(({ properties }) => properties.has(name));
  const names = new Set([...listSortable(entity), ...relations.keys()]);
  return [...names].filter((name) => name !== id.field && !isShown(name));
}

function listUnique(entity: Entity, diagnostics: Diagnostics): string[] {
  const stated = entity.settings.unique.flatMap((named) => {
    const field = fieldNamed(entity, named, diagnostics);
    if (field && !isKeyable(field.shape)) {
      diagnostics.error(
        'invalidSetting',
        `"${named.name}" cannot be unique: that takes a string or an integer.`,
        named.at,
      );
    }
    return field?.name ?? [];
  });
  const keys = [...entity.keys].map(([key, compound]) => compound ?? key);
  const names = new Set([...stated, ...keys, entity.nameField ?? [], entity.account?.unique ?? []].flat());
  names.delete(entity.id.field);
  return [...names].sort();
}

function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}
