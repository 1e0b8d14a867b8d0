/** @module The users of a trial. Where the API has accounts they are real users of the pool, each with their item. */
import { ok } from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { CognitoIdentityProvider, type AuthenticationResultType } from '@aws-sdk/client-cognito-identity-provider';
import type { LocalApi } from '../../lib/local';
import { hasAccounts } from '../../lib/model/access/accounts';
import type { RequestRole, RequestValues } from '../../lib/runtime/accounts/types';
import { prepareWrite, sampleBody, type Write } from './fixtures';
import { expectStatus, type Item, type Request, type User } from './http';
import { asCaller, listBuiltIns, type BuiltIn, type Trial } from './trial';

export type Credentials = { readonly [Role in RequestRole]?: string };

export interface Registration extends Write {
  readonly email: string;
  readonly password: string;
}

export function connectPool({ cognitoEndpoint: endpoint }: LocalApi): CognitoIdentityProvider {
  const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
  return new CognitoIdentityProvider({ endpoint, region: 'us-east-1', credentials });
}

export function makePassword(): string {
  return `Aa1!${randomUUID().slice(0, 8)}`;
}

export function makeEmail(): string {
  return `u${randomUUID().slice(0, 8)}@example.com`;
}

/** Through the API's own registration, if it has one. */
export async function makeUser(trial: Trial): Promise<User> {
  const { plan, api, pool } = trial;
  if (!hasAccounts(plan.data)) return { sub: randomUUID() };
  const registers = listBuiltIns(plan, ['register']);
  const register = registers.find(({ access }) => access.auth !== 'required') ?? registers[0];
  if (register === undefined) return makePoolUser(trial);

  const registrar = register.access.auth === 'required' ? await makePoolUser(trial) : trial.owner;
  const registration = await prepareRegistration(trial, register, registrar);
  const before = await listSubs(trial);
  const answer = await trial.send(register, asCaller(register, registrar), registration);
  expectStatus(answer, register.action.config.output.status, 'Registering a user for it');
  const sub = (await listSubs(trial)).find((one) => !before.includes(one));
  ok(sub, 'Registering made no user in the pool.');
  if (register.action.config.confirms) {
    const ConfirmationCode = readCode(trial, registration.email);
    await pool.confirmSignUp({ ClientId: api.userPoolClientId, Username: registration.email, ConfirmationCode });
  }
  return describeUser(trial, sub, registration.password);
}

async function makePoolUser(trial: Trial): Promise<User> {
  const [Username, Password] = [makeEmail(), makePassword()];
  const user = { UserPoolId: trial.api.userPoolId, Username };
  const UserAttributes = [
    { Name: 'email', Value: Username },
    { Name: 'email_verified', Value: 'true' },
  ];
  const { User } = await trial.pool.adminCreateUser({ ...user, UserAttributes, MessageAction: 'SUPPRESS' });
  await trial.pool.adminSetUserPassword({ ...user, Password, Permanent: true });
  return describeUser(trial, User?.Attributes?.find(({ Name }) => Name === 'sub')?.Value ?? '', Password);
}

export async function describeUser(trial: Trial, sub: string, password: string): Promise<User> {
  const { UserAttributes = [] } = await trial.pool.adminGetUser({ UserPoolId: trial.api.userPoolId, Username: sub });
  const attributes = Object.fromEntries(UserAttributes.map(({ Name, Value }) => [Name, Value]));
  const account = await trial.table.findAccount({ ...attributes, sub });
  return { sub, password, email: attributes.email, accountId: account?.id };
}

export async function listSubs({ pool, api }: Trial): Promise<string[]> {
  const subs: string[] = [];
  let PaginationToken: string | undefined;
  do {
    const page = await pool.listUsers({ UserPoolId: api.userPoolId, PaginationToken });
    subs.push(
      ...(page.Users ?? []).flatMap(({ Attributes }) => Attributes?.find(({ Name }) => Name === 'sub')?.Value ?? []),
    );
    PaginationToken = page.PaginationToken;
  } while (PaginationToken !== undefined);
  return subs;
}

export async function prepareRegistration(
  trial: Trial,
  register: BuiltIn<'register'>,
  user: User,
): Promise<Registration> {
  const { creation, values, account, loginBy } = register.action.config;
  const [email, password] = [makeEmail(), makePassword()];
  const creator = creation && {
    ...register,
    action: { ...register.action, kind: 'create' as const, config: creation },
  };
  const maker = { user, trail: [account?.entity ?? ''] };
  const write = creator
    ? await prepareWrite(trial, creator, maker, {}, {})
    : { params: {}, sent: {}, body: sampleBody(trial, register) };
  if (account?.emailField !== undefined && account.emailField in write.sent) write.sent[account.emailField] = email;
  const login = loginBy ? undefined : email;
  return { ...withCredentials(write, values, { email, login, password, repeatedPassword: password }), email, password };
}

/** Puts each credential where the operation expects it. One that is not given keeps its sample. */
export function withCredentials<R extends Request>(request: R, values: RequestValues, credentials: Credentials): R {
  const { params = {}, body = {} } = structuredClone({ params: request.params, body: request.body });
  let hasBody = request.body !== undefined;
  for (const [role, { in: place, path }] of Object.entries(values)) {
    const value = credentials[role as RequestRole];
    if (value === undefined) continue;
    hasBody ||= place === 'body';
    const descend = (holder: Item, name: string): Item => (holder[name] ??= {}) as Item;
    path.slice(0, -1).reduce(descend, (place === 'body' ? body : params) as Item)[path.at(-1) ?? ''] = value;
  }
  return { ...request, params, body: hasBody ? body : undefined };
}

/** Asks the pool itself. Gives nothing if it refuses. */
export function signIn(trial: Trial, name: string, PASSWORD = ''): Promise<AuthenticationResultType | undefined> {
  return authenticate(trial, 'ADMIN_USER_PASSWORD_AUTH', { USERNAME: name, PASSWORD });
}

export async function authenticate(
  { pool, api }: Trial,
  AuthFlow: 'ADMIN_USER_PASSWORD_AUTH' | 'REFRESH_TOKEN_AUTH',
  AuthParameters: Record<string, string>,
): Promise<AuthenticationResultType | undefined> {
  try {
    const input = { UserPoolId: api.userPoolId, ClientId: api.userPoolClientId, AuthFlow, AuthParameters };
    return (await pool.adminInitiateAuth(input)).AuthenticationResult;
  } catch (error) {
    if (/^(NotAuthorized|UserNotFound|UserNotConfirmed)/.test((error as Error).name)) return undefined;
    throw error;
  }
}

export function readCode({ api }: Trial, email: string | undefined): string {
  const message = api.messages.findLast(({ to }) => to === email);
  ok(message, 'No code was mailed to the user.');
  return message.code;
}
