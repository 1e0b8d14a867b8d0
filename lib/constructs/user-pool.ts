/** @module The user pool, with the groups, scopes and clients that the spec's security calls for. */
import { Annotations, Aws, aws_cognito as cognito, CfnCondition, Fn, Stack, Token } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { ScopePlan, SecurityPlan } from '../model/access/types';
import { fingerprint } from '../spec/names/words';
import type { Hooks } from './hooks';
import type { OpenApiServiceProps } from './props';
import { chooseRemovalPolicy } from './removal';
import { idFor, plainText } from './text';

export interface SignIn {
  readonly pool: cognito.IUserPool;
  /** For people. There are more than one only when the scopes do not fit one. */
  readonly clients: readonly cognito.IUserPoolClient[];
  /** For programs, which get scoped tokens with a client secret. */
  readonly machineClients: readonly cognito.IUserPoolClient[];
  readonly domain?: cognito.UserPoolDomain;
}

export function addUserPool(
  scope: Construct,
  security: SecurityPlan,
  props: OpenApiServiceProps,
  hooks: Hooks,
): SignIn | undefined {
  if (props.userPoolClient && !props.userPool) throw new Error('userPoolClient needs the userPool that it belongs to.');
  if (!security.authorizers.some(({ kind }) => kind === 'cognito')) return undefined;
  checkPoolProps(security, props);

  // Cognito cannot change how users sign in once a pool exists, so these defaults must stay as they are.
  const pool =
    props.userPool ??
    hooks.createUserPool(scope, 'UserPool', {
      signInAliases: { email: true },
      signInCaseSensitive: false,
      selfSignUpEnabled: props.selfSignUp ?? security.needsSelfSignUp,
      keepOriginal: { email: !security.changesEmailsAtOnce },
      accountRecovery: cognito.AccountRecovery.EMAIL_ONLY,
      mfa: cognito.Mfa.OPTIONAL,
      mfaSecondFactor: { otp: true, sms: false },
      passwordPolicy: {
        minLength: 12,
        requireDigits: true,
        requireLowercase: true,
        requireUppercase: true,
        requireSymbols: true,
        ...props.passwordPolicy,
      },
      removalPolicy: chooseRemovalPolicy(props),
    });

  for (const groupName of security.groups.filter((name) => !props.existingGroups?.includes(name))) {
    const { userPoolId } = pool;
    const group = new cognito.CfnUserPoolGroup(scope, idFor('Group', groupName), { userPoolId, groupName });
    // Deleting a group forgets who was in it, even if the pool is kept.
    group.applyRemovalPolicy(chooseRemovalPolicy(props));
  }
  const custom = addResourceServers(scope, pool, security.scopes);
  if (props.userPoolClient) return { pool, clients: [props.userPoolClient], machineClients: [] };

  const { callbackUrls = [], logoutUrls } = props;
  if (security.scopes.length > 0 && callbackUrls.length === 0) {
    Annotations.of(scope).addWarningV2(
      'cdk-openapi-stack:noCallbackUrls',
      'The spec has scopes, and Cognito gives those to people only through its sign-in page. Set callbackUrls to turn it on.',
    );
  }
  const { OPENID, EMAIL, PROFILE } = cognito.OAuthScope;
  const common = { userPool: pool, preventUserExistenceErrors: true };
  const [first = [], ...more] = security.clientScopes;

  const clients = [first, ...(callbackUrls.length > 0 ? more : [])].map((scopes, index) => {
    const issued = scopes.map((one) => custom.get(one) ?? cognito.OAuthScope.custom(one.issued));
    return new cognito.UserPoolClient(scope, numbered('Client', index), {
      ...common,
      // The second flow needs AWS credentials. The `login` built-in uses it, and so can an operator in a terminal.
      authFlows: { userSrp: true, adminUserPassword: true, userPassword: props.passwordSignIn },
      ...(callbackUrls.length === 0
        ? { disableOAuth: true }
        : {
            oAuth: {
              flows: { authorizationCodeGrant: true },
              scopes: [OPENID, EMAIL, PROFILE, ...issued],
              callbackUrls: [...callbackUrls],
              logoutUrls: logoutUrls && [...logoutUrls],
            },
          }),
    });
  });

  const machineClients = security.clientScopes
    .map((scopes) => scopes.flatMap((one) => custom.get(one) ?? []))
    .filter((scopes) => scopes.length > 0)
    .map(
      (scopes, index) =>
        new cognito.UserPoolClient(scope, numbered('MachineClient', index), {
          ...common,
          generateSecret: true,
          authFlows: { userSrp: false },
          oAuth: { flows: { clientCredentials: true }, scopes },
        }),
    );

  // A pool has one prefix domain at most, and an existing pool may well have it.
  const needsDomain = props.userPool === undefined && (callbackUrls.length > 0 || machineClients.length > 0);
  const domainPrefix = props.signInDomainPrefix ?? (needsDomain ? freePrefix(scope) : undefined);
  const domain =
    domainPrefix === undefined
      ? undefined
      : new cognito.UserPoolDomain(scope, 'SignInDomain', { userPool: pool, cognitoDomain: { domainPrefix } });
  return { pool, clients, machineClients, domain };
}

/** A prop that did nothing in silence could leave passwords weaker than was meant. */
function checkPoolProps({ needsSelfSignUp }: SecurityPlan, props: OpenApiServiceProps): void {
  if (props.userPool && props.passwordPolicy)
    throw new Error('passwordPolicy is for a new pool. Set it on your userPool.');
  if (props.userPoolClient && props.passwordSignIn !== undefined)
    throw new Error('passwordSignIn is for a new client. Set the authFlows of your userPoolClient.');
  if (needsSelfSignUp && props.selfSignUp === false)
    throw new Error(
      'selfSignUp cannot be false: with a confirm operation, register signs users up as they would themselves.',
    );
}

/** The scopes that it returns refer to their server, so CloudFormation creates it before any client. */
function addResourceServers(
  scope: Construct,
  userPool: cognito.IUserPool,
  scopes: readonly ScopePlan[],
): Map<ScopePlan, cognito.OAuthScope> {
  const issued = new Map<ScopePlan, cognito.OAuthScope>();
  for (const identifier of new Set(scopes.flatMap(({ custom }) => custom?.server ?? []))) {
    const members = scopes.flatMap((plan) => {
      if (plan.custom?.server !== identifier) return [];
      const scopeDescription = plainText(plan.custom.description, 256) || 'A scope of the API';
      return [{ plan, scope: new cognito.ResourceServerScope({ scopeName: plan.custom.name, scopeDescription }) }];
    });
    const server = new cognito.UserPoolResourceServer(scope, idFor('Scopes', identifier), {
      userPool,
      identifier,
      userPoolResourceServerName: identifier.replace(/[^\w+=,.@-]+/g, '-'),
      scopes: members.map((member) => member.scope),
    });
    for (const member of members) issued.set(member.plan, cognito.OAuthScope.resourceServer(server, member.scope));
  }
  return issued;
}

/** GovCloud serves sign-in pages only from its FIPS hosts. */
export function signInUrl(domain: cognito.UserPoolDomain): string {
  const { region } = Stack.of(domain);
  if (!Token.isUnresolved(region)) return domain.baseUrl({ fips: region.startsWith('us-gov-') });
  const expression = Fn.conditionEquals(Aws.PARTITION, 'aws-us-gov');
  const { logicalId } = new CfnCondition(domain, 'IsGovCloud', { expression });
  return Fn.conditionIf(logicalId, domain.baseUrl({ fips: true }), domain.baseUrl()).toString();
}

export function numbered(name: string, index: number): string {
  return index === 0 ? name : `${name}${index + 1}`;
}

/** Prefixes are shared by all accounts of a region. A hash cannot spell one of the words that Cognito reserves. */
function freePrefix(scope: Construct): string {
  const { stackName } = Stack.of(scope);
  const identity = `${Token.isUnresolved(stackName) ? '' : stackName} ${scope.node.path}`;
  return `api-${fingerprint(identity, 10)}-${Aws.ACCOUNT_ID}`;
}
