/** @module Runs the entry points that bundles are made from, without a bundle. */
import { changesEntry } from '../codegen/changes-entry';
import { functionEntry } from '../codegen/function-entry';
import { LIBRARY } from '../codegen/imports';
import { compilerFor } from '../codegen/operation/compiler';
import { defaultSource } from '../codegen/validators/reshapers';
import type { OperationPlan, Plan } from '../model/plan';
import type { ChangeService } from '../runtime/changes';
import { member, type Members } from '../runtime/record';
import type { Service } from '../runtime/serve';
import { didYouMean } from '../spec/suggest';
import { loadOurs, type Exports } from './modules';
import { disconnectPool } from './pool';

/** What the entry points read of `process`. */
export interface EntryHost {
  readonly env: Readonly<Record<string, string>>;
  load(file: string): Exports;
}

const IMPORT = /^import \{ (\S+) as (\S+) \} from (".*");$/gm;

/** A function that serves this one operation. It reads no token, parameters, body, idempotency key or caller's account. */
export function loadService(plan: Plan, planned: OperationPlan, host: EntryHost): Service {
  const { operation, inference, routeKey: key, tag } = planned;
  const bare: OperationPlan = {
    ...planned,
    access: { ...planned.access, auth: 'none', admissions: [] },
    accountUse: undefined,
    operation: { ...operation, parameters: [], body: undefined },
    inference: { ...inference, idempotencyKey: undefined },
  };
  if (inference.action?.poolCalls) disconnectPool();
  const route = { key, tag, operations: [bare], scopes: [], answersPreflights: false };
  const store = plan.data.entities.length > 0 ? 'all' : 'none';
  return evaluate(functionEntry(plan, { tag, module: tag, routes: [route] }, { store }), 'serve', host) as Service;
}

/** The parameters that a handler would get for a request with these. */
export function completeParams(plan: Plan, { operation }: OperationPlan, given: Members = {}): Members {
  const keys = operation.parameters.map(({ key }) => key);
  const stray = Object.keys(given).find((key) => !keys.includes(key));
  if (stray !== undefined) throw new Error(`${operation.name} has no parameter "${stray}".${didYouMean(stray, keys)}`);

  const { all } = compilerFor(plan.api);
  const entries = operation.parameters.map(({ key, required, schema }): [string, unknown] => {
    if (member(given, key) !== undefined) return [key, given[key]];
    if (required) throw new Error(`${operation.name} needs the parameter "${key}".`);
    return [key, new Function(`return (${defaultSource([schema], all)})?.()`)()];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function loadChangeService(plan: Plan, host: EntryHost): ChangeService {
  return evaluate(changesEntry(plan), 'serveChanges', host) as ChangeService;
}

/** Gives what the entry point passes to `factory` in order to make its handler. What follows, a warm-up, is not run. */
function evaluate(source: string, factory: string, { env, load }: EntryHost): unknown {
  const resolve = (specifier: string, name: string): unknown => {
    if (!specifier.startsWith(`${LIBRARY}/`)) return load(specifier)[name];
    if (name === 'warmUp') return undefined;
    return name === factory ? (service: unknown) => service : loadOurs(specifier.slice(LIBRARY.length + 1))[name];
  };
  const body = source
    .replace(IMPORT, (_, name: string, local: string, from: string) => `const ${local} = resolve(${from}, "${name}");`)
    .replace(/^export const handler =/m, 'return');
  return new Function('resolve', 'process', body)(resolve, { env });
}
