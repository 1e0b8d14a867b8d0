/** @module The operations that describe a pool and its clients. Only the template changes those. */
import { readSchema } from '../attributes';
import { requireClient } from '../clients';
import type { Message } from '../input';
import type { Call, Pool } from '../pool';
import { paginate } from './paging';

export function listUserPools(pools: readonly Pool[], input: Message): Message {
  const { page, next } = paginate(pools, ({ id }) => id, input);
  return {
    UserPools: page.map(({ id, settings }) => ({ Id: id, Name: settings.UserPoolName ?? id })),
    NextToken: next,
  };
}

export function describeUserPool({ pool }: Call): Message {
  const { UserPoolName = pool.id, Schema: _schema, ...settings } = pool.settings;
  return {
    UserPool: {
      ...settings,
      Id: pool.id,
      Arn: pool.arn,
      Name: UserPoolName,
      SchemaAttributes: [...readSchema(pool).values()],
      EstimatedNumberOfUsers: pool.data.users.length,
    },
  };
}

export function describeUserPoolClient(call: Call): Message {
  return { UserPoolClient: requireClient(call) };
}

export function listUserPoolClients({ pool, input }: Call): Message {
  const { page, next } = paginate(pool.clients, ({ ClientId }) => ClientId, input);
  const UserPoolClients = page.map(({ ClientId, ClientName, UserPoolId }) => ({ ClientId, ClientName, UserPoolId }));
  return { UserPoolClients, NextToken: next };
}
