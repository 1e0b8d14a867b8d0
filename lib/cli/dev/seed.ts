/** @module Fills an empty table from the project's seed script. */
import { existsSync, realpathSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleSeed, exportsSeed } from '../../constructs/seed';
import { deleteItems, isEmpty } from '../../local/seed';
import { shortPath } from '../../spec/diagnostics';
import type { Build } from './build';
import type { DevOptions } from './options';
import type { DevOutput } from './output';
import type { DevState } from './state';

const NAMES = ['seed.ts', 'seed.mts', 'seed.js', 'seed.mjs', 'seed.cjs'];

export interface SeedRunner {
  readonly tableName?: string;
  /** Runs a bundle, whose paths start from `sourceRoot`, and resolves to the reason if it fails. */
  run(folder: string, sourceRoot: string): Promise<string | undefined>;
}

/** Where the script may be. The first that exists counts. */
export function listSeedFiles({ seedFile, home }: DevOptions): string[] {
  return seedFile === undefined ? NAMES.map((name) => join(home, name)) : [seedFile];
}

/** A script that fails is reported and stops nothing: the next save tries it again. */
export async function seedIfEmpty(
  build: Build,
  { tableName, run }: SeedRunner,
  { database, newBuildFolder, options }: DevState,
  output: DevOutput,
): Promise<void> {
  const file = listSeedFiles(options).find(existsSync);
  if (file === undefined || tableName === undefined) return;
  const workDir = realpathSync(newBuildFolder());
  const started = Date.now();
  try {
    if (!(await isEmpty(database, tableName))) return;
    // A script of that name may be meant for something else, and act as soon as it is loaded.
    if (options.seedFile === undefined && !exportsSeed(file, build.bundling)) {
      return output.notices([`${shortPath(file)} does not export "seed", so it is not run.`]);
    }
    const sourceRoot = dirname(realpathSync(build.handlersDir ?? dirname(file)));
    const failure = await run(bundleSeed(file, build, workDir), sourceRoot);
    if (failure === undefined) {
      return output.event('cyan', `Seeded the table in ${Date.now() - started} ms: ${shortPath(file)}`);
    }
    // Others may be writing to an engine that is not ours.
    const isOurs = options.dynamodbEndpoint === undefined;
    if (isOurs) await deleteItems(database, tableName);
    output.event('red', `${shortPath(file)} failed. ${isOurs ? 'The table is empty again.' : 'What it wrote stays.'}`);
  } catch (error) {
    output.event('red', `${shortPath(file)} could not be run.`, (error as Error).message);
  } finally {
    rmSync(workDir, { recursive: true, force: true });
  }
}
