import { SCHEMES, specWith } from '../support/specs';
import { propertiesOf, quickStack, warningsOf } from '../support/template';

const withScopes = (...scopes: string[]) =>
  specWith(Object.fromEntries(scopes.map((scope, n) => [`GET /r${n}`, { security: [{ oauth: [scope] }] }])), SCHEMES);
const callbackUrls = ['https://app.example.com/back'];

test('a pool is closed to sign-ups and has no OAuth flow until asked', () => {
  const spec = specWith({ 'GET /a': { 'x-groups': ['admin', 'staff'] } });
  const stack = quickStack(spec, { existingGroups: ['staff'] });
  expect(propertiesOf(stack, 'Cognito::UserPool')).toMatchObject([
    {
      AdminCreateUserConfig: { AllowAdminCreateUserOnly: true },
      MfaConfiguration: 'OPTIONAL',
      EnabledMfas: ['SOFTWARE_TOKEN_MFA'],
    },
  ]);
  const [client] = propertiesOf(stack, 'Cognito::UserPoolClient');
  expect([client.AllowedOAuthFlows, client.CallbackURLs, client.GenerateSecret]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(propertiesOf(stack, 'Cognito::UserPoolGroup')).toMatchObject([{ GroupName: 'admin' }]);
  expect(propertiesOf(quickStack(spec, { selfSignUp: true }), 'Cognito::UserPool')).toMatchObject([
    { AdminCreateUserConfig: { AllowAdminCreateUserOnly: false } },
  ]);
});

test('scopes get a server, a domain and a client that needs no callback URL', () => {
  const stack = quickStack(withScopes('read:books', 'https://example.com/auth/write'));
  expect(propertiesOf(stack, 'Cognito::UserPoolResourceServer')).toMatchObject([
    { Identifier: 'api', Scopes: [{ ScopeName: 'read:books' }] },
    { Identifier: 'https://example.com/auth', Name: 'https-example.com-auth', Scopes: [{ ScopeName: 'write' }] },
  ]);
  expect(propertiesOf(stack, 'Cognito::UserPoolDomain')).toHaveLength(1);
  const clients = propertiesOf(stack, 'Cognito::UserPoolClient');
  expect(clients.map((client) => client.AllowedOAuthFlows)).toEqual([undefined, ['client_credentials']]);
  expect(clients.map((client) => client.CallbackURLs)).toEqual([undefined, undefined]);
  expect(warningsOf(stack)).toContain('Set callbackUrls');
});

test('with callback URLs, people can get each of 120 scopes through the code flow', () => {
  const stack = quickStack(withScopes(...Array.from({ length: 120 }, (_, n) => `s${n}`)), { callbackUrls });
  const clients = propertiesOf(stack, 'Cognito::UserPoolClient');
  const forPeople = clients.filter((client) => !client.GenerateSecret);
  for (const client of forPeople)
    expect(client).toMatchObject({ AllowedOAuthFlows: ['code'], CallbackURLs: callbackUrls });
  expect(
    forPeople.flatMap((client) => client.AllowedOAuthScopes).filter((scope) => typeof scope !== 'string'),
  ).toHaveLength(120);
  expect(propertiesOf(stack, 'ApiGatewayV2::Authorizer')[0].JwtConfiguration.Audience).toHaveLength(clients.length);
});
