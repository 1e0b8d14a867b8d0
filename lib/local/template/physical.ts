/** @module The names, ids and ARNs that AWS would give to resources. They stay the same from one run to the next. */
import { createHash } from 'node:crypto';

export interface Environment {
  readonly account: string;
  readonly region: string;
}

export interface Physical {
  readonly ref: string;
  readonly attribute: (name: string) => string;
}

/** Stands for an API's own host. A function sees an address on loopback in its place. */
export const PLACEHOLDER_ORIGIN = 'https://aws.invalid';

export function formatArn({ account, region }: Environment, service: string, resource: string): string {
  return `arn:aws:${service}:${region}:${account}:${resource}`;
}

/** Lambda accepts a function's name wherever it accepts its ARN. */
export function functionArn(environment: Environment, nameOrArn: string): string {
  return nameOrArn.startsWith('arn:') ? nameOrArn : formatArn(environment, 'lambda', `function:${nameOrArn}`);
}

/** Turns any text into one that is valid as most kinds of name. */
export function placeholder(text: string): string {
  return text.replace(/[^\w.-]+/g, '-').padEnd(3, '-');
}

/**
 * @param generated The name that the resource has unless a property sets one.
 * @param property Resolves one of the resource's properties.
 */
export function physical(
  type: string,
  generated: string,
  environment: Environment,
  property: (name: string) => unknown,
): Physical {
  const [, service = '', kind = ''] = type.toLowerCase().split('::');
  const id = createHash('sha256').update(generated).digest('hex');
  const named = (name: string): string => String(property(name) ?? generated);
  const known = (ref: string, attributes: Readonly<Record<string, string>> = {}): Physical => ({
    ref,
    attribute: (name) =>
      attributes[name] ??
      (name.endsWith('Arn') ? formatArn(environment, service, `${kind}/${ref}`) : placeholder(`${generated}-${name}`)),
  });
  const withArn = (ref: string, Arn: string): Physical => known(ref, { Arn });

  switch (type) {
    case 'AWS::DynamoDB::Table':
    case 'AWS::DynamoDB::GlobalTable':
      return withArn(named('TableName'), formatArn(environment, 'dynamodb', `table/${named('TableName')}`));
    case 'AWS::Lambda::Function':
      return withArn(named('FunctionName'), functionArn(environment, named('FunctionName')));
    case 'AWS::Lambda::Alias':
    case 'AWS::Lambda::Version':
      return known(`${functionArn(environment, named('FunctionName'))}:${property('Name') ?? 1}`, { Version: '1' });
    case 'AWS::IAM::Role':
      return withArn(named('RoleName'), `arn:aws:iam::${environment.account}:role/${named('RoleName')}`);
    case 'AWS::S3::Bucket': {
      const name = String(property('BucketName') ?? generated.toLowerCase().slice(-63));
      return withArn(name, `arn:aws:s3:::${name}`);
    }
    case 'AWS::SQS::Queue': {
      const QueueName = named('QueueName');
      const QueueUrl = `https://sqs.${environment.region}.amazonaws.com/${environment.account}/${QueueName}`;
      return known(QueueUrl, { Arn: formatArn(environment, 'sqs', QueueName), QueueName, QueueUrl });
    }
    case 'AWS::SNS::Topic':
      return known(formatArn(environment, 'sns', named('TopicName')));
    case 'AWS::SecretsManager::Secret': {
      // CDK takes the name out of the ARN, and counts on a generated one having two parts.
      const name = property('Name') ?? `${generated.replace(/.*-/, '')}-${id.slice(0, 12)}`;
      const arn = formatArn(environment, 'secretsmanager', `secret:${name}-${id.slice(12, 18)}`);
      return known(arn, { Id: arn });
    }
    case 'AWS::SecretsManager::SecretTargetAttachment':
      return known(named('SecretId'));
    case 'AWS::SSM::Parameter':
      return {
        ref: named('Name'),
        attribute: (name) => (name === 'Value' || name === 'Type' ? named(name) : known(generated).attribute(name)),
      };
    case 'AWS::Cognito::UserPool': {
      const pool = `${environment.region}_${id.slice(0, 9)}`;
      const ProviderName = `cognito-idp.${environment.region}.amazonaws.com/${pool}`;
      const Arn = formatArn(environment, 'cognito-idp', `userpool/${pool}`);
      return known(pool, { Arn, UserPoolId: pool, ProviderName, ProviderURL: `https://${ProviderName}` });
    }
    case 'AWS::Cognito::UserPoolClient':
      return known(id.slice(0, 26), { ClientId: id.slice(0, 26), ClientSecret: id.slice(26) });
    case 'AWS::Cognito::UserPoolResourceServer':
      return known(named('Identifier'));
    case 'AWS::ApiGatewayV2::Api': {
      const ApiId = id.slice(0, 10);
      return known(ApiId, { ApiId, ApiEndpoint: PLACEHOLDER_ORIGIN });
    }
    case 'AWS::ApiGatewayV2::Authorizer':
      return known(id.slice(0, 10), { AuthorizerId: id.slice(0, 10) });
    case 'AWS::ApiGatewayV2::Integration':
      return known(id.slice(0, 10), { IntegrationId: id.slice(0, 10) });
    case 'AWS::ApiGatewayV2::Stage':
      return known(named('StageName'));
    default:
      return known(generated);
  }
}
