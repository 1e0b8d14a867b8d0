/** @module Whether the layout file is up to date, and what it says before and after a migration. */
import { formatLayout } from './file/write';
import type { EntityLayout, Layout } from './types';

/** A file is not behind for being in format 1, nor for a handler that it does not know of yet. */
export function isBehind(pinned: Layout, layout: Layout): boolean {
  const handled = new Set(pinned.operations.filter(({ handler }) => handler).map(({ route }) => route));
  const toText = ({ slots, retired, entities, operations }: Layout): string =>
    formatLayout({
      format: 2,
      slots,
      retired,
      entities: entities.map(pinned.format === 1 ? toFormat1 : (one) => one).sort((a, b) => (a.name < b.name ? -1 : 1)),
      operations: (pinned.format === 1 ? [] : operations)
        .map((one) => ({ ...one, handler: handled.has(one.route) ? one.handler : undefined }))
        .filter(({ action, handler }) => action ?? handler)
        .sort((a, b) => (a.route < b.route ? -1 : 1)),
    });
  return toText(pinned) !== toText(layout);
}

function toFormat1(entity: EntityLayout): EntityLayout {
  const objects = new Map(entity.objects.map((name) => [name, {}]));
  return { ...entity, fields: objects, parents: [], open: undefined, unclaimed: [] };
}

/** The release that wrote format 1 keyed UUIDs and date-times as they were sent, so those keys are due to be rewritten. */
export function upgradeFromFormat1(layout: Layout): Layout {
  const entities = layout.entities.map((entity) => {
    const keyed = [...entity.unique, ...entity.indexes.flatMap(({ fields, sort }) => [...fields, sort ?? ''])];
    const isDue = keyed.map((name) => entity.fields?.get(name)).some((field) => field?.compare && !field.stamp);
    return isDue ? { ...entity, migrationDue: true } : entity;
  });
  return { ...layout, entities };
}

export function clearFilling(layout: Layout): Layout {
  const clear = <T>(things: readonly T[]): T[] => things.map((thing) => ({ ...thing, filling: undefined }));
  const settled = { formerNames: undefined, formerValues: undefined, filling: undefined };
  const entities = layout.entities.map((entity): EntityLayout => ({
    ...entity,
    fields: new Map([...(entity.fields ?? [])].map(([name, field]) => [name, { ...field, ...settled }])),
    relations: clear(entity.relations),
    indexes: clear(entity.indexes),
    counts: clear(entity.counts),
    conversions: clear(entity.conversions),
    dropped: clear(entity.dropped),
    unclaimed: [],
    migrationDue: undefined,
  }));
  return { ...layout, entities };
}
