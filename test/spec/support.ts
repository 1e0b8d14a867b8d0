import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Api } from '../../lib/spec/api';
import { SpecError, type Diagnostic } from '../../lib/spec/diagnostics';
import { readSpec } from '../../lib/spec/read';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-spec-')));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Writes the files into a new folder, and returns the path of the first. */
export function write(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(scratch, 'a folder '));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return join(folder, Object.keys(files)[0]);
}

export const yaml = (text: string): string => write({ 'openapi.yaml': text });

export const withSchemas = (schemas: object, openapi = '3.0.3') => ({ openapi, components: { schemas } });

export const withOperation = (operation: object, rest: object = {}) => ({
  openapi: '3.0.3',
  paths: { '/books': { get: operation } },
  ...rest,
});

export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

/** Without places, which differ between files that mean the same. */
export function bare(value: any): any {
  if (value instanceof Map) return bare(Object.fromEntries(value));
  if (Array.isArray(value)) return value.map(bare);
  if (typeof value !== 'object' || value === null) return value;
  const kept = Object.entries(value).filter(([key]) => !['at', 'files', 'document'].includes(key));
  return Object.fromEntries(kept.map(([key, member]) => [key, bare(member)]));
}

export const codesOf = (api: Api): string[] => api.warnings.map(({ code }) => code);

export function errorsOf(source: string | object): readonly Diagnostic[] {
  try {
    readSpec(source);
  } catch (error) {
    if (error instanceof SpecError) return error.diagnostics;
    throw error;
  }
  throw new Error('The spec was accepted.');
}

/** Each error as `line:column message`. */
export const linesOf = (source: string): string[] =>
  errorsOf(source).map(({ at, message }) => `${at?.line}:${at?.column} ${message}`);
