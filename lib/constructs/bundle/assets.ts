/** @module Hands freshly made folders to CDK as function code, and clears up afterwards. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Stack } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';

const SKIPPED =
  "exports.handler = async () => { throw new Error('This stack was synthesized with bundling skipped.'); };";

/**
 * `make` fills a scratch folder and returns one folder per function. `use` must create those functions: CDK copies
 * each folder into the cloud assembly at that moment. `make` is not called for a stack that CDK does not bundle.
 */
export function withAssets<T>(
  scope: Construct,
  make: (workDir: string) => string[],
  use: (codeOf: (index: number) => Code) => T,
): T {
  if (!Stack.of(scope).bundlingRequired) return use(() => Code.fromInline(SKIPPED));
  const workDir = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-')));
  try {
    const folders = make(workDir);
    return use((index) => Code.fromAsset(folders[index]!));
  } finally {
    // With `cdk synth --no-staging` the assembly points at the folders themselves.
    if (!scope.node.tryGetContext('aws:cdk:disable-asset-staging')) rmSync(workDir, { recursive: true, force: true });
  }
}
