/** @module The folders of `dev`, within one that Git ignores: one for each service's data, and one for each build. */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, parse, relative, resolve } from 'node:path';
import { fingerprint } from '../../spec/names/words';
import type { Invocation } from '../command';
import type { Build } from './build';

const ROOT = '.cdk-openapi-stack';
const BUILD = 'build-';
/** Maps each service of the app to the name of its data folder. */
const INDEX_FILE = 'services.json';

export interface BuildFolders {
  /** An empty folder that lasts until `close`. */
  create(): string;
  close(): Promise<void>;
}

export function openBuildFolders(): BuildFolders {
  const root = createRoot();
  const remove = (isOver: (pid: number) => boolean): void => {
    const entries = existsSync(root) ? readdirSync(root) : [];
    // A data folder may start in the same way, but has no dot.
    for (const name of entries.filter((entry) => /^build-\d+\.\w{6}$/.test(entry))) {
      if (isOver(parseInt(name.slice(BUILD.length)))) rmSync(join(root, name), { recursive: true, force: true });
    }
  };
  remove((pid) => !isRunning(pid));
  return {
    create: () => mkdtempSync(join(root, `${BUILD}${process.pid}.`)),
    close: async () => remove((pid) => pid === process.pid),
  };
}

/**
 * Each spec, and each service of an app, has its own data. Moving the project keeps it. A folder is named after the
 * command line that first ran the service, which then finds it under any other name too.
 */
export function chooseDataFolder(invocation: Invocation, build: Pick<Build, 'stackName' | 'specFile'>): string {
  const root = createRoot();
  const [spec] = invocation.positionals;
  const service = [build.stackName, ...(build.specFile === undefined ? [] : [relative('.', build.specFile)])].join(' ');
  const name =
    spec === undefined
      ? recall(root, service, nameFolder(invocation.option('stack')))
      : nameFolder(relative('.', spec));
  const folder = join(root, invocation.has('suggest') ? `${name}-suggested` : name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

function recall(root: string, service: string, proposed: string): string {
  const file = join(root, INDEX_FILE);
  const index = readIndex(file);
  const known = index.get(service);
  if (known === undefined) writeFileSync(file, JSON.stringify({ ...Object.fromEntries(index), [service]: proposed }));
  // What an earlier release kept is in no index, and stays with the command line that made it.
  const isOlder = existsSync(join(root, proposed)) && ![...index.values()].includes(proposed);
  return isOlder ? proposed : (known ?? proposed);
}

function readIndex(file: string): Map<string, string> {
  try {
    const entries = Object.entries(JSON.parse(readFileSync(file, 'utf8')) as Record<string, string>);
    return new Map(entries.filter(([, name]) => /^[\w-]+$/.test(name)));
  } catch {
    // Missing or damaged. Each command line then finds the folder that it made.
    return new Map();
  }
}

function nameFolder(identity: string | undefined): string {
  if (identity === undefined) return 'app';
  const readable = parse(identity).name.replace(/\W+/g, '-').slice(0, 40);
  return `${readable}-${fingerprint(identity)}`;
}

function createRoot(): string {
  mkdirSync(ROOT, { recursive: true });
  writeFileSync(join(ROOT, '.gitignore'), '*\n');
  return resolve(ROOT);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
