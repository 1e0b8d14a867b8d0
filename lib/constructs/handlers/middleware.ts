/** @module Reads the module whose `middleware` wraps every operation. */
import type { Diagnostics } from '../../spec/diagnostics';
import type { ModuleFacts } from './inspect';
import { parseNodes, readName } from './syntax';

/** Its name in the handlers folder. */
export const MIDDLEWARE_MODULE = '_middleware';

export interface FoundMiddleware {
  readonly file: string;
  readonly usesStore: boolean;
  readonly usesAccount: boolean;
}

/** A middleware that went unnoticed could leave operations unchecked. A helper that handlers import may have the name. */
export function readMiddleware(
  file: string,
  { exports, code }: ModuleFacts,
  isImported: boolean,
  diagnostics: Diagnostics,
): FoundMiddleware | undefined {
  if (!exports.includes('middleware')) {
    const message = 'This module must export a function by the name "middleware".';
    if (!isImported) diagnostics.error('middleware', message, { file, pointer: '' });
    return undefined;
  }
  // Stricter than for a handler, since it opens the table to every function: `no-store` or a logger must not.
  const names = new Set(parseNodes(code, 'module').map((node) => readName(node, false)));
  return { file, usesStore: names.has('store'), usesAccount: names.has('accountId') };
}
