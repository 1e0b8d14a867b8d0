/** @module Why each operation answers 501, and what to do about it. */
import type { OperationPlan } from '../model/plan';
import type { Operation } from '../spec/api';
import { Refusal } from '../model/data/actions/refusal';
import { shortPath } from '../spec/diagnostics';
import { toFlow } from './file';
import { guessOperation } from './operation';
import { nameRoute, type Proposal } from './proposal';
import { toValue } from './draft';
import type { Solution } from './solve';
import type { Survey } from './survey';

/**
 * By the operation's name.
 * @param command The command line that prints the suggestions.
 */
export function explainUnserved(survey: Survey, solution: Solution, command: string): Map<string, string> {
  const run = `run "${command} --write"`;
  const overrides = findOverrides(survey, solution);
  const entries = survey.plan.operations.flatMap((planned, at): [string, string][] => {
    const { operation, servedBy, inference } = planned;
    const after = solution.plan.operations[at];
    if (servedBy !== 'nothing' || !after) return [];
    if (operation.action) return [[operation.name, explainTurnedOff(planned, survey)]];
    if (after.servedBy === 'built-in') {
      const thing = survey.things.find(({ name }) => name === after.inference.action?.entity);
      const cause =
        thing?.evidence === undefined
          ? inference.reason
          : `${thing.name} is not inferred to be an entity, though ${thing.evidence}`;
      return [[operation.name, `${cause} To serve it, ${run}. Then: ${after.inference.reason}`]];
    }
    const override = overrides.get(operation);
    const isFirst =
      override &&
      solution.proposals.some(({ section, path }) => section === override.section && path[0] === 'x-entity');
    const plain = override
      ? ` If it does no more than a built-in would, ${isFirst ? `${run} and then ` : ''}give it x-action: ${toFlow(override.value)}.`
      : '';
    const cause = solution.reasons.get(operation) ?? inference.reason;
    return [[operation.name, `${cause} ${describeHandler(planned, survey)}${plain}`]];
  });
  return new Map(entries);
}

function explainTurnedOff(planned: OperationPlan, survey: Survey): string {
  const { operation } = planned;
  const { file, line } = operation.action?.locate() ?? {};
  const place = file === undefined ? '' : ` at ${shortPath(file)}:${line}`;
  const route = survey.routes.find((one) => one.operation === operation);
  let cause = '';
  try {
    if (route) guessOperation(route, survey, survey, { rejected: new Map(), unsupported: new Map() });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    cause = ` ${error.message}`;
  }
  return `Its x-action${place} turns the built-in off.${cause} ${describeHandler(planned, survey)} Or remove that setting, or give it a kind.`;
}

function describeHandler({ operation, tag }: OperationPlan, { plan }: Survey): string {
  const module = plan.functions.find((one) => one.tag === tag)?.module ?? tag;
  return `Write a handler: export "${operation.name}" from the handler module "${module}".`;
}

/** Of the actions that only a doubt holds back, those that compile. */
function findOverrides({ trials }: Survey, { proposals, doubted }: Solution): Map<Operation, Proposal> {
  let overrides = [...doubted].map(([on, action]): Proposal & { on: Operation } => {
    return {
      key: nameRoute(on),
      section: action.entity ?? '',
      on,
      path: ['x-action'],
      value: toValue(action),
      why: '',
    };
  });
  while (overrides.length > 0) {
    const outcome = trials.compile([...proposals.filter(({ value }) => value !== false), ...overrides]);
    if ('plan' in outcome) break;
    const sound = overrides.filter((override) => !outcome.faults.some(({ proposal }) => proposal === override));
    overrides = sound.length < overrides.length ? sound : [];
  }
  return new Map(overrides.map((override) => [override.on, override]));
}
