/** @module One operation as the runtime's `ServedOperation`. */
import type { OperationPlan, Plan, RoutePlan } from '../../model/plan';
import { endsWithSlash } from '../../model/routes/path';
import { planQuery, readQueryPairs } from '../../model/routes/query';
import { builtInSource } from '../built-in';
import { guardSource } from '../guard';
import { literal } from '../literal';
import { objectSource, type ModuleSource } from '../validators/module-source';
import { bodySource } from './body';
import type { Compiler } from './compiler';
import { parametersSource } from './parameters';
import { findSuccess, invalidStatus, responsesSource } from './responses';
import { accountStepsSource } from '../accounts';

export function operationSource(planned: OperationPlan, route: RoutePlan, plan: Plan, compiler: Compiler): string {
  const { operation } = planned;
  const { source } = compiler;
  const invalid = invalidStatus(operation);
  const keys = [...plan.api.securitySchemes.values()].flatMap(({ key }) => key?.name ?? []);
  const namesInPath = readQueryPairs(operation).map(({ name }) => name);

  return objectSource({
    name: literal(operation.name),
    match: matcherSource(planned, route, source),
    trailingSlash: endsWithSlash(planned) ? 'true' : undefined,
    guard: guardSource(planned, route, plan, source.imports),
    params: parametersSource(operation.parameters, [...keys, ...namesInPath], compiler),
    body: bodySource(planned, compiler),
    run: withIdempotency(runSource(planned, source), planned, source),
    success: findSuccess(operation)?.status.replace('XX', '00'),
    invalid: invalid === 400 ? undefined : `${invalid}`,
    responses: responsesSource(operation, compiler),
    revalidate: isRead(planned) ? source.use('response/conditional', 'applyIfNoneMatch') : undefined,
    credentials: keys.length > 0 ? literal(keys.map((name) => name.toLowerCase())) : undefined,
  });
}

/** An expression of type `Matcher`, or nothing where the route key says it all. */
function matcherSource(planned: OperationPlan, route: RoutePlan, source: ModuleSource): string | undefined {
  const conditions = planQuery(planned, route.operations);
  if (conditions.length === 0 && planned.variables.length === 0) return undefined;
  const query = conditions.length > 0 ? source.call('match-query', 'matchQuery', literal(conditions)) : undefined;
  return source.call('match', 'matcher', literal(planned.variables), query);
}

/** An expression of type `Run`, or nothing if nothing serves the operation. */
function runSource(planned: OperationPlan, source: ModuleSource): string | undefined {
  const handler = planned.handler && source.imports.from(planned.handler, planned.operation.name);
  const builtIn =
    planned.inference.action && accountStepsSource(builtInSource(planned, source.imports), planned, source);
  if (handler && builtIn) return source.call('wrap-built-in', 'wrapBuiltIn', handler, builtIn, `${isRead(planned)}`);
  if (handler) return source.call('call', 'runHandler', handler);
  return builtIn && source.call('call', 'runBuiltIn', builtIn);
}

function withIdempotency(run: string | undefined, planned: OperationPlan, source: ModuleSource): string | undefined {
  const header = planned.inference.idempotencyKey;
  if (run === undefined || header === undefined) return run;
  return source.call('idempotency', planned.handler === undefined ? 'commitOnce' : 'runOnce', literal(header), run);
}

function isRead({ operation }: OperationPlan): boolean {
  return operation.method === 'GET' || operation.method === 'HEAD';
}
