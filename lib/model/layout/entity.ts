/** @module Lays out one entity, and records what its stored items lack after an edit. */
import type { Diagnostics } from '../../spec/diagnostics';
import type { CountModel } from '../../store/model';
import { settleHazards, type Settled } from './decisions';
import { findHazards, hasPath, type Hazard } from './hazards';
import { isSameSet, placeIndexes, placeNewIndexes } from './indexes';
import { applyRenames, findNewRenames, moveOwner } from './renames';
import type { DroppedLayout, EntityLayout, FieldLayout, LayoutDecisions, LayoutRequest, Renames } from './types';

export interface EntityContext {
  /** The key of each entity of the spec, by its name. */
  readonly keys: ReadonlyMap<string, string>;
  readonly tableSlots?: number;
  readonly decisions: LayoutDecisions;
  readonly diagnostics: Diagnostics;
}

/** For an entity that has no stored items. */
export function layOutNew(request: LayoutRequest, { keys, tableSlots }: EntityContext): EntityLayout {
  const {
    name,
    id,
    shards,
    owner,
    ownerKey,
    ownerRead,
    ownerByAccount,
    account,
    open,
    fields,
    parents,
    objects,
    unique,
  } = request;
  const toKey = (entity: string): string => keys.get(entity) ?? entity;
  return {
    ...{
      name,
      key: toKey(name),
      version: 1,
      id,
      shards,
      owner,
      ownerKey,
      ownerRead,
      ownerByAccount,
      account,
      open,
      fields,
      parents,
      objects,
      unique,
    },
    memberships: request.memberships.map((one) => ({ name: one.name, target: one.target && toKey(one.target) })),
    relations: request.relations.map(({ field, target, shows, many, unlinked, indexed }) => ({
      field,
      target: toKey(target),
      shows,
      many,
      unlinked,
      indexed,
    })),
    counts: request.counts.map((fields) => ({ fields, version: 1 })),
    neverDeleted: request.neverDeleted,
    indexes: placeNewIndexes(request, tableSlots),
    unclaimed: [],
    conversions: [],
    dropped: [],
  };
}

export function layOutPinned(request: LayoutRequest, pinned: EntityLayout, context: EntityContext): EntityLayout {
  const fresh = layOutNew(request, context);
  const renames = findNewRenames(pinned, request.renames);
  const isRenamed = renames.names.size + renames.values.length > 0;
  const old = moveOwner(applyRenames(pinned, request.renames), request.owner, request.ownerKey);

  // A renamed target is one fault with a harmless remedy. Blaming its referrers too would advise converting them.
  const targets = new Set(context.keys.values());
  const comparable = { ...old, relations: old.relations.filter(({ target }) => targets.has(target)) };
  const hazards = [
    ...findHazards(comparable, request, fresh.relations),
    ...checkMemberships(old, fresh, targets),
    ...checkRenames(pinned, request, renames),
  ];
  const settled = settleHazards(hazards, request, context.decisions, context.diagnostics);

  const rekeyed = listRekeyed(old, request, settled);
  const isRekeyed = (field: string | undefined): boolean => field !== undefined && rekeyed.includes(field);
  const indexes = placeIndexes(request.indexes, old.indexes, context.tableSlots).map((index) =>
    [...index.fields, index.sort].some(isRekeyed) ? { ...index, filling: true } : index,
  );
  const relations = fresh.relations.map((relation) => {
    const known = old.relations.find(({ field, target }) => field === relation.field && target === relation.target);
    const lacksLinks = !known || known.filling || (known.unlinked && !relation.unlinked);
    return { ...relation, filling: lacksLinks || isRekeyed(relation.field) || undefined };
  });
  const isNewName = (field: string): boolean => [...renames.names].flat().includes(field);
  // A count whose keys would change begins anew.
  const findCount = (fields: readonly string[]): CountModel | undefined =>
    fields.some((field) => isRekeyed(field) || renames.values.some((one) => one.field === field))
      ? undefined
      : pinned.counts.find((count) => isSameSet(count.fields, fields) && !fields.some(isNewName));
  const isNew =
    isRenamed ||
    rekeyed.length + settled.vouched.length + settled.dropped.length > 0 ||
    indexes.some(({ slot }) => !old.indexes.some((index) => index.slot === slot)) ||
    relations.some(({ field }) => !old.relations.some((relation) => relation.field === field)) ||
    old.relations.some(
      ({ field, unlinked }) => unlinked && relations.some((one) => one.field === field && !one.unlinked),
    ) ||
    !request.counts.every(findCount) ||
    request.unique.some((field) => !old.unique.includes(field));
  const version = old.version + Number(isNew);

  const earlier = isRenamed ? old.conversions.slice(-1).map((one) => ({ ...one, retired: true })) : old.conversions;
  const conversion = settled.converted && {
    version,
    name: `${request.name}.${version}`,
    fields: settled.converted,
    filling: true,
  };
  return {
    ...fresh,
    version,
    fields: markFields(old, request, renames, [...rekeyed, ...settled.vouched]),
    relations,
    indexes,
    counts: request.counts.map((fields) => findCount(fields) ?? { fields, version, filling: true }),
    unclaimed: request.unique.filter(
      (field) => !old.unique.includes(field) || old.unclaimed.includes(field) || isRekeyed(field),
    ),
    conversions: conversion ? [...earlier, conversion] : earlier,
    dropped: listDropped(old, request, settled),
    migrationDue: isNew || old.migrationDue || [...indexes, ...relations].some(({ filling }) => filling) || undefined,
  };
}

/** A membership that was given up keeps its items in the table, so its name is not free again. */
function* checkMemberships(old: EntityLayout, fresh: EntityLayout, targets: ReadonlySet<string>): Generator<Hazard> {
  for (const { name, target } of old.memberships) {
    const now = fresh.memberships.find((one) => one.name === name);
    const subject = `The membership ${fresh.name}.${name}`;
    if (!now)
      yield {
        path: [name],
        kind: 'removed',
        text: `${subject} is gone, so its members would be out of reach.`,
        advice: 'A membership cannot be renamed.',
      };
    else if (now.target !== target && (target === undefined || targets.has(target))) {
      yield {
        path: [name],
        kind: 'fatal',
        text: `${subject} has other members now.`,
        advice: 'Give the new one another name.',
      };
    }
  }
  for (const { name } of fresh.memberships.filter((one) =>
    old.dropped.some(({ path }) => path[0] === `${one.name}#`),
  )) {
    yield {
      path: [name],
      kind: 'fatal',
      text: `${fresh.name} had a membership ${name}, whose members are still stored.`,
      advice: 'Give the new one another name.',
    };
  }
}

function* checkRenames(pinned: EntityLayout, { name }: LayoutRequest, { names, values }: Renames): Generator<Hazard> {
  if (names.size + values.length > 0 && pinned.conversions.some(({ filling }) => filling)) {
    const text = `${name} has a conversion that is not finished, and whose function knows the old names.`;
    yield { path: [], kind: 'fatal', text, advice: 'Deploy and run "cdk-openapi-stack migrate" before you rename.' };
  }
  for (const [former, current] of names) {
    if (!pinned.fields?.has(current) || names.has(current)) continue;
    const text = `${name}.${current} is renamed from "${former}" but has stored values of its own, which would be replaced.`;
    yield { path: [current], kind: 'exposed', text };
  }
}

/** The fields whose values, as today's code reads them, may differ from those in the keys of older items. */
function listRekeyed(
  { fields: pinned }: EntityLayout,
  { fields, defaulted }: LayoutRequest,
  settled: Settled,
): string[] {
  const changed = [...fields].filter(([name, { compare, expires, uniqueIn }]) => {
    const before = pinned?.get(name);
    const isFilled = pinned && defaulted.includes(name) && !before?.required;
    // Format 1 has no comparisons, but `ignoreCase` is younger than it.
    const isCompared = pinned ? before && before.compare !== compare : compare === 'ignoreCase';
    const isRekeyed = (!pinned || before) && (before?.expires !== expires || before?.uniqueIn !== uniqueIn);
    return isFilled || isCompared || isRekeyed;
  });
  return [...new Set([...changed.map(([name]) => name), ...(settled.converted ?? [])])];
}

function markFields(
  old: EntityLayout,
  request: LayoutRequest,
  renames: Renames,
  unverified: readonly string[],
): Map<string, FieldLayout> {
  const marked = [...request.fields].map(([name, field]): [string, FieldLayout] => {
    const { formerNames, formerValues, filling } = old.fields
      ? (old.fields.get(name) ?? {})
      : listFormer(name, renames);
    return [name, { ...field, formerNames, formerValues, filling: filling || unverified.includes(name) || undefined }];
  });
  return new Map(marked);
}

function listFormer(name: string, { names, values }: Renames): FieldLayout {
  const formerNames = [...names.keys()].filter((former) => names.get(former) === name);
  const formerValues = values.filter(({ field }) => field === name).map(({ from, to }) => ({ from, to }));
  return { ...(formerNames.length > 0 && { formerNames }), ...(formerValues.length > 0 && { formerValues }) };
}

function listDropped(old: EntityLayout, { fields, memberships }: LayoutRequest, settled: Settled): DroppedLayout[] {
  const removed = [...(old.fields ?? [])].filter(([name]) => !fields.has(name));
  // Items that are not migrated hold a field under its former names.
  const paths = removed.flatMap(([name, { formerNames = [] }]) => [name, ...formerNames].map((one) => [one]));
  const inner = settled.dropped.filter((path) => path.length > 1);
  // No field has such a name, so this only reserves that of a membership.
  const gone = old.memberships
    .filter(({ name }) => !memberships.some((one) => one.name === name))
    .map(({ name }) => ({ path: [`${name}#`] }));
  const kept = old.dropped.filter(({ path }) => !hasPath(fields, path));
  const isErased = (name: string | undefined): boolean => old.fields?.get(name ?? '')?.keyOf !== undefined;
  return [
    ...kept,
    ...gone,
    ...[...paths, ...inner].map((path) => ({ path, filling: !isErased(path[0]) || undefined })),
  ];
}
