import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { OpenApiStack, type OpenApiStackProps } from 'cdk-openapi-stack';
import { startLocal } from 'cdk-openapi-stack/testing';

export type Options = Omit<OpenApiStackProps, 'spec' | 'handlers'> & {
  /** A folder, or the text of each module by its file name. */
  handlers?: string | Record<string, string>;
};

const made: string[] = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that holds these files until the test file ends. */
export function folderWith(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-test-'));
  made.push(folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function newApp({ bundle = true, context = {} } = {}): App {
  return new App({ outdir: folderWith(), context: { ...(!bundle && { 'aws:cdk:bundling-stacks': [] }), ...context } });
}

export function stackFor(spec: string | object, { handlers, ...props }: Options = {}, app = newApp()): OpenApiStack {
  return new OpenApiStack(app, 'Test', {
    spec,
    handlers: typeof handlers === 'object' ? folderWith(handlers) : handlers,
    ...props,
  });
}

/** Synthesizes a stack with real bundles and runs it. The caller stops it. */
export function serve(spec: string | object, options: Options = {}) {
  return startLocal({ stack: stackFor(spec, options) });
}
