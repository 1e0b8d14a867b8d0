/**
 * @module The first of bundling's two passes: the app's code and its packages, made to behave as they do in Node.js.
 *
 * What comes out is one module for each function. It imports only our runtime, the AWS SDK and what is not bundled.
 */
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type TransformFailure, transformSync } from 'esbuild';
import { losesMetadata } from './decorators';
import { type Externals, settleExternals } from './externals';
import { Locations, usesLocation } from './locations';
import { type BuildContext, OUR_MODULES } from './options';
import { enclosingPackage, packageName } from './packages';
import { SDK_ALIASES } from './sdk';
import { splitSections } from './sections';
import { planShipment, type Shipment } from './shipping';
import { linkFolder, write } from './write';

/** What the second pass must know of a function's first. */
export interface UserCode {
  /** Whether it must be loaded as an ES module: it has top-level await, or imports one that is not bundled. */
  readonly isEsm: boolean;
  /** Whether it is made of ES modules alone, which expect strict mode. */
  readonly isStrict: boolean;
  /** Whether an `import()` is left for Node.js to follow. */
  readonly importsDynamically: boolean;
  /** Whether it uses the SDK, or a package that the trimmed SDK replaces. */
  readonly sharesSdk: boolean;
  /** The names of the packages that it loads from the function's folder. */
  readonly unbundled: readonly string[];
  readonly shipment: Shipment;
}

/** An import as generated entry points write it. Those of absolute paths are of the app's modules. */
const IMPORT = /^import \{ (\S+) as (\S+) \} from (".*");$/gm;

/** Splits an entry point into itself, importing from the first pass's result, and the entry point of that pass. */
export function splitEntry(source: string): { ours: string; theirs?: string; modules: string[] } {
  const modules: string[] = [];
  const exports: string[] = [];
  const ours = source.replace(IMPORT, (line, name: string, local: string, specifier: string) => {
    const path = JSON.parse(specifier) as string;
    if (!isAbsolute(path)) return line;
    modules.push(path);
    exports.push(`export { ${name} as ${local} } from ${specifier};`);
    return `import { ${local} } from "./user.js";`;
  });
  return { ours, modules, theirs: exports.length > 0 ? exports.join('\n') : undefined };
}

/** Writes `user.js` beside each entry point. */
export function bundleUserCode(entries: readonly string[], context: BuildContext): UserCode[] {
  if (entries.length === 0) return [];
  return settleExternals(entries, context).map((externals) => finish(externals, context));
}

function finish(externals: Externals, context: BuildContext): UserCode {
  const { build, sdk } = externals;
  const folder = dirname(build.file);
  const sections = splitSections(build.code, build.inputs).map(({ input = '', text }) => ({
    text,
    file: resolve(context.projectDir, input),
    isEsm: build.inputs[input]?.format !== 'cjs',
  }));
  for (const { file, text } of sections) warnOfDecorators(file, text, context);

  const located = sections.filter(({ text }) => usesLocation(text));
  const shipment = planShipment(externals, located, context);
  const locations = new Locations();
  const bound = sections.map(({ file, text }) => locations.bind(text, () => shipment.pathFor(file))).join('');
  const variables = locations.declare('./locations.js');
  if (variables) write(join(folder, 'locations.js'), variables.source);

  // The second pass resolves the SDK from here, and must find the app's own versions.
  for (const { name, folder: installed } of sdk) linkFolder(installed, join(folder, 'node_modules', name));
  const code = restoreRequires(bound, externals).replaceAll(`"${toKey(folder, context)}/`, '"');
  write(build.file, [code, variables?.statement, '//# sourceMappingURL=user.js.map'].join('\n'));
  write(`${build.file}.map`, build.map);

  const isOwnStub = (input: string): boolean => resolve(context.projectDir, input).startsWith(folder + sep);
  return {
    isEsm: externals.importsEsm || hasTopLevelAwait(sections),
    isStrict: Object.entries(build.inputs).every(
      ([input, { format }]) => format === 'esm' || isOwnStub(input) || !/\.[cm]?[jt]sx?$/.test(input),
    ),
    importsDynamically: /\bimport\(/.test(code),
    sharesSdk: sdk.length > 0 || build.externalImports.some(({ specifier }) => Object.hasOwn(SDK_ALIASES, specifier)),
    unbundled: externals.unbundled.map(({ name }) => name),
    shipment,
  };
}

/** How esbuild writes a path into a bundle. That of a scratch folder would change the asset's hash at each synth. */
function toKey(path: string, { projectDir }: BuildContext): string {
  return relative(projectDir, path).replaceAll(sep, '/');
}

/** In an ES module esbuild hides `require` behind a helper, where the second pass would not see what it is to bundle. */
function restoreRequires(code: string, { sdk }: Externals): string {
  return code.replace(/\b__require\("([^"]+)"\)/g, (call, specifier: string) => {
    const isDeferred = Object.hasOwn(OUR_MODULES, specifier) || sdk.some(({ name }) => name === packageName(specifier));
    // The spaces keep the source map's columns.
    return isDeferred ? call.replace('__', '  ') : call;
  });
}

function hasTopLevelAwait(modules: readonly { text: string; isEsm: boolean }[]): boolean {
  const suspects = modules.filter(({ text, isEsm }) => isEsm && /\bawait\b/.test(text)).map(({ text }) => text);
  if (suspects.length === 0) return false;
  try {
    transformSync(suspects.join(''), { supported: { 'top-level-await': false }, logLevel: 'silent' });
    return false;
  } catch (error) {
    // Without the other modules, what it exports may be undefined too.
    return (error as TransformFailure).errors.some(({ text }) => text.startsWith('Top-level await'));
  }
}

function warnOfDecorators(file: string, code: string, { appDir, warn }: BuildContext): void {
  if (enclosingPackage(file, appDir) || !losesMetadata(file, code)) return;
  const message =
    'tsconfig.json sets emitDecoratorMetadata, but bundles are made without types, so these decorators get no ' +
    'metadata. State each type yourself, as in @inject(Prices), or compile with tsc and point handlers at its output.';
  warn?.({ severity: 'warning', code: 'decoratorMetadata', message, at: { file, pointer: '' } });
}
