/** @module Finds the thing that stands for a user, and the operations that are about the caller. */
import { guessTokenRole, isPassword, namesAnEmail, namesAUsername } from '../../model/data/accounts/names';
import { noun, plain } from '../../model/data/conventions/names';
import { isRecord, type Shape } from '../../model/data/shapes/shape';
import { nameRoute } from '../proposal';
import { anyOf, CALLER, FILLER, USER_THING } from '../vocabulary';
import { findVerb, listWords, toNoun, type Route } from './route';
import { readSignIn } from './sign-in';
import { hasId, mayCreate, nameSchema, type Thing } from './things';

const ABOUT_CALLER = anyOf('users? accounts? profile whoami auth authentication manage identity logged in session');

/** Marks one of the things as the account, or adds one. Without a password anywhere, there is none. */
export function withAccount(things: readonly Thing[], routes: readonly Route[]): Thing[] {
  if (things.some(({ isAccount }) => isAccount)) return [...things];
  const hasSignIn = routes.some((route) => ['login', 'register'].includes(readSignIn(route) ?? ''));
  const isUser = ({ name, nouns }: Thing): boolean => [noun(name), ...nouns].some((word) => USER_THING.test(word));
  const withPassword = things.filter(({ views }) => views.some(hasPassword) && views.some(namesSomeone));
  const shown = findShownUser(routes);
  const chosen =
    withPassword.find(isUser) ??
    (hasSignIn
      ? (things.find(isUser) ??
        things.find(({ views }) => views.some(({ origin }) => origin === shown?.main.origin)) ??
        (withPassword.length === 1 && !shown ? withPassword[0] : undefined))
      : undefined);
  if (chosen) {
    const main =
      chosen.evidence !== undefined && !hasId(chosen.main) && shown && hasId(shown.main) ? shown.main : undefined;
    const fuller = main && { main, views: [main, ...chosen.views], home: main.origin };
    return things.map((thing) => (thing === chosen ? { ...thing, ...fuller, isAccount: true } : thing));
  }
  if (!hasSignIn || !shown || shown.main.schema.entity) return [...things];

  const { main, route } = shown;
  const evidence = `${nameRoute(route.operation)} ${main === route.sent ? 'is sent' : 'shows'} the fields of a user.`;
  const user = {
    name: 'User',
    nouns: new Set(['user', ...routes.filter((one) => createsUser(one, routes)).map(({ name }) => toNoun(name))]),
    main,
    views: [main],
    home: main.origin,
    prefix: [],
    evidence,
  };
  return [...things, { ...user, isAccount: true }];
}

/** The fullest schema of a user that signing in or "me" shows. Failing that, what signing up sends beside credentials. */
function findShownUser(routes: readonly Route[]): { main: Shape; route: Route } | undefined {
  const about = routes.filter(
    (route) => isAboutCaller(route) || ['login', 'register'].includes(readSignIn(route) ?? ''),
  );
  const shown = about.flatMap((route) => {
    const { view } = route.answer;
    const inner = [...(view?.properties.values() ?? [])].map(({ shape }) => shape).filter(isRecord);
    const main = [
      ...inner.filter((one) => USER_THING.test(noun(nameSchema(one))) || one.name === undefined),
      view,
    ].find((one) => one && namesSomeone(one) && !hasToken(one));
    return main ? [{ main, route }] : [];
  });
  const rank = ({ main, route }: (typeof shown)[number]): number =>
    Number(hasId(main)) * 1000 + Number(isAboutCaller(route)) * 100 + main.properties.size;
  const [best] = shown.sort((a, b) => rank(b) - rank(a));
  const route = about.find((one) => readSignIn(one) === 'register') ?? routes.find((one) => createsUser(one, routes));
  const main = route?.sent;
  const isNeeded =
    routes.some((one) => isAboutCaller(one)) ||
    [...(main?.properties.values() ?? [])].some((one) => !isPassword(one) && !namesAnEmail(one));
  return best ?? (route && main && isNeeded ? { main, route } : undefined);
}

/** `/me`, `/users/current`, `/profile` or `/User/UpdateOwnProfile`. */
export function isAboutCaller(route: Route, nouns: ReadonlySet<string> = new Set()): boolean {
  const all = listWords(route).filter((word) => !findVerb(word));
  const isIdle = (word: string): boolean =>
    [CALLER, FILLER, ABOUT_CALLER].some((one) => one.test(word)) || nouns.has(noun(word));
  if (route.parts.some(({ parameter }) => parameter) || !all.every(isIdle) || route.answer.form === 'list')
    return false;
  const hasKey = route.operation.parameters.some((one) => one.in === 'query' && one.required);
  const isOne =
    route.operation.method === 'GET'
      ? route.answer.form === 'item'
      : route.operation.method !== 'POST' && all.includes('auth');
  const isSingular = isOne && /^(user|account)$/.test(all.at(-1) ?? '');
  const says = all.some((word) => CALLER.test(word) || /^(profile|whoami|info)$/.test(word));
  return !hasKey && !all.includes('all') && (says || isSingular);
}

/** `POST /users`, or `POST /customers` beside the one sign-in, `/customers/sign_in`. */
function createsUser(route: Route, routes: readonly Route[]): boolean {
  const logins = routes.filter((other) => readSignIn(other) === 'login');
  const isBesideLogin =
    logins.length === 1 && logins.some(({ operation }) => operation.path.startsWith(`${route.operation.path}/`));
  const isUser = USER_THING.test(toNoun(route.name)) || isBesideLogin;
  return isUser && mayCreate(route) && route.sent !== undefined && hasPassword(route.sent);
}

function hasPassword({ properties }: Shape): boolean {
  return [...properties.values()].some(isPassword);
}

function hasToken({ properties }: Shape): boolean {
  return [...properties.keys()].some((name) => guessTokenRole(name) === 'accessToken' && plain(name) !== 'access');
}

function namesSomeone({ properties }: Shape): boolean {
  return [...properties.values()].some((property) => namesAnEmail(property) || namesAUsername(property));
}
