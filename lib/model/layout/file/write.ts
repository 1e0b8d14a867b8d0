/** @module Writes the layout file, one line for each thing that it pins, so that its diffs are easy to review. */
import { createHash } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import type { EntityLayout, Layout, OperationLayout } from '../types';

export const FORMAT = 2;
const ABOUT = 'Written by "cdk-openapi-stack layout". Commit it: it keeps spec edits from stranding stored data.';

export function formatLayout({ slots, entities, retired, operations }: Layout): string {
  const members = [
    ...inlineMembers({ about: ABOUT, format: FORMAT, slots, retired: unlessEmpty(retired) }),
    `"entities": ${block('{}', entities.map(formatEntity))}`,
    `"operations": ${block('{}', operations.map(formatOperation))}`,
  ];
  return `${block('{}', members)}\n`;
}

/** By way of another file, so that an interruption cannot leave half of one. */
export function writeLayout(file: string, layout: Layout): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, formatLayout(layout));
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Tells what we wrote from what was edited by hand or merged. It leaves out the name, which users may change. */
export function computeChecksum({ key, indexes }: EntityLayout): string {
  const slots = indexes.toSorted((a, b) => a.slot - b.slot).map(({ slot, fields, sort }) => [slot, fields, sort]);
  return createHash('sha256')
    .update(JSON.stringify([key, slots]))
    .digest('hex')
    .slice(0, 8);
}

function formatEntity(entity: EntityLayout): string {
  const { name, key, version, id, shards, owner, ownerKey, ownerRead, open, unique, migrationDue } = entity;
  const fields = [...(entity.fields ?? [])].sort(([a], [b]) => (a < b ? -1 : 1));
  const relations = entity.relations.map(({ field, target, shows, many, unlinked, indexed, filling }) => ({
    field,
    target,
    shows,
    many,
    unlinked,
    indexed,
    filling,
  }));
  const indexes = entity.indexes.map(({ slot, fields, sort, filling }) => ({ slot, fields, sort, filling }));
  const conversions = entity.conversions.map(({ version, name, fields, filling, retired }) => ({
    version,
    name,
    fields,
    filling,
    retired,
  }));
  const counts = entity.counts.map(({ fields, version, filling }) => ({ fields, version, filling }));
  const dropped = entity.dropped.map(({ path, filling }) => ({ path, filling }));
  const lines = (member: string, values: readonly unknown[]): string =>
    `"${member}": ${block('[]', values.map(inline))}`;

  const members = [
    ...inlineMembers({
      key,
      version,
      id,
      shards,
      owner,
      ownerKey,
      ownerRead,
      ownerByAccount: entity.ownerByAccount,
      account: entity.account,
      neverDeleted: entity.neverDeleted,
      open,
      parents: unlessEmpty(entity.parents),
    }),
    ...inlineMembers({ unique, unclaimed: unlessEmpty(entity.unclaimed), migrationDue }),
    `"fields": ${block('{}', inlineMembers(Object.fromEntries(fields)))}`,
    lines('relations', relations),
    lines('indexes', indexes),
    ...(counts.length > 0 ? [lines('counts', counts)] : []),
    ...(entity.memberships.length > 0
      ? [
          lines(
            'memberships',
            entity.memberships.map(({ name, target }) => ({ name, target })),
          ),
        ]
      : []),
    ...(conversions.length > 0 ? [lines('conversions', conversions)] : []),
    ...(dropped.length > 0 ? [lines('dropped', dropped)] : []),
    `"checksum": "${computeChecksum(entity)}"`,
  ];
  return `${inline(name)}: ${block('{}', members)}`;
}

function formatOperation({ route, action, stated, handler }: OperationLayout): string {
  const parameters = action && Object.keys(action.parameters).length > 0 ? action.parameters : undefined;
  return `${inline(route)}: ${inline({ kind: action?.kind, entity: action?.entity, parameters, stated, handler })}`;
}

function block([open, close]: '{}' | '[]', members: readonly string[]): string {
  if (members.length === 0) return `${open}${close}`;
  return `${open}\n${members.join(',\n').replace(/^/gm, '  ')}\n${close}`;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  // These two end a line for a regular expression, though not for JSON.
  if (typeof value !== 'object' || value === null) return JSON.stringify(value).replace(/[\u2028\u2029]/g, escape);
  const members = inlineMembers(value);
  return members.length === 0 ? '{}' : `{ ${members.join(', ')} }`;
}

function inlineMembers(object: object): string[] {
  const members = Object.entries(object).filter(([, value]) => value !== undefined);
  return members.map(([name, value]) => `${inline(name)}: ${inline(value)}`);
}

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16)}`;
}

function unlessEmpty<T>(values: readonly T[]): readonly T[] | undefined {
  return values.length > 0 ? values : undefined;
}
