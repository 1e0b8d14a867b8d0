import type { Stack } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { newApp, type Options, stackFor } from './serve';

/** A stack with bundling skipped. */
export const quickStack = (spec: string | object, options: Options = {}) =>
  stackFor(spec, options, newApp({ bundle: false }));

/** The properties of each resource of a type, such as `Lambda::Function`. */
export const propertiesOf = (stack: Stack, type: string): any[] =>
  Object.values(Template.fromStack(stack).findResources(`AWS::${type}`)).map((resource) => resource.Properties);

export const routesOf = (stack: Stack): Record<string, any> =>
  Object.fromEntries(propertiesOf(stack, 'ApiGatewayV2::Route').map((route) => [route.RouteKey, route]));

export const warningsOf = (stack: Stack): string =>
  Annotations.fromStack(stack)
    .findWarning('*', Match.anyValue())
    .map(({ entry }) => entry.data)
    .join('\n');

/** The IAM actions of the roles whose logical ID holds `name`, from inline and attached policies alike. */
export function actionsOf(stack: Stack, name: string): string[] {
  const resources = Object.entries<any>(Template.fromStack(stack).toJSON().Resources).filter(([id]) =>
    id.includes(name),
  );
  const policies = resources.flatMap(([, { Type, Properties }]) =>
    Type === 'AWS::IAM::Policy' ? [Properties] : (Properties?.Policies ?? []),
  );
  return [
    ...new Set<string>(policies.flatMap((policy) => policy.PolicyDocument.Statement).flatMap(({ Action }) => Action)),
  ].sort();
}
