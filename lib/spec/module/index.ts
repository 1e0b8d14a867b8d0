/** @module A spec that is a TypeScript or JavaScript module whose default export is the document. */
import { statSync } from 'node:fs';
import { SpecError } from '../diagnostics';
import { listImports, type Imports } from './imports';
import { runModule } from './run';

export interface SpecModule extends Omit<Imports, 'faults'> {
  readonly document: object;
}

/** A command may read one spec many times in a row. Nothing here outlasts that, since a module can read anything. */
const recent = new Map<string, { readonly stamp: string; readonly loaded: SpecModule }>();

export function isModule(file: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(file);
}

export function loadModule(file: string): SpecModule {
  const known = recent.get(file);
  if (known !== undefined && known.stamp === takeStamp(known.loaded.files)) return known.loaded;

  const { faults, ...imports } = listImports(file);
  const stamp = takeStamp(imports.files);
  try {
    const loaded = { ...imports, document: runModule(file, imports.files) };
    recent.set(file, { stamp, loaded });
    queueMicrotask(() => recent.delete(file));
    return loaded;
  } catch (error) {
    throw error instanceof SpecError && faults.length > 0 ? new SpecError(faults) : error;
  }
}

function takeStamp(files: readonly string[]): string {
  const times = files.map((file) => statSync(file, { throwIfNoEntry: false })?.ctimeMs);
  return JSON.stringify([times, process.cwd(), process.env]);
}
