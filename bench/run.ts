/** @module Usage: `npm run bench -- [section...] [spec...]`. Specs that are named are added to the synth section. */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { capacity, counts } from './capacity';
import { cold, warm } from './cold';
import { conflicts } from './conflicts';
import { load, reload } from './dev';
import { layer } from './layer';
import { synth } from './synth';

const SECTIONS = { capacity, counts, conflicts, cold, warm, layer, synth, reload, load };

async function main(args: string[]): Promise<void> {
  const specs = args.filter((arg) => !Object.hasOwn(SECTIONS, arg)).map((spec) => resolve(spec));
  const unknown = specs.find((spec) => !existsSync(spec));
  if (unknown) throw new Error(`${unknown} is neither a spec nor one of: ${Object.keys(SECTIONS).join(', ')}.`);
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  process.env.CDK_VALIDATION = 'false';
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  console.log(`Node.js ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);

  const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    for (const [name, section] of Object.entries(SECTIONS)) {
      if (args.includes(name) || args.length === specs.length) await section(scratch, specs);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
