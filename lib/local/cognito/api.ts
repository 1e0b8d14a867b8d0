/** @module Answers a call to Cognito's JSON API: finds its pool, authorizes it, and runs its operation. */
import type { Role } from '../database/front';
import { parseMessage } from '../database/protocol';
import { allows, matches } from '../iam';
import { findClient } from './clients';
import { CognitoError, notFound, unsupported } from './errors';
import { readText, type Message } from './input';
import { ADMIN_OPERATIONS, CLIENT_OPERATIONS, USER_OPERATIONS } from './operations';
import { listUserPools } from './operations/settings';
import type { Pool } from './pool';
import { ONLY_TRUSTED, type PoolRequest } from './request';
import { authenticate } from './sessions';

const TARGET_PREFIX = 'AWSCognitoIdentityProviderService.';

export interface Deployed {
  readonly pools: readonly Pool[];
  /** The functions' roles, by access key. */
  readonly roles: ReadonlyMap<string, Role>;
  readonly log: (line: string) => void;
}

export async function callApi(deployed: Deployed, request: PoolRequest): Promise<Message | void> {
  const { pools } = deployed;
  const target = String(request.headers['x-amz-target']);
  if (!target.startsWith(TARGET_PREFIX)) {
    throw new CognitoError('UnknownOperationException', `${target} is not supported locally: this is a user pool.`);
  }
  const name = target.slice(TARGET_PREFIX.length);
  const input = parseMessage(request.body);
  if (!input) throw new CognitoError('SerializationException', 'The request is not a JSON object.');

  const forUser = USER_OPERATIONS.get(name);
  if (forUser) return forUser({ ...authenticate(pools, readText(input, 'AccessToken')), input });

  const forClient = CLIENT_OPERATIONS.get(name);
  if (forClient) {
    const id = readText(input, 'ClientId');
    const found = findClient(pools, id);
    if (!found) throw notFound(`User pool client ${id} does not exist.`);
    return forClient({ ...found, input });
  }

  if (name === 'ListUserPools') {
    authorize(deployed, request, name, '*');
    return listUserPools(pools, input);
  }
  const forAdmin = ADMIN_OPERATIONS.get(name);
  if (!forAdmin) throw unsupported(name);
  const id = readText(input, 'UserPoolId');
  authorize(deployed, request, name, id);
  const pool = pools.find((each) => each.id === id);
  if (!pool) throw notFound(`User pool ${id} does not exist.`);
  return forAdmin({ pool, input });
}

/** A function is held to its role. Any other access key is the developer's, who may do anything. */
function authorize(
  { roles, log }: Deployed,
  { headers, isTrusted }: PoolRequest,
  operation: string,
  poolId: string,
): void {
  if (!isTrusted) throw new CognitoError('AccessDeniedException', `${operation} ${ONLY_TRUSTED}`);
  const [, accessKey] = /Credential=([^/]+)/.exec(headers.authorization ?? '') ?? [];
  if (!accessKey) throw new CognitoError('MissingAuthenticationTokenException', 'Missing Authentication Token');
  const { arn, statements } = roles.get(accessKey) ?? {};
  const action = `cognito-idp:${operation}`;
  const resource = `userpool/${poolId}`;
  // As for tables, the account and region of an ARN are passed over.
  const covers = (pattern: string): boolean =>
    matches(pattern.replace(/^arn:[^:]*:(cognito-idp|\*):([^:]*:[^:]*:)?/, ''), resource) ||
    // The placeholder for an ARN that is known only at deploy time. The pool is then named after it.
    pattern === poolId;
  if (!statements || allows(statements, action, covers)) return;
  const message = `${arn} is not authorized to perform: ${action} on resource: ${resource}`;
  log(message);
  throw new CognitoError('AccessDeniedException', message);
}
