/** @module Matches the exports of a handlers folder with the operations of a spec. */
import { readdirSync, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { tagModules, pickTag } from '../../model/tags';
import type { Api } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { didYouMean } from '../../spec/suggest';
import type { BundlingSettings } from '../settings';
import { inspectModules } from './inspect';
import { type FoundMiddleware, MIDDLEWARE_MODULE, readMiddleware } from './middleware';

const EXTENSIONS = ['.ts', '.mts', '.cts', '.tsx', '.js', '.mjs', '.cjs', '.jsx'];

export interface FoundHandlers {
  /** The file that exports each operation's handler, by operation name. */
  readonly modules: ReadonlyMap<string, string>;
  readonly storeUsers: ReadonlySet<string>;
  readonly middleware?: FoundMiddleware;
}

/** A handler that went unnoticed would leave its operation to the built-in, so every doubt is an error. */
export function findHandlers(
  folder: string,
  api: Api,
  bundling: BundlingSettings | undefined,
  diagnostics: Diagnostics,
): FoundHandlers | undefined {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    diagnostics.error('handlers', `There is no handlers folder at ${folder}. Create it, or leave the prop out.`);
    return undefined;
  }
  const moduleOfTag = tagModules(api);
  const tagOfOperation = new Map(api.operations.map((operation) => [operation.name, pickTag(operation)]));
  const files = listModules(folder);
  const inspected = inspectModules([...files.keys()], bundling, diagnostics);
  const tagOfFile = (file: string): string | undefined =>
    [...moduleOfTag].find(([tag, module]) => [tag.normalize('NFC'), module].includes(files.get(file)!))?.[0];
  const middlewareFile = [...files].find(([file, name]) => name === MIDDLEWARE_MODULE && !tagOfFile(file))?.[0];
  const isEntry = (file: string): boolean => file === middlewareFile || tagOfFile(file) !== undefined;
  const used = new Set([...inspected].flatMap(([file, { reaches }]) => (isEntry(file) ? reaches : [])));

  const modules = new Map<string, string>();
  let middleware: FoundMiddleware | undefined;
  for (const [file, facts] of inspected) {
    const { exports } = facts;
    if (file === middlewareFile) {
      middleware = readMiddleware(file, facts, used.has(file), diagnostics);
      continue;
    }
    const tag = tagOfFile(file);
    const at = { file, pointer: '' };
    if (tag === undefined && used.has(file)) continue;
    if (tag === undefined && !exports.some((name) => tagOfOperation.has(name))) {
      const hint = exports.includes('middleware')
        ? ` To wrap every operation, name it ${MIDDLEWARE_MODULE}${extname(file)}.`
        : didYouMean(files.get(file)!, moduleOfTag.values());
      diagnostics.warn('unusedModule', `This module is named after no tag, and no handler imports it.${hint}`, at);
      continue;
    }
    for (const name of exports) {
      const home = tagOfOperation.get(name);
      if (home === undefined && tag !== undefined) {
        const hint = didYouMean(name, tagOfOperation.keys()) || ' Export only handlers here, each by its name.';
        diagnostics.error('strayExport', `The export "${name}" matches no operation.${hint}`, at);
      } else if (home !== undefined && home !== tag) {
        const right = `${moduleOfTag.get(home)}${extname(file)}`;
        diagnostics.error('strayExport', `"${name}" has the tag "${home}". Export it from ${right}.`, at);
      } else if (modules.has(name)) {
        diagnostics.error(
          'strayExport',
          `"${name}" is also exported by ${basename(modules.get(name)!)}. Keep one.`,
          at,
        );
      } else if (home !== undefined) {
        modules.set(name, file);
      }
    }
  }
  const storeUsers = new Set([...inspected].flatMap(([file, { mayUseStore }]) => (mayUseStore ? [file] : [])));
  return { modules, storeUsers, ...(middleware && { middleware }) };
}

/** Each `<name>.<extension>` and `<name>/index.<extension>`, with its name. A source hides what was compiled from it. */
export function listModules(folder: string): Map<string, string> {
  const entries = readdirSync(folder)
    .filter((entry) => !/^\.|^node_modules$|\.(d|test|spec)\.[cm]?[jt]sx?$/.test(entry))
    .sort();
  const stems = new Set(entries.flatMap((entry) => [join(entry, 'index'), basename(entry, extname(entry))]));
  const files = new Map<string, string>();
  for (const stem of stems) {
    const file = EXTENSIONS.map((extension) => join(folder, stem + extension)).find(isFile);
    if (file !== undefined) files.set(file, stem.replace(/[\\/]index$/, '').normalize('NFC'));
  }
  return files;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
