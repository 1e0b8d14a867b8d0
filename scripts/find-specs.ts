/** @module The root documents in a folder of specs. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Parts of multi-file specs have no version line, which is how they are told apart. */
export function findSpecs(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(ya?ml|json)$/i.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((file) => /^(\uFEFF?|[{\s]*")(openapi|swagger)"?\s*:\s*['"]?\d/m.test(readFileSync(file, 'utf8')));
}
