import { join } from 'node:path';
import { Validations } from 'aws-cdk-lib';
import { OpenApiStack, type OpenApiStackProps } from 'cdk-openapi-stack';
import type { Construct } from 'constructs';

export type PetStoreProps = Omit<OpenApiStackProps, 'spec' | 'handlers'>;

export class PetStoreStack extends OpenApiStack {
  constructor(scope: Construct, id: string, props: PetStoreProps = {}) {
    super(scope, id, { spec: join(__dirname, 'openapi.yaml'), handlers: join(__dirname, 'handlers'), ...props });
  }
}
