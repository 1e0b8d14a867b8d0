// The PetStore as people write it without this package: a NodejsFunction per tag, each with the SDK bundled.
const { join } = require('node:path');
const { App, Stack } = require('aws-cdk-lib');
const { HttpApi } = require('aws-cdk-lib/aws-apigatewayv2');
const { HttpUserPoolAuthorizer } = require('aws-cdk-lib/aws-apigatewayv2-authorizers');
const { HttpLambdaIntegration } = require('aws-cdk-lib/aws-apigatewayv2-integrations');
const { UserPool } = require('aws-cdk-lib/aws-cognito');
const { AttributeType, Table } = require('aws-cdk-lib/aws-dynamodb');
const { Runtime } = require('aws-cdk-lib/aws-lambda');
const { NodejsFunction } = require('aws-cdk-lib/aws-lambda-nodejs');

const ROUTES = {
  pet: [
    'GET /pet/{id}',
    'GET /pet/findByStatus',
    'GET /pet/findByTags',
    'GET /pet/categories',
    'GET /pet/tags',
    'GET /pet/seedPets',
  ],
  petSecure: ['POST /pet', 'PUT /pet', 'POST /pet/{id}', 'DELETE /pet/{id}'],
  order: ['POST /order', 'GET /order/{id}'],
  orderSecure: ['GET /order/inventory', 'DELETE /order/{id}'],
};

const app = new App();
const stack = new Stack(app, 'Bench');
const table = new Table(stack, 'Table', { partitionKey: { name: 'pk', type: AttributeType.STRING } });
const signedIn = new HttpUserPoolAuthorizer('Cognito', new UserPool(stack, 'Pool'));
const api = new HttpApi(stack, 'Api');
for (const [tag, routes] of Object.entries(ROUTES)) {
  const handler = new NodejsFunction(stack, tag, {
    entry: join(__dirname, '../peers/hand-written.mjs'),
    runtime: Runtime.NODEJS_24_X,
    // The banner stands for each tag having its own code. Without it CDK would bundle once and use that four times.
    bundling: {
      bundleAwsSDK: true,
      minify: true,
      sourceMap: true,
      mainFields: ['module', 'main'],
      banner: `/*${tag}*/`,
    },
  });
  table.grantReadWriteData(handler);
  const integration = new HttpLambdaIntegration(tag, handler);
  for (const [method, path] of routes.map((route) => route.split(' '))) {
    api.addRoutes({ path, methods: [method], integration, authorizer: tag.endsWith('Secure') ? signedIn : undefined });
  }
}
app.synth();
require('./report-memory.cjs');
