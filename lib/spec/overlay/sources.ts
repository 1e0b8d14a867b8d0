/** @module Which overlays apply to a spec, and in what order. */
import { lstatSync } from 'node:fs';
import { basename, join, parse, resolve } from 'node:path';
import { fail } from '../diagnostics';
import type { Files } from '../source/files';
import type { Node } from '../source/node';

export interface OverlayOptions {
  /** Paths or parsed documents. They apply in order, after the overlay beside the spec unless that is among them. */
  readonly overlays?: readonly (string | object)[];
  /** Text that is read in place of the overlay beside the spec, whether or not that file exists. */
  readonly draftOverlay?: string;
}

/** The overlay that applies to a spec whenever it exists: `openapi.stack.yaml` for `openapi.json`. */
export function locateOverlay(specFile: string): string {
  const { dir, name } = parse(resolve(specFile));
  return join(dir, `${name}.stack.yaml`);
}

export function loadOverlays(spec: string | object, options: OverlayOptions, files: Files): Node[] {
  const { overlays = [], draftOverlay } = options;
  const listed = overlays.map((overlay) => (typeof overlay === 'string' ? resolve(overlay) : overlay));
  const beside = locateOverlay(typeof spec === 'string' ? spec : 'openapi');
  if (typeof spec === 'string') refuseNearNames(beside, listed);
  const hasOwn = draftOverlay !== undefined || (typeof spec === 'string' && exists(beside));
  const all = hasOwn && !listed.includes(beside) ? [beside, ...listed] : listed;

  return [...new Set(all)].map((overlay) => {
    if (typeof overlay !== 'string') return files.adopt(overlay);
    return overlay === beside && draftOverlay !== undefined
      ? files.loadText(beside, draftOverlay)
      : files.load(overlay);
  });
}

/** Passing over such a file in silence could leave private rows open. */
function refuseNearNames(beside: string, listed: readonly unknown[]): void {
  for (const extension of ['yml', 'json']) {
    const file = beside.replace(/yaml$/, extension);
    if (listed.includes(file) || !exists(file)) continue;
    const remedy = `Rename it to ${basename(beside)}, or list it in "overlays".`;
    fail('mistypedOverlay', `This overlay would not be applied. ${remedy}`, { file, pointer: '' });
  }
}

/** A broken link counts, so that reading it fails. */
function exists(file: string): boolean {
  return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}
