/** @module The new app's configuration files. */
import { readFileSync } from 'node:fs';
import type { Dependency } from './dependency';
import type { AppNames } from './names';

const TOOLS = ['@swc/core', '@swc/jest', '@types/jest', '@types/node', 'aws-cdk', 'jest', 'tsx', 'typescript'];

export const IGNORED = ['node_modules', 'cdk.out', '.cdk-openapi-stack', '.env'];

/** For `cdk watch`. Unlike `cdk init`, it keeps `*.js`, since handlers may be JavaScript. */
const WATCH = { include: ['**'], exclude: ['README.md', 'cdk*.json', 'coverage', 'test'] };

/**
 * Each tool is at the version that this package is tested with.
 *
 * @param packages The range of each package that a spec module imports.
 */
export function packageJson(
  names: AppNames,
  { manifest, range }: Dependency,
  packages: Readonly<Record<string, string>> = {},
): string {
  const versions = { ...manifest.dependencies, ...manifest.devDependencies };
  return json({
    name: names.package,
    version: '0.1.0',
    private: true,
    type: 'commonjs',
    engines: manifest.engines,
    scripts: {
      dev: 'cdk-openapi-stack dev',
      generate: 'cdk-openapi-stack generate',
      build: 'tsc',
      test: 'tsc && jest',
      cdk: 'cdk',
    },
    dependencies: { ...packages, ...manifest.peerDependencies, [manifest.name]: range },
    devDependencies: Object.fromEntries(TOOLS.map((tool) => [tool, versions[tool]])),
    jest: {
      roots: ['<rootDir>/test'],
      transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' }, module: { type: 'commonjs' } }] },
      testTimeout: 120_000,
    },
    // Swagger UI's package would otherwise report each install to its makers.
    scarfSettings: { enabled: false },
  });
}

export function tsconfigJson(): string {
  return json({
    compilerOptions: {
      target: 'ES2022',
      lib: ['ES2023'],
      module: 'node16',
      types: ['node', 'jest'],
      strict: true,
      isolatedModules: true,
      esModuleInterop: true,
      skipLibCheck: true,
      noEmit: true,
    },
    include: ['bin', 'lib', 'handlers', 'entities', 'generated', 'test', 'seed.ts'],
  });
}

/** With the feature flags that `cdk init` gives a new app. One of them makes validation findings errors. */
export function cdkJson(): string {
  const flags = readFileSync(require.resolve('aws-cdk-lib/recommended-feature-flags.json'), 'utf8');
  return json({ app: 'node --import tsx bin/app.ts', watch: WATCH, context: JSON.parse(flags) as object });
}

function json(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
