/** @module The second of bundling's two passes: joins the app's code with ours and the SDK, tuned for a cold start. */
import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { LIBRARY } from '../../codegen/imports';
import { WARMED_UP } from '../../codegen/warm-up';
import { SpecError } from '../../spec/diagnostics';
import { type Built, runBuild } from './esbuild';
import { type BuildContext, OUR_MODULES, OUR_PACKAGES, SOURCE } from './options';
import { BUILT_IN_ALIASES, SDK_ALIASES, SDK_EXTERNALS } from './sdk';
import type { UserCode } from './user-code';
import { write } from './write';

export interface EntryPoint {
  readonly in: string;
  /** From the folder `assets`, without an extension. */
  readonly out: string;
  readonly user?: UserCode;
}

/** Our runtime and bundled CommonJS modules use these. */
const ESM_PRELUDE =
  'import { createRequire as __createRequire } from "node:module"; ' +
  'var require = __createRequire(import.meta.url), __filename = import.meta.filename, __dirname = import.meta.dirname;';

/**
 * Has a CommonJS bundle assign its exports. esbuild would define them as getters, which takes 500 bytes of helpers, and
 * which tracing layers cannot replace with their wrappers.
 */
function assignExports(source: string): string {
  return source.replace(/^export const (\w+) =/gm, 'module.exports.$1 =');
}

/**
 * Lambda's init phase ends once the `import()` of the bundle resolves, which must wait for the warm-up.
 * CommonJS has no top-level await, but `import()` waits for a module that exports a `then`. Only Lambda's own runtime
 * gets one, since an `import()` within `node:vm` would fail on it.
 */
const AWAIT_WARM_UP = {
  esm: `await ${WARMED_UP};`,
  cjs:
    'if (process.env.AWS_LAMBDA_RUNTIME_API) module.exports.then = (resolve) => ' +
    `${WARMED_UP}.then(() => resolve({ ...module.exports, default: module.exports, then: undefined }));`,
};

function adaptEntry(file: string, isEsm: boolean): void {
  const source = readFileSync(file, 'utf8');
  const wait = source.includes(`\nconst ${WARMED_UP} = `) ? AWAIT_WARM_UP[isEsm ? 'esm' : 'cjs'] : '';
  write(file, (isEsm ? source : assignExports(source)) + wait);
}

/** Entry points that need the same settings share a run of esbuild. */
export function link(entryPoints: readonly EntryPoint[], context: BuildContext): void {
  const groups = new Map<string, EntryPoint[]>();
  for (const entry of entryPoints) {
    adaptEntry(entry.in, Boolean(entry.user?.isEsm));
    const { isEsm, importsDynamically, sharesSdk, unbundled = [] } = entry.user ?? {};
    const key = JSON.stringify([[isEsm, importsDynamically, sharesSdk].map(Boolean), unbundled]);
    groups.set(key, [...(groups.get(key) ?? []), entry]);
  }
  for (const group of groups.values()) {
    const texts = new Map(build(group, context).outputFiles.map(({ path, text }) => [path, text]));
    for (const { out, user } of group) {
      const file = join(context.workDir, 'assets', out + (user?.isEsm ? '.mjs' : '.js'));
      const prelude = user?.isEsm ? ESM_PRELUDE : user?.isStrict ? '"use strict";' : '';
      write(file, `${prelude}\n${texts.get(file)}`);

      const map = JSON.parse(texts.get(`${file}.map`) ?? '') as { sources: string[]; mappings: string };
      const sources = map.sources.map((source) => toPortable(resolve(dirname(file), decodeURI(source)), context));
      // The semicolon stands for the prelude's line.
      write(`${file}.map`, JSON.stringify({ ...map, sources, mappings: `;${map.mappings}` }));
    }
  }
}

function build(group: readonly EntryPoint[], context: BuildContext): Pick<Built, 'outputFiles'> {
  if (group[0]?.user?.sharesSdk) return buildWith('whole', group, context);
  try {
    return buildWith('trimmed', group, context);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    // A newer SDK may import a name that a stand-in lacks. Any other fault makes this fail too.
    const built = buildWith('whole', group, context);
    const message =
      'The installed AWS SDK needs a part that bundles leave out, so functions get all of it and start more slowly. ' +
      `Upgrade cdk-openapi-stack, or go back to an earlier SDK. The cause: ${error.diagnostics[0]?.message}`;
    context.warn?.({ severity: 'warning', code: 'wholeSdk', message });
    return built;
  }
}

function buildWith(
  sdk: 'trimmed' | 'whole',
  group: readonly EntryPoint[],
  context: BuildContext,
): Pick<Built, 'outputFiles'> {
  const { isEsm = false, importsDynamically = false, unbundled = [] } = group[0]?.user ?? {};
  const isTrimmed = sdk === 'trimmed';
  // Handlers get this copy of the runtime, also where the package is not installed beside them.
  const aliases = Object.entries({
    [LIBRARY]: '',
    ...OUR_MODULES,
    ...(isTrimmed && { ...SDK_ALIASES, ...BUILT_IN_ALIASES }),
  });
  return runBuild({
    absWorkingDir: context.workDir,
    entryPoints: group.map((entry) => ({ in: entry.in, out: entry.out })),
    outdir: 'assets',
    format: isEsm ? 'esm' : 'cjs',
    outExtension: { '.js': isEsm ? '.mjs' : '.js' },
    // ES modules let esbuild drop what is unused, which is most of the SDK.
    mainFields: ['module', 'main'],
    // The SDK's `import()` of built-in modules would start Node's ES module loader for nothing.
    supported: { 'dynamic-import': importsDynamically },
    minify: context.minify ?? true,
    sourcemap: 'linked',
    sourcesContent: false,
    legalComments: 'eof',
    external: [...(context.externalModules ?? []), ...unbundled, ...(isTrimmed ? SDK_EXTERNALS : [])],
    alias: Object.fromEntries(aliases.map(([name, path]) => [name, join(SOURCE, path)])),
    nodePaths: [...OUR_PACKAGES],
  });
}

/** Our own modules and installed packages lose their place on this computer; the app's are relative to the project. */
function toPortable(path: string, { workDir, projectDir }: BuildContext): string {
  const packageAt = path.lastIndexOf(`${sep}node_modules${sep}`);
  let portable = packageAt >= 0 ? path.slice(packageAt + 1) : relative(projectDir, path);
  if (path.startsWith(SOURCE + sep)) portable = `cdk-openapi-stack/lib/${relative(SOURCE, path)}`;
  if (path.startsWith(workDir + sep)) portable = 'cdk-openapi-stack/entry.js';
  return portable.replaceAll(sep, '/');
}
