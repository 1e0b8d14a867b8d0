/** @module The settings of a run of `dev`, from its flags and its `.env` file. */
import { statSync } from 'node:fs';
import type { LocalSettings } from '../../local/settings';
import { readEnvFile } from '../../local/settings/env-file';
import { shortPath } from '../../spec/diagnostics';
import { CommandError } from '../command';
import type { DevOptions } from './options';

export function readSettings({ envFiles, allowedHosts }: DevOptions): LocalSettings {
  // Python's virtual environments are often folders of that name.
  const file = envFiles.find((each) => statSync(each, { throwIfNoEntry: false })?.isDirectory() === false);
  const source = shortPath(file ?? envFiles[0] ?? '');
  try {
    const variables = file === undefined ? {} : readEnvFile(source);
    return { variables, allowedHosts, source, remedy: 'To allow it, run dev with --allow-hosts HOST.' };
  } catch (error) {
    throw new CommandError((error as Error).message);
  }
}
