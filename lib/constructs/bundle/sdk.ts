/** @module Leaves out of a bundle the parts of the AWS SDK that the store never reaches. */
import { resolve, sep } from 'node:path';
import type { Metafile } from 'esbuild';

/** Replacements by module name, as paths within our source. */
export const SDK_ALIASES: Readonly<Record<string, string>> = {
  '@aws-sdk/credential-provider-node': 'runtime/sdk/credentials',
  '@aws-sdk/endpoint-cache': 'runtime/sdk/endpoint-cache',
  'node:fs/promises': 'runtime/sdk/files.cts',
};

/**
 * DynamoDB has no event streams. The SDK loads them with `import()`, which would keep esbuild from dropping anything
 * that they import in turn.
 */
export const SDK_EXTERNALS: readonly string[] = ['@smithy/core/event-streams'];

const SDK = /(^|node_modules\/)@(aws-sdk|smithy)\//;

/** Whether code other than ours uses the SDK, or a replaced module, in the bundle of `entry`. It then gets them whole. */
export function sharesSdk({ inputs }: Metafile, entry: string, workDir: string, source: string): boolean {
  const reached = new Set([entry]);
  for (const input of reached) {
    if (resolve(workDir, input).startsWith(source + sep)) continue;
    for (const { path, original = path, external } of inputs[input]?.imports ?? []) {
      if ((SDK.test(original) && !external) || Object.hasOwn(SDK_ALIASES, original)) return true;
      reached.add(path);
    }
  }
  return false;
}
