/** @module The scripts that functions' processes start with. */
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import type { NetworkRules } from '../network/guard';

const GUARD_FILE = 'network-guard.cjs';
const LOOPBACK_ONLY: NetworkRules = { allowedHosts: [], remedy: '' };

const built = new Map<string, string>();

/**
 * Writes a script that runs `entry` behind the network guard, which is written beside it.
 * @param entry A path within `lib/local`.
 */
export function writeBootstrap(file: string, entry: string, network = LOOPBACK_ONLY): void {
  const rules = `const NETWORK_RULES = ${JSON.stringify(network)};`;
  writeFileSync(join(dirname(file), GUARD_FILE), `${rules}\n${build('network/preload.ts')}`);
  writeFileSync(file, `require('./${GUARD_FILE}');\n${build(entry)}`);
}

/** Built from source, which the package ships, because Node.js cannot load TypeScript when the tests run from lib/. */
function build(entry: string): string {
  const entryPoints = [join(__dirname, '../../../lib/local', entry)];
  const options = { entryPoints, bundle: true, write: false, platform: 'node', tsconfigRaw: {} } as const;
  const source = built.get(entry) ?? buildSync(options).outputFiles[0]?.text ?? '';
  built.set(entry, source);
  return source;
}
