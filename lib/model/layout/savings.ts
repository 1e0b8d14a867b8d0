/** @module Guards the edits after which writes stop keeping something up. Only the layout file can remember those. */
import type { Diagnostics } from '../../spec/diagnostics';
import type { EntityLayout, LayoutRequest } from './types';

/** If such code ran while the file still promised all, undoing the edit would trust what items no longer have. */
export function checkRecorded(
  pinned: EntityLayout,
  now: EntityLayout,
  request: LayoutRequest,
  diagnostics: Diagnostics,
): void {
  const losesCount = pinned.counts.some(({ fields, version }) =>
    now.counts.every((count) => count.version !== version || String(count.fields) !== String(fields)),
  );
  const losesLinks = now.relations.some(
    ({ field, unlinked }) => unlinked && pinned.relations.some((one) => one.field === field && !one.unlinked),
  );
  const losesIndex = request.spares && pinned.indexes.some(({ slot }) => now.indexes.every((one) => one.slot !== slot));
  const lost = [losesCount && 'a count', losesLinks && 'links', losesIndex && 'an index'].filter(Boolean);
  if (lost.length === 0) return;
  const message =
    `${now.name} would stop keeping ${lost.join(' and ')} that the layout file says it has. Run "cdk-openapi-stack layout" ` +
    'and commit the file, so that undoing the edit later asks for a migration.';
  diagnostics.error('layoutChanged', message, request.at);
}

export function warnOfUnpinned(requests: readonly LayoutRequest[], diagnostics: Diagnostics): void {
  const named = requests.flatMap(({ name, spares, neverDeleted, counts, relations }) => {
    const unlinked = relations.filter((relation) => relation.unlinked).map(({ field }) => `no links for ${field}`);
    const settings = [
      spares && 'spareIndexes',
      neverDeleted && 'neverDeleted',
      counts.length > 0 && 'counts',
      ...unlinked,
    ];
    return settings.some(Boolean) ? [`${name} (${settings.filter(Boolean).join(', ')})`] : [];
  });
  if (named.length === 0) return;
  const message =
    `Without a layout file, nothing notices when these settings change: ${named.join(', ')}. If items were stored ` +
    'before such a change, counts, lists and delete rules miss them until you run "cdk-openapi-stack migrate".';
  diagnostics.warn('layoutMissing:savings', message);
}
