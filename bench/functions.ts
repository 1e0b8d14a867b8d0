/** @module The bundles that are measured, and a way to call one as Lambda would. */
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as cdkLib from 'aws-cdk-lib';
import type { CfnFunction } from 'aws-cdk-lib/aws-lambda';
import * as ours from 'cdk-openapi-stack';
import type { OpenApiStack, OpenApiStackProps } from 'cdk-openapi-stack';
import { buildSync } from 'esbuild';
import { parse } from 'yaml';
import { planApi } from '../lib/model';
import { readSpec } from '../lib/spec/read';
import type { DataModel } from '../lib/store/model';
import type { Version } from '../scripts/release/versions';
import { PETSTORE, runNode, type Sample } from './measure';

export const PET = {
  name: 'Biscuit',
  petStatus: 'available',
  category: { name: 'dogs' },
  tags: [{ name: 'calm' }],
  photoUrls: ['a.jpg'],
};

export interface Spec {
  paths: Record<string, unknown>;
  components: { schemas: Record<string, Record<string, unknown>> };
}

export const petStoreSpec = (): Spec => parse(readFileSync(join(PETSTORE, 'openapi.yaml'), 'utf8')) as Spec;

/** The example with this `x-entity` for each schema, in place of its own. */
export function petStoreWith(settings: Readonly<Record<string, object>>): Spec {
  const spec = petStoreSpec();
  for (const [name, schema] of Object.entries(spec.components.schemas)) {
    if (settings[name]) schema['x-entity'] = settings[name];
    else delete schema['x-entity'];
  }
  return spec;
}

export function modelOf(spec: Spec): DataModel {
  return { entities: planApi(readSpec(spec)).data.entities.map(({ model }) => model) };
}

export function ourStack(
  scratch: string,
  props: OpenApiStackProps,
  { cdk, constructs }: Pick<Version, 'cdk' | 'constructs'> = { cdk: cdkLib, constructs: ours },
): { stack: OpenApiStack; bundleOf: (tag: string) => string } {
  const app = new cdk.App({ outdir: mkdtempSync(join(scratch, 'out-')) });
  const stack = new constructs.OpenApiStack(app, 'Bench', props);
  const bundleOf = (tag: string): string => {
    const { s3Key } = (stack.functionFor(tag).node.defaultChild as CfnFunction).code as CfnFunction.CodeProperty;
    return join(app.outdir, `asset.${s3Key!.replace('.zip', '')}`, 'index.js');
  };
  return { stack, bundleOf };
}

/** Bundles a peer the best ordinary way. `modules` gives the source of imports that are made for it. */
export function peerBundle(scratch: string, name: string, modules: Record<string, string> = {}): string {
  const alias = Object.fromEntries(
    Object.keys(modules).map((specifier) => [specifier, join(scratch, `${specifier}.cjs`)]),
  );
  for (const [specifier, source] of Object.entries(modules)) writeFileSync(alias[specifier]!, source);
  const outfile = join(scratch, `${name}.cjs`);
  const entryPoints = [join(__dirname, 'peers', `${name}.mjs`)];
  buildSync({
    entryPoints,
    outfile,
    alias,
    bundle: true,
    minify: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    nodePaths: module.paths,
  });
  return outfile;
}

export function eventFor(routeKey: string, path: string, extra: object): object {
  const claims = { sub: 'alice', token_use: 'access' };
  const http = {
    method: routeKey.split(' ')[0],
    path,
    protocol: 'HTTP/1.1',
    sourceIp: '127.0.0.1',
    userAgent: 'bench',
  };
  return {
    version: '2.0',
    routeKey,
    rawPath: path,
    rawQueryString: '',
    headers: { host: 'localhost', 'content-type': 'application/json' },
    isBase64Encoded: false,
    requestContext: {
      requestId: 'bench',
      domainName: 'localhost',
      stage: '$default',
      http,
      authorizer: { jwt: { claims, scopes: null } },
    },
    ...extra,
  };
}

export interface Probed extends Sample {
  /** Milliseconds to load the bundle, for the first call, and for both. */
  init: number;
  first: number;
  cold: number;
  /** Microseconds a call. */
  warm: number;
  /** Resident memory after the last call. */
  megabytes: number;
  /** Megabytes that the live heap grew over the second half of the calls. */
  growth: number;
}

export function probe(
  job: { bundle: string; event: object; calls: number; refuses?: string },
  env: Record<string, string> = {},
): Promise<Probed> {
  // Any V8 flag makes Node.js recompile its built-in modules, so the runs that time a cold start get none.
  return runNode<Probed>(
    [...(job.calls > 0 ? ['--expose-gc'] : []), join(__dirname, 'probe.cjs'), JSON.stringify(job)],
    env,
  );
}
