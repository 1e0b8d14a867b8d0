/** @module Lays entities out in the table, in agreement with the layout file if there is one. */
import { basename } from 'node:path';
import type { Diagnostics } from '../../spec/diagnostics';
import { START_AFRESH } from './decisions';
import { layOutNew, layOutPinned } from './entity';
import { LayoutFault } from './file/expect';
import { readLayout } from './file/read';
import { formatLayout, writeLayout } from './file/write';
import { MAX_SLOTS, MIN_SLOTS } from './indexes';
import { layOutOperations, type OperationRequest } from './operations';
import type { Pins } from './pins';
import { checkRecorded, warnOfUnpinned } from './savings';
import { clearFilling, isBehind } from './status';
import type { Layout, LayoutDecisions, LayoutRequest } from './types';

export interface LayoutOptions {
  /** Where the layout file is, or would be. Nothing is written there. */
  readonly layoutFile?: string;
  readonly layoutDecisions?: LayoutDecisions;
}

export function loadLayout(
  { layoutFile: file, layoutDecisions }: LayoutOptions,
  diagnostics: Diagnostics,
): Layout | undefined {
  try {
    return file === undefined || layoutDecisions?.reset ? undefined : readLayout(file);
  } catch (error) {
    if (!(error instanceof LayoutFault)) throw error;
    diagnostics.error('layoutDamaged', error.message, { file, pointer: '' });
    return undefined;
  }
}

export function layOut(
  requests: readonly LayoutRequest[],
  operations: readonly OperationRequest[],
  pins: Pins,
  options: LayoutOptions,
  diagnostics: Diagnostics,
): Layout {
  const { layoutFile: file, layoutDecisions: decisions = {} } = options;
  const pinned = pins.layout;
  const keys = assignKeys(requests, pins);
  const context = { keys, tableSlots: pinned?.slots, decisions, diagnostics };
  const entities = requests.map((request) => {
    const old = pins.findEntity(request.name);
    const entity = old ? layOutPinned(request, old, context) : layOutNew(request, context);
    if (old && !options.layoutDecisions) checkRecorded(old, entity, request, diagnostics);
    if (entity.indexes.some(({ slot }) => slot > MAX_SLOTS)) {
      const message = `${request.name} needs more indexes than the ${MAX_SLOTS} that a table can have. Remove some from x-entity.indexes.`;
      diagnostics.error('tooManyIndexes', message, request.at);
    }
    return entity;
  });
  const usedSlots = entities.flatMap(({ indexes }) => indexes.map(({ slot }) => slot));
  const layout: Layout = {
    format: 2,
    slots: usedSlots.reduce((most, slot) => Math.max(most, slot), pinned?.slots ?? MIN_SLOTS),
    entities,
    retired: listRetired(pins, keys, operations, decisions),
    operations: layOutOperations(operations, pins, keys, decisions, diagnostics),
  };
  if (file !== undefined && pinned) checkTable(file, pinned, layout, diagnostics);
  if (file !== undefined) warnOfNextSteps(basename(file), pinned, layout, diagnostics);
  if (file !== undefined && !pinned) warnOfUnpinned(requests, diagnostics);
  return layout;
}

/** A new entity's key is its name, unless items may be stored under that. */
function assignKeys(requests: readonly LayoutRequest[], pins: Pins): Map<string, string> {
  const { entities = [], retired = [] } = pins.layout ?? {};
  const taken = new Set([...entities.map(({ key }) => key), ...retired]);
  const keys = new Map<string, string>();
  for (const { name } of requests) {
    const pinned = pins.findEntity(name)?.key;
    let key = pinned ?? name;
    for (let count = 2; pinned === undefined && taken.has(key); count++) key = `${name}${count}`;
    keys.set(name, key);
    taken.add(key);
  }
  return keys;
}

/** An accepted name that is neither of an entity nor of an operation is the key of items that `migrate` came across. */
function listRetired(
  pins: Pins,
  keys: ReadonlyMap<string, string>,
  operations: readonly OperationRequest[],
  { accept = [] }: LayoutDecisions,
): string[] {
  const inUse = new Set([...keys].flat().concat(operations.map(({ operation }) => operation.name)));
  const gone = accept.filter((name) => !name.includes('.') && !inUse.has(name));
  return [
    ...new Set([...(pins.layout?.retired ?? []), ...gone.map((name) => pins.findEntity(name)?.key ?? name)]),
  ].sort();
}

function checkTable(file: string, pinned: Layout, layout: Layout, diagnostics: Diagnostics): void {
  const names = ({ entities }: Layout): string[] => entities.map(({ name }) => name);
  const added = names(layout).filter((name) => !names(pinned).includes(name));
  for (const { name, key } of pinned.entities) {
    if (names(layout).includes(name) || layout.retired.includes(key)) continue;
    const successor = added.length > 0 ? ` to ${added.slice(0, 5).join(' or ')}` : '';
    const message =
      `${name} is no longer an entity, so its stored items would be out of reach. If it was renamed${successor}, ` +
      `rename the entry "${name}" in ${basename(file)} and leave its "key" as it is. If its schema is still there, ` +
      `give that x-entity: true. To give the items up, run "cdk-openapi-stack layout --accept ${name}". ${START_AFRESH}`;
    diagnostics.error('layoutChanged', message, { file, pointer: `/entities/${name}` });
  }

  const growing = layout.entities.filter(({ indexes }) => indexes.some(({ slot }) => slot > pinned.slots + 1));
  if (growing.length === 0) return;
  const message =
    `The new indexes of ${growing.map(({ name }) => name).join(', ')} would take the table from ${pinned.slots} to ` +
    `${layout.slots} global indexes, and CloudFormation adds only one per deploy. Add one index or filter at a time, ` +
    'running "cdk-openapi-stack layout" and deploying after each. If it is one edit, set it aside and make room first: ' +
    `run "cdk-openapi-stack layout --grow" and deploy, until the table has ${layout.slots - 1}. If no table exists yet, ` +
    'run layout with --reset.';
  diagnostics.error('layoutChanged', message, { file, pointer: '/slots' });
}

function warnOfNextSteps(fileName: string, pinned: Layout | undefined, layout: Layout, diagnostics: Diagnostics): void {
  if (!pinned && layout.entities.length > 0) {
    const message =
      `There is no ${fileName}, so nothing keeps a spec edit from stranding stored data. ` +
      'Run "cdk-openapi-stack layout" before the first deploy, and commit the file.';
    diagnostics.warn('layoutMissing', message);
  }
  if (pinned && isBehind(pinned, layout)) {
    const message = `${fileName} is behind the spec. Run "cdk-openapi-stack layout" before you deploy, and commit the file.`;
    diagnostics.warn('layoutStale', message);
  }
  const due = layout.entities.filter(({ migrationDue }) => migrationDue).map(({ name }) => name);
  if (due.length > 0) {
    const message = `Stored items of ${due.join(', ')} lag behind the spec. After you deploy, run "cdk-openapi-stack migrate --table <name>".`;
    diagnostics.warn('migrationDue', message);
  }
}

/** The text of the layout file for a plan's data. */
export function layoutText({ layout }: { readonly layout: Layout }): string {
  return formatLayout(layout);
}

/** Writes the layout file as it stands once every stored item has been migrated. */
export function markFilled(file: string, { layout }: { readonly layout: Layout }): void {
  writeLayout(file, clearFilling(layout));
}
