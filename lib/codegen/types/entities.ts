/** @module What the store's types need to know about each entity. */
import type { DataPlan, EntityPlan, FieldPlan } from '../../model/data/types';
import type { Schema } from '../../spec/api';
import { arrayOf, intersection, objectOf, union, type TypeMember, type Type } from './expression';
import { propertyKey, quoted } from './source-text';
import { documentation } from './object';
import type { FileScope } from './scope';
import { STORED, TO_STORE } from './view';

export function entityMembers(data: DataPlan, scope: FileScope): TypeMember[] {
  return data.entities.map((entity) => ({
    name: entity.name,
    type: objectOf([
      { name: 'id', type: idType(entity, scope) },
      { name: 'item', type: objectOf(entity.fields.map((field) => itemMember(field, scope))) },
      { name: 'input', type: inputType(entity, data, scope) },
      { name: 'where', type: whereType(entity, data, scope) },
      { name: 'countable', type: union(Object.keys(entity.model.enums ?? {}).map(quoted)) },
      ...joinsMember(entity, data),
      { name: 'filter', type: filterType(entity, data, scope) },
      { name: 'sortable', type: union(entity.sortable.map(quoted)) },
      { name: 'idField', type: quoted(entity.model.id.field) },
      { name: 'unique', type: union([entity.model.id.field, ...entity.model.unique].map(quoted)) },
      { name: 'memberships', type: membershipsType(entity, data, scope) },
      { name: 'stored', type: storedType(entity, data, scope) },
    ]),
  }));
}

/** The types of an entity module's exports. */
export function entityModuleTypes({ entities }: DataPlan): string[] {
  const members = entities.map(({ name, model, supplied }) => {
    const assigned = model.id.assign === 'never' ? [] : [model.id.field];
    const given = [...Object.keys(model.initial ?? {}), ...assigned];
    const open = [...supplied.filter((field) => !given.includes(field)), ...model.stamps.map(({ field }) => field)];
    const stamps = model.stamps.map(({ field }) => quoted(field));
    return `  ${propertyKey(name)}: { open: ${open.map(quoted).join(' | ') || 'never'}; stamps: ${stamps.join(' | ') || 'never'} };`;
  });
  return [
    `/** The fields that an item may lack before its \`beforeWrite\` has run, and after. */\ninterface Lacking {\n${members.join('\n')}\n}`,
    'type Optional<T, K extends PropertyKey> = Omit<T, K> & Partial<Pick<T, K & keyof T>>;',
    `/** The export \`beforeWrite\` of an entity module. */
export type BeforeWrite<N extends keyof Entities> = Runtime.BeforeWriteHook<
  Entities[N]['stored'],
  Optional<Entities[N]['stored'], Lacking[N]['open']>,
  Optional<Entities[N]['stored'], Lacking[N]['stamps']>,
  Store
>;`,
    `/** The export \`computed\` of an entity module. */
export type Computed<N extends keyof Entities> = Runtime.ComputedFields<Entities[N]['stored'], Entities[N]['item'], Store>;`,
    `/** The export \`onChange\` of an entity module. */
export type OnChange<N extends keyof Entities> = Runtime.OnChangeHook<Entities[N]['stored'], Entities[N]['id'], Store>;`,
  ];
}

/** What a query can compare, with the type of one value. */
function filterType(entity: EntityPlan, data: DataPlan, scope: FileScope): Type {
  const { fields = [], relations, memberships = [] } = entity.model;
  const memberType = (target: string | undefined): Type =>
    target === undefined ? 'string' : idType(entityNamed(target, data), scope);
  const related = relations.flatMap(({ field, target }) =>
    (entityNamed(target, data).model.memberships ?? []).map((one) => ({
      name: `${field}.${one.name}`,
      type: memberType(one.target),
    })),
  );
  return objectOf([
    ...fields.map((name) => ({ name, type: elementType(entity, name, data, scope) })),
    ...memberships.map(({ name, target }) => ({ name, type: memberType(target) })),
    ...related,
  ]);
}

function membershipsType({ model }: EntityPlan, data: DataPlan, scope: FileScope): Type {
  const members = (model.memberships ?? []).map(({ name, target }) => {
    const id = target === undefined ? 'string' : idType(entityNamed(target, data), scope);
    const item = target === undefined ? 'string' : `Entities[${quoted(target)}]['item']`;
    return {
      name,
      type: objectOf([
        { name: 'id', type: id },
        { name: 'item', type: item },
      ]),
    };
  });
  return members.length > 0 ? objectOf(members) : 'Record<never, never>';
}

/** An item as the table has it: references are ids, and nothing is filled. */
function storedType({ name, fields, model }: EntityPlan, data: DataPlan, scope: FileScope): Type {
  const item = `Entities[${quoted(name)}]['item']`;
  const embedded = model.relations.filter(({ shows }) => shows === 'item');
  const filled = [...embedded, ...model.collections, ...(model.virtual ?? [])].map(({ field }) => quoted(field));
  if (filled.length === 0) return item;
  const ids = embedded.map(({ field, target, many }): TypeMember => {
    const id = idType(entityNamed(target, data), scope);
    return {
      name: field,
      optional: !fields.find((one) => one.name === field)?.required,
      type: many ? arrayOf(id) : id,
    };
  });
  return intersection([`Omit<${item}, ${filled.join(' | ')}>`, ...(ids.length > 0 ? [objectOf(ids)] : [])]);
}

function elementType(entity: EntityPlan, name: string, data: DataPlan, scope: FileScope): Type {
  const relation = entity.model.relations.find(({ field }) => field === name);
  if (relation) return idType(entityNamed(relation.target, data), scope);
  const isArray = name !== entity.model.id.field && !entity.sortable.includes(name);
  return isArray
    ? `NonNullable<NonNullable<Entities[${quoted(entity.name)}]['item'][${quoted(name)}]>[number]>`
    : valueType(fieldSchema(entity, name), scope);
}

/** Each field that is joined on read, with the item that it shows when that has no joins of its own. */
function joinsMember({ model, fields }: EntityPlan, data: DataPlan): TypeMember[] {
  const members = listJoins(model).map(({ field, entity, many }): TypeMember => {
    const inner = listJoins(entityNamed(entity, data).model).map((join) => quoted(join.field));
    const whole = `Entities[${quoted(entity)}]['item']`;
    const item = inner.length > 0 ? `Omit<${whole}, ${inner.join(' | ')}>` : whole;
    const isRequired = fields.some(({ name, required }) => name === field && required);
    return { name: field, optional: !isRequired, type: many ? arrayOf(item) : item };
  });
  return members.length > 0 ? [{ name: 'joins', type: objectOf(members) }] : [];
}

function listJoins({
  relations,
  collections,
}: EntityPlan['model']): { field: string; entity: string; many: boolean }[] {
  return [
    ...relations
      .filter(({ shows }) => shows === 'item')
      .map(({ field, target, many }) => ({ field, entity: target, many })),
    ...collections.map(({ field, source }) => ({ field, entity: source, many: true })),
  ];
}

function idType(entity: EntityPlan, scope: FileScope): Type {
  return valueType(fieldSchema(entity, entity.model.id.field), scope);
}

function itemMember({ name, schema, required }: FieldPlan, scope: FileScope): TypeMember {
  const documented = documentation(schema, scope.catalogue.schemas);
  return { ...documented, name, optional: !required, type: scope.type(schema, STORED) };
}

function inputType({ fields, model, supplied: given }: EntityPlan, data: DataPlan, scope: FileScope): Type {
  const supplied = new Set([
    ...(model.id.assign === 'never' ? [] : [model.id.field]),
    ...model.stamps.map(({ field }) => field),
    ...Object.keys(model.defaults),
    model.owner?.field,
    ...given,
  ]);
  const written = fields.filter(
    ({ name }) => ![...model.collections, ...(model.virtual ?? [])].some(({ field }) => field === name),
  );
  return objectOf(
    written.map((field) => {
      const relation = model.relations.find(({ field: name }) => name === field.name);
      const member = { ...itemMember(field, scope), optional: !field.required || supplied.has(field.name) };
      const declared = scope.type(field.schema, TO_STORE);
      if (relation?.shows !== 'item') return { ...member, type: declared };

      // Only the target's id is stored, so that is enough to name it.
      const target = entityNamed(relation.target, data);
      const reference = objectOf([{ name: target.model.id.field, type: idType(target, scope) }]);
      return { ...member, type: union([declared, relation.many ? arrayOf(reference) : reference]) };
    }),
  );
}

function whereType(entity: EntityPlan, data: DataPlan, scope: FileScope): Type {
  // The store adds the owner to a query by itself.
  const indexes = entity.model.indexes
    .map(({ fields }) => fields.filter((field) => field !== entity.model.owner?.field))
    .filter((fields) => fields.length > 0);
  const all = [...new Set(indexes.flat())];
  const member = (name: string): TypeMember => ({ name, type: elementType(entity, name, data, scope) });
  // Without the `never`s, TypeScript would accept a mixture of two indexes.
  return union(
    indexes.map((fields) =>
      objectOf([
        ...fields.map(member),
        ...all.filter((name) => !fields.includes(name)).map((name) => ({ name, optional: true, type: 'never' })),
      ]),
    ),
  );
}

/** A key cannot be null. */
function valueType(schema: Schema, scope: FileScope): Type {
  const type = scope.type(schema, STORED);
  return typeof type === 'string' || type.operator === '&'
    ? type
    : union(type.members.filter((member) => member !== 'null'));
}

function fieldSchema({ fields }: EntityPlan, name: string): Schema {
  return fields.find((field) => field.name === name)?.schema ?? { type: ['string'] };
}

function entityNamed(name: string, { entities }: DataPlan): EntityPlan {
  return entities.find((entity) => entity.name === name)!;
}
