/** @module The command line: finds the command, reads its flags and turns its outcome into an exit code. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatDiagnostic, SpecError } from '../spec/diagnostics';
import { didYouMean } from '../spec/suggest';
import { type Command, CommandError, type Invocation } from './command';
import { commandHelp, overview, PROGRAM } from './help';
import { paint } from './terminal';

const COMMANDS: Readonly<Record<string, string>> = {
  init: 'Write a CDK app around a spec',
  dev: 'Serve the API on this computer, reloading on change',
  suggest: 'Guess the settings that serve more of the spec',
  generate: 'Write types, handler types and the client',
  explain: 'Show what was derived from the spec, and why',
  layout: 'Pin how entities are stored',
  migrate: 'Bring stored items up to the current layout',
};

async function main([name = '--help', ...args]: string[]): Promise<number> {
  if (name === 'help' && args[0] !== undefined) return main([args[0], '--help']);
  if (['--help', '-h', 'help'].includes(name)) return print(overview(COMMANDS));
  if (['--version', '-v'].includes(name)) return print(readVersion());
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new CommandError(
      `There is no command "${name}".${didYouMean(name, Object.keys(COMMANDS))} See "${PROGRAM} --help".`,
      2,
    );
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only the chosen command's dependencies are loaded
  const { command } = require(`./${name}`) as { command: Command };
  if (args.includes('--help') || args.includes('-h')) return print(commandHelp(name, command));
  return command.run(parseInvocation(name, command, args));
}

function parseInvocation(name: string, { flags, maxPositionals }: Command, args: string[]): Invocation {
  const refuse = (fault: string): never => {
    throw new CommandError(`${fault} See "${PROGRAM} ${name} --help".`, 2);
  };
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value }]) => [flag, { type: value ? 'string' : 'boolean' } as const]),
  );
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { rawName, value, inlineValue } = token;
    if (!Object.hasOwn(flags, token.name)) {
      const known = Object.keys(flags).map((flag) => `--${flag}`);
      refuse(`There is no flag ${rawName}.${didYouMean(rawName, known)}`);
    }
    const takesValue = Boolean(flags[token.name]?.value);
    const hasValue = value !== undefined && value !== '' && (inlineValue || !value.startsWith('--'));
    if (takesValue && !hasValue) refuse(`${rawName} needs a value.`);
    if (!takesValue && value !== undefined) refuse(`${rawName} takes no value.`);
  }
  if (positionals.length > maxPositionals) refuse(`"${positionals[maxPositionals]}" is one argument too many.`);
  const listValues = (flag: string): string | undefined =>
    tokens.flatMap((token) => (token.kind === 'option' && token.name === flag ? token.value : [])).join(',') ||
    undefined;
  return {
    positionals,
    option: (flag) => (flags[flag]?.isList ? listValues(flag) : (values[flag] as string | undefined)),
    has: (flag) => values[flag] !== undefined,
  };
}

function readVersion(): string {
  const manifest = readFileSync(join(__dirname, '../../package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

function print(text: string): number {
  console.log(text);
  return 0;
}

function report(error: unknown): number {
  const label = paint('red', 'error', process.stderr);
  if (error instanceof SpecError) {
    for (const diagnostic of error.diagnostics) {
      console.error(formatDiagnostic({ ...diagnostic, message: `${label}: ${diagnostic.message}` }));
    }
  } else if (error instanceof CommandError || (error instanceof Error && 'syscall' in error)) {
    console.error(`${label}: ${error.message}`);
  } else {
    console.error(error);
  }
  return error instanceof CommandError ? error.exitCode : 1;
}

// A reader such as `head` may close the pipe before all is written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

void main(process.argv.slice(2))
  .catch(report)
  .then((code) => (process.exitCode = code));
