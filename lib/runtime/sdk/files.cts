/** @module Stands in for `node:fs/promises`. The SDK loads that to read `~/.aws`, which the store's client never does. */

// CommonJS, so that a handler which imports more than this still links, and can then be bundled with the real module.
module.exports = {
  readFile: (path: string, encoding: 'utf8'): Promise<string> =>
    process.getBuiltinModule('node:fs/promises').readFile(path, encoding),
};
