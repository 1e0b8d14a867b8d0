/** @module Operations to gateway routes. Those that the gateway cannot tell apart share one. */
import type { Diagnostics } from '../../spec/diagnostics';
import { guardRoute } from '../access/route';
import type { SecurityPlan } from '../access/types';
import type { OperationPlan, RoutePlan } from '../plan';
import { reportOverlaps } from './overlaps';

const ROUTE_QUOTA = 300;

export function planRoutes(
  operations: readonly OperationPlan[],
  security: SecurityPlan,
  cors: boolean,
  diagnostics: Diagnostics,
): RoutePlan[] {
  const byKey = new Map<string, OperationPlan[]>();
  for (const planned of operations) byKey.set(planned.routeKey, [...(byKey.get(planned.routeKey) ?? []), planned]);

  const routes = [...byKey.keys()].sort().map((key): RoutePlan => {
    const sharing = byKey.get(key)!.sort(bySpecificity);
    const answersPreflights = cors && key.startsWith('OPTIONS ');
    return {
      key,
      tag: hostOf(sharing, diagnostics),
      operations: sharing,
      answersPreflights,
      ...guardRoute(sharing, security, answersPreflights, diagnostics),
    };
  });

  reportOverlaps(routes, diagnostics);
  if (routes.length > ROUTE_QUOTA) {
    diagnostics.warn(
      'routeQuota',
      `This API has ${routes.length} routes, and the API Gateway quota "Routes per HTTP API" is ${ROUTE_QUOTA} by ` +
        'default. Have it raised in Service Quotas before you deploy.',
    );
  }
  return routes;
}

/** Segment by segment from the left, fixed text goes before variables, and longer text before shorter. */
function bySpecificity(a: OperationPlan, b: OperationPlan): number {
  const weights = ({ variables }: OperationPlan): number[] =>
    variables.flatMap(({ parts }) => [
      Number(parts.every((part) => 'literal' in part)),
      parts.reduce((length, part) => length + ('literal' in part ? part.literal.length : 0), 0),
    ]);
  const others = weights(b);
  const difference = weights(a)
    .map((weight, index) => others[index]! - weight)
    .find((step) => step !== 0);
  return difference ?? (a.operation.path < b.operation.path ? -1 : 1);
}

/** A route calls one function. A secure tag's is preferred, so that secure code stays out of public functions. */
function hostOf(sharing: readonly OperationPlan[], diagnostics: Diagnostics): string {
  const secure = sharing.filter(({ access }) => access.auth === 'required');
  const host = (secure.length > 0 ? secure : sharing).map(({ tag }) => tag).sort()[0]!;
  for (const { tag, operation, routeKey } of sharing) {
    if (tag === host) continue;
    diagnostics.warn(
      'sharedRoute',
      `${operation.name} shares the gateway route ${routeKey} with an operation tagged "${host}", so it runs in that ` +
        `tag's function, with its settings and grants. Its handler stays in the module of "${tag}".`,
      operation.at,
    );
  }
  return host;
}
