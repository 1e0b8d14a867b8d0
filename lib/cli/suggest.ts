/** @module The `suggest` command. */
import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { shortPath } from '../spec/diagnostics';
import { suggest, type Suggestion } from '../suggest';
import { CommandError, type Command } from './command';
import { PROGRAM } from './help';
import { loadInputs, projectFlags } from './project';

export const command: Command = {
  usage: '[spec]',
  description:
    'Guesses the settings that serve more of the spec, and prints them as an overlay for you to review. ' +
    'An overlay that exists keeps your edits, and only gains what is new.',
  flags: {
    write: { description: 'Write the overlay beside the spec, as <spec name>.stack.yaml, where it always applies' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['suggest openapi.yaml', 'suggest --write'],

  async run(invocation) {
    const suggestion = suggest(await loadInputs(invocation));
    const { file, text, isChanged } = suggestion;
    if (!invocation.has('write')) {
      process.stdout.write(text);
      console.error(
        `\n${describeSuggestion(suggestion)}${isChanged && file ? '\nNothing was written. Add --write to keep this.' : ''}`,
      );
      return 0;
    }
    if (file === undefined) {
      throw new CommandError(
        'The app gives its spec as an object, so there is no file to write beside. Run suggest without --write, ' +
          'save what it prints, and name that file in the overlays prop.',
      );
    }
    if (isChanged) replaceFile(file, text);
    console.log(
      `${isChanged ? `Wrote ${shortPath(file)}. Its settings are guesses: review them.\n` : ''}${describeSuggestion(suggestion)}`,
    );
    return 0;
  },
};

/** What was gained and decided, for a terminal. */
export function describeSuggestion({ gained, decisions, open, isChanged, plan: { operations } }: Suggestion): string {
  const handled = operations.filter(({ servedBy, inference }) => servedBy === 'handler' && !inference.action).length;
  const access = [...decisions, ...open];
  const left = operations.filter(({ servedBy }) => servedBy === 'nothing').length;
  const served = `${operations.length - left} of ${operations.length} operations are served`;
  return [
    isChanged ? `With the overlay, ${served} (${gained.length} more).` : `There is nothing new to suggest: ${served}.`,
    ...(access.length > 0 ? ['Who reaches what:', ...access.map((line) => `  - ${line}`)] : []),
    ...(handled > 0
      ? [
          `It skips the ${handled} with a handler, even one that only answers 501. Remove a handler's export to get a suggestion.`,
        ]
      : []),
    ...(left > 0
      ? [`"${PROGRAM} explain" says what the ${left === 1 ? 'other one needs' : `other ${left} need`}.`]
      : []),
  ].join('\n');
}

/** The file holds the user's own edits, so it is never left half written. */
function replaceFile(file: string, text: string): void {
  const before = statSync(file, { throwIfNoEntry: false });
  const real = before ? realpathSync(file) : file;
  const draft = `${real}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text, { mode: before?.mode });
    renameSync(draft, real);
  } finally {
    rmSync(draft, { force: true });
  }
}
