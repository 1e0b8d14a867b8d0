/** @module The new app's entry point, stack, test and README. */
import { quoted } from '../../codegen/types/source-text';
import type { OperationPlan, Plan } from '../../model/plan';
import type { AppNames } from './names';

export function appSource({ stack, file }: AppNames): string {
  return `import { App } from 'aws-cdk-lib';
import { ${stack}Stack } from '../lib/${file}-stack';

const app = new App();
new ${stack}Stack(app, '${stack}');
`;
}

export function stackSource({ stack }: AppNames, specPath: string, hasEntities: boolean): string {
  const entities = hasEntities ? `\n      entities: join(__dirname, '../entities'),` : '';
  return `import { join } from 'node:path';
import { OpenApiStack, type OpenApiStackProps } from 'cdk-openapi-stack';
import type { Construct } from 'constructs';

export type ${stack}StackProps = Omit<OpenApiStackProps, 'spec' | 'handlers'>;

export class ${stack}Stack extends OpenApiStack {
  constructor(scope: Construct, id: string, props: ${stack}StackProps = {}) {
    super(scope, id, {
      spec: join(__dirname, ${quoted(`../${specPath}`)}),
      handlers: join(__dirname, '../handlers'),${entities}
      ...props,
    });

    // Add your own resources here, and grant them to this.functionFor('<tag>').
  }
}
`;
}

/** Its tests go on passing as the handlers are filled in. */
export function testSource({ stack, file }: AppNames, plan: Plan): string {
  return `import { App } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { startLocal, type LocalApi } from 'cdk-openapi-stack/testing';
import { ${stack}Stack } from '../lib/${file}-stack';

const stack = new ${stack}Stack(new App(), 'Test');
let api: LocalApi;

// The real template and bundles, on a free port and with an empty table.
beforeAll(async () => {
  api = await startLocal({ stack });
});
afterAll(() => api?.stop());

test('the stack has an HTTP API', () => {
  Template.fromStack(stack).hasResourceProperties('AWS::ApiGatewayV2::Api', { ProtocolType: 'HTTP' });
});
${[signInTest(plan), listTest(plan) ?? unknownRouteTest()].join('')}`;
}

/** Gives nothing unless some operation can be called without making up its input. */
export function handlerTestSource(plan: Plan, specPath: string, hasEntities: boolean): string | undefined {
  const list = findPlainList(plan);
  if (list === undefined || list.operation.body?.required) return undefined;
  const hasAccounts = plan.data.entities.some(({ model }) => model.account);
  if (list.access.auth === 'required' && hasAccounts) return undefined;
  const entities = hasEntities ? `\n    entities: join(__dirname, '../entities'),` : '';
  const input = list.access.auth === 'required' ? ", { user: { sub: 'alice' } }" : '';
  return `import { join } from 'node:path';
import { startHandlers, type LocalHandlers } from 'cdk-openapi-stack/testing';
import type { Handlers } from '../generated';

let app: LocalHandlers<Handlers>;

// No synth: handlers and built-ins run in this process. Arrange and check items through app.store.
beforeEach(async () => {
  app = await startHandlers<Handlers>({
    spec: join(__dirname, ${quoted(`../${specPath}`)}),
    handlers: join(__dirname, '../handlers'),${entities}
  });
});
afterEach(() => app?.stop());

test(${quoted(`${list.operation.name} answers from an empty table`)}, async () => {
  const { status } = await app.respond(${quoted(list.operation.name)}${input});
  expect(status).toBeLessThan(300);
});
`;
}

function signInTest({ operations }: Plan): string {
  const secure = operations.find(({ access, variables }) => access.auth === 'required' && variables.length === 0);
  const chosen = secure ?? operations.find(({ access }) => access.auth === 'required');
  if (chosen === undefined) return '';
  return `
test(${quoted(`${chosen.operation.name} needs a sign-in`)}, async () => {
  const response = await fetch(api.url + ${samplePath(chosen)}, { method: '${chosen.operation.method}' });
  expect(response.status).toBe(401);
});
`;
}

function findPlainList({ operations }: Plan): OperationPlan | undefined {
  return operations.find(
    ({ servedBy, inference, operation }) =>
      servedBy === 'built-in' &&
      inference.action?.kind === 'list' &&
      operation.method === 'GET' &&
      operation.parameters.every(({ required }) => !required),
  );
}

function listTest(plan: Plan): string | undefined {
  const list = findPlainList(plan);
  if (list === undefined) return undefined;
  const { auth, groups } = list.access;
  const memberships = groups.length === 0 ? '' : `, groups: [${groups.map(([group]) => quoted(group!)).join(', ')}]`;
  const signIn = auth === 'none' ? '' : `\n  const token = await api.token({ sub: 'alice'${memberships} });`;
  const options = auth === 'none' ? '' : ', { headers: { authorization: `Bearer ${token}` } }';
  return `
test(${quoted(`${list.operation.name} answers from the table`)}, async () => {${signIn}
  const response = await fetch(api.url + ${samplePath(list)}${options});
  expect(response.ok).toBe(true);
});
`;
}

function unknownRouteTest(): string {
  return `
test('a route outside the spec is not found', async () => {
  const response = await fetch(api.url + '/this/route/is/not/in/the/spec');
  expect(response.status).toBe(404);
});
`;
}

function samplePath({ path }: OperationPlan): string {
  return quoted(path.replace(/\{[^{}]+\}/g, '1'));
}

export function readme(title: string, { file }: AppNames, specPath: string, isVendored: boolean): string {
  const vendor = '| `vendor/` | The copy of cdk-openapi-stack that wrote this app. Commit it. |\n';
  return `# ${title.replace(/\s+/g, ' ').trim()}

A serverless API on AWS, built from \`${specPath}\` by cdk-openapi-stack.

| Command | Does |
| --- | --- |
| \`npm install\` | Installs everything. Only Node.js is needed. |
| \`npm run dev\` | Serves the API at http://127.0.0.1:3000, with Swagger UI, and reloads on each change. |
| \`npm test\` | Checks the types and runs the tests. |
| \`npm run generate\` | Updates \`generated/\` after a change to the spec. \`dev\` does so by itself. |
| \`npx cdk-openapi-stack explain\` | Shows what serves each operation, and why. |
| \`npx cdk-openapi-stack suggest --write\` | Adds guessed settings to the overlay after a change to the spec. |
| \`npx cdk-openapi-stack layout\` | Updates the layout file after a change to what is stored. |
| \`npx cdk deploy\` | Deploys to your AWS account. Run \`npx cdk bootstrap\` once before. |

| Path | Holds |
| --- | --- |
| \`${specPath}\` | The API: routes, schemas and security. |
| \`*.stack.yaml\` | Beside the spec, if there is one: an overlay with the settings that the spec itself lacks. |
| \`*.layout.json\` | Beside the spec, if it has entities: where they lie in the table. Commit it. |
| \`handlers/\` | Your code: a module for each tag, with an export for each operation that is not built in. |
| \`generated/\` | Types and a client. Do not edit. |
| \`lib/${file}-stack.ts\` | The stack's settings, and your other resources. |
${isVendored ? vendor : ''}`;
}
