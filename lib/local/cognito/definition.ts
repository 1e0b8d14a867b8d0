/** @module The user pools of a template, with their clients and groups. */
import { ofType, type Resource } from '../template/resources';
import type { SignInMetadata } from '../tokens';

export interface PasswordPolicy {
  readonly MinimumLength?: number;
  readonly RequireLowercase?: boolean;
  readonly RequireUppercase?: boolean;
  readonly RequireNumbers?: boolean;
  readonly RequireSymbols?: boolean;
  readonly PasswordHistorySize?: number;
  readonly TemporaryPasswordValidityDays?: number;
}

export interface SchemaAttribute {
  readonly Name: string;
  readonly AttributeDataType?: string;
  readonly Mutable?: boolean;
  readonly Required?: boolean;
  readonly StringAttributeConstraints?: { readonly MinLength?: string; readonly MaxLength?: string };
  readonly NumberAttributeConstraints?: { readonly MinValue?: string; readonly MaxValue?: string };
}

/** @see https://docs.aws.amazon.com/AWSCloudFormation/latest/TemplateReference/aws-resource-cognito-userpool.html */
export interface PoolSettings {
  readonly UserPoolName?: string;
  readonly AccountRecoverySetting?: {
    readonly RecoveryMechanisms?: readonly { readonly Name: string; readonly Priority: number }[];
  };
  readonly AdminCreateUserConfig?: { readonly AllowAdminCreateUserOnly?: boolean };
  readonly AliasAttributes?: readonly string[];
  readonly AutoVerifiedAttributes?: readonly string[];
  readonly LambdaConfig?: Readonly<Record<string, string | { LambdaArn?: string; LambdaVersion?: string }>>;
  readonly MfaConfiguration?: string;
  readonly Policies?: { readonly PasswordPolicy?: PasswordPolicy };
  readonly Schema?: readonly SchemaAttribute[];
  readonly UserAttributeUpdateSettings?: { readonly AttributesRequireVerificationBeforeUpdate?: readonly string[] };
  readonly UsernameAttributes?: readonly string[];
  readonly UsernameConfiguration?: { readonly CaseSensitive?: boolean };
}

export type TokenKind = 'AccessToken' | 'IdToken' | 'RefreshToken';

/** @see https://docs.aws.amazon.com/AWSCloudFormation/latest/TemplateReference/aws-resource-cognito-userpoolclient.html */
export interface Client extends Readonly<Partial<Record<`${TokenKind}Validity`, number>>> {
  readonly UserPoolId: string;
  readonly ClientId: string;
  readonly ClientSecret?: string;
  readonly ClientName?: string;
  readonly AllowedOAuthFlows?: readonly string[];
  readonly AllowedOAuthScopes?: readonly string[];
  readonly AuthSessionValidity?: number;
  readonly CallbackURLs?: readonly string[];
  readonly LogoutURLs?: readonly string[];
  readonly EnableTokenRevocation?: boolean;
  readonly ExplicitAuthFlows?: readonly string[];
  readonly PreventUserExistenceErrors?: string;
  readonly ReadAttributes?: readonly string[];
  readonly WriteAttributes?: readonly string[];
  readonly RefreshTokenRotation?: { readonly Feature?: string; readonly RetryGracePeriodSeconds?: number };
  readonly TokenValidityUnits?: Readonly<Partial<Record<TokenKind, string>>>;
}

export interface Group {
  readonly GroupName: string;
  readonly Description?: string;
  readonly Precedence?: number;
  readonly RoleArn?: string;
}

export interface PoolDefinition {
  readonly id: string;
  readonly arn: string;
  readonly region: string;
  readonly issuer: string;
  readonly settings: PoolSettings;
  readonly clients: readonly Client[];
  readonly groups: readonly Group[];
  /** Whether the app only refers to the pool, so that its settings and groups cannot be known. */
  readonly isImported: boolean;
}

/** The pool and the client that an API's users sign in with. */
export interface SignInIds {
  readonly userPoolId: string;
  readonly userPoolClientId: string;
}

const IMPORTED_POOL: PoolSettings = {
  UsernameAttributes: ['email'],
  UsernameConfiguration: { CaseSensitive: false },
  AutoVerifiedAttributes: ['email'],
};

const IMPORTED_CLIENT = {
  PreventUserExistenceErrors: 'ENABLED',
  ExplicitAuthFlows: ['USER', 'USER_SRP', 'USER_PASSWORD', 'ADMIN_USER_PASSWORD', 'REFRESH_TOKEN'].map(
    (flow) => `ALLOW_${flow}_AUTH`,
  ),
};

export function findSignInIds({ Issuers }: SignInMetadata): SignInIds | undefined {
  const [userPoolClientId] = Issuers?.cognito?.Audience ?? [];
  const userPoolId = Issuers?.cognito?.Issuer.split('/').at(-1);
  return userPoolId && userPoolClientId ? { userPoolId, userPoolClientId } : undefined;
}

/** A pool or client that the API trusts and the app does not define gets permissive settings. */
export function definePools(resources: readonly Resource[], signIn: SignInMetadata): PoolDefinition[] {
  const trusted = findSignInIds(signIn);
  const clients = ofType<Client & { GenerateSecret?: boolean }>(resources, 'AWS::Cognito::UserPoolClient').map(
    ({ ref, logicalId, attribute, properties: { GenerateSecret, ...properties } }): Client => ({
      ClientName: logicalId,
      ...properties,
      ClientId: ref,
      ClientSecret: GenerateSecret ? attribute('ClientSecret') : undefined,
    }),
  );
  if (trusted && !clients.some(({ ClientId }) => ClientId === trusted.userPoolClientId)) {
    clients.push({ ...IMPORTED_CLIENT, UserPoolId: trusted.userPoolId, ClientId: trusted.userPoolClientId });
  }
  const groups = ofType<Partial<Group> & { UserPoolId: string }>(resources, 'AWS::Cognito::UserPoolGroup');
  const pools = ofType<PoolSettings>(resources, 'AWS::Cognito::UserPool');
  const ids = new Set([...pools.map(({ ref }) => ref), ...clients.map(({ UserPoolId }) => UserPoolId)]);

  return [...ids].map((id) => {
    const pool = pools.find(({ ref }) => ref === id);
    const [region = ''] = id.split('_');
    const trustedIssuer = id === trusted?.userPoolId ? signIn.Issuers?.cognito?.Issuer : undefined;
    return {
      id,
      arn: pool?.attribute('Arn') ?? `arn:aws:cognito-idp:${region}:${resources[0]?.stack.account}:userpool/${id}`,
      region,
      issuer: trustedIssuer ?? `https://cognito-idp.${region}.amazonaws.com/${id}`,
      settings: pool ? { UserPoolName: pool.logicalId, ...pool.properties } : IMPORTED_POOL,
      clients: clients.filter(({ UserPoolId }) => UserPoolId === id),
      groups: groups
        .filter(({ properties }) => properties.UserPoolId === id)
        .map(({ ref, properties }) => ({ GroupName: ref, ...properties })),
      isImported: !pool,
    };
  });
}

/** The part of a pool's id after its region. */
export function poolName({ id }: Pick<PoolDefinition, 'id'>): string {
  return id.split('_')[1] ?? id;
}
