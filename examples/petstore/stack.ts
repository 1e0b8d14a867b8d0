import { join } from 'node:path';
import { Validations } from 'aws-cdk-lib';
import { OpenApiStack, type OpenApiStackProps } from 'cdk-openapi-stack';
import type { Construct } from 'constructs';

export type PetStoreProps = Omit<OpenApiStackProps, 'spec' | 'handlers'>;

export class PetStoreStack extends OpenApiStack {
  constructor(scope: Construct, id: string, props: PetStoreProps = {}) {
    super(scope, id, { spec: join(__dirname, 'openapi.yaml'), handlers: join(__dirname, 'handlers'), ...props });

    // Where the shop knowingly departs from cdk-nag's AwsSolutions pack.
    Validations.of(this.service).acknowledge(
      {
        id: 'AwsSolutions-APIG4',
        reason: 'The spec makes browsing and ordering public. The other routes have an authorizer.',
      },
      { id: 'AwsSolutions-COG2', reason: 'Staff can turn on TOTP; a sample shop does not force them to.' },
      {
        id: 'AwsSolutions-COG8',
        reason: "The Plus plan's threat protection is billed for every user, with no free tier.",
      },
      { id: 'AwsSolutions-L1', reason: 'Node.js 24 is the runtime that CDK itself names NODEJS_LATEST.' },
    );
  }
}
