import { join } from 'node:path';
import { OpenApiStack } from 'cdk-openapi-stack';
import type { Construct } from 'constructs';

export class ConduitStack extends OpenApiStack {
  constructor(scope: Construct, id: string) {
    super(scope, id, {
      spec: join(__dirname, 'openapi.yaml'),
      handlers: join(__dirname, 'handlers'),
      entities: join(__dirname, 'entities'),
      cors: { allowOrigins: ['*'] },
      // RealWorld's front ends and its test suite ask no more of a password.
      passwordPolicy: { minLength: 8, requireDigits: false, requireSymbols: false, requireUppercase: false },
    });
  }
}
