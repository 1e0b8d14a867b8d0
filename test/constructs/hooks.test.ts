import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { DomainName } from 'aws-cdk-lib/aws-apigatewayv2';
import { UserPool, UserPoolClient } from 'aws-cdk-lib/aws-cognito';
import { AttributeType, Table, TableEncryption, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { OpenApiService, OpenApiStack } from 'cdk-openapi-stack';
import { newApp } from '../support/serve';
import { petStoreSpec } from '../support/specs';
import { actionsOf, propertiesOf } from '../support/template';

const spec = petStoreSpec();
const key = (name: string) => ({ name, type: AttributeType.STRING });
const lambda = new ServicePrincipal('lambda.amazonaws.com');
const ownStack = () => new Stack(newApp({ bundle: false }), 'Own');

describe.each([
  ['OpenApiStack', OpenApiStack, () => newApp({ bundle: false })],
  ['OpenApiService', OpenApiService, ownStack],
])('a subclass of %s', (_, Base: any, scope: () => App | Stack) => {
  test('shapes each resource from its own props', () => {
    class Shaped extends Base {
      createTable(scope: any, id: string, props: any) {
        return super.createTable(scope, id, { ...props, tableName: this.props.label });
      }
      createUserPool(scope: any, id: string, props: any) {
        return super.createUserPool(scope, id, { ...props, userPoolName: this.props.label });
      }
      createHttpApi(scope: any, id: string, props: any) {
        return super.createHttpApi(scope, id, { ...props, apiName: this.props.label });
      }
      createFunction(scope: any, id: string, props: any, tag: string) {
        return super.createFunction(scope, id, { ...props, environment: { LABEL: `${this.props.label} ${tag}` } }, tag);
      }
    }
    const stack = Stack.of(new (Shaped as any)(scope(), 'Shaped', { spec, label: 'blue' }));
    expect(propertiesOf(stack, 'DynamoDB::Table')).toMatchObject([{ TableName: 'blue' }]);
    expect(propertiesOf(stack, 'Cognito::UserPool')).toMatchObject([{ UserPoolName: 'blue' }]);
    expect(propertiesOf(stack, 'ApiGatewayV2::Api')).toMatchObject([{ Name: 'blue' }]);
    expect(propertiesOf(stack, 'Lambda::Function').map((fn) => fn.Environment.Variables)).toContainEqual({
      LABEL: 'blue pet',
      TABLE_NAME: expect.anything(),
    });
  });
});

test('a hook can replace the table and the role', () => {
  class Replaced extends OpenApiStack {
    protected override createTable(scope: any, id: string, { partitionKey, sortKey }: any) {
      return new TableV2(scope, id, { partitionKey, sortKey });
    }
    protected override createFunction(scope: any, id: string, props: any, tag: string) {
      return super.createFunction(scope, id, { ...props, role: new Role(scope, 'Mine', { assumedBy: lambda }) }, tag);
    }
  }
  const stack = new Replaced(newApp({ bundle: false }), 'Replaced', { spec });
  expect(propertiesOf(stack, 'DynamoDB::GlobalTable')[0].GlobalSecondaryIndexes).toHaveLength(5);
  expect(propertiesOf(stack, 'IAM::Role')).toHaveLength(4);
  expect(actionsOf(stack, 'FunctionpetMine')).toEqual(
    expect.arrayContaining(['dynamodb:GetItem', 'logs:PutLogEvents']),
  );
});

test("a hook can put the API on its own domain and turn the gateway's address off", () => {
  class Hidden extends OpenApiStack {
    protected override createHttpApi(scope: any, id: string, props: any) {
      const attributes = { name: 'api.example.com', regionalDomainName: 'd.example.com', regionalHostedZoneId: 'Z1' };
      const defaultDomainMapping = { domainName: DomainName.fromDomainNameAttributes(scope, 'Mine', attributes) };
      return super.createHttpApi(scope, id, { ...props, defaultDomainMapping, disableExecuteApiEndpoint: true });
    }
  }
  expect(new Hidden(newApp({ bundle: false }), 'Hidden', { spec }).service.apiUrl).toBe('https://api.example.com');
});

test('an imported table, pool and client are used and not created', () => {
  const stack = ownStack();
  new OpenApiService(stack, 'Service', {
    spec,
    table: Table.fromTableName(stack, 'Table', 'kept'),
    userPool: UserPool.fromUserPoolArn(
      stack,
      'Pool',
      'arn:aws:cognito-idp:eu-west-1:111111111111:userpool/eu-west-1_abc',
    ),
    userPoolClient: UserPoolClient.fromUserPoolClientId(stack, 'Client', 'client1'),
  });
  const types = Object.values<any>(Template.fromStack(stack).toJSON().Resources).map(({ Type }) => Type);
  expect(types.filter((type) => /Cognito|DynamoDB/.test(type))).toEqual([]);
  expect(propertiesOf(stack, 'Lambda::Function')[0].Environment.Variables.TABLE_NAME).toBe('kept');
  expect(propertiesOf(stack, 'ApiGatewayV2::Authorizer')[0].JwtConfiguration).toEqual({
    Audience: ['client1'],
    Issuer: 'https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_abc',
  });
});

test('a table from another stack gets the indexes that it lacks, and its key is granted', () => {
  const data = ownStack();
  const table = new Table(data, 'Table', {
    partitionKey: key('pk'),
    sortKey: key('sk'),
    encryption: TableEncryption.CUSTOMER_MANAGED,
  });
  table.addGlobalSecondaryIndex({ indexName: 'gsi1', partitionKey: key('gsi1pk'), sortKey: key('gsi1sk') });
  const stack = new OpenApiStack(data.node.root, 'Api', { spec, table, userPool: new UserPool(data, 'Pool') });
  expect(propertiesOf(data, 'DynamoDB::Table')[0].GlobalSecondaryIndexes).toHaveLength(5);
  expect(actionsOf(stack, 'FunctionpetRole')).toContain('kms:Decrypt');
});

test('a table with other keys is refused', () => {
  const stack = ownStack();
  const table = new Table(stack, 'Table', { partitionKey: key('id') });
  expect(() => new OpenApiService(stack, 'Service', { spec, table })).toThrow('must have the partition key "pk"');
});

test('one tag can run in a VPC', () => {
  const stack = ownStack();
  new OpenApiService(stack, 'Service', { spec, functions: { order: { vpc: new Vpc(stack, 'Vpc') } } });
  expect(propertiesOf(stack, 'Lambda::Function').filter((fn) => fn.VpcConfig)).toMatchObject([
    { Description: 'PetStore: order' },
  ]);
  expect(propertiesOf(stack, 'IAM::Role').filter((role) => /VPCAccess/.test(JSON.stringify(role)))).toHaveLength(1);
});

test('the store can be granted to other code', () => {
  const stack = new OpenApiStack(newApp({ bundle: false }), 'Api', { spec });
  stack.grantReadData(new Role(stack, 'Report', { assumedBy: lambda }));
  stack.grantReadWriteData(new Role(stack, 'Consumer', { assumedBy: lambda }));
  expect(actionsOf(stack, 'Report')).toEqual(['dynamodb:BatchGetItem', 'dynamodb:GetItem', 'dynamodb:Query']);
  expect(actionsOf(stack, 'Consumer')).toEqual(
    expect.arrayContaining(['dynamodb:ConditionCheckItem', 'dynamodb:PutItem']),
  );
});
