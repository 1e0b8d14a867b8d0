/**
 * @module Runs a spec that is a TypeScript or JavaScript module, and takes its document.
 *
 * It runs in a process of its own. That lets a synchronous constructor wait for a promise, loads ES modules even under
 * Jest, and keeps what the module prints, caches or leaves open out of this process.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { deserialize } from 'node:v8';
import { fail, type Location } from '../diagnostics';
import { LIMITS } from '../limits';

const TIMEOUT_SECONDS = 60;
const RUNNING = 'CDK_OPENAPI_STACK_SPEC_MODULE';

type Outcome = { document: object } | { exports: string[] } | { message: string; stack?: string };

/** What the process runs. It writes an `Outcome` to file descriptor 3, with shared and cyclic objects kept so. */
const SCRIPT = `
const { writeFileSync } = require('node:fs');
const { serialize } = require('node:v8');
const copies = new Map();
function copy(given) {
  if (typeof given === 'function' || typeof given === 'symbol') return undefined;
  if (typeof given !== 'object' || given === null || given instanceof Date) return given;
  if (copies.has(given)) return copies.get(given);
  if ('~standard' in given) throw new Error('The document holds a validator in place of a JSON Schema. Convert it first.');
  const value = typeof given.toJSON === 'function' ? given.toJSON() : given;
  if (typeof value !== 'object' || value === null) return value;
  const result = Array.isArray(value) ? [] : Object.create(null);
  copies.set(given, result);
  for (const [key, member] of value instanceof Map ? value : Object.entries(value)) result[key] = copy(member);
  return result;
}
async function load() {
  let exported = await import(process.argv[1]);
  if (exported.default?.__esModule) exported = exported.default;
  const document = await (typeof exported.default === 'function' ? exported.default() : exported.default);
  if (document?.openapi || document?.swagger) return { document: copy(document) };
  return { exports: Object.keys({ ...exported, ...(typeof document === 'object' && document) }) };
}
function finish(outcome) {
  writeFileSync(3, serialize(outcome));
  process.exit(0);
}
load().then(finish, (error) => finish({ message: String(error?.message ?? error), stack: error?.stack }));
`;

/** @param sources The files in which a fault is worth pointing at. */
export function runModule(file: string, sources: readonly string[]): object {
  const at = { file, pointer: '' };
  if (process.env[RUNNING] !== undefined) {
    fail('specModule', 'A spec module must not create the stack. Move the document to a module of its own.', at);
  }
  const loader = pathToFileURL(require.resolve('tsx')).href;
  const { output, error, status, signal } = spawnSync(
    process.execPath,
    ['--import', loader, '--eval', SCRIPT, pathToFileURL(file).href],
    {
      env: { ...process.env, [RUNNING]: file, TSX_TSCONFIG_PATH: findTsconfig(dirname(file)) },
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      timeout: TIMEOUT_SECONDS * 1000,
      killSignal: 'SIGKILL',
      maxBuffer: 2 * LIMITS.bytes,
    },
  );
  const [, , stderr, result] = output ?? [];
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
    fail('specModule', `This module gave no document within ${TIMEOUT_SECONDS} seconds.`, at);
  }
  if (error !== undefined || !result?.length) {
    const cause =
      error?.message ?? (String(stderr).trim().slice(-1000) || `It ended with ${signal ?? `code ${status}`}.`);
    fail('specModule', `This module stopped before it gave a document. ${cause}`, at);
  }

  const outcome = deserialize(result) as Outcome;
  if ('document' in outcome) return outcome.document;
  if ('message' in outcome) {
    fail(
      'specModule',
      `This module failed: ${describeFailure(outcome.message)}`,
      findFrame(outcome.stack, sources) ?? at,
    );
  }
  const names = outcome.exports.filter((name) => !/^(default|__esModule|module\.exports)$/.test(name)).slice(0, 8);
  const found = names.length > 0 ? ` It has ${names.join(', ')}.` : '';
  const message = 'The default export of this module must be an OpenAPI document, with an "openapi" field.';
  fail('notOpenApi', `${message}${found} Write "export default document".`, at);
}

function describeFailure(message: string): string {
  if (message.includes('Top-level await')) return 'CommonJS has no top-level await. Export an async function instead.';
  return message.replace(/\nRequire stack:.*/s, '');
}

/** The innermost call that lies in the user's own code. */
function findFrame(stack: string | undefined, sources: readonly string[]): Location | undefined {
  const frames = stack?.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):(\d+)\)?$/gm) ?? [];
  for (const [, place = '', line, column] of frames) {
    const path = place.startsWith('file:') ? fileURLToPath(place) : place;
    const file = sources.find((source) => realpathSync(source) === path);
    if (file !== undefined) return { file, line: Number(line), column: Number(column), pointer: '' };
  }
  return undefined;
}

function findTsconfig(folder: string): string | undefined {
  const file = join(folder, 'tsconfig.json');
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : findTsconfig(dirname(folder));
}
