/** @module The source of the steps that accounts add to an operation. Each is in a bundle only where it is used. */
import type { OperationPlan, Plan } from '../model/plan';
import { literal } from './literal';
import type { ModuleSource } from './validators/module-source';

/** An expression of type `BuiltIn`: the one given, inside the steps that keep an account and its user in line. */
export function accountStepsSource(
  builtIn: string,
  { inference: { action } }: OperationPlan,
  source: ModuleSource,
): string {
  const { isManaged, change, removal, echo } = action?.onAccount ?? {};
  let result = builtIn;
  if (change) result = source.call('accounts/change', 'changeUser', literal(change), literal(action?.config), result);
  if (removal) result = source.call('accounts/change', 'removeUser', literal(removal), literal(action?.config), result);
  if (echo) result = source.call('accounts/session', 'echoToken', literal(echo), result);
  return isManaged ? source.call('accounts/manage', 'manage', result) : result;
}

/** An expression of type `ServedOperation`: the one given, which first learns its caller's account if it needs that. */
export function callerAccountSource(
  operation: string,
  { accountUse }: OperationPlan,
  plan: Plan,
  source: ModuleSource,
): string {
  const config = accountUse && plan.data.entities.find(({ firstUse }) => firstUse)?.firstUse;
  if (!config) return operation;
  const firstUse = accountUse === 'create' ? source.use('accounts/items', 'firstUse') : undefined;
  return source.call('accounts/caller', 'withAccount', source.constant(literal(config)), operation, firstUse);
}
