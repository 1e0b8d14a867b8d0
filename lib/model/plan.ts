/** @module Everything that is derived from a spec, as plain data. Constructs, generators and `explain` all read it. */
import type { Api, Operation } from '../spec/api';
import type { Diagnostic } from '../spec/diagnostics';
import type { Access, SecurityPlan } from './access/types';
import type { DataPlan, Inference } from './data/types';

export interface Plan {
  readonly api: Api;
  /** Empty, or with a leading slash and no trailing one. */
  readonly basePath: string;
  /** In document order. */
  readonly operations: readonly OperationPlan[];
  /** Sorted by key. */
  readonly routes: readonly RoutePlan[];
  /** Sorted by tag. */
  readonly functions: readonly FunctionPlan[];
  readonly security: SecurityPlan;
  readonly data: DataPlan;
  /** The spec's own warnings included. */
  readonly warnings: readonly Diagnostic[];
}

export interface OperationPlan {
  readonly operation: Operation;
  /** Its first tag, or `default`. */
  readonly tag: string;
  /** The path that clients call, below `basePath`: the spec's, without empty segments or a trailing slash. */
  readonly path: string;
  readonly routeKey: string;
  /** One for each variable of the route key. */
  readonly variables: readonly RouteVariable[];
  readonly access: Access;
  /** The built-in behaviour, or why there is none. A handler may exist either way. */
  readonly inference: Inference;
  /** Absolute path of the module that exports a handler under the operation's name. */
  readonly handler?: string;
  readonly servedBy: 'built-in' | 'handler' | 'nothing';
  /** Whether the caller's account is looked up first, and whether a user who has none is given one. */
  readonly accountUse?: 'find' | 'create';
}

/** A path segment that the gateway passes on, and that the function must finish matching. */
export interface RouteVariable {
  /** The key in the event's `pathParameters`, such as `p2`. */
  readonly name: string;
  /** What the decoded segment must consist of. A lone parameter takes all of it. */
  readonly parts: readonly ({ readonly literal: string } | { readonly parameter: string })[];
}

export interface RoutePlan {
  /** Such as `GET /books/{p2}`. */
  readonly key: string;
  /** The tag whose function is called. */
  readonly tag: string;
  /** Most specific first: the first whose variables match serves the request. */
  readonly operations: readonly OperationPlan[];
  /** The name of the authorizer that the gateway runs. */
  readonly authorizer?: string;
  /** As they appear in tokens. The gateway lets any one of them pass. */
  readonly scopes: readonly string[];
  /** The gateway leaves CORS preflights to an OPTIONS route, so its function must answer them. */
  readonly answersPreflights: boolean;
}

export interface FunctionPlan {
  readonly tag: string;
  /** The file name, without extension, of the tag's handler module. Unique even where case is ignored. */
  readonly module: string;
  readonly routes: readonly RoutePlan[];
}

/** Those that a function serves, which on a shared route may be of other tags. */
export function operationsOf({ routes }: FunctionPlan): OperationPlan[] {
  return routes.flatMap(({ operations }) => operations);
}
