/** @module From a normalised spec to the plan of a service. */
import type { Api } from '../spec/api';
import { Diagnostics } from '../spec/diagnostics';
import { checkAccessOptions, planAccess } from './access/operation';
import { planSecurity, warnOfPublicWrites } from './access/security';
import type { AccessOptions } from './access/types';
import { planData, type DataOptions } from './data';
import type { OperationPlan, Plan } from './plan';
import { planRoutes } from './routes';
import { placeOperation, plainPath } from './routes/path';
import { tagModules, pickTag } from './tags';

import { warnOfReach } from './reach';
import { warnOfAccounts } from './access/account-warnings';
import { chooseAccountUse, hasAccounts } from './access/accounts';

export interface PlanOptions extends AccessOptions, DataOptions {
  readonly basePath?: string;
  /** Whether the API has CORS settings. */
  readonly cors?: boolean;

  /** The module that holds each operation's handler, by operation name. */
  readonly handlers?: ReadonlyMap<string, string>;
}

/** Throws a `SpecError` with every fault found, those already in `diagnostics` included. */
export function planApi(api: Api, options: PlanOptions = {}, diagnostics = new Diagnostics()): Plan {
  const basePath = plainPath('basePath', options.basePath ?? '');
  checkAccessOptions(api, options, diagnostics);
  const data = planData(api, options, diagnostics);
  const givesTokens = hasAccounts(data);

  const operations = api.operations.map((operation): OperationPlan => {
    const inference = data.inferences.get(operation.name)!;
    const handler = options.handlers?.get(operation.name);
    const servedBy = handler !== undefined ? 'handler' : inference.action ? 'built-in' : 'nothing';
    const access = planAccess({ operation, inference, servedBy }, api, { ...options, givesTokens }, diagnostics);
    return {
      operation,
      tag: pickTag(operation),
      ...placeOperation(operation, api, basePath, diagnostics),
      access,
      inference,
      handler,
      servedBy,
      accountUse: chooseAccountUse({ access, inference, servedBy }, data),
    };
  });

  const security = planSecurity(api, operations, data, options, diagnostics);
  const routes = planRoutes(operations, security, options.cors ?? false, diagnostics);
  const functions = [...tagModules(api)].map(([tag, module]) => ({
    tag,
    module,
    routes: routes.filter((route) => route.tag === tag),
  }));

  warnOfPublicWrites(operations, diagnostics);
  warnOfReach(operations, data, diagnostics);
  warnOfAccounts(operations, data, diagnostics);
  for (const { tag, module } of functions) {
    const names = operations
      .filter((planned) => planned.tag === tag && planned.servedBy === 'nothing')
      .map(({ operation }) => operation.name);
    if (names.length === 0) continue;
    diagnostics.warn(
      'needsHandler',
      `These operations answer 501 until the handler module "${module}" exports them: ${names.join(', ')}. ` +
        '"cdk-openapi-stack explain" says why they are not built in.',
    );
  }
  return {
    api,
    basePath,
    operations,
    routes,
    functions,
    security,
    data,
    warnings: [...api.warnings, ...diagnostics.finish()],
  };
}
