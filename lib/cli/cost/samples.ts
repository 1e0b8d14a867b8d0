/** @module Small sample items, with a value in every field, so that each stands in every index of its entity. */
import type { DataPlan } from '../../model/data/types';
import type { EntityLayout, FieldLayout } from '../../model/layout/types';
import { entityNamed, nameCaller, relationAt, type StoreContext } from '../../store/context';
import { getContext, type Fields } from '../../store/internals';
import type { EntityModel, RelationModel } from '../../store/model';
import type { Store } from '../../store/types';

export const SUB = 'sample-user';
/** References lead to the first sample of an entity, and those in an array to the second too. */
export const REFERRED = [1, 2];
const FAR_AHEAD = Date.UTC(2200, 0);

export class Samples {
  private readonly context: StoreContext;
  private readonly stored = new Map<string, Fields | undefined>();
  private readonly orphans: { entity: EntityModel; fields: Fields; field: string; target: string }[] = [];

  constructor(
    private readonly store: Store,
    private readonly data: DataPlan,
  ) {
    this.context = getContext(store);
  }

  /** Clear of the first ids that a counter gives. */
  static idOf({ id }: EntityModel, number: number): string | number {
    return id.type === 'integer' ? 100 + number : `sample-${number}`;
  }

  /** Stores a sample, unless it is there. Gives nothing for one that is still waiting for what it refers to. */
  async ensure(name: string, number: number, overrides: Fields = {}): Promise<Fields | undefined> {
    const key = `${name} ${number}`;
    if (this.stored.has(key)) return this.stored.get(key);
    this.stored.set(key, undefined);
    const fields = { ...(await this.describe(name, number)), ...overrides };
    const all = this.store.unrestricted();
    await all[name]?.create(fields, { join: [] });
    this.stored.set(key, fields);
    // In a ring of references, a child can come before its parent.
    const { parents = [] } = this.data.layout.entities.find((one) => one.name === name) ?? {};
    const entity = entityNamed(this.context, name);
    for (const { field, target } of entity.relations) {
      if (parents.includes(field) && fields[field] === undefined) this.orphans.push({ entity, fields, field, target });
    }
    for (const orphan of this.orphans.filter(({ target }) => target === name && number === 1)) {
      if (orphan.fields === fields) continue;
      const change = { [orphan.field]: Samples.idOf(entity, number) };
      await all[orphan.entity.name]?.patch(orphan.fields[orphan.entity.id.field] as never, change);
    }
    return fields;
  }

  /** The fields of a sample, with ids for its relations. What those refer to is stored. */
  async describe(name: string, number: number): Promise<Fields> {
    const entity = entityNamed(this.context, name);
    const layout = this.data.layout.entities.find((one) => one.name === name);
    const fields: Fields = {};
    for (const [field, value] of layout?.fields ?? []) {
      const relation = relationAt(entity, field);
      if (value.stamp) continue;
      fields[field] = relation
        ? await this.refer(relation)
        : sampleValue(value, isOwn(entity, layout, field) ? number : 0);
    }
    if (entity.owner) fields[entity.owner.field] = nameCaller(this.context, entity.owner.byAccount);
    fields[entity.id.field] = Samples.idOf(entity, number);
    if (entity.account && fields[entity.id.field] === this.context.caller?.accountId)
      fields[entity.account.subField] = SUB;
    for (const [field, { keyOf }] of layout?.fields ?? []) {
      const parents = layout?.parents ?? [];
      const innermost = parents.slice(
        Math.max(
          0,
          parents.findLastIndex((one) => relationAt(entity, one)),
        ),
      );
      if (keyOf !== undefined) fields[field] = [...innermost, keyOf].map((one) => fields[one]).join('/');
    }
    return fields;
  }

  /** The same as a request gives them: an embedded item by its name if it has one and `byName` is set, or else by all. */
  toBody(name: string, fields: Fields, byName: boolean): Fields {
    const body = { ...fields };
    for (const { field, target, shows, many } of entityNamed(this.context, name).relations) {
      const entity = entityNamed(this.context, target);
      const nameField = entity.createdOnMention?.nameField;
      const embed = (id: unknown): Fields => {
        const item = this.stored.get(`${target} ${REFERRED.find((number) => Samples.idOf(entity, number) === id)}`);
        const named = nameField === undefined ? {} : { [nameField]: item?.[nameField] };
        return byName && nameField !== undefined ? named : { ...named, [entity.id.field]: id };
      };
      const value = fields[field];
      if (shows === 'item' && value !== undefined) body[field] = many ? [value].flat().map(embed) : embed(value);
    }
    return body;
  }

  private async refer({ target, many }: RelationModel): Promise<unknown> {
    const { id } = entityNamed(this.context, target);
    const ids: unknown[] = [];
    for (const number of many ? REFERRED : REFERRED.slice(0, 1)) {
      const item = await this.ensure(target, number);
      if (item) ids.push(item[id.field]);
    }
    return many ? ids : ids[0];
  }
}

/** Whether no two samples may share a value. */
function isOwn({ unique }: EntityModel, layout: EntityLayout | undefined, field: string): boolean {
  return unique.includes(field) || [...(layout?.fields?.values() ?? [])].some(({ keyOf }) => keyOf === field);
}

function sampleValue(layout: FieldLayout, number: number): unknown {
  const { type, format, enum: values, items, limits = {}, expires, unit } = layout;
  if (values?.length) return values[number % values.length];
  if (type === 'array') return items ? [0, 1].map((at) => sampleValue(items, at)) : [];
  if (type === 'object') return {};
  if (type === 'boolean') return false;
  if (type === 'integer' || type === 'number') {
    return expires ? FAR_AHEAD / (unit === 'seconds' ? 1000 : 1) : Math.ceil(limits.minimum ?? 0) + 1 + number;
  }
  const time = new Date(FAR_AHEAD + number * 86_400_000).toISOString();
  return format === 'date-time' ? time : format === 'date' ? time.slice(0, 10) : `text-${number}`;
}
