import { chooseService } from '../../lib/cli/choose-service';
import type { ListedStack } from '../../lib/local/template/assembly';

const stacks = [
  { path: 'Test/Api', artifactId: 'TestApi1A', name: 'Test-Api' },
  { path: 'Prod/Api', artifactId: 'ProdApi2B', name: 'Prod-Api' },
] as ListedStack[];
const services = [
  { path: 'Test/Api/Service', stackName: 'TestApi1A' },
  { path: 'Prod/Api/Books', stackName: 'ProdApi2B' },
  { path: 'Prod/Api/Inner/Loans', stackName: 'ProdApiInner3C' },
].map((service) => ({ ...service, inputs: { spec: {} } }));

it.each(['Test', 'Test/Api', 'Test/Api/Service', 'Test-Api', 'TestApi1A'])('finds a service by "%s"', (name) => {
  expect(chooseService(services, name, stacks)).toEqual(services[0]);
});

it('gives the top-level stack of a service in a nested one', () => {
  expect(chooseService(services, 'Prod/Api/Inner', stacks).stackName).toBe('ProdApi2B');
});

it.each([undefined, 'Prod/Api', 'Api', 'Tes'])('lists the paths to choose from for %s', (name) => {
  const choices = 'Choose one with --stack: Test/Api, Prod/Api/Books, Prod/Api/Inner/Loans.';
  expect(() => chooseService(services, name, stacks)).toThrow(choices);
});
