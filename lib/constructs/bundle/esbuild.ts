/** @module Runs esbuild in memory, and reports its errors the way faults in a spec are reported. */
import { resolve } from 'node:path';
import { type BuildFailure, type BuildOptions, type BuildResult, buildSync, type Message } from 'esbuild';
import { type Location, SpecError } from '../../spec/diagnostics';

export type Built = BuildResult<{ write: false; metafile: true }>;

const ADDON_REMEDY = 'A native addon cannot be bundled. Put it in a package, and list that in bundling.nodeModules.';

type Options = BuildOptions & { readonly absWorkingDir: string };

export function runEsbuild(options: Options): Built {
  return runBuild({ ...options, metafile: true }) as Built;
}

/** Without a metafile unless it is asked for. With the SDK in a build, that is a fifth of the work. */
export function runBuild(options: Options): Pick<Built, 'outputFiles'> {
  try {
    return buildSync({
      bundle: true,
      platform: 'node',
      // Lambda is newer, but local runs use the same bundle on the oldest Node.js that we support.
      target: 'node20',
      logLevel: 'silent',
      ...options,
      write: false,
    });
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (errors === undefined) throw error;
    throw new SpecError(
      errors.map((found) => ({
        severity: 'error',
        code: 'bundle',
        message: found.text.includes('".node" files') ? ADDON_REMEDY : found.text,
        at: locateMessage(found, options.absWorkingDir),
      })),
    );
  }
}

export function locateMessage({ location }: Message, workingDir: string): (Location & { file: string }) | undefined {
  if (location === null) return undefined;
  return { file: resolve(workingDir, location.file), line: location.line, column: location.column + 1, pointer: '' };
}
