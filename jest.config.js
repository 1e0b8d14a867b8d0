module.exports = {
  roots: ['<rootDir>/test', '<rootDir>/examples'],
  testMatch: ['**/*.test.ts'],
  // SWC only strips types, which keeps the suite quick; `npm run typecheck` checks the source.
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' }, module: { type: 'commonjs' } }] },
  moduleNameMapper: {
    '^cdk-openapi-stack$': '<rootDir>/lib/index.ts',
    '^cdk-openapi-stack/(runtime|store)$': '<rootDir>/lib/$1/index.ts',
    '^cdk-openapi-stack/testing$': '<rootDir>/lib/testing/index.ts',
  },
  globalSetup: '<rootDir>/test/support/environment.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/stop-esbuild.js'],
  maxWorkers: 2,
  testTimeout: 60_000,
};
