import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
import type { LocalApi } from 'cdk-openapi-stack/testing';

export const PASSWORD = 'Correct-horse-1';
export const NEW_PASSWORD = 'Battery-staple-2';

export const claimsOf = (token = ''): any => JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString());
export const pairs = (values: object) => Object.entries(values).map(([Name, Value]) => ({ Name, Value }));

/** The name and message of the error that a call fails with. */
export const failure = (call: Promise<unknown>): Promise<string> =>
  call.then(
    () => 'no error',
    (error) => `${error.name}: ${error.message}`,
  );

let count = 0;
export const newEmail = (): string => `user${++count}@example.com`;

/** The official SDK on one pool and client, with shorthand for the usual steps. */
export function connect(api: LocalApi, UserPoolId = api.userPoolId!, ClientId = api.userPoolClientId!) {
  const sdk = new CognitoIdentityProvider({ endpoint: api.cognitoEndpoint, maxAttempts: 1 });
  const signIn = (USERNAME: string, password = PASSWORD) =>
    sdk.adminInitiateAuth({
      UserPoolId,
      ClientId,
      AuthFlow: 'ADMIN_USER_PASSWORD_AUTH',
      AuthParameters: { USERNAME, PASSWORD: password },
    });
  return {
    sdk,
    UserPoolId,
    ClientId,
    signIn,
    tokens: async (name: string, password?: string) => (await signIn(name, password)).AuthenticationResult!,
    refresh: (REFRESH_TOKEN = '') =>
      sdk.initiateAuth({ ClientId, AuthFlow: 'REFRESH_TOKEN_AUTH', AuthParameters: { REFRESH_TOKEN } }),
    signUp: (Username: string, attributes = {}) =>
      sdk.signUp({ ClientId, Username, Password: PASSWORD, UserAttributes: pairs(attributes) }),
    codeFor: (address: string) => api.messages.findLast(({ to }) => to === address)?.code,
    /** Makes a user who can sign in, and gives the name that they do it with. */
    async createUser(attributes: object = { email_verified: 'true' }, Username = newEmail()) {
      await sdk.adminCreateUser({ UserPoolId, Username, MessageAction: 'SUPPRESS', UserAttributes: pairs(attributes) });
      await sdk.adminSetUserPassword({ UserPoolId, Username, Password: PASSWORD, Permanent: true });
      return Username;
    },
    async read(Username: string): Promise<Record<string, string | undefined>> {
      const { UserAttributes = [], UserStatus } = await sdk.adminGetUser({ UserPoolId, Username });
      return { status: UserStatus, ...Object.fromEntries(UserAttributes.map(({ Name, Value }) => [Name, Value])) };
    },
  };
}
