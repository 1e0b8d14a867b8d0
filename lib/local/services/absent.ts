/** @module The services that do not run locally, and the variable that points each at an emulator. */
import type { Variables } from '../settings/env-file';
import { ofType, type Resource } from '../template/resources';

interface MappingProperties {
  readonly DestinationConfig?: { readonly OnFailure?: { readonly Destination?: string } };
}

const MAX_NAMES = 4;

/** Those that run, and those that a function has no call to make to. */
const UNREMARKABLE = new RegExp(
  '^(Custom|AWS::(ApiGatewayV2|ApplicationAutoScaling|CDK|CertificateManager|CloudFormation|CloudWatch|CodeDeploy|' +
    'Cognito|DynamoDB|EC2|IAM|Lambda|Logs|Route53|SecretsManager|SSM))::|Policy$|::Alias$',
);

/** Where the SDK's id of a service is not its name in a signature or in a resource's type. */
const SERVICE_IDS = new Map([
  ['bedrock', 'BEDROCK_RUNTIME'],
  ['events', 'EVENTBRIDGE'],
  ['kinesisfirehose', 'FIREHOSE'],
  ['logs', 'CLOUDWATCH_LOGS'],
  ['monitoring', 'CLOUDWATCH'],
  ['secretsmanager', 'SECRETS_MANAGER'],
  ['states', 'SFN'],
  ['stepfunctions', 'SFN'],
]);

/** @see https://docs.aws.amazon.com/sdkref/latest/guide/feature-ss-endpoints.html */
export function endpointVariable(service: string): string {
  return `AWS_ENDPOINT_URL_${SERVICE_IDS.get(service.toLowerCase()) ?? service.toUpperCase().replaceAll('-', '_')}`;
}

/** One notice, or none if each resource runs or has an emulator. */
export function describeAbsent(resources: readonly Resource[], variables: Variables, source: string): string[] {
  const deadLetters = ofType<MappingProperties>(resources, 'AWS::Lambda::EventSourceMapping').map(
    ({ properties }) => properties.DestinationConfig?.OnFailure?.Destination,
  );
  const byService = new Map<string, string[]>();
  for (const { type, logicalId, attribute } of resources) {
    const [, service = ''] = type.split('::');
    const hasEmulator = variables.AWS_ENDPOINT_URL ?? variables[endpointVariable(service)];
    if (UNREMARKABLE.test(type) || hasEmulator || deadLetters.includes(attribute('Arn'))) continue;
    byService.set(service, [...(byService.get(service) ?? []), logicalId.replace(/[A-F\d]{8}$/, '')]);
  }
  const lines = [...byService].map(([service, names]) => {
    const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : '';
    return `  ${service}: ${names.slice(0, MAX_NAMES).join(', ')}${more} (${endpointVariable(service)})`;
  });
  const heading = `These resources do not run locally. To use an emulator, set the variable to its URL in ${source}.`;
  return lines.length > 0 ? [[heading, ...lines].join('\n')] : [];
}
