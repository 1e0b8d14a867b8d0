import { join } from 'node:path';
import { OpenApiStack } from 'cdk-openapi-stack';
import type { Construct } from 'constructs';

export class GuestbookStack extends OpenApiStack {
  constructor(scope: Construct, id: string) {
    super(scope, id, { spec: join(__dirname, 'openapi.yaml'), handlers: join(__dirname, 'handlers') });
  }
}
