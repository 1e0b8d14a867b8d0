/** @module Runs the rules, and gathers what they propose. Whether that compiles is found out later. */
import { Refusal, refuse } from '../model/data/actions/refusal';
import type { Entities } from '../model/data/entities/entity';
import { isMapping } from '../model/data/settings/reader';
import { onlyReads } from '../model/data/types';
import type { Operation } from '../spec/api';
import { proposeAccess, proposeOwner } from './access';
import { nameRoute, type EntitySetting, type Proposal } from './proposal';
import { readIntent, type Intent } from './read/intent';
import type { Route } from './read/route';
import { readSignIn } from './read/sign-in';
import type { Thing } from './read/things';
import { guessConstant } from './rules/constants';
import { quote, type ActionValue, type Context, type Guess } from './rules/context';
import { guessFields } from './rules/fields';
import type { Served } from './rules/groups';
import { doubtWrite, listUnfilled } from './rules/logic';
import { guessMembership } from './rules/memberships';
import { guessList, guessRead } from './rules/reads';
import { guessCreate, guessDelete, guessUpdate } from './rules/writes';
import type { Survey } from './survey';

/** What earlier trials have shown. */
export interface Lessons {
  /** Why each proposal cannot be made, by its key. */
  readonly rejected: Map<string, string>;
  /** The parameters whose guessed meaning did not compile. */
  readonly unsupported: Map<Operation, string[]>;
}

export interface Draft {
  readonly proposals: readonly Proposal[];
  /** Why each of the other operations is left to a handler. */
  readonly reasons: ReadonlyMap<Operation, string>;
  /** For an operation that only a doubt holds back: the action that would serve it. */
  readonly doubted: ReadonlyMap<Operation, ActionValue>;
  /** The entities that look personal and got no owner. */
  readonly unowned: ReadonlySet<string>;
}

/** The fields of an entity depend on its operations and the reverse, so the rules run until both stand still. */
const MAX_ROUNDS = 4;

export function propose(survey: Survey, lessons: Lessons): Draft {
  const reasons = new Map<Operation, string>();
  const attempt = <T>({ operation }: Route, work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reasons.set(operation, error.message);
      return undefined;
    }
  };
  const intents = new Map(survey.routes.map((route) => [route, attempt(route, () => readOwnIntent(route, survey))]));
  const toProposals = (guesses: ReadonlyMap<Route, Guess>, settings: readonly EntitySetting[]): Proposal[] =>
    gather(survey, lessons, guesses, settings);

  // Doubts are weighed with every operation in view, so that leaving one out hides nothing from the others.
  const sketches = sketch(survey, intents);
  const doubted = new Map<Operation, ActionValue>();
  let guesses = new Map<Route, Guess>();
  let settings: EntitySetting[] = [];
  let unowned = new Set<string>();
  let context = toContext(survey, survey.trials.analyse(toProposals(sketches, [])).entities);
  const bare = context;
  for (let round = 0, before = ''; round < MAX_ROUNDS; round++) {
    if (round === 0) ({ settings, unowned } = guessEntities(survey, lessons, intents, bare));
    const needs = [...guesses.values()].flatMap((guess) => guess.needs ?? []);
    context = toContext(survey, survey.trials.analyse(toProposals(sketches, [...settings, ...needs])).entities);
    const current = context;
    doubted.clear();
    guesses = new Map(
      survey.open.flatMap((route) => {
        const guess = attempt(route, () => guessOperation(route, intents, reasons, doubted, current, survey, lessons));
        return guess ? [[route, guess]] : [];
      }),
    );
    const after = JSON.stringify(
      [...guesses.values()].flatMap((guess) => guess.needs ?? []).filter(({ path }) => path[0] !== 'unique'),
    );
    if (after === (before || '[]')) break;
    before = after;
  }

  for (const { operation } of guesses.keys()) reasons.delete(operation);
  const needs = [...guesses.values()].flatMap((guess) => guess.needs ?? []);
  const served = listServed(survey, guesses, context.entities);
  const used = new Set([...served.map(({ entity }) => entity.name), ...needs.map(({ entity }) => entity)]);
  const proposals = toProposals(guesses, [...settings.filter(({ entity }) => used.has(entity)), ...needs]);
  const access = proposeAccess(served, unowned, survey).filter(({ key }) => !lessons.rejected.has(key));
  return { proposals: [...proposals, ...access], reasons, doubted, unowned };
}

function toContext({ app, routes, things }: Survey, entities: Entities): Context {
  return { app, routes, things, entities };
}

function readOwnIntent(route: Route, { things }: Survey): Intent {
  if (readSignIn(route)) refuse('It is about signing in, in a way that no built-in has.');
  return readIntent(route, things);
}

/** Only the kind and the entity of each operation, which is enough to tell the fields of a new entity. */
function sketch(survey: Survey, intents: ReadonlyMap<Route, Intent | undefined>): Map<Route, Guess> {
  const entries = survey.open.flatMap((route): [Route, Guess][] => {
    const intent = intents.get(route);
    if (!intent) return [];
    const { kind, thing, qualifiers, label } = intent;
    const isPlain = qualifiers.length === 0 && (label.length === 0 || kind !== 'update');
    const isKnownView =
      thing.views.some(({ origin }) => origin === route.answer.view?.origin) && route.operation.method === 'GET';
    return isPlain || isKnownView
      ? [[route, { action: { kind: kind === 'update' ? 'patch' : kind, entity: thing.name }, why: '' }]]
      : [];
  });
  return new Map(entries);
}

function guessEntities(
  survey: Survey,
  lessons: Lessons,
  intents: ReadonlyMap<Route, Intent | undefined>,
  context: Context,
): { settings: EntitySetting[]; unowned: Set<string> } {
  const unowned = new Set<string>();
  const settings = survey.things.flatMap((thing) => {
    const entity = context.entities.named(thing.name);
    if (!entity) return [];
    const routes = survey.routes.filter((route) => intents.get(route)?.thing === thing);
    const owner = proposeOwner(thing, entity, routes, context, survey, lessons);
    if (owner === 'impossible') unowned.add(entity.name);
    const fields = guessFields(thing, entity, findCreate(thing, intents)?.sent, context.entities);
    return [...(typeof owner === 'object' ? [owner] : []), ...fields];
  });
  return { settings, unowned };
}

function findCreate(thing: Thing, intents: ReadonlyMap<Route, Intent | undefined>): Route | undefined {
  return [...intents.values()].find((intent) => intent?.thing === thing && intent.kind === 'create')?.route;
}

function guessOperation(
  route: Route,
  intents: ReadonlyMap<Route, Intent | undefined>,
  reasons: ReadonlyMap<Operation, string>,
  doubted: Map<Operation, ActionValue>,
  context: Context,
  survey: Survey,
  { rejected, unsupported }: Lessons,
): Guess {
  const { operation } = route;
  const guess =
    guessConstant(route, survey.api, context.entities.shapeOf) ?? guessMembership(route, context) ?? guessByIntent();
  const lacking = guess.needs?.filter(
    ({ entity, path, value }) =>
      !isStated(survey.things.find(({ name }) => name === entity)?.extension?.value, path, value),
  );
  const fault = [nameRoute(operation), ...(lacking ?? []).map(nameSetting)]
    .map((key) => rejected.get(key))
    .find(Boolean);
  if (fault) refuse(fault);
  const demoted = (unsupported.get(operation) ?? []).map((key) => [key, '$unsupported']);
  return {
    ...guess,
    action: { ...guess.action, parameters: { ...guess.action.parameters, ...Object.fromEntries(demoted) } },
  };

  function guessByIntent(): Guess {
    const intent = intents.get(route) ?? refuse(reasons.get(operation) ?? '');
    const { thing, kind } = intent;
    const entity =
      context.entities.named(thing.name) ?? refuse(rejected.get(thing.name) ?? `${thing.name} is not an entity.`);
    if (entity.secret !== undefined && !entity.secret.includes('.'))
      refuse(`${entity.name} holds a secret ("${entity.secret}").`);
    if (kind === 'list' || kind === 'count') return guessList(intent, entity, context);
    if (kind === 'read') return guessRead(intent, entity, context);

    const rule = { create: guessCreate, update: guessUpdate, delete: guessDelete }[kind];
    const found = rule(intent, entity, context);
    doubted.set(operation, found.action);
    doubtWrite(intent, entity, findCreate(thing, intents), context);
    doubted.delete(operation);
    const empty = kind === 'create' ? listUnfilled(entity).map(({ name }) => name) : [];
    return empty.length > 0 ? { ...found, why: `${found.why} Nothing fills ${quote(empty)}.` } : found;
  }
}

function listServed({ plan, routes }: Survey, guesses: ReadonlyMap<Route, Guess>, entities: Entities): Served[] {
  return routes.flatMap((route, at) => {
    const planned = plan.operations[at];
    const guessed = guesses.get(route)?.action;
    const existing = planned?.servedBy === 'built-in' ? planned.inference.action : undefined;
    const entity = entities.named((guessed ?? existing)?.entity ?? '');
    const writes = guessed ? !/^(read|list|count)$/.test(guessed.kind) : existing !== undefined && !onlyReads(existing);
    return entity ? [{ route, entity, writes, isOwn: [guessed?.member, guessed?.item].includes('$caller') }] : [];
  });
}

/** Without the keys that say nothing. */
export function toValue({ parameters = {}, ...rest }: ActionValue): object {
  const entries = Object.entries({ ...rest, parameters: Object.keys(parameters).length > 0 ? parameters : undefined });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function nameSetting({ entity, path, value }: EntitySetting): string {
  const parts =
    path[0] === 'unique' ? [...path, String(value)] : path.filter((step, at) => at > 0 || step !== 'fields');
  return [entity, ...parts].join('.');
}

/** Places each setting on its schema, and declares the new entities that are used. */
function gather(
  survey: Survey,
  { rejected }: Lessons,
  guesses: ReadonlyMap<Route, Guess>,
  settings: readonly EntitySetting[],
): Proposal[] {
  const actions = [...guesses].map(([{ operation }, { action, why }]): Proposal => {
    const value = toValue(action);
    return {
      key: nameRoute(operation),
      section: action.entity ?? 'Other operations',
      on: operation,
      path: ['x-action'],
      value,
      why,
    };
  });
  const entities = survey.things.flatMap(({ name, home, evidence, extension }): Proposal[] => {
    const own = settings.filter(({ entity }) => entity === name);
    const isUsed = actions.some(({ section }) => section === name);
    if ((evidence !== undefined && (!isUsed || rejected.has(name))) || (extension && !isMapping(extension.value)))
      return [];
    const placed = own.map((setting): Proposal => ({
      ...setting,
      key: nameSetting(setting),
      section: name,
      on: home,
      path: ['x-entity', ...setting.path],
    }));
    const fresh = placed.filter(
      ({ key, path, value }, at) =>
        placed.findIndex((one) => one.key === key) === at &&
        !rejected.has(key) &&
        !isStated(extension?.value, path.slice(1), value),
    );
    const declaration: Proposal = {
      key: name,
      section: name,
      on: home,
      path: ['x-entity'],
      value: { name, paths: 'stated' },
      why: evidence ?? '',
    };
    return evidence === undefined ? fresh : [declaration, ...fresh];
  });
  return [...entities, ...actions];
}

function isStated(setting: unknown, [key, ...rest]: readonly string[], value: unknown): boolean {
  if (key === undefined) return !Array.isArray(setting) || [value].flat().every((one) => setting.includes(one));
  return isMapping(setting) && Object.hasOwn(setting, key) && isStated(setting[key], rest, value);
}
