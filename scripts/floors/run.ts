/** @module Serves a spec on loopback for the length of a round trip. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { App } from 'aws-cdk-lib';
import { compile, DRAFT_OVERLAYS_IN, readInputs } from '../../lib/constructs/compile';
import { OpenApiStack } from '../../lib/constructs/stack';
import { startLocal } from '../../lib/local';
import type { Plan } from '../../lib/model/plan';
import { roundTrip, type Result } from './round-trip';

/** @param overlay The text to read in place of the overlay beside the spec. Nothing is written there. */
export async function runRoundTrip(spec: string, overlay?: string): Promise<{ plan: Plan; results: Result[] }> {
  const outdir = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-'));
  try {
    const drafts = (process.env[DRAFT_OVERLAYS_IN] = join(outdir, 'drafts.json'));
    writeFileSync(drafts, JSON.stringify({ [resolve(spec)]: overlay }));
    const { plan } = compile(readInputs({ spec }));
    if (plan.operations.every(({ servedBy }) => servedBy !== 'built-in')) return { plan, results: [] };
    const app = new App({ outdir, treeMetadata: false, stackTraces: false });
    const api = await startLocal({ stack: new OpenApiStack(app, 'Spec', { spec }) });
    return { plan, results: await roundTrip(plan, api).finally(api.stop) };
  } finally {
    delete process.env[DRAFT_OVERLAYS_IN];
    rmSync(outdir, { recursive: true, force: true });
  }
}

export function describeResult({ planned: { operation, inference }, fault }: Result): string {
  return `${operation.method} ${operation.path} (${inference.action?.kind})${fault ? `: ${fault}` : ''}`;
}
