/** @module Stores what a built-in needs in order to succeed, and makes up its request. */
import type { Action } from '../../model/data/types';
import type { Operation } from '../../spec/api';
import type {
  Criterion,
  LinkConfig,
  Locator,
  ParentParameter,
  QueryConfig,
  WriteConfig,
} from '../../runtime/built-ins/types';
import { entityNamed, nameCaller, relationAt } from '../../store/context';
import { getContext, type Fields } from '../../store/internals';
import { resolveValue } from '../../store/sources';
import type { Store } from '../../store/types';
import { SUB, type Samples } from './samples';

/** The number of the sample that a request acts on. Those before it are referred to. */
export const SUBJECT = 3;
export const LISTED = 10;
const MEMBER = SUBJECT + LISTED;

export interface SampleRequest {
  readonly params: Fields;
  readonly body: unknown;
}

type AnyConfig = Partial<WriteConfig & LinkConfig & QueryConfig>;

export async function prepareRequest(
  operation: Operation,
  { kind, entity: name = '', config: given, query }: Action,
  store: Store,
  samples: Samples,
): Promise<SampleRequest> {
  const config = given as AnyConfig;
  const { parents = [], filters = [], item, input, member, set = [] } = config;
  const context = getContext(store);
  const entity = entityNamed(context, name);
  const criteria = [...(config.where ?? []), ...(config.when ?? [])];
  const fixed = meet(
    criteria.filter(({ field }) => entity.fields?.includes(field)),
    store,
  );

  const subjects: Fields[] = [];
  for (let number = SUBJECT; number < SUBJECT + (query ? LISTED : 1); number++) {
    subjects.push(
      (await (kind === 'create' ? samples.describe(name, number) : samples.ensure(name, number, fixed))) ?? {},
    );
  }
  const [subject = {}] = subjects;
  const read = async ({ entity, field }: Pick<Locator, 'entity' | 'field'>, number: number): Promise<unknown> =>
    (await samples.ensure(entity, number))?.[field];

  const params: Fields = {};
  for (const [at, step] of parents.entries()) {
    // A parameter that names no entity is a field of the next item on the path.
    const below = parents.slice(at).find(({ parent }) => parent)?.parent;
    const field = step.parent?.field ?? step.field;
    params[step.parameter] = (below ? await read({ entity: below.entity, field }, 1) : subject[field]) ?? SUB;
    if (step.membership) await join(step, subjects);
  }
  for (const { field } of criteria) {
    // The caller's membership, of the item itself or of one that it refers to.
    const [via = '', named = via] = field.split('.');
    const holder = via === field ? entity : entityNamed(context, relationAt(entity, via)?.target ?? name);
    const membership = holder.memberships?.find((one) => one.name === named);
    for (const one of membership ? subjects : []) {
      await link(
        holder.name,
        one[via === field ? entity.id.field : via],
        named,
        nameCaller(context, membership?.target),
      );
    }
  }
  if (item?.parameter !== undefined) params[item.parameter] = subject[item.field];
  for (const { parameter, field, target } of filters) {
    if (!operation.parameters.some(({ key, required }) => required && key === parameter)) continue;
    const value = target ? await read({ entity: target.entity, field: target.by }, 1) : subject[field];
    params[parameter] = [value ?? 'text'].flat()[0];
  }
  for (const { field, parameter } of set) if (parameter) params[parameter.key] ??= subject[field];

  let body: unknown;
  if (input) {
    const fields = samples.toBody(name, subject, kind === 'create');
    if (kind === 'create' && entity.id.assign !== 'never') delete fields[entity.id.field];
    for (const field of input.derived) delete fields[field];
    body = input.wrapper === undefined ? fields : { [input.wrapper]: fields };
  }
  if (member) {
    const value = member.item ? await read(member.item, MEMBER) : 'another-user';
    if (member.inBody) body = { [member.name]: value };
    else params[member.name] = value;
  }
  return { params, body };

  function link(holder: string, id: unknown, membership: string, member: unknown): Promise<unknown> {
    const writes = store.unrestricted()[holder] as unknown as Record<'link', (...args: unknown[]) => Promise<unknown>>;
    return writes.link(id, membership, member);
  }

  async function join({ parent, field, membership }: ParentParameter, items: readonly Fields[]): Promise<void> {
    const other = parent ? await read({ entity: parent.entity, field: parent.idField }, 1) : SUB;
    for (const id of items.map((one) => one[entity.id.field])) {
      await (membership === 'members' && parent ? link(parent.entity, other, field, id) : link(name, id, field, other));
    }
  }
}

/** Values that meet the conditions which name one. */
function meet(criteria: readonly Criterion[], store: Store): Fields {
  const entries = criteria.flatMap(({ field, operator, values: [source] }) => {
    if (!source || !/^(eq|gte|lte|prefix)$/.test(operator)) return [];
    return [[field, resolveValue(getContext(store), source) ?? undefined]];
  });
  return Object.fromEntries(entries);
}
