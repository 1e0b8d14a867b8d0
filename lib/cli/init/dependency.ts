/** @module How the new app depends on this package. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CommandError } from '../command';
import { tarball } from './tarball';
import type { FileSet } from './write';

export interface OwnManifest {
  readonly name: string;
  readonly version: string;
  readonly main: string;
  readonly files: readonly string[];
  readonly engines: Readonly<Record<string, string>>;
  readonly peerDependencies: Readonly<Record<string, string>>;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

export interface Dependency {
  readonly manifest: OwnManifest;
  /** What the app's package.json asks for. */
  readonly range: string;
  readonly files: FileSet;
}

/**
 * A copy from a registry is asked for by version. Any other is packed into the app, because the tarball, checkout or
 * git URL that it came from may not be there on a colleague's computer.
 */
export function dependencyOn(packageRoot: string): Dependency {
  const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as OwnManifest;
  if (isFromRegistry(packageRoot, manifest)) return { manifest, range: `^${manifest.version}`, files: new Map() };
  if (!existsSync(join(packageRoot, manifest.main))) {
    throw new CommandError(`The app needs a built copy of ${manifest.name}. Run "npm run build" in ${packageRoot}.`);
  }
  const contents: FileSet = new Map(
    [...manifest.files, 'README.md', 'LICENSE']
      .flatMap((entry) => filesAt(packageRoot, entry))
      .map((name) => [name, readFileSync(join(packageRoot, name))]),
  );
  contents.set('package.json', `${JSON.stringify({ ...manifest, scripts: undefined }, null, 2)}\n`);
  const path = `vendor/${manifest.name}-${manifest.version}.tgz`;
  return { manifest, range: `file:${path}`, files: new Map([[path, tarball(contents)]]) };
}

function isFromRegistry(packageRoot: string, { name, version }: OwnManifest): boolean {
  // pnpm names the folder after the source, which for a registry is just the version.
  const store = basename(join(packageRoot, '../..'));
  if (store === `${name}@${version}` || store.startsWith(`${name}@${version}_`)) return true;
  try {
    const lock = JSON.parse(readFileSync(join(packageRoot, '../.package-lock.json'), 'utf8')) as {
      packages: Record<string, { resolved?: string }>;
    };
    const { resolved = '' } = lock.packages[`node_modules/${name}`] ?? {};
    return /^https?:/.test(resolved) && resolved.endsWith(`/${name}/-/${name}-${version}.tgz`);
  } catch {
    return false;
  }
}

/** An entry of `files` is a file, a folder, or a pattern such as `docs/*.md`. */
function filesAt(root: string, entry: string): string[] {
  const [path = entry, ending = ''] = entry.split('/*');
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats === undefined ? [] : [path];
  const names = readdirSync(join(root, path)).filter((name) => name.endsWith(ending));
  return names.flatMap((name) => filesAt(root, `${path}/${name}`));
}
