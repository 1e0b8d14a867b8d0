import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type App, Duration, Stack, Validations } from 'aws-cdk-lib';
import { CfnFunction, Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { AwsSolutionsChecks } from 'cdk-nag';
import { OpenApiService, SchemeAuthorizer } from 'cdk-openapi-stack';
import { newApp } from '../../../test/support/serve';
import { SCHEMES, specWith } from '../../../test/support/specs';
import { PetStoreStack } from '../stack';

beforeAll(() => delete process.env.CDK_VALIDATION);

const strictApp = (bundle: boolean) =>
  newApp({
    bundle,
    context: { '@aws-cdk/core:validateAgainstDefaultRules': true, '@aws-cdk/core:failSynthOnValidationErrors': false },
  });

/** Every finding that nobody has acknowledged, warnings included. */
function findings(app: App): string[] {
  const report = JSON.parse(readFileSync(join(app.synth().directory, 'validation-report.json'), 'utf8'));
  return report.pluginReports.flatMap(({ violations }: any) =>
    violations.map(
      (one: any) =>
        `${one.ruleName} at ${one.violatingConstructs.map((place: any) => place.constructPath)}: ${one.description}`,
    ),
  );
}

test("the PetStore passes CDK's validation, our checks and the AwsSolutions pack", () => {
  const app = strictApp(true);
  new PetStoreStack(app, 'PetStore');
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  expect(findings(app)).toEqual([]);
});

test('those validations are really running', () => {
  const app = strictApp(false);
  const stack = new PetStoreStack(app, 'PetStore');
  (stack.functionFor('pet').node.defaultChild as CfnFunction).addPropertyOverride('NoSuchProperty', 1);
  (stack.table!.node.defaultChild as any).pointInTimeRecoverySpecification = undefined;
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  expect(findings(app).sort()).toEqual([
    expect.stringContaining('AwsSolutions-DDB3'),
    expect.stringContaining('NoSuchProperty'),
  ]);
});

test("a service with every option on passes CDK's validation", () => {
  const app = strictApp(false);
  const stack = new Stack(app, 'Everything');
  const checker = LambdaFunction.fromFunctionName(stack, 'Checker', 'checker');
  const spec = specWith(
    {
      'GET /a': { security: [{ oauth: ['read', 'https://example.com/auth/books'] }], 'x-groups': ['admin'] },
      'GET /b': { security: [{ key: [] }] },
      'GET /c': { security: [{ partner: ['read'] }] },
      'GET /d': { security: [{ basic: [] }] },
    },
    SCHEMES,
  );
  new OpenApiService(stack, 'Service', {
    spec,
    basePath: '/v1',
    docsPath: '/docs',
    monitoring: true,
    cors: { allowOrigins: ['https://app.example.com'], allowCredentials: true },
    callbackUrls: ['https://app.example.com/back'],
    logoutUrls: ['https://app.example.com'],
    domain: {
      domainName: 'api.example.com',
      hostedZone: HostedZone.fromHostedZoneAttributes(stack, 'Zone', {
        hostedZoneId: 'Z0123456789',
        zoneName: 'example.com',
      }),
    },
    authorizers: {
      key: SchemeAuthorizer.lambda(checker, { resultsCacheTtl: Duration.minutes(1) }),
      partner: SchemeAuthorizer.jwt({ issuer: 'https://id.example.com/', audience: ['books'] }),
      basic: SchemeAuthorizer.iam(),
    },
  });
  expect(findings(app).filter((finding) => !finding.includes('needsHandler'))).toEqual([]);
});
