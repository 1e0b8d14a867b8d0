/** @module Makes a cloud assembly for `dev`: by a synth, or by bundling again where only handlers' code has changed. */
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { bundleFunctions, KEEP_RECIPES, RECIPE_FILE, type BundleOptions, type Entries } from '../../constructs/bundle';
import { findHandlers, type FoundHandlers } from '../../constructs/handlers';
import { readJson } from '../../local/template/assembly';
import { Diagnostics } from '../../spec/diagnostics';
import type { Invocation } from '../command';
import { synthProject, type SynthesizedProject } from '../project';

export interface Build extends SynthesizedProject {
  /** The functions that hold handlers. */
  readonly bundles: readonly Bundle[];
  /** What the template and the entry points assume about the handlers. */
  readonly handlers?: FoundHandlers;
}

interface Bundle {
  /** The name of its folder in the assembly. */
  readonly asset: string;
  readonly entries: Entries;
  readonly options: Omit<BundleOptions, 'workDir'>;
  /** The user's files that went into it. */
  readonly sources: readonly string[];
}

export async function synthesize(invocation: Invocation, outdir: string): Promise<Build> {
  process.env[KEEP_RECIPES] = 'true';
  const project = await synthProject(invocation, outdir);
  const bundles = bundlesOf(project);
  return { ...project, bundles, handlers: inspect({ ...project, bundles }) };
}

/** Gives nothing if the change may bear on more than the bundles, and so needs a synth. */
export function rebundle(last: Build, changed: readonly string[], outdir: string): Build | undefined {
  const { bundles, handlersDir } = last;
  // The app may import what lies outside the handlers folder too.
  const isHandlerCode = (file: string): boolean =>
    file.startsWith(handlersDir + sep) && bundles.some(({ sources }) => sources.includes(file));
  if (!changed.every(isHandlerCode) || !isDeepStrictEqual(inspect(last), last.handlers)) return undefined;

  const workDir = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-')));
  try {
    const folders = bundleFunctions(
      bundles.map(({ entries }) => entries),
      { ...bundles[0]!.options, workDir },
    );
    cpSync(last.assemblyDir, outdir, { recursive: true });
    bundles.forEach(({ asset }, index) => cpSync(folders[index]!, join(outdir, asset), { recursive: true }));
  } finally {
    rmSync(workDir, { recursive: true, force: true });
  }
  const project = { ...last, assemblyDir: outdir };
  return { ...project, bundles: bundlesOf(project) };
}

function inspect({ plan, handlersDir, bundles }: Build): FoundHandlers | undefined {
  if (handlersDir === undefined) return undefined;
  const diagnostics = new Diagnostics();
  const found = findHandlers(handlersDir, plan.api, bundles[0]?.options, diagnostics);
  diagnostics.finish();
  return found;
}

function bundlesOf({ assemblyDir, handlersDir }: SynthesizedProject): Bundle[] {
  if (handlersDir === undefined) return [];
  return readdirSync(assemblyDir)
    .filter((asset) => existsSync(join(assemblyDir, asset, RECIPE_FILE)))
    .map((asset) => {
      const { sources } = readJson<{ sources: string[] }>(join(assemblyDir, asset, 'index.js.map'));
      const own = sources.filter((source) => !/^(node_modules|cdk-openapi-stack)\//.test(source));
      return {
        ...readJson<Pick<Bundle, 'entries' | 'options'>>(join(assemblyDir, asset, RECIPE_FILE)),
        asset,
        sources: own.map((source) => resolve(dirname(handlersDir), source)),
      };
    })
    .filter(({ options, sources }) => resolve(options.handlersDir ?? '') === handlersDir && sources.length > 0);
}
