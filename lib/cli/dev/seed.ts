/** @module Fills an empty table from the project's seed script. */
import { existsSync, realpathSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleSeed, exportsSeed } from '../../constructs/seed';
import { deleteItems, isEmpty } from '../../local/seed';
import { shortPath } from '../../spec/diagnostics';
import type { Build } from './build';
import { listImports } from './imports';
import type { DevOptions } from './options';
import type { DevOutput } from './output';
import type { DevState } from './state';

const NAMES = ['seed.ts', 'seed.mts', 'seed.js', 'seed.mjs', 'seed.cjs'];
/** An `onChange` may answer a delete with a write. */
const CLEARING_ROUNDS = 3;

export interface SeedRunner {
  readonly tableName?: string;
  /** Runs a bundle, whose paths start from `sourceRoot`, and resolves to the reason if it fails. */
  run(folder: string, sourceRoot: string): Promise<string | undefined>;
  settled(): Promise<void>;
}

/** Where the script may be. The first that exists counts. */
export function listSeedCandidates({ seedFile, home }: DevOptions): string[] {
  return seedFile === undefined ? NAMES.map((name) => join(home, name)) : [seedFile];
}

/** The files that are, or may become, the script, and those that it imports. */
export function listSeedSources(options: DevOptions, { bundling }: Build): string[] {
  const candidates = listSeedCandidates(options);
  try {
    return [...candidates, ...[...listImports(candidates.filter(existsSync), bundling?.loader).values()].flat()];
  } catch {
    // Reported when the script is to run.
    return candidates;
  }
}

/** A script that fails is reported and stops nothing: the next save tries it again. */
export async function seedIfEmpty(
  build: Build,
  { tableName, run, settled }: SeedRunner,
  { database, newBuildFolder, options, signal }: DevState,
  output: DevOutput,
): Promise<'has items' | void> {
  const file = listSeedCandidates(options).find(existsSync);
  if (file === undefined || tableName === undefined) return;
  const workDir = realpathSync(newBuildFolder());
  const started = Date.now();
  try {
    if (!(await isEmpty(database, tableName))) return 'has items';
    // A script of that name may be meant for something else, and act as soon as it is loaded.
    if (options.seedFile === undefined && !exportsSeed(file, build.bundling)) {
      return output.notices([`${shortPath(file)} does not export "seed", so it is not run.`]);
    }
    const sourceRoot = dirname(realpathSync(build.handlersDir ?? dirname(file)));
    if ((await run(bundleSeed(file, build, workDir), sourceRoot)) === undefined) {
      return output.event('cyan', `Seeded the table in ${Date.now() - started} ms: ${shortPath(file)}`);
    }
    // Others may be writing to an engine that is not ours.
    for (let round = 0; options.dynamodbEndpoint === undefined && round < CLEARING_ROUNDS; round++) {
      await deleteItems(database, tableName);
      if (!signal.aborted) await settled();
    }
    const state = (await isEmpty(database, tableName)) ? 'The table is empty again.' : 'The table is left with items.';
    output.event('red', `${shortPath(file)} ${signal.aborted ? 'was stopped' : 'failed'}. ${state}`);
  } catch (error) {
    output.event('red', `${shortPath(file)} could not be run.`, (error as Error).message);
  } finally {
    rmSync(workDir, { recursive: true, force: true });
  }
}
