import { aws_cognito as cognito, Stack } from 'aws-cdk-lib';
import { entity, spec } from '../model/data/shorthand';
import { newApp, stackFor } from '../support/serve';
import { actionsOf, propertiesOf, quickStack } from '../support/template';
import { act, club, journal, SIGNED_IN } from './specs';

const poolOf = (stack: Stack) => propertiesOf(stack, 'Cognito::UserPool')[0];

test('each function gets the calls to the pool that it makes, and no others', () => {
  const credentials = { email: 'string !', password: 'string !' };
  const stack = quickStack(
    spec(
      {
        'POST /login': act('login', { tags: ['login'], in: credentials, out: 'string' }),
        'POST /forgot': act('forgotPassword', { tags: ['forgot'], in: { email: 'string !' } }),
        'GET /me': act({ kind: 'read', item: '$caller' }, { ...SIGNED_IN, tags: ['me'], out: 'User' }),
        'DELETE /users/{id}': act('delete', { tags: ['staff'], 'x-groups': ['admin'], path: 'integer' }),
        'GET /users/{id}': { ...SIGNED_IN, tags: ['people'], path: 'integer', out: 'User' },
        'GET /report': { ...SIGNED_IN, tags: ['report'], operationId: 'report' },
      },
      { User: entity({ id: 'integer !', email: 'string' }, { account: true }) },
    ),
    { handlers: { 'report.ts': 'export const report = () => {};' }, functions: { report: { tableAccess: 'read' } } },
  );
  const granted = (tag: string) =>
    actionsOf(stack, tag).flatMap((action) => /^cognito-idp:(.*)/.exec(action)?.[1] ?? []);
  expect(
    Object.fromEntries(['login', 'forgot', 'me', 'staff', 'people', 'report'].map((tag) => [tag, granted(tag)])),
  ).toEqual({
    login: ['AdminInitiateAuth'],
    forgot: [],
    me: ['AdminGetUser'],
    staff: ['AdminDeleteUser'],
    people: [],
    report: [],
  });
  expect(actionsOf(stack, 'forgot')).not.toContain('dynamodb:GetItem');
  expect(actionsOf(stack, 'people')).not.toContain('dynamodb:PutItem');
});

test('only an API that confirms emails lets users sign up at the pool, and it keeps the old email until then', () => {
  const [confirming, atOnce] = [poolOf(quickStack(journal())), poolOf(quickStack(club()))];
  expect(confirming.AdminCreateUserConfig.AllowAdminCreateUserOnly).toBe(false);
  expect(confirming.UserAttributeUpdateSettings.AttributesRequireVerificationBeforeUpdate).toEqual(['email']);
  expect(atOnce.AdminCreateUserConfig.AllowAdminCreateUserOnly).toBe(true);
  expect(atOnce.UserAttributeUpdateSettings.AttributesRequireVerificationBeforeUpdate).toEqual([]);
  expect(() => quickStack(journal(), { selfSignUp: false })).toThrow('selfSignUp cannot be false');
});

test('props set the password policy and allow password sign-in', () => {
  const flowsOf = (stack: Stack) => propertiesOf(stack, 'Cognito::UserPoolClient')[0].ExplicitAuthFlows;
  const stack = quickStack(journal(), {
    passwordPolicy: { minLength: 8, requireSymbols: false },
    passwordSignIn: true,
  });
  expect(poolOf(stack).Policies.PasswordPolicy).toMatchObject({
    MinimumLength: 8,
    RequireSymbols: false,
    RequireNumbers: true,
  });
  expect(flowsOf(stack)).toContain('ALLOW_USER_PASSWORD_AUTH');
  expect(flowsOf(quickStack(journal()))).not.toContain('ALLOW_USER_PASSWORD_AUTH');

  const app = newApp({ bundle: false });
  const userPool = new cognito.UserPool(new Stack(app, 'Users'), 'Pool');
  expect(() => stackFor(journal(), { userPool, passwordPolicy: { minLength: 20 } }, app)).toThrow(
    'Set it on your userPool',
  );
});
