/** @module Stands between the functions and the database, and holds each call to its role's IAM statements. */
import { allows, matches, type Statement } from '../iam';
import type { LoopbackServer } from '../loopback';
import {
  DynamoError,
  isMessage,
  readCall,
  serveDynamo,
  toReply,
  type Database,
  type Message,
  type Reply,
} from './protocol';

export interface Role {
  readonly arn: string;
  /** Absent for a role that the template does not define. Such a role may do anything. */
  readonly statements?: readonly Statement[];
}

interface Need {
  readonly action: string;
  /** A table's name, perhaps followed by `/index/` and an index's. */
  readonly resource: string;
}

const TRANSACTION_ACTIONS: Readonly<Record<string, string>> = {
  ConditionCheck: 'ConditionCheckItem',
  Put: 'PutItem',
  Update: 'UpdateItem',
  Delete: 'DeleteItem',
  Get: 'GetItem',
};

/** Answers a call as the front's server would, without HTTP. */
export type DirectCall = (accessKey: string, target: string, body: string) => Promise<Reply>;

const directCalls = new Map<string, DirectCall>();

/** Gives nothing unless `endpoint` is the front of an embedded database. Another engine is always met over HTTP. */
export function findDirectCall(endpoint = ''): DirectCall | undefined {
  return directCalls.get(endpoint);
}

/** @param roles By access key. */
export async function startFront(
  database: Database,
  roles: ReadonlyMap<string, Role>,
  log: (line: string) => void,
): Promise<LoopbackServer> {
  const permitted = new Set<string>();

  function authorize(accessKey: string, operation: string, input: Message): void {
    const role = roles.get(accessKey);
    if (!role) {
      throw new DynamoError('UnrecognizedClientException', 'The security token included in the request is invalid.');
    }
    for (const need of needs(operation, input)) {
      const key = `${accessKey} ${need.action} ${need.resource}`;
      if (permitted.has(key) || !role.statements || (permits(role.statements, need) && permitted.add(key))) continue;
      const message = `${role.arn} is not authorized to perform: dynamodb:${need.action} on resource: table/${need.resource}`;
      log(message);
      throw new DynamoError('AccessDeniedException', message);
    }
  }

  const { url, close } = await serveDynamo(async (operation, input, request) => {
    authorize(/Credential=([^/]+)/.exec(request.headers.authorization ?? '')?.[1] ?? '', operation, input);
    return database.call(operation, input).catch((error: unknown) => {
      // The function should meet a broken connection as just that.
      if (!(error instanceof DynamoError)) request.socket.destroy();
      throw error;
    });
  });
  if (database.watch) {
    directCalls.set(url, (accessKey, target, body) =>
      toReply(() => {
        const { operation, input } = readCall(target, body);
        authorize(accessKey, operation, input);
        return database.call(operation, input);
      }),
    );
  }
  return {
    url,
    close() {
      directCalls.delete(url);
      return close();
    },
  };
}

function needs(operation: string, input: Message): Need[] {
  const { TransactItems, RequestItems, TableName, IndexName } = input;
  const need = (action: string, table: unknown, index?: unknown): Need => ({
    action,
    resource: String(table).replace(/^arn:.*:table\//, '') + (index ? `/index/${index}` : ''),
  });
  if (operation.startsWith('Transact')) {
    return [TransactItems ?? []]
      .flat()
      .flatMap((entry) =>
        Object.entries(isMessage(entry) ? entry : {}).flatMap(([kind, action]) =>
          isMessage(action) ? [need(TRANSACTION_ACTIONS[kind] ?? kind, action.TableName)] : [],
        ),
      );
  }
  if (operation.startsWith('Batch') && isMessage(RequestItems)) {
    return Object.keys(RequestItems).map((table) => need(operation, table));
  }
  return [need(operation, TableName ?? '*', IndexName)];
}

/** One database stands in for every account and region, so those parts of an ARN are passed over. */
function permits(statements: readonly Statement[], { action, resource }: Need): boolean {
  return allows(statements, `dynamodb:${action}`, (pattern) =>
    pattern.startsWith('arn:')
      ? matches(pattern.replace(/^arn:[^:]*:(dynamodb|\*):([^:]*:[^:]*:)?/, ''), `table/${resource}`)
      : // `*`, or the placeholder for an ARN that is known only at deploy time. The table is then named after it.
        matches(pattern, resource),
  );
}
