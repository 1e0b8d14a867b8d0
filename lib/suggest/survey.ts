/** @module All that is known of a spec before anything is proposed. */
import type { PlanOptions } from '../model';
import { Refusal } from '../model/data/actions/refusal';
import type { Entities } from '../model/data/entities/entity';
import type { Plan } from '../model/plan';
import type { Api, Operation } from '../spec/api';
import { findTarget } from '../spec/overlay/targets';
import { nameRoute } from './proposal';
import { isAboutCaller, withAccount } from './read/account';
import { readApp, type App } from './read/app';
import { readIntent, type Intent } from './read/intent';
import { readRoutes, type Route } from './read/route';
import { readSignIn } from './read/sign-in';
import { findThings, isEnvelope, type Thing } from './read/things';
import { Trials } from './trial';

export interface Survey {
  readonly api: Api;
  /** As things stand. */
  readonly plan: Plan;
  readonly entities: Entities;
  readonly trials: Trials;
  readonly app: App;
  /** In the order of the plan's operations. */
  readonly routes: readonly Route[];
  readonly things: readonly Thing[];
  /** What each operation seems to do, or why that cannot be told. */
  readonly intents: ReadonlyMap<Route, Intent | string>;
  /** The operations that nothing serves, and for which no `x-action` is stated. */
  readonly open: readonly Route[];
  readonly handled: ReadonlySet<Operation>;
  /** The operations whose callers are decided: by the user, by an earlier run, or by being in use. */
  readonly settled: ReadonlySet<Operation>;
  /** The keys of what earlier runs proposed. */
  readonly earlier: ReadonlySet<string>;
  /** The security scheme by which an operation is made to ask for a token. */
  readonly scheme: string;
}

export function surveySpec(plan: Plan, options: PlanOptions, earlier: ReadonlySet<string>): Survey {
  const { api } = plan;
  const trials = new Trials(api, options);
  const { endpoints, entities } = trials.analyse([]);
  const routes = readRoutes(endpoints);
  const found = findThings(routes, entities, (route) => readSignIn(route) !== undefined || isAboutCaller(route));
  const things = withAccount(found, routes).filter(({ home }) => findTarget(api, home) !== undefined);
  const real = new Set(entities.all.flatMap((entity) => (isEnvelope(entity) ? [] : entity.name)));

  const open = plan.operations.filter(({ servedBy, operation, inference: { action } }) => {
    const isMistaken = servedBy === 'built-in' && action?.entity !== undefined && !real.has(action.entity);
    return (servedBy === 'nothing' || isMistaken) && !operation.action;
  });
  const app = readApp(routes, things, plan, earlier);
  // Callers that are in use stay as they are, unless anyone is about to become one.
  const opensSignUp = open.some(({ operation }) => operation === app.signUp && !earlier.has(nameRoute(operation)));
  const settled = plan.operations.filter(({ operation, access, servedBy, inference }) => {
    const isInUse = !opensSignUp && servedBy === 'built-in' && entities.pins.findOperation(operation) !== undefined;
    const wasProposed = ['x-groups', 'security'].some((setting) =>
      earlier.has(`${setting} of ${nameRoute(operation)}`),
    );
    const entity = servedBy === 'built-in' ? entities.named(inference.action?.entity ?? '') : undefined;
    const isDecided = entity !== undefined && (earlier.has(`${entity.name}.owner`) || entity.settings.declared);
    return access.groups.length > 0 || isInUse || wasProposed || isDecided || operation.action !== undefined;
  });
  const [scheme = 'bearerAuth'] = [...api.securitySchemes].flatMap(([name, { type }]) =>
    type === 'bearer' ? name : [],
  );
  return {
    api,
    plan,
    entities,
    trials,
    app,
    routes,
    things,
    intents: new Map(routes.map((route) => [route, tryIntent(route, things)])),
    open: routes.filter((route) => open.some(({ operation }) => operation === route.operation)),
    handled: new Set(plan.operations.flatMap(({ operation, handler }) => (handler === undefined ? [] : operation))),
    settled: new Set(settled.map(({ operation }) => operation)),
    earlier,
    scheme,
  };
}

function tryIntent(route: Route, things: readonly Thing[]): Intent | string {
  const account = things.find(({ isAccount }) => isAccount);
  if (readSignIn(route)) return 'It is about signing in.';
  if (account && isAboutCaller(route, account.nouns) && route.answer.view?.origin === account.main.origin)
    return 'It is about the caller.';
  try {
    return readIntent(route, things);
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

/** The operations that seem to act on a thing. */
export function listRoutes(thing: Thing, { intents }: Survey): Route[] {
  return [...intents].flatMap(([route, intent]) => (typeof intent === 'object' && intent.thing === thing ? route : []));
}

export function findCreate(thing: Thing, { intents, routes }: Survey): Route | undefined {
  const register = thing.isAccount ? routes.find((route) => readSignIn(route) === 'register') : undefined;
  const create = [...intents.values()].find(
    (one) => typeof one === 'object' && one.thing === thing && one.kind === 'create',
  );
  return register ?? (typeof create === 'object' ? create.route : undefined);
}
