/** @module What `dev` does with suggestions: it serves them with `--suggest`, and otherwise says that there are some. */
import { fork } from 'node:child_process';
import { suggest } from '../../suggest';
import { CommandError, type Invocation } from '../command';
import { PROGRAM } from '../help';
import { loadInputs, synthProject, type Project, type SynthesizedProject } from '../project';
import { describeSuggestion } from '../suggest';

/** Synthesizes with the overlay that `suggest` would write. Gives what it decided too. */
export async function synthSuggested(
  invocation: Invocation,
  outdir: string,
): Promise<SynthesizedProject & { notice: string }> {
  const inputs = await loadInputs(invocation);
  if (typeof inputs.spec !== 'string') throw new CommandError('--suggest needs a spec that is a file, not an object.');
  const suggestion = suggest(inputs);
  const notice = `${describeSuggestion(suggestion)}\nNothing is written. "${PROGRAM} suggest --write" keeps these settings.`;
  return { ...(await synthProject(invocation, outdir, { [inputs.spec]: suggestion.text })), notice };
}

/**
 * Counts in another process, since a large spec takes seconds and requests must not wait for a hint.
 * @returns A function that stops the count.
 */
export function hintAtSuggestions({ plan, inputs }: Project, notify: (notice: string) => void): () => Promise<void> {
  if (plan.operations.every(({ servedBy }) => servedBy !== 'nothing')) return async () => {};
  const child = fork(require.resolve('./suggestion-count'), { stdio: 'ignore' });
  // "explain" reports whatever keeps the count from being made.
  child.on('error', () => {});
  child.once('message', (count: number) => {
    const more = `${count} more ${count === 1 ? 'operation' : 'operations'}`;
    if (count > 0)
      notify(`"${PROGRAM} suggest" would serve ${more}. To try that without writing a file, add --suggest.`);
  });
  child.send(inputs);
  return async () => void child.kill();
}
