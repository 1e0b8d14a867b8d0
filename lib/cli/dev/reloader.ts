/** @module Serves the project, and builds it again whenever it changes. A version that fails to build replaces nothing. */
import { rmSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { Plan } from '../../model/plan';
import { shortPath, SpecError } from '../../spec/diagnostics';
import { CommandError, type Invocation } from '../command';
import { writeGenerated } from '../generated-files';
import { loadInputs, toProjectForTypes } from '../project';
import { rebundle, synthesize, type Build } from './build';
import { generatedFolders } from './generated';
import type { DevOutput } from './output';
import { listSeedCandidates, listSeedSources } from './seed';
import { serveBuild, type ServedBuild } from './served-build';
import type { DevState } from './state';
import { watchSources, type WatchList } from './watcher';

export interface Reloader {
  /** The last good version. A reload that is under way is waited for, so that an answer never predates a save. */
  latest(): Promise<ServedBuild>;
  stop(): Promise<void>;
}

export interface FirstBuild {
  readonly build: Build;
  /** A file that was saved after this may be missing from it. */
  readonly started: number;
}

/** Rejects if the first build cannot be served. */
export async function startReloader(
  invocation: Invocation,
  first: FirstBuild,
  state: DevState,
  output: DevOutput,
): Promise<Reloader> {
  const [spec] = invocation.positionals;
  const retiring = new Set<ServedBuild>();
  /** Since the last good build. */
  const changed = new Set<string>();
  let generated: readonly string[] = [];
  let reloads = Promise.resolve();
  let queued = false;
  let stopped = false;

  async function launch(make: (outdir: string) => Promise<Build>): Promise<ServedBuild> {
    const outdir = state.newBuildFolder();
    try {
      return await serveBuild(await make(outdir), state, output);
    } catch (error) {
      rmSync(outdir, { recursive: true, force: true });
      throw error;
    }
  }

  function regenerate(plan: Plan): void {
    for (const folder of generated) {
      try {
        const { written, removed } = writeGenerated(plan, folder);
        if (written.size + removed.length > 0) output.event('cyan', `Updated ${shortPath(folder)}`);
      } catch (error) {
        output.event('yellow', `Could not update ${shortPath(folder)}`, describeError(error));
      }
    }
  }

  /** Prints a good build's warnings, regenerates its types and watches its sources. */
  function adopt(build: Build, previous: Build | undefined, started: number): void {
    if (build.plan !== previous?.plan) {
      output.warnings(build.plan.warnings);
      // Types that rest on suggestions would not fit the project without them.
      if (build.notice !== undefined) output.notices([build.notice]);
      else generated = [...new Set([...generated, ...generatedFolders(previous ?? build, spec === undefined)])];
      regenerate(build.plan);
    }
    watcher.cover(listWatched(build, spec, state), started);
  }

  async function reload(): Promise<void> {
    queued = false;
    if (stopped) return;
    const started = Date.now();
    const files = [...changed];
    const previous = current;
    changed.clear();
    // The files of a failed build are still among these, so any edit that may fix it leads to a build.
    const watched = listWatched(previous.build, spec, state);
    if (!files.some((file) => affectsBuild(watched, file))) return;
    // These are read each time that a build is served.
    const readLater = [...state.options.envFiles, ...listSeedCandidates(state.options)];
    const sources = files.filter((file) => !readLater.includes(file));
    try {
      current = await launch(
        async (outdir) => rebundle(previous.build, sources, outdir) ?? synthesize(invocation, outdir),
      );
      retiring.add(previous);
      void previous.retire().finally(() => retiring.delete(previous));
      output.event('cyan', `Reloaded in ${Date.now() - started} ms: ${summarize(files)}`);
      const { docsPath, homePath } = current.pages;
      if (docsPath !== previous.pages.docsPath) output.event('cyan', `The docs are now at ${docsPath}`);
      if (homePath !== previous.pages.homePath) output.event('cyan', `The home page is now at ${homePath}`);
      if (current.hadItems && listSeedSources(state.options, current.build).some((file) => files.includes(file))) {
        output.notices(['The seed script runs only on an empty table. To run it again, start dev with --reset.']);
      }
      adopt(current.build, previous.build, started);
    } catch (error) {
      for (const file of files) changed.add(file);
      if (stopped) return;
      output.event('red', 'Reload failed. The last good version is still being served.', describeError(error));
      const specFiles = [...previous.build.plan.api.files, previous.build.overlayFile];
      if (generated.length === 0 || !files.some((file) => specFiles.includes(file))) return;
      const inputs = loadInputs(invocation);
      await inputs.then((each) => regenerate(toProjectForTypes(each).plan)).catch(() => undefined);
    }
  }

  const watcher = watchSources((files) => {
    const isInput = (file: string): boolean =>
      !generated.some((folder) => file.startsWith(folder + sep)) ||
      current.build.bundles.some(({ sources }) => sources.includes(file));
    for (const file of files.filter(isInput)) changed.add(file);
    if (queued || !files.some(isInput)) return;
    queued = true;
    // Even reporting a failure can fail, once the project's folder is gone. Requests and `stop` wait for this.
    reloads = reloads.then(reload).catch((error) => output.event('red', 'Reload failed.', describeError(error)));
  });

  let current = await serveBuild(first.build, state, output);
  const stop = async (): Promise<void> => {
    stopped = true;
    await reloads;
    watcher.close();
    await Promise.all([current, ...retiring].map((each) => each.stop()));
  };
  try {
    adopt(current.build, undefined, first.started);
  } catch (error) {
    await stop();
    throw error;
  }
  return { latest: () => reloads.then(() => current), stop };
}

function listWatched(build: Build, spec: string | undefined, { options }: DevState): WatchList {
  const { plan, bundles, shippedFiles, entitySources, layoutFile, handlersDir, entitiesDir, root } = build;
  const sources = [...bundles.flatMap((bundle) => bundle.sources), ...entitySources];
  const files = [...plan.api.files, ...plan.data.migrations.values(), ...sources, ...shippedFiles, layoutFile];
  files.push(build.overlayFile, ...options.envFiles, ...listSeedSources(options, build));
  // A spec's working directory can be anything, a home folder too. The folders beside it may be yet to come.
  const beside = (name: string) => (spec === undefined ? root : join(dirname(resolve(spec)), name));
  const trees = [
    handlersDir ?? beside('handlers'),
    entitiesDir ?? beside('entities'),
    spec === undefined ? root : undefined,
  ];
  return { files: files.filter((file) => file !== undefined), trees: trees.filter((tree) => tree !== undefined) };
}

/** A file that merely lies beside a source, such as a saved response, does not. */
function affectsBuild({ files, trees }: WatchList, file: string): boolean {
  const setsUpBundling = /^(package|[jt]sconfig.*)\.json$/.test(basename(file));
  return setsUpBundling || files.includes(file) || trees.some((tree) => file.startsWith(tree + sep));
}

function summarize([first = '', ...others]: readonly string[]): string {
  return shortPath(first) + (others.length > 0 ? ` and ${others.length} more` : '');
}

function describeError(error: unknown): string {
  if (error instanceof CommandError || error instanceof SpecError) return error.message;
  return (error instanceof Error && error.stack) || String(error);
}
