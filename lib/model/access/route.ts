/** @module The part of an operation's protection that the gateway can take on. Its function checks all of it again. */
import type { Diagnostics } from '../../spec/diagnostics';
import type { OperationPlan, RoutePlan } from '../plan';
import { issuedScopes } from './scopes';
import type { SecurityPlan } from './types';

const SCOPES_PER_ROUTE = 10;

/**
 * The gateway runs one authorizer on every request of a route. Where that would turn away a rightful caller, the route
 * has none and the function verifies tokens itself.
 */
export function guardRoute(
  sharing: readonly OperationPlan[],
  security: SecurityPlan,
  answersPreflights: boolean,
  diagnostics: Diagnostics,
): Pick<RoutePlan, 'authorizer' | 'scopes'> {
  const admissions = sharing.flatMap(({ access }) => access.admissions);
  const [authorizer, ...others] = new Set(admissions.map((admission) => admission.authorizer.name));
  const obstacle =
    (others.length > 0 && 'it also accepts another authorizer') ||
    (sharing.some(({ access }) => access.auth !== 'required') && 'it also accepts anonymous callers') ||
    (admissions.some(({ carrier }) => carrier) && 'it also accepts a token that is not sent as Bearer') ||
    (answersPreflights && 'it must also answer CORS preflights');

  if (obstacle) {
    for (const { operation, access, routeKey } of sharing) {
      if (access.admissions.every(({ authorizer: { kind } }) => kind === 'cognito' || kind === 'jwt')) continue;
      diagnostics.error(
        'mixedAuthorizers',
        `${operation.name} needs a Lambda or IAM authorizer, which runs on every request of the route ${routeKey}, ` +
          `but ${obstacle}. Map each scheme of the route to that one authorizer, and require it.`,
        operation.at,
      );
    }
    return { scopes: [] };
  }

  // Every rightful caller must have one of the route's scopes, so each admission has to contribute one.
  const lists = admissions.map((admission) => issuedScopes(admission, security));
  if (admissions[0]?.authorizer.kind === 'lambda' || lists.some((list) => list.length === 0)) {
    return { authorizer, scopes: [] };
  }
  const choices = [lists.flat(), lists.flatMap((list) => list.slice(0, 1))].map((scopes) =>
    [...new Set(scopes)].sort(),
  );
  return { authorizer, scopes: choices.find((scopes) => scopes.length <= SCOPES_PER_ROUTE) ?? [] };
}
