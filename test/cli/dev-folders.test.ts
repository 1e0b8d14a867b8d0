import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { chooseDataFolder } from '../../lib/cli/dev/folders';
import { fingerprint } from '../../lib/spec/names/words';
import { folderWith } from '../support/serve';

const cwd = process.cwd();
beforeEach(() => process.chdir(folderWith()));
afterEach(() => process.chdir(cwd));

function choose(flag: string | undefined, stackName: string, specFile = 'openapi.yaml'): string {
  return basename(chooseDataFolder({ positionals: [], option: () => flag, has: () => false }, { stackName, specFile }));
}

it('finds the data of a stack under each of its names, also once the app has a second', () => {
  expect([choose(undefined, 'ProdApi'), choose('Prod/Api', 'ProdApi'), choose('Prod', 'ProdApi')]).toEqual([
    'app',
    'app',
    'app',
  ]);
  const test = choose('Test/Api', 'TestApi');
  expect([test === 'app', choose('Test', 'TestApi')]).toEqual([false, test]);
});

it('keeps two services of one stack apart', () => {
  expect(choose('Api/Books', 'Api', 'books.yaml')).not.toBe(choose('Api/Loans', 'Api', 'loans.yaml'));
});

it('leaves what an earlier release kept with the command line that made it', () => {
  const named = `Api-${fingerprint('Api')}`;
  for (const name of ['app', named]) mkdirSync(`.cdk-openapi-stack/${name}`, { recursive: true });
  for (let run = 0; run < 2; run++) expect([choose(undefined, 'Api'), choose('Api', 'Api')]).toEqual(['app', named]);
});

it('does without a damaged index', () => {
  const folder = choose('Api', 'Api');
  writeFileSync('.cdk-openapi-stack/services.json', '{');
  expect(choose('Api', 'Api')).toBe(folder);
});
