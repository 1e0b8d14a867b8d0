/** @module What accounts ask of each operation: where its token may be, and whether its caller's account is read. */
import type { Carrier } from '../../runtime/access/token';
import type { SecurityScheme } from '../../spec/api';
import { onlyReads, usesStore, type DataPlan } from '../data/types';
import type { OperationPlan } from '../plan';

export function hasAccounts({ entities, inferences }: DataPlan): boolean {
  return (
    entities.some(({ firstUse }) => firstUse) || [...inferences.values()].some(({ action }) => action?.isAccountCall)
  );
}

/**
 * Where a scheme carries a Cognito token, if it does. Where the API itself gives out the tokens, a scheme that looks like
 * a token's is one, with no setting.
 */
export function findCarrier(
  { type, key, word, tokenPrefix }: SecurityScheme,
  givesTokens: boolean,
): Carrier | undefined {
  const header = key?.name.toLowerCase() ?? 'authorization';
  if (tokenPrefix !== undefined) return { header, prefix: tokenPrefix };
  if (!givesTokens) return undefined;
  if (word !== undefined) return { header, prefix: word };
  const holdsToken =
    type === 'apiKey' && key?.in === 'header' && /^(x-)?(authorization|((auth|access)-?)?token)$/.test(header);
  return holdsToken ? { header } : undefined;
}

export function isBearer({ header, prefix }: Carrier): boolean {
  return header === 'authorization' && /^(bearer|)$/i.test(prefix ?? 'any');
}

/** An operation that can do without the account only looks for it, so that it needs no right to write. */
export function chooseAccountUse(
  { access, inference: { action }, servedBy }: Pick<OperationPlan, 'access' | 'inference' | 'servedBy'>,
  { entities }: DataPlan,
): OperationPlan['accountUse'] {
  const isByPool = access.admissions.some(({ authorizer }) => authorizer.kind === 'cognito');
  if (!isByPool || !entities.some(({ firstUse }) => firstUse)) return undefined;
  if (servedBy === 'handler') return action?.isAccountCall && !action.needsCaller ? 'find' : 'create';
  if (!action || !usesStore(action) || (action.isAccountCall && !action.needsCaller)) return undefined;
  const hasModule = entities.some(({ name, module }) => name === action.entity && module !== undefined);
  if ((action.needsCaller && !action.onAccount?.isManaged) || (hasModule && !onlyReads(action))) return 'create';
  const mayBeBarred = entities.some(({ firstUse }) => firstUse?.barredBy);
  return action.needsCaller || hasModule || mayBeBarred || action.config.output.joins ? 'find' : undefined;
}
