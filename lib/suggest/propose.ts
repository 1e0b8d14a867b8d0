/** @module Runs the rules, and gathers what they propose. Whether that compiles is found out later. */
import { Refusal, unlessRefused } from '../model/data/actions/refusal';
import type { Operation } from '../spec/api';
import { proposeAccess, proposeAccount, proposeOwner } from './access';
import { toProposals, type Lessons } from './draft';
import { Doubt, guessOperation } from './operation';
import { nameRoute, type EntitySetting, type Proposal } from './proposal';
import type { Route } from './read/route';
import { guessAccountCall } from './rules/accounts';
import type { ActionValue, Context, Guess } from './rules/context';
import { guessFields } from './rules/fields';
import { listServed } from './rules/groups';
import { findCreate, listRoutes, type Survey } from './survey';
import { SOFT_DELETE } from './vocabulary';

export interface Draft {
  readonly proposals: readonly Proposal[];
  /** Why each of the other operations is left to a handler. */
  readonly reasons: ReadonlyMap<Operation, string>;
  /** For an operation that only a doubt holds back: the action that would serve it. */
  readonly doubted: ReadonlyMap<Operation, ActionValue>;
}

interface Verdicts extends Omit<Draft, 'proposals'> {
  readonly guesses: ReadonlyMap<Route, Guess>;
  readonly needs: readonly EntitySetting[];
}

/**
 * The fields of an entity depend on its operations, and the reverse. So the entities are first sketched from every
 * operation that may be theirs, which also lets a doubt about one operation see what the others do.
 */
export function propose(survey: Survey, lessons: Lessons): Draft {
  const { app, routes, things, trials } = survey;
  const sketches = sketch(survey);
  const view = (settings: readonly EntitySetting[]): Context => {
    const { entities } = trials.analyse(toProposals(things, sketches, settings, lessons));
    return { app, routes, things, entities };
  };

  const account = proposeAccount(survey);
  const first = guessEntities(view(account), survey, lessons);
  const settings = [...account, ...first.settings];
  let context = view(settings);
  // What depends on a private item is private too.
  const { settings: further, unowned } = guessEntities(context, survey, lessons);
  const owners = further.filter(({ path }) => path[0] === 'owner');
  settings.push(...owners);
  if (owners.length > 0) context = view(settings);
  let verdicts = judge(context, survey, lessons);
  // A membership fills fields, which may settle a doubt about the create.
  if (verdicts.needs.some(({ path }) => path[0] === 'memberships')) {
    context = view([...settings, ...verdicts.needs]);
    verdicts = judge(context, survey, lessons);
  }

  const { guesses, needs, reasons, doubted } = verdicts;
  const withdrawn = withdrawDeletes(survey, context).filter(({ key }) => !lessons.rejected.has(key));
  const served = listServed(routes, survey.plan, guesses, context.entities).filter(
    ({ route }) => !withdrawn.some(({ on }) => on === route.operation),
  );
  const used = new Set([
    ...served.map(({ entity }) => entity?.name),
    ...[...guesses.values()].map(({ section }) => section),
  ]);
  const proposals = toProposals(
    things,
    guesses,
    [...settings.filter(({ entity }) => used.has(entity)), ...needs],
    lessons,
  );
  const access = proposeAccess(served, unowned, survey).filter(({ key }) => !lessons.rejected.has(key));
  return { proposals: [...proposals, ...withdrawn, ...access], reasons, doubted };
}

/** Inference takes a soft delete for a real one, which would lose data. One that is pinned is in use, and stays. */
function withdrawDeletes({ plan, routes }: Survey, { entities }: Context): Proposal[] {
  return plan.operations.flatMap(({ operation, servedBy, inference: { action } }, at): Proposal[] => {
    const isGuessed = servedBy === 'built-in' && action?.kind === 'delete' && !operation.action;
    if (!isGuessed || !SOFT_DELETE.test(routes[at]?.text ?? '') || entities.pins.findOperation(operation)) return [];
    const why = `Left to a handler. It is described as a soft delete, and a built-in would remove the ${action.entity} for good.`;
    return [
      { key: nameRoute(operation), section: action.entity ?? '', on: operation, path: ['x-action'], value: false, why },
    ];
  });
}

/** Only the kind and the entity of each operation. */
function sketch(survey: Survey): Map<Route, Guess> {
  const entries = survey.open.flatMap((route): [Route, Guess][] => {
    const call = unlessRefused(() => guessAccountCall(route, survey));
    const intent = survey.intents.get(route);
    if (call) return [[route, call]];
    if (typeof intent !== 'object') return [];
    const { kind, thing, qualifiers, label } = intent;
    const isPlain = qualifiers.length === 0 && (label.length === 0 || kind !== 'update');
    const isKnownView =
      route.operation.method === 'GET' && thing.views.some(({ origin }) => origin === route.answer.view?.origin);
    if (!isPlain && !isKnownView) return [];
    const action =
      thing.isAccount && kind === 'create'
        ? { kind: 'register' }
        : { kind: kind === 'update' ? 'patch' : kind, entity: thing.name };
    return [[route, { action, why: '', section: thing.name }]];
  });
  return new Map(entries);
}

/** `unowned` names the entities that look personal and get no owner. */
function guessEntities(
  context: Context,
  survey: Survey,
  lessons: Lessons,
): { settings: EntitySetting[]; unowned: Set<string> } {
  const unowned = new Set<string>();
  const settings = survey.things.flatMap((thing) => {
    const entity = context.entities.named(thing.name);
    if (!entity) return [];
    const owner = proposeOwner(thing, entity, listRoutes(thing, survey), context, survey, lessons);
    if (owner === 'impossible') unowned.add(entity.name);
    const fields = guessFields(thing, entity, findCreate(thing, survey)?.sent, context.entities);
    return typeof owner === 'object' ? [owner, ...fields] : fields;
  });
  return { settings, unowned };
}

function judge(context: Context, survey: Survey, lessons: Lessons): Verdicts {
  const guesses = new Map<Route, Guess>();
  const reasons = new Map<Operation, string>();
  const doubted = new Map<Operation, ActionValue>();
  for (const route of survey.open) {
    try {
      guesses.set(route, guessOperation(route, context, survey, lessons));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reasons.set(route.operation, error.message);
      if (error instanceof Doubt) doubted.set(route.operation, error.action);
    }
  }
  return { guesses, reasons, doubted, needs: [...guesses.values()].flatMap((guess) => guess.needs ?? []) };
}
