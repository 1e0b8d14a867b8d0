/** @module Makes the code of all of a service's functions, in one run of esbuild. */
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { LIBRARY } from '../../codegen/imports';
import type { BundlingSettings } from '../settings';
import { type Built, runEsbuild } from './esbuild';
import { SDK_ALIASES, SDK_EXTERNALS, sharesSdk } from './sdk';

/** Bundles are made from our TypeScript, which ships beside `dist`: it shakes better, and traces point into it. */
export const SOURCE = resolve(__dirname, '../../../lib');

/** Set by `dev`: each function's folder then gets a `RECIPE_FILE`, from which it can be bundled again without the app. */
export const KEEP_RECIPES = 'CDK_OPENAPI_STACK_KEEP_RECIPES';
export const RECIPE_FILE = 'recipe.json';

/** The source of each module of one function, by its name in the asset: `index` at least. */
export type Entries = Readonly<Record<string, string>>;

export interface BundleOptions extends BundlingSettings {
  /** An empty folder, by its real path. */
  readonly workDir: string;
  readonly handlersDir?: string;
}

/** Returns a folder for each function. Its contents do not depend on where the project or `workDir` is. */
export function bundleFunctions(functions: readonly Entries[], options: BundleOptions): string[] {
  const { workDir } = options;
  const entryPoints = functions.flatMap((entries, index) =>
    Object.entries(entries).map(([name, source]) => {
      const file = `entries/${index}/${name}.mjs`;
      write(join(workDir, file), source);
      return { in: `./${file}`, out: `${index}/${name}` };
    }),
  );
  const trimmed = build(entryPoints, options, true);
  const whole = entryPoints.filter((entry) => sharesSdk(trimmed.metafile, entry.in.slice(2), workDir, SOURCE));
  // Files of the second run replace those of the first.
  const outputFiles = [...trimmed.outputFiles, ...(whole.length > 0 ? build(whole, options, false).outputFiles : [])];

  const project = options.handlersDir === undefined ? workDir : dirname(realpathSync(options.handlersDir));
  /** Our own modules and installed packages lose their place on this computer; the user's are relative to the project. */
  const portable = (path: string): string => {
    const inside = (folder: string): boolean => path.startsWith(folder + sep);
    if (inside(workDir)) return 'cdk-openapi-stack/entry.js';
    if (inside(SOURCE)) return `cdk-openapi-stack/lib/${relative(SOURCE, path)}`;
    const packageAt = path.lastIndexOf(`${sep}node_modules${sep}`);
    return packageAt >= 0 ? path.slice(packageAt + 1) : relative(project, path);
  };

  for (const { path, text } of outputFiles) {
    if (!path.endsWith('.map')) {
      write(path, text);
      continue;
    }
    const map = JSON.parse(text) as { sources: string[] };
    const sources = map.sources.map((source) =>
      portable(resolve(dirname(path), decodeURI(source))).replaceAll(sep, '/'),
    );
    write(path, JSON.stringify({ ...map, sources }));
  }
  return functions.map((entries, index) => {
    const folder = join(workDir, 'assets', String(index));
    if (process.env[KEEP_RECIPES]) {
      write(join(folder, RECIPE_FILE), JSON.stringify({ entries, options: { ...options, workDir: undefined } }));
    }
    return folder;
  });
}

function build(entryPoints: { in: string; out: string }[], options: BundleOptions, trimSdk: boolean): Built {
  // Handlers get this copy of the runtime, also where the package is not installed beside them.
  const ours = { [LIBRARY]: '', 'cdk-openapi-stack/runtime': 'runtime', 'cdk-openapi-stack/store': 'store' };
  const aliases = Object.entries({ ...ours, ...(trimSdk && SDK_ALIASES) });
  return runEsbuild({
    absWorkingDir: options.workDir,
    entryPoints,
    outdir: 'assets',
    format: 'cjs',
    // ES modules let esbuild drop what is unused, which is most of the SDK.
    mainFields: ['module', 'main'],
    // The SDK's `import()` of built-in modules would start Node's ES module loader for nothing.
    supported: { 'dynamic-import': false },
    minify: options.minify ?? true,
    sourcemap: 'linked',
    sourcesContent: false,
    legalComments: 'eof',
    loader: options.loader,
    external: [...(options.externalModules ?? []), ...(trimSdk ? SDK_EXTERNALS : [])],
    alias: Object.fromEntries(aliases.map(([name, path]) => [name, join(SOURCE, path)])),
    nodePaths: module.paths,
  });
}

function write(path: string, text: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}
