/** @module What a spec module is made of, found without running it. */
import { realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import type { BuildFailure } from 'esbuild';
import type { Diagnostic } from '../diagnostics';

export interface Imports {
  /** The module, and the user's files that it imports. */
  readonly files: readonly string[];
  /** The names of the packages that those import. */
  readonly packages: readonly string[];
  /** Such as a syntax error. The module may run all the same, as with a `require` in a `try`. */
  readonly faults: readonly Diagnostic[];
}

export function listImports(file: string): Imports {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only a module needs it
  const { buildSync } = require('esbuild') as typeof import('esbuild');
  const real = realpathSync(file);
  // esbuild follows links, but the user knows the files by the path that they gave.
  const folder = dirname(realpathSync(dirname(file)) === dirname(real) ? file : real);
  try {
    const { inputs } = buildSync({
      absWorkingDir: dirname(real),
      entryPoints: [real],
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      write: false,
      metafile: true,
      logLevel: 'silent',
    }).metafile;
    const externals = Object.values(inputs).flatMap(({ imports }) => imports.filter(({ external }) => external));
    const packages = externals.flatMap(({ path }) =>
      isBuiltin(path) ? [] : (/^(@[^/]+\/)?\w[^/]*/.exec(path)?.[0] ?? []),
    );
    const files = Object.keys(inputs).map((input) => resolve(folder, input));
    return { files: [...new Set([file, ...files])], packages: [...new Set(packages)].sort(), faults: [] };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (errors === undefined) throw error;
    const faults = errors.map(({ text, location }): Diagnostic => {
      const place = location && {
        file: resolve(folder, location.file),
        line: location.line,
        column: location.column + 1,
      };
      return { severity: 'error', code: 'specModule', message: text, at: { file, ...place, pointer: '' } };
    });
    return { files: [file], packages: [], faults };
  }
}
