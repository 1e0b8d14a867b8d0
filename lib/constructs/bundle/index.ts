/** @module Makes the code of all of a service's functions. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { link } from './link';
import type { BuildContext, BundleOptions } from './options';
import { bundleUserCode, splitEntry } from './user-code';
import { copy, write } from './write';

export { type BundleOptions, SOURCE } from './options';

/** Set by `dev`: each function's folder then gets a `RECIPE_FILE`, from which it can be bundled again without the app. */
export const KEEP_RECIPES = 'CDK_OPENAPI_STACK_KEEP_RECIPES';
export const RECIPE_FILE = 'recipe.json';

/** Set by `dev --inspect`, so that a debugger shows variables by their own names. */
export const SKIP_MINIFY = 'CDK_OPENAPI_STACK_SKIP_MINIFY';

/** Read by local runs, which cannot load Lambda's native code and may have no layers. */
const LOCAL_FILE = 'installed-packages.json';

/** The source of each module of one function, by its name in the asset. Only `index` may import the app's code. */
export type Entries = Readonly<Record<string, string>>;

export interface FunctionCode {
  /** Its contents do not depend on where the project or `workDir` is. */
  readonly folder: string;
  /** Whether it runs only on the architecture that it was made for. */
  readonly hasNativeCode: boolean;
  /** Where the app's code is, if a local run takes packages from there, now or after `dev` has bundled it again. */
  readonly appDir?: string;
}

/** The files that went into a function's bundle, as its source map names them. */
export function readSources(folder: string): string[] {
  const map = ['index.js.map', 'index.mjs.map'].map((name) => join(folder, name)).find(existsSync);
  return map ? (JSON.parse(readFileSync(map, 'utf8')) as { sources: string[] }).sources : [];
}

/** Returns a folder for each function. */
export function bundleFunctions(functions: readonly Entries[], options: BundleOptions): string[] {
  return buildFunctions(functions, options).map(({ folder }) => folder);
}

export function buildFunctions(functions: readonly Entries[], options: BundleOptions): FunctionCode[] {
  const { workDir, handlersDir } = options;
  const split = functions.map((entries, index) => {
    const { ours, theirs, modules } = splitEntry(entries.index ?? '');
    const writeEntry = (name: string, source: string) => write(join(workDir, `entries/${index}/${name}.mjs`), source);
    const entryPoints = Object.entries({ ...entries, index: ours }).map(([name, source]) => ({
      name,
      in: writeEntry(name, source),
      out: `${index}/${name}`,
    }));
    return { entries, entryPoints, modules, userEntry: theirs && writeEntry('user-entry', theirs) };
  });
  const folders = split.flatMap(({ modules }) => modules.map(dirname)).sort();
  const codeDir = handlersDir ?? folders[0];
  const appDir = codeDir === undefined ? join(workDir, 'entries') : realpathSync(codeDir);
  const minify = process.env[SKIP_MINIFY] ? false : options.minify;
  const context: BuildContext = { ...options, minify, appDir, projectDir: dirname(appDir) };

  const userEntries = split.flatMap(({ userEntry }) => userEntry ?? []);
  const bundled = bundleUserCode(userEntries, context);
  const users = split.map(({ userEntry = '' }) => bundled[userEntries.indexOf(userEntry)]);
  link(
    split.flatMap(({ entryPoints }, index) =>
      entryPoints.map((entry) => ({ ...entry, user: entry.name === 'index' ? users[index] : undefined })),
    ),
    context,
  );

  const keepsRecipes = Boolean(process.env[KEEP_RECIPES]);
  return split.map(({ entries }, index) => {
    const folder = join(workDir, 'assets', String(index));
    const { contents = [], localFile, hasNativeCode = false } = users[index]?.shipment ?? {};
    for (const [path, source] of contents) copy(source, join(folder, path));
    if (localFile) write(join(folder, LOCAL_FILE), localFile);
    if (keepsRecipes) {
      write(join(folder, RECIPE_FILE), JSON.stringify({ entries, options: { ...options, workDir: undefined } }));
    }
    return { folder, hasNativeCode, appDir: keepsRecipes || localFile ? appDir : undefined };
  });
}
