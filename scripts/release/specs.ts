/** @module The specs at hand: the project's own, and other people's where a copy lies beside the checkout. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { findSpecs } from '../find-specs';
import { ROOT, type Version } from './versions';

const SHARED = join(ROOT, '../shared');
export const SHARED_IS_PRESENT = existsSync(SHARED);

export interface Spec {
  /** As reports and exceptions name it. */
  readonly name: string;
  readonly file: string;
  /** A folder that holds the spec and all that it refers to. */
  readonly folder: string;
}

export function listSpecs(released: Version): Spec[] {
  return [
    ...listSpecsIn('released', released.root, ['examples', 'test']),
    ...listSpecsIn('', ROOT, ['examples', 'test', 'scripts']),
    ...listSpecsIn('shared', SHARED, ['specs', 'cases', 'apps', 'faults']),
  ];
}

function listSpecsIn(label: string, root: string, names: readonly string[]): Spec[] {
  const folders = names.map((name) => join(root, name)).filter(existsSync);
  return folders.flatMap((folder) =>
    findSpecs(folder)
      .map((file) => ({ name: join(label, relative(root, file)), file, folder }))
      .filter(({ name }) => !/node_modules|cdk\.out|\.cdk-openapi-stack/.test(name))
      // The release would read another document, since it has no overlays.
      .filter(({ file }) => !existsSync(file.replace(/\.\w+$/, '.stack.yaml'))),
  );
}
