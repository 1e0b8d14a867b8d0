/** @module What the middleware needs of each function, beyond what that function's operations do. */
import { chooseAccountUse } from '../model/access/accounts';
import type { FunctionPlan, OperationPlan } from '../model/plan';
import type { Compiled } from './compile';
import type { Access } from './function-code';

export function middlewareUsesTable({ plan, handlers }: Compiled): boolean {
  const { usesStore = false, usesAccount = false } = handlers?.middleware ?? {};
  return usesStore || (usesAccount && plan.data.entities.some(({ model }) => model.account));
}

/** Such a middleware is told the caller's account as a handler is, also around a built-in that has no use for it. */
export function addMiddlewareAccount(fn: FunctionPlan, asked: Access | undefined, compiled: Compiled): FunctionPlan {
  if (asked === 'none' || !middlewareUsesTable(compiled)) return fn;
  const extend = (planned: OperationPlan): OperationPlan => {
    const use = chooseAccountUse({ ...planned, servedBy: 'handler' }, compiled.plan.data);
    return { ...planned, accountUse: asked === 'read' ? (planned.accountUse ?? (use && 'find')) : use };
  };
  return { ...fn, routes: fn.routes.map((route) => ({ ...route, operations: route.operations.map(extend) })) };
}
