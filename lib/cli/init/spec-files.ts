/** @module The spec's files, as the new app will hold them. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { ancestors } from '../../constructs/bundle/packages';
import { readInputs } from '../../constructs/compile';
import type { Api } from '../../spec/api';
import { SpecError } from '../../spec/diagnostics';
import { isModule, loadModule } from '../../spec/module';
import { locateOverlay } from '../../spec/overlay/sources';
import { readSpec } from '../../spec/read';
import { CommandError } from '../command';
import { exists, writeAll, type FileSet } from './write';

export interface AppSpec {
  readonly api: Api;
  /** Of the root file, below the app's folder. */
  readonly path: string;
  /** Empty if the spec is in the app's folder already. */
  readonly files: FileSet;
  /** A layout file that the spec already has. Data may be stored by it. */
  readonly layoutFile?: string;
  /** The range of each package that a spec module imports. */
  readonly packages?: Readonly<Record<string, string>>;
  readonly notes: readonly string[];
}

export function specFromFile(spec: string, folder: string): AppSpec {
  const api = readSpec(spec);
  const root = api.files[0]!;
  const beside = readInputs({ spec }).layoutFile!;
  const layoutFile = exists(beside) ? beside : undefined;
  const packages = isModule(root) ? listPackages(root) : undefined;
  if (api.files.every((file) => isInside(folder, file))) {
    return { api, path: below(folder, root), files: new Map(), layoutFile, packages, notes: [] };
  }

  let top = dirname(root);
  while (top !== dirname(top) && !api.files.every((file) => isInside(top, file))) top = dirname(top);
  const isLone =
    api.files.every((file) => file === root || file === locateOverlay(root)) &&
    !/^(package|tsconfig|cdk)\.json$/i.test(below(top, root));
  const targetPath = (file: string): string => (isLone ? '' : 'spec/') + below(top, file);
  const originals = layoutFile === undefined ? api.files : [...api.files, layoutFile];
  const files: FileSet = new Map(originals.map((file) => [targetPath(file), readFileSync(file)]));
  // A copy of a module cannot run before its packages are installed.
  if (!isLone && !isModule(root) && !standsAlone(files, targetPath(root))) {
    throw new CommandError(
      'A copy of this spec would not find its other files: a $ref is an absolute path, or leaves their common folder ' +
        "and comes back. Shorten that $ref, or put the spec in the app's folder first.",
    );
  }
  const notes = [`The app uses its own copy of the spec. From now on, edit ${targetPath(root)}.`];
  return { api, path: targetPath(root), files, layoutFile, packages, notes };
}

/** Each at the version that is installed for the module now. */
function listPackages(module: string): Record<string, string> {
  const ranges = loadModule(module).packages.flatMap((name) => {
    const manifest = ancestors(dirname(module))
      .map((folder) => join(folder, 'node_modules', name, 'package.json'))
      .find(exists);
    if (manifest === undefined) return [];
    return [[name, `^${(JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version}`]];
  });
  return Object.fromEntries(ranges) as Record<string, string>;
}

function standsAlone(files: FileSet, root: string): boolean {
  const scratch = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-'));
  try {
    writeAll(files, scratch);
    return readSpec(join(scratch, root)).files.every((file) => isInside(scratch, file));
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function below(folder: string, file: string): string {
  return relative(folder, file).split(sep).join('/');
}

function isInside(folder: string, file: string): boolean {
  const path = below(folder, file);
  return !path.startsWith('../') && !isAbsolute(path);
}
