/** @module IAM policies: which ones a role has, and what they allow. */
import { ofType, type Resource } from './template/resources';

type OneOrMore = string | readonly string[];

export interface Statement {
  readonly Effect: string;
  readonly Action?: OneOrMore;
  readonly NotAction?: OneOrMore;
  readonly Resource?: OneOrMore;
  readonly NotResource?: OneOrMore;
  readonly Condition?: unknown;
}

export interface PolicyDocument {
  readonly Statement?: Statement | readonly Statement[];
}

interface RoleProperties {
  readonly Policies?: readonly { readonly PolicyDocument: PolicyDocument }[];
  readonly ManagedPolicyArns?: readonly string[];
}

interface PolicyProperties {
  readonly PolicyDocument: PolicyDocument;
  readonly Roles?: readonly string[];
  readonly RoleName?: string;
}

const READ_ACTIONS = ['Get*', 'BatchGetItem', 'Query', 'Scan', 'Describe*', 'List*'].map((name) => `dynamodb:${name}`);

const POOL_READ_ACTIONS = ['Describe*', 'Get*', 'List*', 'AdminGet*', 'AdminList*'].map(
  (name) => `cognito-idp:${name}`,
);

/** What AWS's own policies allow on the services that run locally. */
const AWS_MANAGED: readonly (readonly [RegExp, OneOrMore])[] = [
  [/:aws:policy\/(AdministratorAccess|PowerUserAccess|AmazonDynamoDBFullAccess(_v2)?)$/, 'dynamodb:*'],
  [/:aws:policy\/(AmazonDynamoDB)?ReadOnlyAccess$/, READ_ACTIONS],
  [/:aws:policy\/(AdministratorAccess|PowerUserAccess|AmazonCognitoPowerUser)$/, 'cognito-idp:*'],
  [/:aws:policy\/(ReadOnlyAccess|AmazonCognitoReadOnly)$/, POOL_READ_ACTIONS],
  [/:aws:policy\/(AdministratorAccess|PowerUserAccess|SecretsManagerReadWrite)$/, 'secretsmanager:*'],
  [/:aws:policy\/(AdministratorAccess|PowerUserAccess|(AmazonSSM)?ReadOnlyAccess|AmazonSSMFullAccess)$/, 'ssm:Get*'],
];

/** Gives `undefined` for a role that is defined elsewhere, since its policies cannot be known. */
export function statementsOfRole(resources: readonly Resource[], roleArn: string): Statement[] | undefined {
  const role = ofType<RoleProperties>(resources, 'AWS::IAM::Role').find((each) => each.attribute('Arn') === roleArn);
  if (!role) return undefined;
  const { Policies = [], ManagedPolicyArns = [] } = role.properties;
  const types = ['AWS::IAM::Policy', 'AWS::IAM::RolePolicy', 'AWS::IAM::ManagedPolicy'];
  const attached = ofType<PolicyProperties>(resources, ...types)
    .filter(({ ref, properties: { Roles = [], RoleName } }) => {
      return [...Roles, RoleName].includes(role.ref) || ManagedPolicyArns.includes(ref);
    })
    .map(({ properties }) => properties);
  const managed = AWS_MANAGED.filter(([name]) => ManagedPolicyArns.some((arn) => name.test(arn)));
  return [
    ...[...Policies, ...attached].flatMap(({ PolicyDocument }) => PolicyDocument.Statement ?? []),
    ...managed.map(([, Action]) => ({ Effect: 'Allow', Action, Resource: '*' })),
  ];
}

/**
 * Conditions are not evaluated: a conditional Allow counts, and a conditional Deny does not.
 * @param covers Whether a statement's resource pattern covers the resource in question.
 */
export function allows(
  statements: readonly Statement[],
  action: string,
  covers: (pattern: string) => boolean,
): boolean {
  const isAction = (pattern: string): boolean => matches(pattern.toLowerCase(), action.toLowerCase());
  const applying = statements.filter(
    (each) => selects(each.Action, each.NotAction, isAction) && selects(each.Resource, each.NotResource, covers),
  );
  const denied = applying.some(({ Effect, Condition }) => Effect === 'Deny' && Condition === undefined);
  return !denied && applying.some(({ Effect }) => Effect === 'Allow');
}

/** IAM's wildcards: `*` for any text and `?` for one character. */
export function matches(pattern: string, text: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === text;
  const source = pattern.replace(/[\\^$.+()[\]{}|]/g, '\\$&').replaceAll('?', '.');
  return new RegExp(`^${source.replaceAll('*', '.*')}$`, 's').test(text);
}

function selects(
  listed: OneOrMore | undefined,
  excluded: OneOrMore | undefined,
  test: (pattern: string) => boolean,
): boolean {
  return excluded === undefined ? [listed ?? []].flat().some(test) : ![excluded].flat().some(test);
}
