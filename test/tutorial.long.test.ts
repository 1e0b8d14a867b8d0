import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { blocksOf, installPackage, startReader } from './support/follow-page';

let modules: string;
let reader: Awaited<ReturnType<typeof startReader>>;

beforeAll(async () => {
  modules = await installPackage();
}, 240_000);
beforeEach(async () => {
  reader = await startReader(modules);
});
afterEach(() => reader.stop());

test("the README's first example gives the answers that it shows", async () => {
  const blocks = blocksOf('README.md');
  const example = blocks.slice(
    0,
    blocks.findIndex(({ language }) => language === 'ts'),
  );
  expect(example.at(-1)?.text).toMatch(/^curl .*\n# /m);
  for (const block of example) await reader.follow(block);
}, 120_000);

test('the tutorial works as it is written, up to the deploy', async () => {
  const blocks = blocksOf('docs/tutorial.md');
  expect(blocks.pop()?.text).toContain('npx cdk deploy');
  for (const block of blocks) {
    if (/--reset|npm test/.test(block.text)) await reader.stop();
    await reader.follow(block);
    if (block.language === 'sh' || !reader.isServing()) continue;
    // The page says that dev refuses the new owner.
    await reader.printed(block.text.includes('+        owner:') ? /layout --reset/ : /Reloaded/);
  }

  const out = join(reader.folder, 'cdk.out');
  const template = readdirSync(out).find((name) => name.endsWith('.template.json'))!;
  const resources: { Type: string }[] = Object.values(JSON.parse(readFileSync(join(out, template), 'utf8')).Resources);
  const count = (type: string) => resources.filter(({ Type }) => Type === `AWS::${type}`).length;
  expect(['ApiGatewayV2::Api', 'Lambda::Function', 'Cognito::UserPool', 'DynamoDB::Table'].map(count)).toEqual([
    1, 2, 1, 1,
  ]);
}, 600_000);
