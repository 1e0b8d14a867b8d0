/** @module Finds the edits of an entity that would lose, strand, misread or expose what is stored. */
import { didYouMean } from '../../spec/suggest';
import { findDifferences, type Difference } from './differences';
import type { EntityLayout, FieldLayout, LayoutRequest, RelationLayout } from './types';

export interface Hazard {
  /** The field and the way into it. Empty for the entity as a whole. */
  readonly path: readonly string[];
  /** `fatal` can be neither accepted nor converted. */
  readonly kind: Difference['kind'] | 'fatal';
  /** What would go wrong, in a sentence. */
  readonly text: string;
  /** A way out that is particular to it. */
  readonly advice?: string;
}

/** `old` is in today's names, and `relations` are the request's. */
export function* findHazards(
  old: EntityLayout,
  request: LayoutRequest,
  relations: readonly RelationLayout[],
): Generator<Hazard> {
  yield* checkKeys(old, request);
  yield* old.account === request.account ? checkOwner(old, request) : checkAccount(request);
  const misread = [...checkRelations(old, request, relations)];
  yield* misread;
  const fields = old.fields ? checkFields(old, old.fields, request) : checkFormat1Parents(old, request);
  for (const hazard of fields) if (!misread.some(({ path }) => path[0] === hazard.path[0])) yield hazard;
  yield* checkReusedNames(old, request);
}

function* checkKeys(old: EntityLayout, { name, id, shards }: LayoutRequest): Generator<Hazard> {
  if (old.id.field !== id.field || old.id.type !== id.type) {
    const rename = `If it was renamed, say so with ${renameSetting(id.field, old.id.field)}. Otherwise name the old one in x-entity.id.`;
    yield {
      path: [],
      kind: 'fatal',
      text: `The id of ${name} was the ${old.id.type} "${old.id.field}" and is now the ${id.type} "${id.field}", so stored items would not be found.`,
      advice:
        old.id.type === id.type
          ? rename
          : `An id keeps its type. Change it back${old.id.field === id.field ? '' : `, or state x-entity.id: ${old.id.field}`}.`,
    };
  }
  if (shards < old.shards) {
    const text = `${name} had ${old.shards} shards and now has ${shards}, so lists would miss stored items.`;
    yield { path: [], kind: 'fatal', text, advice: `Set x-entity.shards to ${old.shards} or more.` };
  }
}

function* checkAccount({ name, account }: LayoutRequest): Generator<Hazard> {
  const text = account
    ? `${name} is now the account. Stored items belong to no user until one signs in with the same verified email.`
    : `${name} is no longer the account, so whoever may call could change any user's item.`;
  yield { path: [], kind: 'exposed', text };
}

function* checkOwner(old: EntityLayout, request: LayoutRequest): Generator<Hazard> {
  const { name, owner, ownerRead, ownerByAccount } = request;
  const field = owner ?? old.owner;
  if (owner !== undefined && old.owner === owner && old.ownerByAccount !== ownerByAccount) {
    const [was, is] = ownerByAccount ? ["a user's sub", 'an account id'] : ['an account id', "a user's sub"];
    const text = `${name}.${owner} held ${was} and now holds ${is}, so owners might not reach their stored items.`;
    yield { path: [owner], kind: 'narrowed', text };
  }
  if (owner !== undefined && old.owner === owner && ownerRead && !old.ownerRead) {
    yield {
      path: [owner],
      kind: 'exposed',
      text: `${name} was private, and whoever may call would now read every stored item.`,
    };
  }
  if (old.owner === owner || field === undefined) return;
  const describe = (holder: string | undefined): string => (holder === undefined ? 'shared' : `private to "${holder}"`);
  yield {
    path: [field],
    kind: owner === undefined ? 'exposed' : 'narrowed',
    text: `${name} was ${describe(old.owner)} and is now ${describe(owner)}, which changes who reaches stored items.`,
    advice:
      'If that is a slip, change x-entity.owner back, on it or on its parent. To rename the field, say renamedFrom in ' +
      'x-entity.fields.',
  };
}

function* checkRelations(
  old: EntityLayout,
  request: LayoutRequest,
  relations: readonly RelationLayout[],
): Generator<Hazard> {
  const describe = ({ target, many }: RelationLayout): string =>
    `${many ? 'an array of references' : 'a reference'} to ${target}`;
  const changed = (field: string, from: string, to: string): Hazard => ({
    path: [field],
    kind: 'narrowed',
    text: `${request.name}.${field} was ${from} and is now ${to}, so its stored values would be misread.`,
    advice: 'To keep the old meaning, state it in x-entity.references.',
  });
  for (const before of old.relations) {
    const { field } = before;
    const after = relations.find((relation) => relation.field === field);
    if (after && describe(after) !== describe(before)) yield changed(field, describe(before), describe(after));
    // A field that showed ids holds the same values with or without its relation.
    const wasPlain = before.shows === 'id' && !request.objects.includes(field);
    if (!after && request.fields.has(field) && !wasPlain) yield changed(field, describe(before), 'stored in place');
  }
  for (const after of relations) {
    const before = old.fields?.get(after.field);
    const wasObject = old.objects.includes(after.field) || (before?.items ?? before)?.type === 'object';
    if (wasObject) yield changed(after.field, 'stored in place', describe(after));
  }
}

function* checkFields(
  old: EntityLayout,
  pinned: ReadonlyMap<string, FieldLayout>,
  request: LayoutRequest,
): Generator<Hazard> {
  const { name: entity, fields, defaulted, renames } = request;
  const added = [...fields.keys()].filter((name) => !pinned.has(name));
  for (const [name, before] of pinned) {
    const after = fields.get(name);
    // The owner's own hazard covers its hidden field, and a compound key holds nothing that other fields do not.
    if (!after && (before.keyOf !== undefined || (name === old.owner && before.hidden))) continue;
    if (!after) {
      const successor = added.find((other) => fields.get(other)?.type === before.type) ?? added[0];
      const text = `${entity}.${name} is gone, so its stored values would be out of reach.`;
      const advice = successor && `If it was renamed, say so with ${renameSetting(successor, name)}.`;
      yield { path: [name], kind: 'removed', text, advice };
      continue;
    }
    const required = before.required || defaulted.includes(name);
    for (const difference of findDifferences({ ...before, required }, after)) yield toHazard(entity, name, difference);
    if (after.expires && !before.expires) {
      yield {
        path: [name],
        kind: 'exposed',
        text: `${entity} now expires by "${name}", so stored items whose time has passed would be deleted.`,
      };
    }
    if (before.unit && after.unit && before.unit !== after.unit) {
      yield toHazard(entity, name, {
        path: [],
        kind: 'narrowed',
        text: `was in ${before.unit} and is now in ${after.unit}`,
      });
    }
  }

  for (const name of added) {
    const [former] = [...renames.names].find(([, current]) => current === name) ?? [];
    const { required, keyOf } = fields.get(name) ?? {};
    if (former !== undefined && keyOf === undefined) {
      const text = `${entity}.${name} is renamed from "${former}", but the layout has no such field.`;
      yield { path: [name], kind: 'fatal', text: text + didYouMean(former, pinned.keys()) };
    } else if (required && !defaulted.includes(name) && name !== request.owner && name !== request.id.field) {
      yield lacking(request, name);
    }
  }
  if (old.open && !request.open) {
    const text = `${entity} no longer allows other properties, so those that are stored would be out of reach.`;
    yield { path: [], kind: 'removed', text };
  }
}

/** Format 1 knows only the fields in keys. A hidden parent that is not among them is certainly new. */
function* checkFormat1Parents(old: EntityLayout, request: LayoutRequest): Generator<Hazard> {
  const inKeys = [...old.relations.map(({ field }) => field), ...old.indexes.flatMap(({ fields }) => fields)];
  const gone = inKeys.find((field) => !request.fields.has(field));
  for (const name of request.parents.filter((parent) => !inKeys.includes(parent))) {
    const { hidden, required } = request.fields.get(name) ?? {};
    const isNew = gone !== undefined || (hidden && request.relations.some(({ field }) => field === name));
    if (!required || !isNew) continue;
    yield { ...lacking(request, name), advice: gone && `If it was renamed, say so with ${renameSetting(name, gone)}.` };
  }
}

/** Until they are migrated, items hold other data under a name or value that was renamed or given up. */
function* checkReusedNames(old: EntityLayout, { name: entity, fields }: LayoutRequest): Generator<Hazard> {
  const reused = (path: readonly string[], what: string): Hazard => ({
    path,
    kind: 'fatal',
    text: `Stored items of ${entity} may still hold ${what} in its old meaning.`,
    advice: 'Take it out again, deploy, and run "cdk-openapi-stack migrate" before you reuse it.',
  });
  for (const [name, { formerNames = [], formerValues = [] }] of old.fields ?? []) {
    for (const former of formerNames) if (fields.has(former)) yield reused([former], `"${former}"`);
    const now = fields.get(name);
    for (const { from } of formerValues) {
      if ((now?.items ?? now)?.enum?.includes(from)) yield reused([name], `the ${name} ${JSON.stringify(from)}`);
    }
  }
  for (const { path, filling } of old.dropped)
    if (filling && hasPath(fields, path)) yield reused(path, `"${path.join('.')}"`);
}

export function hasPath(fields: ReadonlyMap<string, FieldLayout>, [first = '', ...rest]: readonly string[]): boolean {
  let value = fields.get(first);
  if (!value || rest.length === 0) return value !== undefined;
  while (value.items) value = value.items;
  return hasPath(new Map(Object.entries(value.properties ?? {})), rest);
}

function toHazard(entity: string, field: string, { path, kind, text }: Difference): Hazard {
  const consequence = {
    narrowed: 'stored items may not fit',
    removed: 'its stored values would be out of reach',
    exposed: 'responses would show its stored values',
  }[kind];
  const isLostValue = path.length === 0 && /^no longer allows ["\d]/.test(text);
  return {
    path: [field, ...path],
    kind,
    text: `${[entity, field, ...path].join('.')} ${text}, so ${consequence}.`,
    advice: isLostValue
      ? `If a value was renamed, say so with x-entity.fields.${field}.renamedValues: { old: new }.`
      : undefined,
  };
}

function lacking({ name: entity, parents, fields }: LayoutRequest, name: string): Hazard {
  const key = fields.get(name)?.keyOf;
  const isParent = parents.includes(name);
  const what = isParent
    ? `a parent in "${name}"`
    : key === undefined
      ? `"${name}"`
      : `"${name}", which keeps "${key}" unique in its parent`;
  return {
    path: [name],
    kind: 'narrowed',
    text: `${entity} now requires ${what}, and stored items have none.`,
    advice: isParent || key !== undefined ? undefined : 'A default in its schema would give them one.',
  };
}

function renameSetting(name: string, former: string): string {
  return `x-entity.fields.${name}.renamedFrom: ${former}`;
}
