import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const root = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A folder that lasts until the test file ends, for tests that need not pay for loading CDK. */
export function folderWith(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(root, 'case-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
