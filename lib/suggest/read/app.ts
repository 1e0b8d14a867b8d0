/** @module What a spec says of its users: how they sign in, and whether some may do more than others. */
import { plain } from '../../model/data/conventions/names';
import type { Plan } from '../../model/plan';
import type { Operation } from '../../spec/api';
import { nameRoute } from '../proposal';
import { ADMIN } from '../vocabulary';
import { listWords, toNoun, type Route } from './route';
import { readSignIn } from './sign-in';
import type { Thing } from './things';

export interface App {
  readonly signIn?: Operation;
  /** The operation by which anyone can become a user. */
  readonly signUp?: Operation;
  /** Whether any operation asks for a token. If none does in an app with a sign-in, the spec has left that out. */
  readonly declaresSecurity: boolean;
  readonly hasRoles: boolean;
  readonly isOpen: (operation: Operation) => boolean;
}

export function readApp(
  routes: readonly Route[],
  things: readonly Thing[],
  plan: Plan,
  earlier: ReadonlySet<string>,
): App {
  const open = new Set(
    plan.operations.flatMap(({ operation, access, inference }) =>
      access.auth === 'required' ||
      (inference.action?.isForAnonymous && !operation.security && plan.api.security?.length)
        ? []
        : operation,
    ),
  );
  // What an earlier run required does not show that the spec's author has thought of it.
  const declaresSecurity = plan.operations.some(
    ({ operation }) =>
      (operation.security ?? plan.api.security)?.length && !earlier.has(`security of ${nameRoute(operation)}`),
  );
  const find = (kind: string): Operation | undefined => routes.find((route) => readSignIn(route) === kind)?.operation;
  const openCreate = routes.find(({ operation, name, sent }) => {
    const hasPassword = [...(sent?.properties.keys() ?? [])].some((field) => plain(field) === 'password');
    return (
      operation.method === 'POST' &&
      hasPassword &&
      things.some(({ isAccount, nouns }) => isAccount && nouns.has(toNoun(name))) &&
      open.has(operation)
    );
  });
  const namesRole = (route: Route): boolean =>
    [route.sent, route.answer.view].some((shape) =>
      [...(shape?.properties.keys() ?? [])].some((field) =>
        /^(user)?roles?(id)?s?$|^(is)?(admin|staff|superuser)$/.test(plain(field)),
      ),
    );
  const listsUsers = routes.some(
    ({ operation, name, parts }) =>
      operation.method === 'GET' && !parts.at(-1)?.parameter && toNoun(name) === toNoun(openCreate?.name ?? []),
  );
  const signIn = find('login');
  // Some generators ask for a token everywhere, even to sign in. Elsewhere a sign-up that needs one is an administrator's.
  const isBlanket =
    (signIn !== undefined && !open.has(signIn)) || (signIn === undefined && plan.api.security !== undefined);
  const register = routes.find(
    (route) => readSignIn(route) === 'register' && !isForAdmins(route) && (open.has(route.operation) || isBlanket),
  );
  return {
    signIn,
    signUp: register?.operation ?? (declaresSecurity || !listsUsers ? openCreate?.operation : undefined),
    declaresSecurity,
    hasRoles: routes.some(
      (route) =>
        isForAdmins(route) ||
        namesRole(route) ||
        listWords(route).some((word) => /^(organi[sz]ation|tenant|workspace)s?$/.test(word)),
    ),
    isOpen: (operation) => open.has(operation),
  };
}

export function isForAdmins({ endpoint, text }: Route): boolean {
  const inPath = endpoint.segments
    .slice(0, -1)
    .some((segment) => !segment.parameter && ADMIN.test(plain(segment.text)));
  const inText =
    /\b(admins?|administrators?|superusers?)[ -]only\b|\bonly (for |by )?(an? )?admin|\(admin\)|\[admin\]|requires? (an? )?admin|admin (role|access|privileges?|rights) (is )?required/;
  return inPath || (inText.test(text) && !/\bor\b/.test(text));
}
