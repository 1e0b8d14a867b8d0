/** @module Calls a seed script. Only local runs do, so no deployed bundle holds this. */
import type { Store } from '../store/types';
import type { OpenStore } from './operation';

/** Someone to write as. */
export interface SeedUser {
  /** As in a token. `dev` prints one for `test-user`. */
  readonly sub: string;
  readonly groups?: readonly string[];
  /** The id of their item, where an entity has `account: true`. */
  readonly accountId?: string | number;
}

/** A user for the local user pool. */
export interface NewUser {
  readonly email: string;
  readonly password: string;
  /** @default - the email address */
  readonly username?: string;
  readonly groups?: readonly string[];
  /** By their names in Cognito, such as `given_name`. */
  readonly attributes?: Readonly<Record<string, string>>;
  /**
   * The item that becomes theirs, where an entity has `account: true`.
   * @default - a new one, as at a user's first request
   */
  readonly accountId?: string | number;
}

export interface SeedContext<S> {
  /** Acts for nobody, and reaches every row. */
  readonly store: S;
  /** A store that acts for a user, who owns what it creates. */
  storeFor(user: SeedUser): S;
  /** Adds a confirmed user to the local pool, or sets the password of one who is there. */
  createUser(user: NewUser): Promise<SeedUser>;
}

/**
 * The export `seed` of a seed script.
 *
 * @example
 * export const seed: Seed<Store> = async ({ store }) => {
 *   await store.Book.create({ title: 'Emma' });
 * };
 */
export type Seed<S> = (context: SeedContext<S>) => unknown;

interface Pair {
  readonly Name: string;
  readonly Value: string;
}

/** @internal Gives the id of a user's account item. */
export type OpenAccount = (store: Store, user: SeedUser, signal: AbortSignal) => Promise<string | number>;

/** @internal */
export function serveSeed(
  seed: Seed<Store>,
  openStore: OpenStore,
  openAccount?: OpenAccount,
): (event: { userPoolId?: string }) => Promise<void> {
  return async ({ userPoolId }) => {
    const { signal } = new AbortController();
    const store = openStore(undefined, signal).unrestricted();
    await seed({
      store,
      storeFor: ({ sub, groups = [], accountId }) =>
        openStore({ sub, groups, accountId, scopes: [], claims: { sub } }, signal),
      async createUser(given) {
        const user = await createUser(userPoolId, given);
        return { ...user, accountId: await openAccount?.(store, { ...user, accountId: given.accountId }, signal) };
      },
    });
  };
}

async function createUser(UserPoolId: string | undefined, user: NewUser): Promise<SeedUser> {
  if (UserPoolId === undefined) throw new Error('createUser needs a user pool, and this API does not use Cognito.');
  const { email, password, username: Username = email, groups = [], attributes } = user;
  const call = (operation: string, input: object): Promise<unknown> =>
    callPool(operation, { UserPoolId, Username, ...input });

  const given = Object.entries({ email, email_verified: 'true', ...attributes });
  const UserAttributes = given.map(([Name, Value]): Pair => ({ Name, Value }));
  await call('AdminCreateUser', { UserAttributes, MessageAction: 'SUPPRESS' }).catch((error: Error) => {
    if (error.name !== 'UsernameExistsException') throw error;
  });
  await call('AdminSetUserPassword', { Password: password, Permanent: true });
  for (const GroupName of groups) await call('AdminAddUserToGroup', { GroupName });
  const found = (await call('AdminGetUser', {})) as { UserAttributes: Pair[] };
  return { sub: found.UserAttributes.find(({ Name }) => Name === 'sub')?.Value ?? Username, groups };
}

/** The local pool checks no signature, so this needs no SDK. */
async function callPool(operation: string, input: object): Promise<unknown> {
  const response = await fetch(process.env.AWS_ENDPOINT_URL_COGNITO_IDENTITY_PROVIDER ?? '', {
    method: 'POST',
    headers: {
      'x-amz-target': `AWSCognitoIdentityProviderService.${operation}`,
      authorization: `AWS4-HMAC-SHA256 Credential=${process.env.AWS_ACCESS_KEY_ID}/`,
    },
    body: JSON.stringify(input),
  });
  const answer = (await response.json()) as { __type?: string; message?: string };
  if (response.ok) return answer;
  throw Object.assign(new Error(`createUser failed: ${answer.message}`), { name: answer.__type });
}
