/** @module Makes a cloud assembly for `dev`: by a synth, or by bundling again where only handlers' code has changed. */
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { bundleFunctions, KEEP_RECIPES, RECIPE_FILE, type BundleOptions, type Entries } from '../../constructs/bundle';
import { findHandlers, type FoundHandlers } from '../../constructs/handlers';
import { inspectModules } from '../../constructs/handlers/inspect';
import { readJson } from '../../local/template/assembly';
import { Diagnostics } from '../../spec/diagnostics';
import type { Invocation } from '../command';
import { synthProject, type SynthesizedProject } from '../project';

export interface Build extends SynthesizedProject {
  /** The service's functions, if it has handlers. */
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
  // The app may import what lies outside the handlers folder too.
  if (!changed.every((file) => file.startsWith(last.handlersDir + sep) && existsSync(file))) return undefined;
  if (!isDeepStrictEqual(inspect(last), last.handlers)) return undefined;
  const holders = bundlesHolding(changed, last);
  if (holders.some((each) => each.length === 0)) return undefined;

  const bundles = [...new Set(holders.flat())];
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

/** For each file, the bundles with a handler module that is that file or imports it. */
function bundlesHolding(files: readonly string[], { bundles, handlers }: Build): Bundle[][] {
  const modules = [...new Set(handlers?.modules.values())];
  const facts = inspectModules([...new Set([...modules, ...files])], bundles[0]?.options, new Diagnostics());
  return files.map((file) => {
    const users = modules.filter((module) => module === file || facts.get(module)?.reaches.includes(file));
    return bundles.filter(({ entries }) => users.some((module) => entries.index?.includes(JSON.stringify(module))));
  });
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
        sources: own.map((source) => resolve(dirname(realpathSync(handlersDir)), source)),
      };
    })
    .filter(({ options }) => options.handlersDir !== undefined && resolve(options.handlersDir) === handlersDir);
}
