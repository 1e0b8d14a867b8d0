/** @module Guesses the settings that serve as much of a spec as can be served rightly, and writes them as an overlay. */
import { existsSync, readFileSync } from 'node:fs';
import { compile, type ServiceInputs } from '../constructs/compile';
import type { Plan } from '../model/plan';
import type { Api } from '../spec/api';
import { locateOverlay } from '../spec/overlay/sources';
import { findTarget } from '../spec/overlay/targets';
import { decode } from '../spec/source/encoding';
import { arrange, DECISIONS, readHistory, toLine, writeOverlay, type Entry } from './file';
import { describeOpen } from './notes';
import { explainUnserved } from './reasons';
import { solve, type Solution } from './solve';
import { surveySpec, type Survey } from './survey';

/** What `suggest` would change. */
export interface Advice {
  /** The names of the operations that answer 501 now, and would be served. */
  readonly gained: readonly string[];
  /** By the name of each operation that answers 501 now: why, and the next step. */
  readonly reasons: ReadonlyMap<string, string>;
}

export interface Suggestion extends Advice {
  /** Where the overlay belongs. Absent for a spec that is given as an object. */
  readonly file?: string;
  /** The whole overlay: what the file holds already, and what is new. */
  readonly text: string;
  /** Whether anything is new. */
  readonly isChanged: boolean;
  /** Each new decision about who reaches what, in a sentence or two. */
  readonly decisions: readonly string[];
  /** What callers with no group still reach of other people's items. */
  readonly open: readonly string[];
  /** With the overlay applied. */
  readonly plan: Plan;
}

/** Throws a `SpecError` if the spec does not compile as it is. Writes nothing. */
export function suggest(inputs: ServiceInputs): Suggestion {
  const { survey, solution, file, existing } = work(inputs);
  const { api } = survey;
  const { proposals } = solution;
  const entries = [...declareScheme(survey, solution), ...arrange(proposals, ({ on }) => findTarget(api, on) ?? '')];
  const isChanged = entries.length > 0;
  const keys = proposals.map(({ key }) => key);
  const open = describeOpen(solution.plan);
  const note = { heading: DECISIONS, comments: existing === undefined ? open : [] };
  const text = isChanged
    ? writeOverlay(existing, api.title, note.comments.length > 0 ? [note, ...entries] : entries, keys)
    : (existing ?? writeEmpty(api));
  return {
    ...toAdvice(survey, solution),
    file,
    text,
    isChanged,
    decisions: listDecisions(solution),
    open,
    // The trials never read the text, so this is the proof that it says what they tried.
    plan: isChanged ? compile({ ...inputs, draftOverlay: text }).plan : survey.plan,
  };
}

/** @param command How the reasons name the command that suggests, with its spec. */
export function advise(inputs: ServiceInputs, command?: string): Advice {
  const { survey, solution } = work(inputs);
  return toAdvice(survey, solution, command);
}

function work(inputs: ServiceInputs): { survey: Survey; solution: Solution; file?: string; existing?: string } {
  const file = typeof inputs.spec === 'string' ? locateOverlay(inputs.spec) : undefined;
  const existing = inputs.draftOverlay ?? (file === undefined ? undefined : readOverlay(file));
  const { plan, handlers, entityModules } = compile(inputs);
  const survey = surveySpec(plan, { ...inputs, handlers: handlers?.modules, entityModules }, readHistory(existing));
  return { survey, solution: solve(survey), file, existing };
}

/** With the line endings that it has. */
function readOverlay(file: string): string | undefined {
  if (!existsSync(file)) return undefined;
  const bytes = readFileSync(file);
  const text = decode(bytes, file);
  return bytes.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}

function toAdvice(survey: Survey, solution: Solution, command = 'cdk-openapi-stack suggest'): Advice {
  const gained = solution.plan.operations.filter(
    ({ servedBy }, at) => servedBy === 'built-in' && survey.plan.operations[at]?.servedBy === 'nothing',
  );
  return { gained: gained.map(({ operation }) => operation.name), reasons: explainUnserved(survey, solution, command) };
}

function listDecisions({ proposals }: Solution): string[] {
  return [...new Set(proposals.flatMap(({ isDecision, why }) => (isDecision ? toLine(why) : [])))];
}

function declareScheme({ api, scheme }: Survey, { proposals }: Solution): Entry[] {
  const isUsed = proposals.some(({ path, value }) => path[0] === 'security' && JSON.stringify(value).includes(scheme));
  if (!isUsed || api.securitySchemes.has(scheme)) return [];
  const update =
    'swagger' in api.document()
      ? { securityDefinitions: { [scheme]: { type: 'apiKey', in: 'header', name: 'Authorization' } } }
      : { components: { securitySchemes: { [scheme]: { type: 'http', scheme: 'bearer' } } } };
  return [{ heading: DECISIONS, comments: ['Callers send a token of the user pool.'], target: '$', update }];
}

function writeEmpty({ title }: Api): string {
  return writeOverlay(undefined, title, [], []).replace(/^actions:[^]*/m, 'actions: []\n');
}
