/** @module Keeps the generated files of a project fresh while `dev` runs. It never starts a folder of them. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GENERATED_MARK } from '../../codegen/generate';
import { pendingChanges } from '../generated-files';
import type { Project } from '../project';

/** @param isApp Whether the working directory is known to be this spec's project. */
export function generatedFolders({ plan, root, specFile, handlersDir }: Project, isApp: boolean): string[] {
  const homes = [specFile, handlersDir].flatMap((path) => (path === undefined ? [] : [dirname(path)]));
  return [...new Set([...homes, root])].flatMap((home) => {
    const folder = join(home, 'generated');
    const index = join(folder, 'index.ts');
    if (!existsSync(index) || !readFileSync(index, 'utf8').includes(GENERATED_MARK)) return [];
    // Trying out somebody's spec must not replace the types of the project that one happens to be in.
    const isOurs = isApp || homes.includes(home) || pendingChanges(plan, folder).written.size === 0;
    return isOurs ? [folder] : [];
  });
}
