/** @module Chooses the rule for one operation, and weighs the doubts about what it guesses. */
import { Refusal, refuse } from '../model/data/actions/refusal';
import type { Entity } from '../model/data/entities/entity';
import { DECLINED, isStated, nameSetting, type Lessons } from './draft';
import { nameRoute } from './proposal';
import type { Intent } from './read/intent';
import { listWords, type Route } from './read/route';
import { doubtAccountAnswer, guessAccountCall } from './rules/accounts';
import { doubtAnswer, doubtSchema } from './rules/answers';
import { guessConstant } from './rules/constants';
import { quote, type ActionValue, type Context, type Guess } from './rules/context';
import { doubtWrite, listUnfilled } from './rules/logic';
import { guessMembership } from './rules/memberships';
import { guessList, guessRead } from './rules/reads';
import { guessCreate, guessDelete, guessUpdate } from './rules/writes';
import { findCreate, type Survey } from './survey';

/** A refusal of an action that might be right all the same. */
export class Doubt extends Refusal {
  constructor(
    reason: string,
    readonly action: ActionValue,
  ) {
    super(reason);
  }
}

/** Throws a `Refusal` if the operation is left to a handler. */
export function guessOperation(route: Route, context: Context, survey: Survey, lessons: Lessons): Guess {
  const { operation } = route;
  const guess =
    guessConstant(route, survey.api, context.entities.shapeOf) ??
    guessAccountCall(route, context) ??
    guessMembership(route, context) ??
    guessByIntent(route, context, survey, lessons);

  doubtAccountAnswer(route, guess, context);
  overrulable(guess, () => doubtSchema(route, survey.api));
  const link =
    guess.action.kind === 'register' &&
    context.routes.find((other) => /(signup|register|activate)bylink|activationlink/.test(listWords(other).join('')));
  if (link) refuse(`A new account seems to wait for ${nameRoute(link.operation)}, and a built-in one works at once.`);
  const lacking = (guess.needs ?? []).filter(
    (need) =>
      !isStated(
        survey.things.find(({ name }) => name === need.entity),
        need,
      ),
  );
  const fault = [nameRoute(operation), ...lacking.map(nameSetting)]
    .map((key) => lessons.rejected.get(key))
    .find(Boolean);
  if (fault) refuse(fault);
  // It is not served without the protection that it was to get, unless the user has taken that away.
  const unprotected = ['x-groups', 'security']
    .map((setting) => lessons.rejected.get(`${setting} of ${nameRoute(operation)}`))
    .find((one) => one !== undefined && one !== DECLINED);
  if (unprotected) refuse(unprotected);
  const demoted = (lessons.unsupported.get(operation) ?? []).map((key) => [key, '$unsupported']);
  const parameters = { ...guess.action.parameters, ...Object.fromEntries(demoted) };
  return { ...guess, action: { ...guess.action, parameters } };
}

function guessByIntent(route: Route, context: Context, survey: Survey, { rejected }: Lessons): Guess {
  const intent = survey.intents.get(route);
  if (typeof intent !== 'object') return refuse(intent ?? '');
  const { thing, kind } = intent;
  const entity =
    context.entities.named(thing.name) ?? refuse(rejected.get(thing.name) ?? `${thing.name} is not an entity.`);
  if (entity.secret !== undefined && !entity.secret.includes('.'))
    refuse(`${entity.name} holds a secret ("${entity.secret}").`);
  if (kind === 'count') return guessList(intent, entity, context);
  if (kind === 'list' || kind === 'read') {
    const guess = (kind === 'list' ? guessList : guessRead)(intent, entity, context);
    return { ...guess, why: guess.why + overrulable(guess, () => doubtAnswer(route, entity, context)) };
  }
  if (entity.account && kind === 'create') {
    return {
      action: { kind: 'register' },
      why: `It creates one ${entity.name}, who needs a user in the pool.`,
      section: entity.name,
    };
  }
  return guessWrite(intent, entity, findCreate(thing, survey), context);
}

function guessWrite(intent: Intent, entity: Entity, create: Route | undefined, context: Context): Guess {
  const rule = intent.kind === 'create' ? guessCreate : intent.kind === 'update' ? guessUpdate : guessDelete;
  const guess = rule(intent, entity, context);
  // A generator that calls one item an array does so for the read too.
  const isAlwaysArray = context.routes.some(
    ({ operation, answer }) =>
      operation.method === 'GET' && operation.path === intent.route.operation.path && answer.form === 'list',
  );
  if (intent.route.answer.form === 'list' && !(isAlwaysArray && intent.key))
    refuse(`It answers with a list, and not with one ${entity.name}.`);
  overrulable(guess, () => doubtWrite(intent, entity, create, context));
  const empty = intent.kind === 'create' ? listUnfilled(entity).map(({ name }) => name) : [];
  return empty.length > 0 ? { ...guess, why: `${guess.why} Nothing fills ${quote(empty)}.` } : guess;
}

function overrulable<T>({ action }: Guess, doubt: () => T): T {
  try {
    return doubt();
  } catch (error) {
    throw error instanceof Refusal ? new Doubt(error.message, action) : error;
  }
}
