/** @module The function of each tag: its code, its settings and its access to the table. */
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { functionEntry, responseValidators } from '../codegen/function-entry';
import { onlyReads, usesStore } from '../model/data/types';
import { type FunctionPlan, type OperationPlan, operationsOf } from '../model/plan';
import { didYouMean } from '../spec/suggest';
import { connectToPool, limitAccountUse } from './accounts';
import { type Setups, tokenIssuers } from './authorizers';
import type { Entries } from './bundle';
import { toCode } from './bundle/assets';
import type { Compiled } from './compile';
import { ApiFunction } from './function';
import { type Access, mergeSettings, type PendingFunction } from './function-code';
import type { Hooks } from './hooks';
import { addMiddlewareAccount, middlewareUsesTable } from './middleware';
import { functionScopes } from './nesting';
import type { OpenApiServiceProps } from './props';
import type { FunctionSettings } from './settings';
import { tableStatements } from './table';
import { idFor, plainText } from './text';
import type { SignIn } from './user-pool';

const WIDTH: Record<Access, number> = { none: 0, read: 1, readWrite: 2 };

export interface TagFunctionInputs {
  readonly compiled: Compiled;
  readonly props: OpenApiServiceProps;
  readonly hooks: Hooks;
  readonly httpApi: HttpApi;
  readonly table?: ITable;
  readonly setups: Setups;
  readonly signIn?: SignIn;
}

export function planTagFunctions(
  scope: Construct,
  { compiled, props, hooks, httpApi, table, setups, signIn }: TagFunctionInputs,
  onCreated: (tag: string, created: ApiFunction) => void,
): PendingFunction[] {
  const { plan } = compiled;
  const byTag = readSettingsByTag(plan.functions, props);
  const scopes = functionScopes(scope, plan, props);

  return plan.functions.map((planned, index) => {
    const { tag } = planned;
    const { options, tableAccess } = mergeSettings(props, byTag.get(tag));
    const fn = addMiddlewareAccount(limitAccountUse(planned, tableAccess), tableAccess, compiled);
    const access = table ? chooseAccess(fn, tableAccess, compiled) : 'none';
    const create = (folder: string | undefined): LambdaFunction => {
      const description = plainText(`${plan.api.title}: ${tag}`, 256);
      const apiFunction = new ApiFunction(scopes[index] ?? scope, idFor('Function', tag), {
        httpApi,
        service: props,
        statements: table && access !== 'none' ? tableStatements(table, plan.data, access) : [],
        create: (...args) => hooks.createFunction(...args, tag),
        settings: { description, ...options, code: toCode(folder) },
      });
      const { handler } = apiFunction;
      // Added last, so that a hook which sets its own environment does not lose them.
      if (table && access !== 'none') handler.addEnvironment('TABLE_NAME', table.tableName);
      if (verifiesTokens(fn)) handler.addEnvironment('TOKEN_ISSUERS', tokenIssuers(scope, setups));
      connectToPool(handler, fn, signIn);
      onCreated(tag, apiFunction);
      return handler;
    };
    return { label: `"${tag}"`, options, entries: () => generateEntries(fn, access, compiled, props), create };
  });
}

function readSettingsByTag(
  functions: readonly FunctionPlan[],
  props: OpenApiServiceProps,
): Map<string, FunctionSettings> {
  const tags = functions.map(({ tag }) => tag);
  const byTag = new Map(Object.entries(props.functions ?? {}));
  const stray = [...byTag.keys()].find((tag) => !tags.includes(tag));
  if (stray === undefined) return byTag;
  throw new Error(`functions names "${stray}", but no operation has that as its first tag.${didYouMean(stray, tags)}`);
}

function verifiesTokens({ routes }: FunctionPlan): boolean {
  return routes
    .filter(({ authorizer }) => authorizer === undefined)
    .some(({ operations }) => operations.some(({ access }) => access.auth !== 'none'));
}

function chooseAccess(fn: FunctionPlan, asked: Access | undefined, compiled: Compiled): Access {
  let widest: Access = middlewareUsesTable(compiled) ? 'readWrite' : 'none';
  for (const planned of operationsOf(fn)) {
    const needed = findNeededAccess(planned);
    if (asked !== undefined && WIDTH[asked] < WIDTH[needed]) {
      const kind = planned.servedBy === 'built-in' ? 'built-in' : 'idempotent';
      throw new Error(
        `tableAccess of "${fn.tag}" is "${asked}", but its ${kind} operation ${planned.operation.name} needs "${needed}".`,
      );
    }
    const granted = planned.servedBy === 'handler' ? 'readWrite' : needed;
    if (WIDTH[granted] > WIDTH[widest]) widest = granted;
  }
  return asked ?? widest;
}

/** What our own code does to the table for an operation. A handler may do more. */
function findNeededAccess({ servedBy, accountUse, inference: { action, idempotencyKey } }: OperationPlan): Access {
  if (servedBy === 'nothing') return 'none';
  if (idempotencyKey !== undefined || accountUse === 'create') return 'readWrite';
  if (servedBy === 'handler' || action === undefined || !usesStore(action)) return 'none';
  return onlyReads(action) ? 'read' : 'readWrite';
}

function generateEntries(fn: FunctionPlan, access: Access, compiled: Compiled, props: OpenApiServiceProps): Entries {
  const { plan, storeUsers, handlers } = compiled;
  const operations = operationsOf(fn);
  const middleware = handlers?.middleware;
  const chooseStore = (): 'none' | 'built-ins' | 'all' => {
    if (access === 'none' || plan.data.entities.length === 0) return 'none';
    if (middlewareUsesTable(compiled)) return 'all';
    if (operations.some(({ handler }) => handler !== undefined && storeUsers.has(handler))) return 'all';
    const isStored = ({ accountUse, inference: { action, idempotencyKey } }: OperationPlan): boolean =>
      (idempotencyKey ?? accountUse) !== undefined || (action !== undefined && usesStore(action));
    return operations.some(isStored) ? 'built-ins' : 'none';
  };
  return {
    index: functionEntry(plan, fn, {
      store: chooseStore(),
      validateResponses: props.validateResponses,
      middleware: middleware?.file,
    }),
    responses: responseValidators(plan, fn),
  };
}
