/** @module Leaves out of a bundle the parts of the AWS SDK that the store never reaches. */

/** Replacements by module name, as paths within our source. */
export const SDK_ALIASES: Readonly<Record<string, string>> = {
  '@aws-sdk/credential-provider-node': 'runtime/sdk/credentials',
  '@aws-sdk/endpoint-cache': 'runtime/sdk/endpoint-cache',
  '@smithy/node-http-handler': 'runtime/sdk/http-handler',
  'node:fs/promises': 'runtime/sdk/files.cts',
};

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
