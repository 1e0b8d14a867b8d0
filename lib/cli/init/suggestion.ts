/** @module The overlay that `suggest` gives a new app. */
import { join, posix } from 'node:path';
import { readInputs } from '../../constructs/compile';
import { locateOverlay } from '../../spec/overlay/sources';
import { suggest, type Suggestion } from '../../suggest';
import { PROGRAM } from '../help';
import { findEntitiesBeside } from '../project';
import type { AppSpec } from './spec-files';
import { exists } from './write';

export interface SuggestedSpec {
  readonly spec: AppSpec;
  /** Absent if nothing was added. */
  readonly suggestion?: Suggestion;
}

/** An overlay that the spec has already is the user's, and stays as it is. */
export function addSuggestion(spec: AppSpec, original: string, folder: string): SuggestedSpec {
  const { dir, name } = posix.parse(spec.path);
  const path = posix.join(dir, `${name}.stack.yaml`);
  if (exists(locateOverlay(original))) {
    const note = `${path} is yours, and was left as it is. "${PROGRAM} suggest" shows what it could gain.`;
    return { spec: { ...spec, notes: [...spec.notes, note] } };
  }
  const handlers = join(folder, 'handlers');
  const entities = findEntitiesBeside(join(folder, 'package.json'));
  const suggestion = suggest(
    readInputs({ spec: original, handlers: exists(handlers) ? handlers : undefined, entities }),
  );
  if (!suggestion.isChanged) return { spec };

  const files = new Map([...spec.files, [path, suggestion.text]]);
  const note =
    `The settings in ${path} are guesses. Review them before you deploy, ` +
    `and after an edit run "${PROGRAM} layout --reset" while nothing is stored.`;
  return { spec: { ...spec, api: suggestion.plan.api, files, notes: [...spec.notes, note] }, suggestion };
}
