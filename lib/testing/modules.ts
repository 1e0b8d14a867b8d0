/** @module Loads the app's modules into a test's own process. */
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runEsbuild } from '../constructs/bundle/esbuild';
import { OUR_MODULES } from '../constructs/bundle/options';
import type { BundlingSettings } from '../constructs/settings';

/* eslint-disable @typescript-eslint/no-require-imports -- in Jest, only this `require` compiles, mocks and covers */

export type Exports = Readonly<Record<string, unknown>>;

/** What Node.js and Jest throw at a module that they cannot load, as opposed to one that fails. */
const CANNOT_LOAD = /^ERR_(REQUIRE_|UNKNOWN_FILE_EXT|UNSUPPORTED_|INVALID_TYPESCRIPT|IMPORT_)|MODULE_NOT_FOUND$/;

/** @param path From our `lib` folder. */
export function loadOurs(path: string): Exports {
  return require(`../${path}`) as Exports;
}

/**
 * The test runner loads a module if it can. Otherwise all of `files` are bundled as one, so that they still share what
 * they import.
 */
export function createLoader(files: readonly string[], bundling?: BundlingSettings): (file: string) => Exports {
  let bundled: readonly (() => Exports)[] | undefined;
  // Node.js alone can load some TypeScript and not other, which would give a shared module two instances.
  const isCompiled = process.env.JEST_WORKER_ID !== undefined || '.ts' in (require.extensions ?? {});
  const mayRequire = isCompiled || files.every((file) => /\.[cm]?js$/.test(file));
  return (file) => {
    try {
      if (mayRequire && bundled === undefined) return require(file) as Exports;
    } catch (error) {
      const { name, code = '' } = error as NodeJS.ErrnoException;
      if (name !== 'SyntaxError' && !CANNOT_LOAD.test(code)) throw error;
    }
    bundled ??= bundle(files, file, bundling);
    return bundled[files.indexOf(file)]?.() ?? {};
  };
}

function bundle(files: readonly string[], first: string, bundling?: BundlingSettings): (() => Exports)[] {
  const resolveDir = dirname(first);
  const url = pathToFileURL(first).href;
  const { outputFiles } = runEsbuild({
    absWorkingDir: resolveDir,
    stdin: {
      contents: `module.exports = [${files.map((file) => `() => require(${JSON.stringify(file)})`).join()}];`,
      resolveDir,
    },
    format: 'cjs',
    packages: 'external',
    external: Object.keys(OUR_MODULES),
    keepNames: true,
    loader: bundling?.loader,
    define: { 'import.meta.url': JSON.stringify(url), 'import.meta.dirname': JSON.stringify(resolveDir) },
  });
  const loadPackage = createRequire(first);
  const load = (name: string): unknown =>
    Object.hasOwn(OUR_MODULES, name) ? loadOurs(name.replace(/.*\//, '')) : loadPackage(name);
  const module = { exports: [] };
  const run = new Function('module', 'require', '__filename', '__dirname', outputFiles[0]?.text ?? '');
  run(module, load, first, resolveDir);
  return module.exports;
}
