/** @module What an app client's settings mean: its secret, its flows, and how long its tokens last. */
import { createHmac } from 'node:crypto';
import type { Client, TokenKind } from './definition';
import { notAuthorized, notFound, userNotFound } from './errors';
import { readOptionalText, readText } from './input';
import type { Call, ClientCall, Pool, User } from './pool';
import { findUser } from './users';

const DEFAULT_FLOWS = ['ALLOW_USER_SRP_AUTH', 'ALLOW_CUSTOM_AUTH', 'ALLOW_REFRESH_TOKEN_AUTH'];
const SECONDS: Readonly<Record<string, number>> = { seconds: 1, minutes: 60, hours: 3600, days: 86_400 };

export function findClient(pools: readonly Pool[], id: string): Omit<ClientCall, 'input'> | undefined {
  const all = pools.flatMap((pool) => pool.clients.map((client) => ({ pool, client })));
  return all.find(({ client }) => client.ClientId === id);
}

/** The client that an administrator's call names. */
export function requireClient({ pool, input }: Call): Client {
  const id = readText(input, 'ClientId');
  const client = pool.clients.find(({ ClientId }) => ClientId === id);
  if (!client) throw notFound(`User pool client ${id} does not exist.`);
  return client;
}

export function allowsFlow({ ExplicitAuthFlows: flows = [] }: Client, flow: string): boolean {
  if (flows.some((each) => each.startsWith('ALLOW_'))) return flows.includes(`ALLOW_${flow}`);
  // The older names add to the default flows.
  const added = flows.map((each) => `ALLOW_${each.replace('NO_SRP', 'USER_PASSWORD')}`);
  return [...DEFAULT_FLOWS, ...added].includes(`ALLOW_${flow}`);
}

export function hidesUsers(client: Client): boolean {
  return client.PreventUserExistenceErrors === 'ENABLED';
}

/** In seconds. */
export function readValidity(client: Client, kind: TokenKind): number {
  const [unit, amount] = kind === 'RefreshToken' ? ['days', 30] : ['hours', 1];
  const given = client[`${kind}Validity`];
  return (given || amount) * (SECONDS[(given && client.TokenValidityUnits?.[kind]) || unit] ?? 0);
}

/** @see https://docs.aws.amazon.com/cognito/latest/developerguide/signing-up-users-in-your-app.html#cognito-user-pools-computing-secret-hash */
export function checkSecretHash(client: Client, hash: string | undefined, usernames: readonly string[]): void {
  const { ClientId, ClientSecret } = client;
  if (ClientSecret === undefined) return;
  if (!hash) throw notAuthorized(`Client ${ClientId} is configured with secret but SECRET_HASH was not received`);
  const sign = (name: string): string =>
    createHmac('sha256', ClientSecret).update(`${name}${ClientId}`).digest('base64');
  if (!usernames.map(sign).includes(hash)) throw notAuthorized(`Unable to verify secret hash for client ${ClientId}`);
}

/** Reads `Username`, and checks `SecretHash` against it. */
export function readUsername({ client, input }: ClientCall): string {
  const name = readText(input, 'Username');
  checkSecretHash(client, readOptionalText(input, 'SecretHash'), [name]);
  return name;
}

/** Gives `undefined` for a missing or disabled user if the client hides those, and otherwise throws. */
export function findActiveUser({ pool, client }: ClientCall, name: string): User | undefined {
  const user = findUser(pool, name);
  if (user?.enabled) return user;
  if (hidesUsers(client)) return undefined;
  throw user ? notAuthorized('User is disabled.') : userNotFound('Username/client id combination not found.');
}
