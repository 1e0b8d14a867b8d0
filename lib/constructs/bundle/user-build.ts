/** @module One run of esbuild over the app's own code and its packages, with Node's rules and none of our tuning. */
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { ImportKind, Metafile } from 'esbuild';
import { type Diagnostic, SpecError } from '../../spec/diagnostics';
import { type Built, locateMessage, runEsbuild } from './esbuild';
import { LOCATION_DEFINES } from './locations';
import { type BuildContext, OUR_MODULES, OUR_PACKAGES } from './options';
import { ancestors, enclosingPackage, readManifest } from './packages';
import { UNPREFIXED } from './sdk';
import { dropUnusedSdk } from './unused-sdk';

/** Node.js reads neither the `module` field of a package nor the condition of that name. */
const NODE_RESOLUTION = { mainFields: ['main', 'module'], conditions: [], nodePaths: [...OUR_PACKAGES] };

/** esbuild's names for an `import()` or `require()` that it cannot follow. */
const COMPUTED_IMPORTS = ['unsupported-dynamic-import', 'unsupported-require-call'];

export interface ExternalImport {
  readonly specifier: string;
  readonly kind: ImportKind;
  /** The file that imports it. */
  readonly importer: string;
}

export interface UserBuild {
  /** The bundle's path. Nothing is written there yet. */
  readonly file: string;
  /** An unminified ES module. */
  readonly code: string;
  readonly map: string;
  /** The modules in it, by their paths from the project's folder. */
  readonly inputs: Metafile['inputs'];
  readonly externalImports: readonly ExternalImport[];
  /** The packages that were left out because esbuild cannot bundle them. */
  readonly refused: readonly string[];
}

export interface Exclusions {
  readonly external: readonly string[];
  readonly alias?: Readonly<Record<string, string>>;
}

/** Bundles each entry, to `user.js` in the entry's folder. */
export function buildUserCode(entries: readonly string[], exclusions: Exclusions, context: BuildContext): UserBuild[] {
  const { projectDir, workDir } = context;
  const refused = new Set<string>();
  const outputOf = (entry: string): string => resolve(dirname(entry), 'user');

  for (;;) {
    try {
      const built = runEsbuild({
        ...NODE_RESOLUTION,
        absWorkingDir: projectDir,
        entryPoints: entries.map((entry) => ({ in: entry, out: relative(workDir, outputOf(entry)) })),
        outdir: workDir,
        format: 'esm',
        keepNames: true,
        sourcemap: 'external',
        sourcesContent: false,
        legalComments: 'inline',
        define: LOCATION_DEFINES,
        logOverride: Object.fromEntries(COMPUTED_IMPORTS.map((id) => [id, 'warning'])),
        loader: context.loader,
        alias: { ...UNPREFIXED, ...exclusions.alias },
        external: [...Object.keys(OUR_MODULES), ...exclusions.external, ...refused],
      });
      warnOfComputedImports(built, context);
      return entries.map((entry) => readBuild(built, `${outputOf(entry)}.js`, [...refused], projectDir));
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      // Node.js can load what esbuild refuses: an addon, an optional import that is missing, old syntax.
      const blame = ({ at }: Diagnostic) => (at?.file ? enclosingPackage(at.file, context.appDir)?.name : undefined);
      const own = error.diagnostics.filter((diagnostic) => refused.has(blame(diagnostic) ?? '') || !blame(diagnostic));
      if (own.length > 0) throw new SpecError(own);
      for (const name of error.diagnostics.flatMap((diagnostic) => blame(diagnostic) ?? [])) refused.add(name);
    }
  }
}

/** Packages are spared: they load plug-ins this way, which most apps do not have. */
function warnOfComputedImports({ warnings }: Built, { appDir, projectDir, warn }: BuildContext): void {
  const message =
    'What this loads is known only at run time, so it is not bundled. Write the start of the path, as in ' +
    'import(`./locales/${name}.js`), or list it in bundling.files or bundling.nodeModules and acknowledge this.';
  for (const warning of warnings.filter(({ id }) => COMPUTED_IMPORTS.includes(id))) {
    const at = locateMessage(warning, projectDir);
    if (at && !enclosingPackage(at.file, appDir)) warn?.({ severity: 'warning', code: 'dynamicImport', message, at });
  }
}

function readBuild({ metafile, outputFiles }: Built, file: string, refused: string[], projectDir: string): UserBuild {
  const textOf = (path: string): string => outputFiles.find((output) => output.path === path)?.text ?? '';
  const output = metafile.outputs[relative(projectDir, file).replaceAll(sep, '/')];
  const reached = new Set([output?.entryPoint ?? '', ...Object.keys(output?.inputs ?? {})]);
  const inputs = Object.entries(metafile.inputs).filter(([input]) => reached.has(input));
  // A module that only passes exports on adds no code, so its imports count if the bundle still has them.
  const { code, dropped } = dropUnusedSdk(textOf(file));
  const kept = new Set(output?.imports.map(({ path }) => path).filter((path) => !dropped.includes(path)));
  for (const input of reached) for (const { path } of metafile.inputs[input]?.imports ?? []) reached.add(path);
  const externalImports = [...reached].flatMap((input) =>
    (metafile.inputs[input]?.imports ?? [])
      .filter(({ external, path }) => external && kept.has(path))
      .map(({ path, kind }) => ({ specifier: path, kind, importer: resolve(projectDir, input) })),
  );
  const map = textOf(`${file}.map`);
  return { file, code, map, inputs: Object.fromEntries(inputs), externalImports, refused };
}

/** Whether Node.js would get an ES module from an import. A package that is not installed is taken for CommonJS. */
export function resolvesToEsm({ specifier, importer }: ExternalImport): boolean {
  const resolveDir = dirname(importer);
  try {
    const { inputs } = runEsbuild({
      ...NODE_RESOLUTION,
      absWorkingDir: resolveDir,
      stdin: { contents: `import(${JSON.stringify(specifier)})`, resolveDir },
      // Only the path is wanted.
      loader: Object.fromEntries(['.js', '.mjs', '.cjs', '.json', '.node'].map((extension) => [extension, 'empty'])),
    }).metafile;
    const path = inputs['<stdin>']?.imports[0]?.path;
    return path !== undefined && isEsmFile(resolve(resolveDir, path));
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

/** @see https://nodejs.org/api/packages.html#determining-module-system */
function isEsmFile(file: string): boolean {
  if (!file.endsWith('.js')) return file.endsWith('.mjs');
  const scope = ancestors(dirname(file)).find((folder) => existsSync(join(folder, 'package.json')));
  return scope !== undefined && readManifest(scope).type === 'module';
}
