/** @module What accounts ask of each operation: where its token may be, and whether its caller's account is read. */
import type { Carrier } from '../../runtime/access/token';
import type { SecurityScheme } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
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

export function warnOfAccounts(operations: readonly OperationPlan[], data: DataPlan, diagnostics: Diagnostics): void {
  const ofKind = (kind: string): OperationPlan[] =>
    operations.filter(({ inference }) => inference.action?.kind === kind);
  const warn = (code: string, { operation }: OperationPlan, message: string): void =>
    diagnostics.warn(`${code}:${operation.name}`, `${operation.name} ${message}`, operation.at);

  for (const planned of [...ofKind('register'), ...ofKind('login')]) {
    if (planned.access.auth !== 'required' || planned.access.groups.length > 0) continue;
    warn(
      'needsSignIn',
      planned,
      'is only for callers who are signed in. Give it security: [] to open it, or x-groups.',
    );
  }
  for (const planned of ofKind('register').length > 0 && ofKind('confirm').length === 0
    ? ofKind('forgotPassword')
    : []) {
    warn(
      'unverifiedEmails',
      planned,
      'reaches nobody who registered: Cognito mails a code only to a verified email. Add a confirm operation.',
    );
  }
  const [login] = ofKind('login');
  const scoped = operations.find(
    ({ access }) =>
      access.auth === 'required' &&
      access.admissions.every(({ authorizer, scopes }) => authorizer.kind === 'cognito' && scopes.length > 0),
  );
  if (login && scoped)
    warn(
      'unscopedTokens',
      login,
      `gives tokens without scopes, which ${scoped.operation.name} refuses. Use x-groups in place of scopes.`,
    );

  const account = data.entities.find(({ firstUse }) => firstUse);
  const email = account?.model.owner?.read && account.firstUse?.emailField;
  for (const planned of operations.filter(
    ({ servedBy, access }) => servedBy === 'built-in' && access.groups.length === 0,
  )) {
    const { action, settings } = planned.inference;
    const showsOthers = action?.onAccount && onlyReads(action) && settings?.item === undefined;
    if (!showsOthers || !action.config.output.view?.fields.some(({ name }) => name === email)) continue;
    const callers = planned.access.auth === 'required' ? 'every signed-in user' : 'anyone';
    warn(
      'emailShown',
      planned,
      `shows the ${email} of any ${account?.name} to ${callers}. Restrict it with x-groups, answer with a schema that has no ${email}, or acknowledge this warning.`,
    );
  }
}
