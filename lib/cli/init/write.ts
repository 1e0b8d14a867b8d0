/** @module Writes a set of new files: all of them, or none. */
import { closeSync, lstatSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CommandError } from '../command';

/** Contents by path below the app's folder, with `/` between the parts. */
export type FileSet = Map<string, string | Buffer>;

export function exists(path: string): boolean {
  try {
    return lstatSync(path) !== undefined;
  } catch {
    return false;
  }
}

export function writeAll(files: FileSet, folder: string): void {
  const taken = [...files.keys()].filter((name) => exists(join(folder, name)));
  if (taken.length > 0) {
    const names = taken.slice(0, 8).join(', ') + (taken.length > 8 ? ` and ${taken.length - 8} more` : '');
    throw new CommandError(`Nothing was written, because ${folder} already has ${names}. Choose another folder.`);
  }
  const created: string[] = [];
  try {
    for (const [name, content] of files) {
      const path = join(folder, name);
      const topmost = mkdirSync(dirname(path), { recursive: true });
      if (topmost !== undefined) created.push(topmost);
      closeSync(openSync(path, 'wx'));
      created.push(path);
      writeFileSync(path, content);
    }
  } catch (error) {
    for (const path of created.reverse()) rmSync(path, { recursive: true, force: true });
    throw new CommandError(`Nothing was written, because ${folder} cannot take the app: ${(error as Error).message}`);
  }
}
