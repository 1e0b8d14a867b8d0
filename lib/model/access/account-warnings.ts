/** @module Warns of account operations that would not work, or would show too much. */
import type { Diagnostics } from '../../spec/diagnostics';
import { onlyReads, type DataPlan } from '../data/types';
import type { OperationPlan } from '../plan';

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
  const leavesUnverified = ofKind('register').length > 0 && ofKind('confirm').length === 0;
  for (const planned of leavesUnverified ? ofKind('forgotPassword') : []) {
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
