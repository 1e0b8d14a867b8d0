/** @module Proposes, compiles, and drops what does not compile, until all that is left does. */
import type { Plan } from '../model/plan';
import type { Operation } from '../spec/api';
import { DECLINED, type Lessons } from './draft';
import { isOperation, nameRoute, type Proposal } from './proposal';
import { propose, type Draft } from './propose';
import type { Survey } from './survey';
import type { Fault, Inferences } from './trial';

export interface Solution extends Draft {
  /** With the proposals applied. */
  readonly plan: Plan;
}

/** Each round that fails rejects at least one proposal or parameter, so the search ends. */
export function solve(survey: Survey): Solution {
  const { trials, earlier } = survey;
  const lessons: Lessons = { rejected: new Map([...earlier].map((key) => [key, DECLINED])), unsupported: new Map() };
  for (;;) {
    const draft = propose(survey, lessons);
    const tried = trials.compile(draft.proposals);
    const closed = 'plan' in tried ? closeUnapproved(tried.plan, draft, survey) : [];
    const proposals = [...draft.proposals, ...closed];
    const outcome = closed.length > 0 ? trials.compile(proposals) : tried;
    if ('faults' in outcome) {
      learn(outcome.faults, draft.proposals, lessons, survey);
      continue;
    }
    const lost = listLost(outcome.plan.data.inferences, survey).find(
      (operation) => !proposals.some(({ on, value }) => on === operation && value === false),
    );
    if (!lost) return { ...draft, proposals, plan: outcome.plan };
    const reason = `The settings that it needs would turn off ${nameRoute(lost)}.`;
    rejectCulprit(draft.proposals, (some) => listLost(trials.infer(some), survey).includes(lost), reason, lessons);
  }
}

/** The operations that have a built-in today, and would lose it or act on another entity. */
function listLost(inferences: Inferences, { plan, open }: Survey): Operation[] {
  return plan.operations.flatMap(({ operation, inference: { action } }) => {
    const after = inferences.get(operation.name)?.action;
    // Signing in acts on no entity until there is an account.
    const isKept = !action || (after && (after.entity === action.entity || action.entity === undefined));
    return isKept || open.some((route) => route.operation === operation) ? [] : operation;
  });
}

function learn(faults: readonly Fault[], proposals: readonly Proposal[], lessons: Lessons, { trials }: Survey): void {
  const placed = faults.filter(({ proposal }) => proposal && proposals.includes(proposal));
  // The faults of actions may only follow from those of entities.
  const ofEntities = placed.filter(({ proposal }) => proposal?.path[0] === 'x-entity');
  for (const fault of ofEntities.length > 0 ? ofEntities : placed) learnOne(fault, lessons);
  if (placed.length > 0) return;

  const message = faults[0]?.message ?? '';
  const causes = (some: readonly Proposal[]): boolean => {
    const outcome = trials.compile(some);
    return 'faults' in outcome && outcome.faults.some((fault) => fault.message === message);
  };
  rejectCulprit(proposals, causes, message, lessons);
}

/** An optional parameter that is at fault is given up before its operation is. */
function learnOne({ proposal, path, message }: Fault, { rejected, unsupported }: Lessons): void {
  if (!proposal) return;
  const { on, key } = proposal;
  if (isOperation(on) && proposal.path[0] === 'x-action') {
    const given = unsupported.get(on) ?? [];
    const parameter = on.parameters.find((one) => {
      const isQuoted = /parameter|\$\w+/.test(message) && message.includes(`"${one.name}"`);
      const isMeant = path[0] === 'parameters' ? [one.key, one.name].includes(path[1] ?? '') : isQuoted;
      return isMeant && !one.required && !given.includes(one.key);
    });
    if (parameter) return void unsupported.set(on, [...given, parameter.key]);
  }
  rejected.set(key, message.replace(/^x-action cannot make this operation a built-in \w+\. /, ''));
}

/** Bisects for the first proposal with which a fault appears. Who may call goes first, since actions rely on that. */
function rejectCulprit(
  proposals: readonly Proposal[],
  causes: (some: readonly Proposal[]) => boolean,
  reason: string,
  { rejected }: Lessons,
): void {
  const isAboutCallers = ({ path: [setting] }: Proposal): boolean => setting === 'security' || setting === 'x-groups';
  const ordered = [...proposals.filter(isAboutCallers), ...proposals.filter((one) => !isAboutCallers(one))];
  let [good, bad] = [0, ordered.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (causes(ordered.slice(0, middle))) bad = middle;
    else good = middle;
  }
  const culprit = ordered[bad - 1];
  if (!culprit || rejected.has(culprit.key)) throw new Error(`No suggestion compiles: ${reason}`);
  rejected.set(culprit.key, reason);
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
