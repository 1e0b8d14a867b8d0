/** @module Makes a function's source map one that a debugger can follow to the user's files. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readJson } from '../template/assembly';

const PACKAGE_ROOT = join(__dirname, '../../..');
const OURS = 'cdk-openapi-stack/';

/** Gives our own stack frames the names that they have without a debugger, by which `dev` leaves them out. */
export function shortenOurPaths(text: string): string {
  return text.replaceAll(join(PACKAGE_ROOT, 'lib/'), `${OURS}lib/`);
}

/**
 * A deployed map names files from the project's folder, and leaves their text out. Not every debugger reads files, so
 * the new map holds the user's sources and stands in the script itself.
 */
export function linkSources(taskRoot: string, sourceRoot: string): void {
  const scripts = ['index.js', 'index.mjs'].map((name) => join(taskRoot, name));
  for (const script of scripts.filter((each) => existsSync(`${each}.map`))) {
    const map = readJson<{ sources: string[] }>(`${script}.map`);
    const files = map.sources.map((source) =>
      source.startsWith(OURS) ? join(PACKAGE_ROOT, source.slice(OURS.length)) : resolve(sourceRoot, source),
    );
    const isLibrary = map.sources.map((source) => source.startsWith(OURS) || source.startsWith('node_modules/'));
    const linked = {
      ...map,
      sources: files.map((file, index) => (existsSync(file) ? pathToFileURL(file).href : map.sources[index])),
      sourcesContent: files.map((file, index) =>
        !isLibrary[index] && existsSync(file) ? readFileSync(file, 'utf8') : null,
      ),
      ignoreList: isLibrary.flatMap((ignored, index) => (ignored ? [index] : [])),
    };
    const url = `data:application/json;base64,${Buffer.from(JSON.stringify(linked)).toString('base64')}`;
    const code = readFileSync(script, 'utf8').replace(/^\/\/# sourceMappingURL=.*$/m, '');
    writeFileSync(script, `${code}\n//# sourceMappingURL=${url}\n`);
  }
}
