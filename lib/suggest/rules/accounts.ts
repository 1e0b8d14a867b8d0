/** @module Rules for signing up and in, and for the caller's own account. */
import { refuse } from '../../model/data/actions/refusal';
import { guessTokenRole, isPassword } from '../../model/data/accounts/names';
import { noun } from '../../model/data/conventions/names';
import { isAboutCaller } from '../read/account';
import { isForAdmins } from '../read/app';
import { measureOverlap } from '../read/bodies';
import { findVerb, listWords, type Route } from '../read/route';
import { readSignIn, type SignInKind } from '../read/sign-in';
import { ADMIN } from '../vocabulary';
import { quote, type Context, type Guess } from './context';
import { listUnfilled } from './logic';

/** About the least that Cognito's access tokens have. */
const TOKEN_LENGTH = 1000;

type Scope = Omit<Context, 'entities'>;

/** Gives nothing for an operation that is about neither. */
export function guessAccountCall(route: Route, scope: Scope): Guess | undefined {
  const kind = readSignIn(route);
  if (kind === 'other') refuse('It is about signing in, in a way that no built-in has.');
  return kind ? guessPoolCall(route, kind, scope) : guessOwnAccount(route, scope);
}

function guessPoolCall(route: Route, kind: SignInKind, { routes, things }: Scope): Guess {
  const { operation } = route;
  const account = things.find(({ isAccount }) => isAccount);
  if (kind === 'register' || kind === 'login') {
    // `/doctors/register` beside `/patients/register` makes another kind of user.
    const rivals = routes.filter((other) => readSignIn(other) === kind);
    const odd = listWords(route).filter((word) => {
      const isShared = rivals.every((other) => listWords(other).includes(word));
      const isUsual =
        /^(auth|users?|accounts?|log|sign|in|up|login|signin|signup|register|form|json|access|tokens?|jwt|sessions?|email|local)$/.test(
          word,
        );
      return (ADMIN.test(word) || !isShared) && !isUsual && !account?.nouns.has(noun(word));
    });
    if (odd.length > 0) refuse(`${quote(odd)} in its path tells of a kind of user, and the pool has only one.`);
    if (kind === 'login' && isForAdmins(route) && rivals.length > 1)
      refuse('It is for administrators only, and a built-in login lets in every user.');
  }
  if (kind === 'changePassword' && route.parts.some(({ parameter }) => parameter) && /admin/.test(route.text)) {
    refuse("It sets another user's password, and the built-in changes the caller's own.");
  }
  doubtMail(kind, routes);
  const short = [...(route.answer.view?.properties.values() ?? [])].find(
    ({ name, shape }) =>
      (name === 'key' || guessTokenRole(name) === 'accessToken') && (shape.schema.maxLength ?? Infinity) < TOKEN_LENGTH,
  );
  if (short) refuse(`A token of the pool is longer than "${short.name}" allows. Remove its maxLength.`);
  if (!operation.body && kind !== 'logout' && !operation.parameters.some((one) => one.in !== 'path')) {
    refuse('The spec does not say what it is sent.');
  }
  const isKey = kind === 'register' && [...(route.answer.view?.properties.keys() ?? [])].join() === 'key';
  return {
    action: { kind, fields: isKey ? { key: '$accessToken' } : undefined },
    why: `Its path says "${route.parts.at(-1)?.words.join(' ')}".${kind === 'logout' ? ' It ends the refresh tokens. An access token lasts until it expires.' : ''}`,
    section: account?.name ?? 'Signing in',
  };
}

/** Cognito mails codes only to verified emails, and verifies one only through a confirm that takes a code. */
function doubtMail(kind: SignInKind, routes: readonly Route[]): void {
  if (!/^(confirm|forgotPassword|resetPassword)$/.test(kind)) return;
  const confirms = routes.some((other) => {
    const inQuery = other.operation.parameters.map(({ name }) => name);
    const inBody = [...(other.sent?.properties.values() ?? [])].filter(
      ({ name, shape }) => shape.type === 'string' || /id$/i.test(name),
    );
    const names = [...inQuery, ...inBody.map(({ name }) => name)];
    return (
      readSignIn(other) === 'confirm' &&
      names.some((name) => /code|otp|token/i.test(name)) &&
      names.some((name) => /mail|user/i.test(name))
    );
  });
  if (!confirms) refuse(`It needs a verified email, and no operation takes a user with a code in text to confirm one.`);
}

function guessOwnAccount(route: Route, { things, routes }: Scope): Guess | undefined {
  const account = things.find(({ isAccount }) => isAccount);
  const isOther = things.some(
    (thing) => thing !== account && listWords(route).some((word) => thing.nouns.has(noun(word))),
  );
  if (!account || isOther) return undefined;
  // `PUT /user` changes what `GET /user` shows.
  const isOwn = (other: Route): boolean =>
    other.operation.path === route.operation.path && isAboutCaller(other, account.nouns);
  if (route.operation.method === 'POST' ? !isOwn(route) : !routes.some(isOwn)) return undefined;
  const { method } = route.operation;
  const { view } = route.answer;
  if (method === 'GET' && view && measureOverlap(view, account.main) < 0.5) return undefined;
  const verbs = listWords(route).map(findVerb);
  if (verbs.includes('create')) return undefined;
  const kind = method === 'GET' ? 'read' : method === 'DELETE' || verbs.includes('delete') ? 'delete' : 'patch';
  return { action: { kind, item: '$caller' }, why: 'Its path names no user but the caller.', section: account.name };
}

/** Throws a `Refusal` if the response requires something that an account never has. */
export function doubtAccountAnswer(
  { answer: { view } }: Route,
  { action, section }: Guess,
  { entities: { account } }: Context,
): void {
  const embedded = [...(view?.properties.values() ?? [])].flatMap(({ name, shape }) =>
    [...shape.element.properties.values()]
      .filter((one) => one.required && !one.shape.schema.writeOnly && isPassword(one))
      .map((one) => `${name}.${one.name}`),
  );
  if (account && embedded[0])
    refuse(`Its response requires "${embedded[0]}", which is never shown. Mark that property writeOnly.`);
  if (!account || !view || (section ?? action.entity) !== account.name) return;
  const required = [...view.properties.values()].filter((one) => one.required && !one.shape.schema.writeOnly);
  const password = required.find(isPassword);
  if (password) refuse(`Its response requires "${password.name}", which is never shown. Mark that property writeOnly.`);
  const unfilled = listUnfilled(account).filter(
    ({ name, required: isAlways }) =>
      isAlways && name !== account.account?.verifiedField && name !== account.account?.emailField,
  );
  const lacking = required.find(({ name }) => unfilled.some((field) => field.name === name));
  if (lacking)
    refuse(
      `Its response requires "${lacking.name}", which no request sets. Give it a value with x-entity.fields.${lacking.name}.initial.`,
    );
}
