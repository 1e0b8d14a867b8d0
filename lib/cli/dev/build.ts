/** @module Makes a cloud assembly for `dev`: by a synth, or by bundling again where only handlers' code has changed. */
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  bundleFunctions,
  KEEP_RECIPES,
  readSources,
  RECIPE_FILE,
  type BundleOptions,
  type Entries,
} from '../../constructs/bundle';
import { listFiles } from '../../constructs/bundle/package-tree';
import { ancestors } from '../../constructs/bundle/packages';
import { findHandlers, type FoundHandlers } from '../../constructs/handlers';
import { readJson } from '../../local/template/assembly';
import { Diagnostics } from '../../spec/diagnostics';
import type { Invocation } from '../command';
import { synthProject, type SynthesizedProject } from '../project';
import { listImports } from './imports';
import { synthSuggested } from './suggestions';

export interface Build extends SynthesizedProject {
  /** With `--suggest`: what was decided. */
  readonly notice?: string;
  /** The service's functions, if it has handlers. */
  readonly bundles: readonly Bundle[];
  /** The user's files that lie beside a bundle, such as templates. */
  readonly shippedFiles: readonly string[];
  /** The entity modules, and the user's files that they import, by their real paths. */
  readonly entitySources: readonly string[];
}

interface Recipe {
  /** The name of its folder in the assembly. */
  readonly asset: string;
  readonly entries: Entries;
  readonly options: Omit<BundleOptions, 'workDir'>;
}

interface Bundle extends Recipe {
  /** The user's files that went into it, by their real paths. */
  readonly sources: readonly string[];
}

export async function synthesize(invocation: Invocation, outdir: string): Promise<Build> {
  process.env[KEEP_RECIPES] = 'true';
  const project = await (invocation.has('suggest') ? synthSuggested : synthProject)(invocation, outdir);
  return describeBuild(project, readRecipes(project));
}

/** Gives nothing if the change may bear on more than the bundles, and so needs a synth. */
export function rebundle(last: Build, changed: readonly string[], outdir: string): Build | undefined {
  if (changed.length === 0) {
    cpSync(last.assemblyDir, outdir, { recursive: true });
    return { ...last, assemblyDir: outdir };
  }
  // The app may import what lies outside the handlers folder too.
  if (!changed.every((file) => file.startsWith(last.handlersDir + sep) && existsSync(file))) return undefined;
  // The plan depends on what entity modules export and mention, and on what a spec in code imports.
  const planned = [...last.entitySources, ...last.plan.api.files];
  if (changed.some((file) => planned.includes(file) || planned.includes(realpathSync(file)))) return undefined;
  if (!isDeepStrictEqual(inspect(last, last.bundles), last.handlers)) return undefined;
  const holders = changed.map((file) => last.bundles.filter(({ sources }) => sources.includes(realpathSync(file))));
  if (holders.some((each) => each.length === 0)) return undefined;

  const bundles = [...new Set(holders.flat())];
  const workDir = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-')));
  try {
    const folders = bundleFunctions(
      bundles.map(({ entries }) => entries),
      { ...bundles[0]?.options, workDir },
    );
    cpSync(last.assemblyDir, outdir, { recursive: true });
    bundles.forEach(({ asset }, index) => {
      // The new bundle may have other files than the old one.
      rmSync(join(outdir, asset), { recursive: true });
      cpSync(folders[index]!, join(outdir, asset), { recursive: true });
    });
  } finally {
    rmSync(workDir, { recursive: true, force: true });
  }
  return describeBuild({ ...last, assemblyDir: outdir }, last.bundles);
}

function describeBuild(project: SynthesizedProject, recipes: readonly Recipe[]): Build {
  const shipped = recipes.flatMap((recipe) => findShippedFiles(recipe, project));
  const modules = Array.from(project.entityModules?.values() ?? [], ({ file }) => file);
  return {
    ...project,
    bundles: addSources(recipes, project),
    shippedFiles: [...new Set(shipped)],
    entitySources: [...listImports(modules, project.bundling?.loader).values()].flat(),
  };
}

/** A function's `app` folder holds copies from the handlers folder, or from the nearest one above it that has them all. */
function findShippedFiles({ asset }: Recipe, { assemblyDir, handlersDir }: SynthesizedProject): string[] {
  const copy = join(assemblyDir, asset, 'app');
  if (handlersDir === undefined || !existsSync(copy)) return [];
  const files = listFiles(copy);
  const hasAll = (folder: string): boolean => files.every((file) => existsSync(join(folder, file)));
  const original = ancestors(realpathSync(handlersDir)).find(hasAll);
  return original === undefined ? [] : files.map((file) => join(original, file));
}

function inspect({ plan, handlersDir }: SynthesizedProject, recipes: readonly Recipe[]): FoundHandlers | undefined {
  if (handlersDir === undefined) return undefined;
  const diagnostics = new Diagnostics();
  const found = findHandlers(handlersDir, plan.api, recipes[0]?.options, diagnostics);
  diagnostics.finish();
  return found;
}

function readRecipes({ assemblyDir, handlersDir }: SynthesizedProject): Recipe[] {
  return readdirSync(assemblyDir)
    .filter((asset) => existsSync(join(assemblyDir, asset, RECIPE_FILE)))
    .map((asset) => ({ ...readJson<Omit<Recipe, 'asset'>>(join(assemblyDir, asset, RECIPE_FILE)), asset }))
    .filter(({ options }) => options.handlersDir !== undefined && resolve(options.handlersDir) === handlersDir);
}

/** A source map leaves out JSON and inlined constants. Imports leave out packages that are linked from a workspace. */
function addSources(recipes: readonly Recipe[], { assemblyDir, handlersDir, handlers }: SynthesizedProject): Bundle[] {
  if (handlersDir === undefined) return [];
  const modules = [...new Set(handlers?.modules.values()), ...(handlers?.middleware ? [handlers.middleware.file] : [])];
  const imports = [...listImports(modules, recipes[0]?.options.loader)];
  return recipes.map((recipe) => {
    const mapped = readSources(join(assemblyDir, recipe.asset))
      .filter((source) => !/^(node_modules|cdk-openapi-stack)\//.test(source))
      .map((source) => resolve(dirname(realpathSync(handlersDir)), source));
    const imported = imports.flatMap(([module, files]) =>
      recipe.entries.index?.includes(JSON.stringify(module)) ? files : [],
    );
    return { ...recipe, sources: [...new Set([...mapped, ...imported])] };
  });
}
