import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith } from '../support/serve';
import { PETSTORE } from '../support/specs';

const ROOT = join(__dirname, '../..');
const NODE_ARGS = ['--import', pathToFileURL(require.resolve('tsx')).href];

function run(args: string[], cwd = folderWith()) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((done) =>
    execFile(
      process.execPath,
      [...NODE_ARGS, join(ROOT, 'lib/cli/main.ts'), ...args],
      { cwd, env: process.env },
      (error, stdout, stderr) => done({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

test.each(['init', 'dev', 'generate', 'explain', 'layout', 'migrate'])(
  '%s has help with an example, plain and in 100 columns',
  async (name) => {
    const { code, stdout } = await run([name, '--help']);
    expect([code, stdout.includes('\u001b')]).toEqual([0, false]);
    expect(stdout).toContain(`Examples\n  cdk-openapi-stack ${name}`);
    expect(stdout.split('\n').filter((line) => line.length > 100)).toEqual([]);
  },
);

test.each([
  [['explian'], 'Did you mean "explain"?'],
  [['explain', '--jsno'], 'Did you mean "--json"?'],
  [['generate', '--out'], '--out needs a value'],
  [['explain', 'a', 'b'], '"b" is one argument too many'],
  [['explain'], 'Give the path of a spec'],
])('%j is a wrong command line', async (args, message) => {
  expect(await run(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('a broken spec gives its faults with their places, and no stack trace', async () => {
  const spec =
    "openapi: 3.0.3\ninfo: { title: T, version: '1' }\npaths:\n  /a: { $ref: '#/nowhere' }\n  /b: { $ref: other.yaml }\n";
  const { code, stderr } = await run(['explain', 'api.yaml'], folderWith({ 'api.yaml': spec }));
  expect(code).toBe(1);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/^api\.yaml:4:\d+: error: /),
    expect.stringMatching(/^api\.yaml:5:\d+: error: /),
  ]);
});

test('with no spec, a command runs the app and sees its props', async () => {
  const app = `
    const { App } = require(${JSON.stringify(require.resolve('aws-cdk-lib'))});
    const { OpenApiStack } = require(${JSON.stringify(join(ROOT, 'lib/index.ts'))});
    const app = new App();
    for (const [id, secureTags] of [['Open', []], ['Closed', ['pet']]]) new OpenApiStack(app, id, { spec: 'api.yaml', secureTags });`;
  const project = folderWith({
    'app.js': app,
    'api.yaml': readFileSync(join(PETSTORE, 'openapi.yaml'), 'utf8'),
    'cdk.json': JSON.stringify({ app: `node ${NODE_ARGS.join(' ')} app.js` }),
  });
  const [unsure, chosen] = await Promise.all([
    run(['explain'], project),
    run(['explain', '--json', '--stack', 'Closed'], project),
  ]);
  expect(unsure).toMatchObject({ code: 2, stderr: expect.stringContaining('Choose one with --stack: Open, Closed') });
  expect(JSON.parse(chosen.stdout).operations).toContainEqual(
    expect.objectContaining({ name: 'getPetById', auth: 'required' }),
  );
});
