/** @module Stands in for `node:fs/promises`. The SDK loads that to read `~/.aws`, which the store's client never does. */

export function readFile(path: string, encoding: 'utf8'): Promise<string> {
  return process.getBuiltinModule('node:fs/promises').readFile(path, encoding);
}
