/** @module The settings and the code of the functions that run the user's code, which are bundled together. */
import { join, resolve } from 'node:path';
import { Annotations } from 'aws-cdk-lib';
import { Architecture, type Function as LambdaFunction, type FunctionOptions } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { formatDiagnostic } from '../spec/diagnostics';
import { buildFunctions, type Entries, type FunctionCode } from './bundle';
import { projectFileName, recordProject, withWorkDir } from './bundle/assets';
import type { Cpu } from './bundle/native';
import type { OpenApiServiceProps } from './props';
import type { FunctionSettings } from './settings';

export type Access = NonNullable<FunctionSettings['tableAccess']>;

/** A function that waits for its code. */
export interface PendingFunction {
  /** Such as `"books"`, for errors. */
  readonly label: string;
  readonly options: FunctionOptions;
  entries(): Entries;
  /** There is no folder where bundling is skipped. */
  create(folder: string | undefined): LambdaFunction;
}

/** A function's own settings over `functionDefaults`. */
export function mergeSettings(
  { functionDefaults }: OpenApiServiceProps,
  own: FunctionSettings | undefined,
): { options: FunctionOptions; tableAccess?: Access } {
  const { tableAccess, logLevel, ...settings } = { ...functionDefaults, ...own };
  const { architecture = Architecture.ARM_64 } = settings;
  const environment = { ...functionDefaults?.environment, ...own?.environment };
  return {
    tableAccess,
    options: { ...settings, architecture, environment, ...(logLevel && { applicationLogLevelV2: logLevel }) },
  };
}

/** Bundles the functions in as few runs of esbuild as can be, and creates them in their order. */
export function createFunctions(
  scope: Construct,
  pending: readonly PendingFunction[],
  props: OpenApiServiceProps,
): void {
  withWorkDir(scope, (workDir) => {
    const bundles = workDir === undefined ? undefined : bundle(scope, pending, props, workDir);
    for (const one of pending) {
      const code = bundles?.get(one);
      const handler = one.create(code?.folder);
      if (code?.hasNativeCode && toCpu(handler) !== toCpu(one.options)) {
        throw new Error(
          `The function of ${one.label} has native code for ${toCpu(one.options)}, and createFunction changed its ` +
            'architecture. Set architecture in functions or functionDefaults instead, so that the right build is shipped.',
        );
      }
    }
  });
}

function toCpu({ architecture }: Pick<FunctionOptions, 'architecture'>): Cpu {
  return architecture?.name === Architecture.X86_64.name ? 'x64' : 'arm64';
}

function bundle(
  scope: Construct,
  pending: readonly PendingFunction[],
  { handlers, bundling }: OpenApiServiceProps,
  workDir: string,
): Map<PendingFunction, FunctionCode | undefined> {
  const bundles = new Map<PendingFunction, FunctionCode | undefined>();
  for (const cpu of new Set(pending.map(({ options }) => toCpu(options)))) {
    const group = pending.filter(({ options }) => toCpu(options) === cpu);
    const entries = group.map((one) => one.entries());
    const built = buildFunctions(entries, {
      ...bundling,
      files: bundling?.files?.map((file) => resolve(file)),
      cpu,
      workDir: join(workDir, cpu),
      handlersDir: handlers,
      projectFile: projectFileName(scope),
      warn: (warning) =>
        Annotations.of(scope).addWarningV2(`cdk-openapi-stack:${warning.code}`, formatDiagnostic(warning)),
    });
    group.forEach((one, index) => bundles.set(one, built[index]));
    const appDir = built.find((code) => code.appDir !== undefined)?.appDir;
    if (appDir !== undefined) recordProject(scope, appDir);
  }
  return bundles;
}
