/** @module Bundles a seed script with the store, for a local run. It is never part of a stack. */
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { openStoreSource } from '../codegen/built-in';
import { literal } from '../codegen/literal';
import { ModuleSource } from '../codegen/validators/module-source';
import type { Plan } from '../model/plan';
import { Diagnostics, shortPath } from '../spec/diagnostics';
import { buildFunctions } from './bundle';
import { write } from './bundle/write';
import { inspectModules } from './handlers/inspect';
import type { BundlingSettings } from './settings';

const PROJECT_FILE = 'project.json';

export interface SeedInputs {
  readonly plan: Plan;
  readonly handlersDir?: string;
  readonly bundling?: BundlingSettings;
}

/** Tells without running the file. */
export function exportsSeed(file: string, bundling: BundlingSettings | undefined): boolean {
  const diagnostics = new Diagnostics();
  const facts = inspectModules([file], bundling, diagnostics).get(file);
  diagnostics.finish();
  return facts?.exports.includes('seed') ?? false;
}

/**
 * Returns the folder of a function that runs the script.
 * @param workDir An empty folder, by its real path.
 */
export function bundleSeed(script: string, { plan, handlersDir, bundling }: SeedInputs, workDir: string): string {
  const file = resolve(script);
  if (!existsSync(file)) throw new Error(`There is no seed script ${shortPath(file)}.`);
  if (!exportsSeed(file, bundling)) throw new Error(`${shortPath(file)} must export a function "seed".`);
  if (plan.data.entities.length === 0) throw new Error('The spec has no entities, so there is nothing to seed.');

  const source = new ModuleSource();
  const parts = [source.imports.from(file, 'seed'), openStoreSource(plan, undefined, source)];
  const account = plan.data.entities.find(({ firstUse }) => firstUse)?.firstUse;
  if (account) parts.push(source.call('seed-accounts', 'openAccounts', literal(account)));
  const index = source.finish(`export const handler = ${source.call('seed', 'serveSeed', ...parts)};`);
  const [code] = buildFunctions([{ index }], {
    ...bundling,
    files: bundling?.files?.map((each) => resolve(each)),
    workDir,
    // Paths in stack traces start above this folder, as they do for handlers.
    handlersDir: handlersDir ?? dirname(file),
    cpu: process.arch === 'x64' ? 'x64' : 'arm64',
    projectFile: PROJECT_FILE,
  });
  if (!code) throw new Error(`${shortPath(file)} gave no bundle.`);
  write(join(code.folder, PROJECT_FILE), JSON.stringify({ appDir: code.appDir }));
  return code.folder;
}
