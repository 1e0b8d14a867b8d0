/** @module Proposes, compiles, and drops what does not compile, until all that is left does. */
import type { Plan } from '../model/plan';
import type { Operation } from '../spec/api';
import { isOperation, nameRoute, type Proposal } from './proposal';
import type { Lessons } from './draft';
import { propose, type Draft } from './propose';
import type { Survey } from './survey';
import type { Fault } from './trial';

export interface Solution extends Draft {
  /** With the proposals applied. */
  readonly plan: Plan;
}

export const DECLINED = 'An earlier suggestion for it was removed from the overlay.';

export function solve(survey: Survey): Solution {
  const lessons: Lessons = {
    rejected: new Map([...survey.earlier].map((key) => [key, DECLINED])),
    unsupported: new Map(),
  };
  for (;;) {
    const draft = propose(survey, lessons);
    const outcome = check(draft.proposals, survey);
    if ('faults' in outcome) {
      learn(outcome.faults, draft.proposals, lessons, survey);
      continue;
    }
    const closed = closeUnapproved(outcome.plan, draft, survey);
    const last = closed.length > 0 ? survey.trials.compile([...draft.proposals, ...closed]) : outcome;
    if ('plan' in last) return { ...draft, proposals: [...draft.proposals, ...closed], plan: last.plan };
    learn(
      last.faults.map(({ message }) => ({ message, path: [] })),
      draft.proposals,
      lessons,
      survey,
    );
  }
}

/** Compiles, and takes it for a fault too if an operation that is served today would no longer be. */
function check(
  proposals: readonly Proposal[],
  { trials, plan, open }: Survey,
): { plan: Plan } | { faults: readonly Fault[] } {
  const outcome = trials.compile(proposals);
  if ('faults' in outcome) return outcome;
  const lost = plan.operations.filter(({ operation, inference }, at) => {
    const isRestated = open.some((route) => route.operation === operation);
    return (
      inference.action &&
      !isRestated &&
      outcome.plan.operations[at]?.inference.action?.entity !== inference.action.entity
    );
  });
  const faults = lost.map(({ operation }) => ({
    message: `The settings that it needs would turn off ${nameRoute(operation)}.`,
    path: [],
  }));
  return faults.length > 0 ? { faults } : outcome;
}

/** Each call rejects at least one proposal, so the search ends. */
function learn(faults: readonly Fault[], proposals: readonly Proposal[], lessons: Lessons, survey: Survey): void {
  const placed = faults.filter(({ proposal }) => proposal);
  // The faults of actions may only follow from those of entities.
  const ofEntities = placed.filter(({ proposal }) => proposal?.path[0] === 'x-entity');
  for (const fault of ofEntities.length > 0 ? ofEntities : placed) {
    const { proposal, message } = fault;
    if (!proposal) continue;
    const { on } = proposal;
    const parameter = isOperation(on) ? findOptionalParameter(on, fault, lessons) : undefined;
    if (parameter !== undefined && isOperation(on))
      lessons.unsupported.set(on, [...(lessons.unsupported.get(on) ?? []), parameter]);
    else
      lessons.rejected.set(proposal.key, message.replace(/^x-action cannot make this operation a built-in \w+\. /, ''));
  }
  const [first] = faults;
  if (placed.length > 0 || !first) return;
  const culprit = findCulprit(first.message, proposals, survey);
  if (!culprit || lessons.rejected.has(culprit.key)) throw new Error(`No suggestion compiles: ${first.message}`);
  lessons.rejected.set(culprit.key, first.message);
}

function findOptionalParameter(
  operation: Operation,
  { path, message }: Fault,
  { unsupported }: Lessons,
): string | undefined {
  return operation.parameters.find(({ key, name, required }) => {
    const isMeant =
      path[0] === 'parameters'
        ? [key, name].includes(path[1] ?? '')
        : /parameter|\$\w+/.test(message) && message.includes(`"${name}"`);
    return isMeant && !required && !unsupported.get(operation)?.includes(key);
  })?.key;
}

/** Bisects for the first proposal with which the fault appears. */
function findCulprit(message: string, proposals: readonly Proposal[], survey: Survey): Proposal | undefined {
  let [good, bad] = [0, proposals.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    const outcome = check(proposals.slice(0, middle), survey);
    if ('faults' in outcome && outcome.faults.some((fault) => fault.message === message)) bad = middle;
    else good = middle;
  }
  return proposals[bad - 1];
}

/** An `x-entity` makes inference drop its doubts, which must not open what the rules left to a handler. */
function closeUnapproved(plan: Plan, { proposals, reasons }: Draft, survey: Survey): Proposal[] {
  const stated = new Set(proposals.flatMap(({ on, path }) => (path[0] === 'x-action' ? on : [])));
  return plan.operations.flatMap(({ operation, servedBy, inference }, at): Proposal[] => {
    if (servedBy !== 'built-in' || survey.plan.operations[at]?.servedBy !== 'nothing' || stated.has(operation))
      return [];
    const why = `Left to a handler. ${reasons.get(operation) ?? ''}`;
    return [
      {
        key: nameRoute(operation),
        section: inference.action?.entity ?? '',
        on: operation,
        path: ['x-action'],
        value: false,
        why,
      },
    ];
  });
}
