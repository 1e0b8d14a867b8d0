/** @module The `init` command. */
import { statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { formatDiagnostic } from '../spec/diagnostics';
import { CommandError, type Command, type Invocation } from './command';
import { writeApp } from './init/app';
import { specFromSamples, specFromTypes } from './init/sample-spec';
import { specFromFile } from './init/spec-files';
import { addSuggestion, type SuggestedSpec } from './init/suggestion';
import { paint } from './terminal';

export const command: Command = {
  usage: '<spec> [dir]',
  description:
    'Writes a CDK app around a spec, with a test and a starting point for each handler that it needs. ' +
    'The folder is the current one unless given. No file is overwritten.',
  flags: {
    'no-suggest': { description: 'Guess no settings. Default: write what "suggest" gives beside the spec' },
    'from-sample': {
      description: 'Take JSON files in place of a spec, and write one that stores each kind of thing in them',
    },
    'from-types': {
      description: 'Take TypeScript files in place of a spec, and write one that stores the types that they export',
    },
  },
  maxPositionals: Infinity,
  examples: [
    'init openapi.yaml my-api',
    'init --from-sample book.json author.json my-api',
    'init --from-types models.ts my-api',
  ],

  async run(invocation) {
    const { spec, suggestion, dir } = readSource(invocation);
    const folder = resolve(dir);
    const { written, notes, plan } = writeApp(spec, folder, join(__dirname, '../..'));

    const label = paint('yellow', 'warning', process.stderr);
    for (const warning of spec.api.warnings) {
      console.error(formatDiagnostic({ ...warning, message: `${label}: ${warning.message}` }));
    }
    for (const name of summary(written)) console.log(`${paint('green', 'wrote')} ${join(dir, name)}`);
    for (const note of [...spec.notes, ...notes]) console.log(`${paint('yellow', 'note')}  ${note}`);

    const decisions = suggestion?.decisions ?? [];
    if (decisions.length > 0) console.log(['\nWho reaches what:', ...decisions].join('\n  - '));

    const gained = suggestion?.gained.length ? `, ${suggestion.gained.length} of them through the overlay` : '';
    const count = (servedBy: string): number => plan.operations.filter((one) => one.servedBy === servedBy).length;
    const waiting = count('nothing') === 0 ? '' : ' The rest answer 501 until their handlers are filled in.';
    console.log(
      `\n${count('built-in')} of ${plan.operations.length} operations are built in${gained}.${waiting} Next:\n`,
    );
    const path = relative(process.cwd(), folder);
    if (path !== '') console.log(`  cd ${/^[\w./\\:-]+$/.test(dir) ? dir : `"${dir}"`}`);
    console.log('  npm install\n  npm run dev');
    return 0;
  },
};

interface InitArguments {
  readonly inputs: readonly string[];
  readonly dir: string;
}

function readSource({ positionals, has }: Invocation): SuggestedSpec & { dir: string } {
  if (has('from-sample') && has('from-types')) throw new CommandError('Choose --from-sample or --from-types.', 2);
  if (has('from-sample')) {
    const { inputs, dir } = fileArguments(positionals, /\.json$/i, '--from-sample needs at least one JSON file.');
    return { spec: specFromSamples(inputs, resolve(dir)), dir };
  }
  if (has('from-types')) {
    const { inputs, dir } = fileArguments(
      positionals,
      /\.[cm]?[jt]sx?$/i,
      '--from-types needs at least one TypeScript file.',
    );
    return { spec: specFromTypes(inputs, resolve(dir)), dir };
  }
  const [spec, dir = '.', extra] = positionals;
  if (spec === undefined) {
    throw new CommandError(
      'Give the path of a spec, or --from-sample and JSON files, or --from-types and a TypeScript file.',
      2,
    );
  }
  if (extra !== undefined) throw new CommandError(`"${extra}" is one argument too many.`, 2);
  const plain = specFromFile(spec, resolve(dir));
  return { ...(has('no-suggest') ? { spec: plain } : addSuggestion(plain, spec, resolve(dir))), dir };
}

/** The last argument is the folder, unless it looks like one more file. */
function fileArguments(positionals: readonly string[], extension: RegExp, ifNone: string): InitArguments {
  const last = positionals.at(-1) ?? '';
  const isFile = extension.test(last) || statSync(last, { throwIfNoEntry: false })?.isFile();
  const inputs = isFile ? positionals : positionals.slice(0, -1);
  if (inputs.length === 0) throw new CommandError(ifNone, 2);
  return { inputs, dir: isFile ? '.' : last };
}

/** A folder of many files takes one line. */
function summary(files: readonly string[]): string[] {
  const topFolder = (file: string): string => file.replace(/\/.*/, '/');
  const lines = files.map((file) => {
    const count = files.filter((other) => topFolder(other) === topFolder(file)).length;
    return count > 4 ? `${topFolder(file)} (${count} files)` : file;
  });
  return [...new Set(lines)].sort();
}
