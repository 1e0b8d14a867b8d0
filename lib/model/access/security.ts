/** @module What all operations together ask of authorizers and of the user pool. */
import type { Api } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { type DataPlan, onlyReads } from '../data/types';
import type { OperationPlan } from '../plan';
import { COGNITO } from './operation';
import { packScopes, planScopes } from './scopes';
import type { AccessOptions, SecurityPlan } from './types';
import { hasAccounts } from './accounts';

export function planSecurity(
  api: Api,
  operations: readonly OperationPlan[],
  data: DataPlan,
  options: AccessOptions,
  diagnostics: Diagnostics,
): SecurityPlan {
  const admissions = operations.flatMap(({ access }) => access.admissions);
  const authorizers = new Map(admissions.map(({ authorizer }) => [authorizer.name, authorizer]));
  if (hasAccounts(data)) authorizers.set(COGNITO.name, COGNITO);
  const actions = operations.flatMap(({ inference }) => inference.action ?? []);
  const requirements = admissions.filter(({ authorizer }) => authorizer === COGNITO).map(({ scopes }) => scopes);

  // Scopes that no operation demands are issued too, since a handler may look for them.
  const descriptions = new Map(requirements.flat().map((scope) => [scope, '']));
  for (const [name, scheme] of [...api.securitySchemes].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (!authorizers.has(COGNITO.name) || Object.hasOwn(options.authorizers ?? {}, name)) continue;
    for (const [scope, description] of scheme.scopes) descriptions.set(scope, description);
  }
  const { resourceServer = 'api' } = options;
  const scopes = planScopes(descriptions, resourceServer, diagnostics);

  const groups = [
    ...operations.flatMap(({ access }) => access.groups.flat()),
    ...data.entities.flatMap(({ model }) => model.owner?.groups ?? []),
  ];
  return {
    authorizers: [...authorizers.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
    resourceServer,
    scopes,
    clientScopes: packScopes(scopes, requirements, diagnostics),
    groups: [...new Set(groups)].sort(),
    acceptIdTokens: options.acceptIdTokens ?? false,
    needsSelfSignUp: actions.some((action) => action.kind === 'register' && action.config.confirms),
    changesEmailsAtOnce: actions.some(({ onAccount }) => onAccount?.change?.values.email && !onAccount.change.confirms),
  };
}

export function warnOfPublicWrites(operations: readonly OperationPlan[], diagnostics: Diagnostics): void {
  for (const { operation, access, inference, servedBy } of operations) {
    const { action } = inference;
    if (servedBy !== 'built-in' || access.auth === 'required' || !action) continue;
    if (onlyReads(action) || action.isAccountCall) continue;
    // The code names the operation, so that acknowledging one write does not hide the next.
    diagnostics.warn(
      `publicWrite:${operation.name}`,
      `${operation.name} lets the public ${action.kind} ${action.entity} items with no sign-in. Give it "security" or ` +
        'a secure tag, or acknowledge this warning.',
      operation.at,
    );
  }
}
