/**
 * @module A function's files as Lambda has them: in a folder with no project around it, and its layers within reach.
 *
 * The function's code is in `task`. What Lambda offers through `NODE_PATH` is in the `node_modules` beside that.
 */
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { NetworkRules } from '../network/guard';
import { readJson } from '../template/assembly';
import { writeBootstrap } from './scripts';

export type Code = { readonly directory: string } | { readonly inline: string };

export interface SandboxInputs {
  readonly code: Code;
  /** The folders of the function's layers, as far as they are in the cloud assembly. */
  readonly layers: readonly string[];
  readonly assemblyDir: string;
  /** @default - loopback only */
  readonly network?: NetworkRules;
}

export interface Sandbox {
  readonly taskRoot: string;
  /** The script that an instance starts with. */
  readonly bootstrap: string;
  remove(): void;
}

/** Written by bundling: the packages to take from this computer, by their paths from the folder of the app's code. */
interface InstalledPackages {
  readonly projectFile: string;
  readonly packages: Readonly<Record<string, string>>;
}

export function createSandbox({ code, layers, assemblyDir, network }: SandboxInputs): Sandbox {
  // Node.js knows modules by their real paths.
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-')));
  const [taskRoot, bootstrap] = [join(root, 'task'), join(root, 'bootstrap.js')];
  const remove = (): void => rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  try {
    writeFileSync(join(root, 'package.json'), '{}');
    writeBootstrap(bootstrap, 'lambda/bootstrap.ts', network);
    mkdirSync(taskRoot);
    if ('inline' in code) writeFileSync(join(taskRoot, 'index.js'), code.inline);
    else copyCode(code.directory, taskRoot, assemblyDir);

    // A later layer replaces the files of an earlier one, and the runtime's own SDK comes last.
    const fromLayers = layers.toReversed().flatMap((layer) => listPackages(join(layer, 'nodejs/node_modules')));
    for (const [name, folder] of [...fromLayers, ...findSdk()])
      linkUnlessThere(folder, join(root, 'node_modules', name));
  } catch (error) {
    remove();
    throw error;
  }
  return { taskRoot, bootstrap, remove };
}

/** Native packages in the asset are built for Lambda, so those that are installed here take their place. */
function copyCode(directory: string, taskRoot: string, assemblyDir: string): void {
  const installed = readInstalledPackages(directory, assemblyDir);
  const isReplaced = (path: string): boolean => installed.has(relative(directory, path).replaceAll(sep, '/'));
  cpSync(directory, taskRoot, { recursive: true, filter: (path) => !isReplaced(path) });
  for (const [path, folder] of installed) linkUnlessThere(folder, join(taskRoot, path));
}

function readInstalledPackages(directory: string, assemblyDir: string): Map<string, string> {
  const file = join(directory, 'installed-packages.json');
  if (!existsSync(file)) return new Map();
  const { projectFile, packages } = readJson<InstalledPackages>(file);
  const { appDir } = readJson<{ appDir: string }>(join(assemblyDir, projectFile));
  return new Map(Object.entries(packages).map(([path, installed]) => [path, resolve(appDir, installed)]));
}

/** Where code in the working directory would look for packages. */
export function projectModulePaths(): string[] {
  return createRequire(resolve('index.js')).resolve.paths('any') ?? [];
}

function findSdk(): [string, string][] {
  const folders = [...projectModulePaths(), ...module.paths];
  return folders.flatMap((modules) => listPackages(modules, '@aws-sdk'));
}

/** The name and folder of each package in a `node_modules` folder, or in one scope of it. */
function listPackages(modules: string, scope = ''): [string, string][] {
  if (!existsSync(join(modules, scope))) return [];
  return readdirSync(join(modules, scope)).flatMap((name): [string, string][] =>
    name.startsWith('@') ? listPackages(modules, name) : [[join(scope, name), join(modules, scope, name)]],
  );
}

function linkUnlessThere(folder: string, path: string): void {
  if (existsSync(path) || !existsSync(folder)) return;
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(folder, path, 'junction');
}
