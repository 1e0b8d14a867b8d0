/** @module Stands in for `node:os`. The SDK loads that for `~/.aws` and its user agent, and the store uses neither. */

export function homedir(): string {
  return process.getBuiltinModule('node:os').homedir();
}

export function platform(): string {
  return process.platform;
}

export function release(): string {
  return process.getBuiltinModule('node:os').release();
}
