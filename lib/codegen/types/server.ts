/** @module The file with the types of handlers and of the store. */
import type { OperationPlan, Plan } from '../../model/plan';
import { copyTypeHelpers } from '../client/library';
import type { Catalogue } from './catalogue';
import { errorMembers, requestType, successMembers, type Side } from './content';
import { entityMembers, entityModuleTypes } from './entities';
import { interfaceText, objectOf, print, union, type Type } from './expression';
import { findNames } from './source-text';
import { operationDocumentation, parameterMember } from './parameters';
import { schemaImports, FileScope } from './scope';
import { VALIDATED } from './view';

const SERVER: Side = { view: VALIDATED, bytes: 'Bytes', file: 'Runtime.UploadedFile' };

// An alias for the result, or PromiseLike, would bury the cause of a compiler's message under several more lines.
const HANDLER = `type Handler<T extends HandlerTypes> = (
  context: Context<T>,
) => T['result'] | Replies<T['replies']> | Promise<T['result'] | Replies<T['replies']>>;

interface HandlerTypes {
  params: object;
  body: unknown;
  user: Runtime.User | undefined;
  builtIn: unknown;
  result: unknown;
  replies: object;
}

/** Naming these again keeps them checked where the package is missing. */
interface Context<T extends HandlerTypes> extends Runtime.Context<T, Store> {
  readonly params: T['params'];
  readonly body: T['body'];
}

type Replies<Bodies> = [unknown] extends [Runtime.Reply]
  ? never
  : DeclaredReply<StatusUnion<Bodies, 4 | 5>> | OtherReply<keyof Bodies>;

type DeclaredReply<Declared> = Declared extends { status: infer Status extends number; body: infer Body }
  ? Runtime.Reply<Status, Frozen<Body>>
  : never;

/** A spec need not list every redirect and failure. */
type OtherReply<Declared> = Runtime.Reply<
  Exclude<Statuses<'default' extends Declared ? '3XX' : '3XX' | '4XX' | '5XX'>, Declared | Statuses<Declared>>,
  unknown
>;

/** A body that is written out in a reply is inferred as a constant, with read-only arrays. */
type Frozen<T> = T extends string | number | Uint8Array
  ? T
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? readonly Frozen<Item>[]
      : { readonly [Index in keyof T]: Frozen<T[Index]> }
    : T extends object
      ? { readonly [Key in keyof T]: Frozen<T[Key]> }
      : T;`;

const MIDDLEWARE = `/** The export \`middleware\` of the module \`_middleware\` among the handlers. */
export type Middleware = Runtime.MiddlewareHook<Handlers>;`;

/** An import that does not keep the generated folder from compiling where our package is not installed. */
export function optionalImport(statement: string): string {
  return `// eslint-disable-next-line @typescript-eslint/ban-ts-comment
// @ts-ignore A front end that only uses the client need not install the package.
${statement}`;
}

export function serverFile(plan: Plan, catalogue: Catalogue): string[] {
  const scope = new FileScope(catalogue);
  const handlers = plan.operations.map((planned) => ({
    ...operationDocumentation(planned.operation),
    name: planned.operation.name,
    type: `Handler<${print(handlerTypes(planned, plan, scope))}>`,
  }));
  const statements = [
    interfaceText('Handlers', handlers, { description: 'The type of the handler of each operation.' }),
    MIDDLEWARE,
    ...storeTypes(plan, scope),
  ];
  statements.push(...scope.declarations(statements), ...(handlers.length > 0 ? [HANDLER] : []));
  statements.push(...copyTypeHelpers(statements));
  const runtime = optionalImport("import type * as Runtime from 'cdk-openapi-stack/runtime';");
  const imports = [...(findNames(statements.join('\n')).has('Runtime') ? [runtime] : []), ...schemaImports(statements)];
  return [imports.join('\n'), ...statements];
}

function storeTypes({ data }: Plan, scope: FileScope): string[] {
  if (data.entities.length === 0)
    return ['/** The spec has no entities, so there is no table. */\nexport type Store = never;'];
  return [
    '/** The table, by entity. */\nexport type Store = Runtime.Store<Entities>;',
    interfaceText('Entities', entityMembers(data, scope), {
      description: 'For each entity: its id, what a read returns, what a write takes, and what is indexed.',
    }),
    ...entityModuleTypes(data),
  ];
}

function handlerTypes(planned: OperationPlan, plan: Plan, scope: FileScope): Type {
  const { operation, access, inference } = planned;
  const params = operation.parameters
    .map((parameter) => parameterMember(parameter, VALIDATED, scope))
    .map((member) => ({ ...member, optional: member.optional && member.fallback === undefined }));
  const bodies = operation.body?.content.map((content) => requestType(content, planned, SERVER, scope)) ?? [];
  const usual = successMembers(planned, scope, 'Uint8Array')[0]?.type ?? 'unknown';
  const replies = [
    ...successMembers(planned, scope, 'Uint8Array', ({ content }) => content),
    ...errorMembers(planned, scope, ({ content }) => content),
  ];
  const caller = userType(planned, plan);
  const user = { none: 'undefined', optional: `${caller} | undefined`, required: caller }[access.auth];
  return objectOf([
    { name: 'params', type: params.length > 0 ? objectOf(params) : 'Record<never, never>' },
    { name: 'body', type: union([...bodies, operation.body?.required ? 'never' : 'undefined']) },
    { name: 'user', type: user },
    { name: 'builtIn', type: inference.action ? usual : 'never' },
    { name: 'result', type: usual === 'undefined' ? 'void' : usual },
    { name: 'replies', type: objectOf(replies) },
  ]);
}

/** A program or a caller from another issuer has no account. */
function userType({ access }: OperationPlan, { data, security }: Plan): string {
  const { id } = data.entities.find(({ model }) => model.account)?.model ?? {};
  if (!id) return 'Runtime.User';
  const isPerson =
    security.scopes.length === 0 && access.admissions.every(({ authorizer }) => authorizer.kind === 'cognito');
  return `Runtime.User & { readonly accountId${isPerson ? '' : '?'}: ${id.type === 'string' ? 'string' : 'number'} }`;
}
