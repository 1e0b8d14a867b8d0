/** @module An operation's access rule as source for its function's entry point. */
import { issuedScopes } from '../model/access/scopes';
import type { OperationPlan, Plan, RoutePlan } from '../model/plan';
import type { Rule } from '../runtime/access/guard';
import type { Imports } from './imports';
import { literal } from './literal';

/** An expression of type `Guard`, or nothing for a public operation. */
export function guardSource(
  { access }: OperationPlan,
  route: RoutePlan,
  plan: Plan,
  imports: Imports,
): string | undefined {
  const [first] = access.admissions;
  if (first === undefined) return undefined;
  const { security } = plan;

  const call = (module: string, name: string, ...values: unknown[]): string =>
    `${imports.library(`runtime/access/${module}`, name)}(${values.map(literal).join(', ')})`;
  const identify = (): string => {
    const { name, kind } = first.authorizer;
    if (route.authorizer === undefined) {
      const names = new Set(access.admissions.map(({ authorizer }) => authorizer.name));
      const bearer = call('token', 'fromBearerToken', [...names], security.acceptIdTokens);
      const carriers = access.admissions.flatMap(({ carrier }) => carrier ?? []);
      if (carriers.length === 0) return bearer;
      return `${imports.library('runtime/access/token', 'fromCarriers')}(${literal(carriers)}, ${bearer})`;
    }
    if (kind === 'lambda') return call('gateway', 'fromLambdaAuthorizer', name);
    if (kind === 'iam') return call('gateway', 'fromIamAuthorizer', name);
    return call('gateway', 'fromJwtAuthorizer', name, security.acceptIdTokens);
  };

  const rule: Rule = {
    optional: access.auth === 'optional',
    admissions: access.admissions.map((admission) => ({
      authorizer: admission.authorizer.name,
      scopes: issuedScopes(admission, security),
    })),
    groups: access.groups,
    server: security.resourceServer,
    scopeNames: security.scopes
      .filter(({ name, issued }) => name !== plainName(issued, security.resourceServer))
      .map(({ name, issued }) => [issued, name]),
  };
  return `${imports.library('runtime/access/guard', 'guard')}(${identify()}, ${literal(rule)})`;
}

/** What the guard calls a scope that `scopeNames` does not list. */
function plainName(issued: string, server: string): string {
  return issued.startsWith(`${server}/`) ? issued.slice(server.length + 1) : issued;
}
