/** @module Stands between the functions and the database, and holds each call to its role's IAM statements. */
import { allows, matches, type Statement } from '../iam';
import type { LoopbackServer } from '../loopback';
import { DynamoError, isMessage, serveDynamo, type Database, type Message } from './protocol';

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

/** @param roles By access key. */
export function startFront(
  database: Database,
  roles: ReadonlyMap<string, Role>,
  log: (line: string) => void,
): Promise<LoopbackServer> {
  return serveDynamo(async (operation, input, request) => {
    const role = roles.get(/Credential=([^/]+)/.exec(request.headers.authorization ?? '')?.[1] ?? '');
    if (!role) {
      throw new DynamoError('UnrecognizedClientException', 'The security token included in the request is invalid.');
    }
    const { statements } = role;
    const denied = statements && needs(operation, input).find((need) => !permits(statements, need));
    if (denied) {
      const message = `${role.arn} is not authorized to perform: dynamodb:${denied.action} on resource: table/${denied.resource}`;
      log(message);
      throw new DynamoError('AccessDeniedException', message);
    }
    return database.call(operation, input).catch((error: unknown) => {
      // The function should meet a broken connection as just that.
      if (!(error instanceof DynamoError)) request.socket.destroy();
      throw error;
    });
  });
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
