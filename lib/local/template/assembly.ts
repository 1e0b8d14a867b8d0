/** @module Reads the stacks of a cloud assembly from its folder. */
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

export interface TemplateResource {
  readonly Type: string;
  readonly Condition?: string;
  readonly Properties?: unknown;
  readonly Metadata?: unknown;
}

export interface Template {
  readonly Parameters?: Readonly<Record<string, { readonly Type: string; readonly Default?: unknown }>>;
  readonly Mappings?: Readonly<Record<string, Record<string, Record<string, unknown> | undefined>>>;
  readonly Conditions?: Readonly<Record<string, unknown>>;
  readonly Resources?: Readonly<Record<string, TemplateResource>>;
  readonly Outputs?: Readonly<
    Record<string, { readonly Value: unknown; readonly Export?: { readonly Name: unknown } }>
  >;
}

interface StackIdentity {
  /** That of its stage, if it is in one. */
  readonly assemblyDir: string;
  readonly artifactId: string;
  readonly name: string;
  /** Its construct path, such as `Prod/Api`. */
  readonly path: string;
  readonly account: string;
  readonly region: string;
}

export interface ListedStack extends StackIdentity {
  readonly templateFile: string;
  readonly assetManifests: readonly string[];
}

export interface SynthesizedStack extends StackIdentity {
  readonly template: Template;
  /** The file or folder of each asset, by the key that it would have in S3. */
  readonly assets: ReadonlyMap<string, string>;
}

interface Artifact {
  readonly type: string;
  readonly environment?: string;
  readonly dependencies?: readonly string[];
  readonly displayName?: string;
  /** Each type has some of these. */
  readonly properties: {
    readonly templateFile: string;
    readonly stackName?: string;
    readonly file: string;
    readonly directoryName: string;
  };
}

interface FileAsset {
  readonly source: { readonly path?: string };
  readonly destinations: Readonly<Record<string, { readonly objectKey: string }>>;
}

/** Includes the stacks of stages, each of which has an assembly of its own. */
export function listStacks(directory: string): ListedStack[] {
  const { artifacts = {} } = readJson<{ artifacts?: Record<string, Artifact> }>(resolve(directory, 'manifest.json'));
  return Object.entries(artifacts).flatMap(([artifactId, artifact]): ListedStack[] => {
    const { type, environment = '', dependencies = [], displayName = artifactId, properties } = artifact;
    if (type === 'cdk:cloud-assembly') return listStacks(resolve(directory, properties.directoryName));
    if (type !== 'aws:cloudformation:stack') return [];
    const [account, region] = environment.split('/').slice(2);
    const manifests = dependencies
      .flatMap((id) => artifacts[id] ?? [])
      .filter((other) => other.type === 'cdk:asset-manifest');
    return [
      {
        assemblyDir: directory,
        artifactId,
        name: properties.stackName ?? artifactId,
        path: displayName,
        account: !account || account === 'unknown-account' ? '123456789012' : account,
        region: !region || region === 'unknown-region' ? 'us-east-1' : region,
        templateFile: resolve(directory, properties.templateFile),
        assetManifests: manifests.map((manifest) => resolve(directory, manifest.properties.file)),
      },
    ];
  });
}

export function readAssembly(directory: string): SynthesizedStack[] {
  return listStacks(directory).map(({ templateFile, assetManifests, ...stack }) => ({
    ...stack,
    template: readJson<Template>(templateFile),
    assets: new Map(assetManifests.flatMap(readAssets)),
  }));
}

/** Finds an asset by a key or URL that ends in its own, since a bucket prefix may come first. */
export function assetAt({ assets }: SynthesizedStack, location: string): string | undefined {
  return [...assets].find(([key]) => location.endsWith(key))?.[1];
}

export function readJson<T>(file: string): T {
  return JSON.parse(readFileSync(file, 'utf8')) as T;
}

function readAssets(manifest: string): [string, string][] {
  const { files = {} } = readJson<{ files?: Record<string, FileAsset> }>(manifest);
  return Object.values(files).flatMap(({ source: { path }, destinations }) =>
    path === undefined
      ? []
      : Object.values(destinations).map(({ objectKey }): [string, string] => [
          objectKey,
          resolve(dirname(manifest), path),
        ]),
  );
}
