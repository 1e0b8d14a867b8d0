/** @module What a spec says of its users: how they sign in, and whether some may do more than others. */
import { plain } from '../../model/data/conventions/names';
import type { Plan } from '../../model/plan';
import type { Operation } from '../../spec/api';
import { nameRoute } from '../proposal';
import { ADMIN, STAFF_STEP } from '../vocabulary';
import { listWords, toNoun, type Route } from './route';
import { readSignIn } from './sign-in';
import type { Thing } from './things';

export interface App {
  readonly signIn?: Operation;
  /** The operation by which anyone can become a user. */
  readonly signUp?: Operation;
  /** Whether any operation asks for a token. If none does in an app with a sign-in, the spec has left that out. */
  readonly declaresSecurity: boolean;
  /** The operation that shows that it has users, in a spec that asks for a token nowhere. */
  readonly omitsSecurity?: Operation;
  readonly hasRoles: boolean;
  /** The values of its `role` fields. */
  readonly roles: readonly string[];
  /** Whether descriptions say which operations are for administrators, and so that the others are not. */
  readonly marksAdmins: boolean;
  readonly isOpen: (operation: Operation) => boolean;
}

const ADMIN_ONLY =
  /\b(admins?|administrators?|superusers?)[ -]only\b|\bonly (for |by )?(an? )?admin|\(admin\)|\[admin\]|requires? (an? )?admin|admin (role|access|privileges?|rights) (is )?required/;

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
  const signIn = find('login');
  // Some generators ask for a token everywhere, even to sign in. Elsewhere a sign-up that needs one is an administrator's.
  const isBlanket =
    (signIn !== undefined && !open.has(signIn)) || (signIn === undefined && plan.api.security !== undefined);
  const register = routes.find(
    (route) => readSignIn(route) === 'register' && !isForAdmins(route) && (open.has(route.operation) || isBlanket),
  );
  const signUp = register?.operation ?? (declaresSecurity || signIn ? openCreate?.operation : undefined);
  const roles = routes
    .flatMap(({ sent, answer }) => [...(sent?.properties.values() ?? []), ...(answer.view?.properties.values() ?? [])])
    .flatMap(({ name, shape }) => (/^(user)?roles?$/.test(plain(name)) ? (shape.element.schema.enum ?? []) : []));
  return {
    signIn,
    signUp,
    declaresSecurity,
    omitsSecurity: declaresSecurity ? undefined : (signIn ?? signUp),
    roles: [...new Set(roles.filter((role) => typeof role === 'string'))],
    marksAdmins: routes.some(({ text }) => ADMIN_ONLY.test(text)),
    hasRoles: routes.some(
      (route) =>
        isForAdmins(route) ||
        isStaffStep(route) ||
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
  return inPath || (ADMIN_ONLY.test(text) && !/\bor\b/.test(text));
}

/** A step that is taken about someone's item, and not by them. */
export function isStaffStep(route: Route): boolean {
  return route.operation.method !== 'GET' && listWords(route).some((word) => STAFF_STEP.test(word));
}
