/** @module Leaves out of a bundle the parts of the AWS SDK that the store never reaches. */

/** Replacements by module name, as paths within our source. */
export const SDK_ALIASES: Readonly<Record<string, string>> = {
  '@aws-sdk/credential-provider-node': 'runtime/sdk/credentials',
  '@aws-sdk/middleware-endpoint-discovery': 'runtime/sdk/endpoint-discovery',
  '@smithy/node-http-handler': 'runtime/sdk/http-handler',
  '@smithy/core/checksum': 'runtime/sdk/checksum',
};

/** Replacements for the built-in modules that the SDK loads and the store does not need. */
export const BUILT_IN_ALIASES: Readonly<Record<string, string>> = {
  'node:fs/promises': 'runtime/sdk/files',
  'node:os': 'runtime/sdk/os',
};

/** The app's code imports those without their prefix, and so gets the real ones. */
export const UNPREFIXED = Object.fromEntries(
  Object.keys(BUILT_IN_ALIASES).map((name) => [name, name.slice('node:'.length)]),
);

/**
 * DynamoDB has no event streams. The SDK loads them with `import()`, which would keep esbuild from dropping anything
 * that they import in turn. The others are imported only by code that is dropped, so reading them would waste time.
 */
export const SDK_EXTERNALS: readonly string[] = [
  '@smithy/core/event-streams',
  '@smithy/core/cbor',
  '@aws-sdk/xml-builder',
  'bowser',
];

/** The packages that are bundled for size, with our own code, whoever imports them. */
export const SDK_PACKAGES: readonly string[] = ['@aws-sdk/*', '@smithy/*'];
